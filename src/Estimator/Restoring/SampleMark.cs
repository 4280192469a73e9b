using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// The samples that a survey had used when it published a window, so that a restore can tell an edit in place.
/// </summary>
/// <param name="Waves">How many waves had begun.</param>
/// <param name="Hash">A hash of their starts, populations, meters, probabilities and strata.</param>
/// <param name="RestatedUntil">
/// Slots before this time were first published from another sample; the epoch if none were.
/// </param>
internal sealed record SampleMark(int Waves, uint Hash, UnixTime RestatedUntil)
{
    public static Warning Restated { get; } = new(
        "restatedPast",
        "The sample was edited in place, "
        + "so the window's slots that were published before have been estimated again from the new one. "
        + "To change a sample and leave the past alone, add a wave with streamsurvey redraw.");

    public static SampleMark Of(Survey survey, int waves, UnixTime restatedUntil)
    {
        var hash = 0u;
        foreach (var wave in survey.Waves.Take(waves))
        {
            var sample = wave.Sample;
            var probabilities = sample.Probabilities.Select(pi => pi.ToString("R", CultureInfo.InvariantCulture));
            var cells = sample.Meters.Concat(probabilities).Concat(sample.Strata ?? []);
            hash = Placement.Hash($"{hash}/{wave.From}/{wave.PopulationSize}/{string.Join('/', cells)}");
        }

        return new(waves, hash, restatedUntil);
    }

    /// <summary>The time up to which a survey, as it is today, restates what a bookmark's run published.</summary>
    public static UnixTime RestatedBy(Survey survey, Bookmark last) => last.Samples switch
    {
        null => UnixTime.Epoch,
        var mark when Of(survey, mark.Waves, mark.RestatedUntil) == mark => mark.RestatedUntil,
        _ => last.End,
    };
}
