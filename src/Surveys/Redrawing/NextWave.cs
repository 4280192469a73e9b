using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>A wave that is drawn but not yet written, and how it differs from the last.</summary>
internal sealed class NextWave
{
    /// <summary>Below this d(π), a Pareto sample's true probabilities may be over 1% from the stated ones.</summary>
    private const double SmallDPi = 2;

    private readonly LastWave _last;
    private readonly LinkedFrames _frames;

    public NextWave(LastWave last, RedrawRequest request, LinkedFrames frames, DrawnSample drawn, string fingerprint)
    {
        _last = last;
        _frames = frames;
        Request = request;
        Drawn = drawn;
        FrameFingerprint = fingerprint;

        var before = Wired(last.Wave.Sample.Meters);
        var after = Wired(drawn.Members.Select(k => drawn.Frame.Meters[k]));
        Connect = [.. after.Except(before)];
        Release = [.. before.Except(after)];
        Kept = after.Count - Connect.Count;
    }

    public RedrawRequest Request { get; }

    /// <summary>Its meters have the ids that they report under when the wave starts.</summary>
    public DrawnSample Drawn { get; }

    public string FrameFingerprint { get; }

    /// <summary>The meters that must report from the wave's start, and did not before.</summary>
    public IReadOnlyList<string> Connect { get; }

    /// <summary>The meters that report until the wave's start, and need not afterwards.</summary>
    public IReadOnlyList<string> Release { get; }

    /// <summary>How many meters report before and after.</summary>
    public int Kept { get; }

    /// <summary>The wave's counts, and what it is expected to gain or cost.</summary>
    public IEnumerable<string> Summary()
    {
        var sizes = Drawn.Frame.Sizes;
        var meters = Enumerable.Range(0, sizes.Length);
        var births = meters.Where(k => _frames.PreviousIndices[k] < 0).ToList();
        var deaths = _last.Wave.PopulationSize - (sizes.Length - births.Count);
        var birthsShare = births.Sum(k => sizes[k]) / Math.Max(sizes.Sum(), double.Epsilon);
        var possible = meters.Sum(k => Math.Min(_frames.PreviousProbability(k), Drawn.Plan.Probabilities[k]));
        return
        [
            $"Wave     {_last.Survey.Waves.Count + 1}, from {Request.From}",
            .. Drawn.Summary(),
            $"Frame    {UserText.Count(deaths, "meter")} gone and {UserText.Number(births.Count)} new; "
                + $"the last wave misses {Percent(birthsShare)} of the total size",
            $"Kept     {UserText.Count(Kept, "wired meter")}; "
                + $"these probabilities allow {UserText.Number((long)Math.Round(possible))} on average",
            $"Error    {ErrorForecast()}",
        ];
    }

    public IEnumerable<string> Warnings()
    {
        foreach (var warning in Drawn.Warnings())
        {
            yield return warning;
        }

        if (!_frames.IsRecorded)
        {
            yield return "the last wave has no record of its design. The design above gives its probabilities from "
                + "--previous, but the ids of that frame's unsampled meters could not be checked.";
        }

        if (Drawn.Members.Length - Kept - Connect.Count is > 0 and var unread)
        {
            yield return $"the new sample has {UserText.Count(unread, "closed or withdrawn meter")}, not listed to "
                + "connect. Such a meter stays in the sample, since it stands for others like it.";
        }

        if (_frames.Renamed > 0)
        {
            yield return $"the survey's changes link {UserText.Count(_frames.Renamed, "exchanged meter")} across the "
                + "two frames. If unsampled meters got new ids too, they pass for new supplies, and exchanged meters "
                + "are drawn up to twice as often as stated. "
                + "To avoid that, keep a supply's id the same in every frame.";
        }

        var dPi = Drawn.Plan.DPi;
        var small = dPi.Keys.Where(stratum => dPi[stratum] is > 0 and < SmallDPi).ToList();
        if (small.Count > 0 && Drawn.Choice.Design != SamplingDesign.Srs)
        {
            var where = Drawn.Choice.Strata is null ? "" : $" in {UserText.Some(small)}";
            yield return $"so few meters are drawn by chance{where} that their true probabilities may be over 1% "
                + "from the stated ones. Sample more there, or merge strata.";
        }
    }

    private static string Percent(double share) => string.Create(CultureInfo.InvariantCulture, $"{100 * share:F1}%");

    private string ErrorForecast()
    {
        var frame = Drawn.Frame;
        var strata = Drawn.Choice.Strata is { } column ? frame.Columns[column] : null;
        var ratio = AnticipatedError.Of(frame.Sizes, k => Drawn.Plan.Probabilities[k], strata)
            / AnticipatedError.Of(frame.Sizes, _frames.PreviousProbability, strata);
        return ratio switch
        {
            double.NaN or double.PositiveInfinity => "cannot be compared with the last wave's",
            < 0.995 => $"about {Percent(1 - ratio)} smaller than the last wave's would be, judged by the new sizes",
            > 1.005 => $"about {Percent(ratio - 1)} larger than the last wave's would be, judged by the new sizes",
            _ => "about the same as the last wave's would be, judged by the new sizes",
        };
    }

    /// <summary>The ids under which some supplies report at the wave's start, in ordinal order.</summary>
    private List<string> Wired(IEnumerable<string> ids) =>
    [
        .. ids.Where(id => _last.Supplies.IsReadAt(id, Request.From))
            .Select(id => _last.Supplies.IdAt(id, Request.From))
            .Order(StringComparer.Ordinal),
    ];
}
