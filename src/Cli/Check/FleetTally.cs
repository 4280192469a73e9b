using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;
using static System.FormattableString;

namespace StreamSurvey.Cli;

/// <summary>Learns from some of the feed how a survey's meters send their readings, as the stream would.</summary>
/// <param name="survey">The survey.</param>
/// <param name="saved">What a running survey has learned, from its snapshot. It may be empty.</param>
internal sealed class FleetTally(Survey survey, byte[] saved)
{
    private readonly MeterDelays _delays = SurveySilence.DelaysIn(saved, survey);

    /// <summary>The stream's time once the first messages were in.</summary>
    private Slot _from = Slot.MaxValue;

    public void Take(SampledReader record, DateTimeOffset now)
    {
        for (var index = 0; index < record.Readings.Length; index++)
        {
            _delays.Note(record.Readings.Slice(index, 1), record.Marks.Length, UnixTime.Of(now.UtcDateTime));
            _from = _delays.Front == default ? _from : Slot.Min(_from, _delays.Front);
        }
    }

    /// <summary>Null if no sampled meter was heard.</summary>
    public CheckFinding? Finding()
    {
        var heard = Enumerable.Range(0, survey.Roster.Count).Select(_delays.Of).Where(delay => delay.Days > 0);
        if (FleetShares.Of([.. heard.Select(delay => delay.Slots)], survey) is not { } fleet)
        {
            return null;
        }

        if (saved.Length == 0 && fleet.Prompt == 1 && _delays.Front - _from < survey.SlotsPerDay)
        {
            return new(
                Severity.Note,
                survey.Name,
                "These messages span less than a day, so they cannot show whether some meters upload daily.",
                "Raise --messages, or check again once the survey has run for three days.");
        }

        var text = Invariant($"Of the {fleet.Heard:N0} meters heard, {fleet.Prompt * 100:0}% are prompt")
            + (fleet.Slow > 0 ? Invariant($", {fleet.Slow * 100:0}% are some hours late") : "")
            + Invariant($" and {fleet.Daily * 100:0}% upload daily.")
            + (fleet.Prompt < 1 ? Invariant($" A slot is provisional for about {fleet.DelayHours:0.#} hours.") : "");
        var sampled = survey.Waves[^1].Sample.Count;
        var remedy = fleet.DelayHours >= survey.Window.TotalHours
            ? "That is longer than the window, so those readings count only once they are restated. Widen the window."
            : fleet.Prompt * sampled < Math.Min(survey.QuorumOf(sampled), Fleet.FewestPrompt(sampled))
                ? "Too few are prompt for an honest band, so the window will move only as the others upload."
                : "";
        return new(remedy.Length > 0 ? Severity.Warning : Severity.Ok, survey.Name, text, remedy);
    }
}
