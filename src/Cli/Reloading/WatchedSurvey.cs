using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>
/// One survey's files, and whether they have changed since it was loaded. It compares their sizes and times when it is
/// asked, since notifications are lost on network shares and when Kubernetes swaps a link.
/// </summary>
internal sealed class WatchedSurvey
{
    private readonly string _path;
    private readonly IReadOnlyList<string> _overrides;
    private readonly SortedSet<string> _files = new(StringComparer.Ordinal);

    /// <summary>The files as they were at the last attempt to load them, and at the last look.</summary>
    private List<Stamp> _tried;
    private List<Stamp> _seen;

    /// <summary>Loads the survey.</summary>
    /// <exception cref="InputException">It is faulty.</exception>
    public WatchedSurvey(string path, IReadOnlyList<string> overrides, TimeProvider clock)
    {
        _path = path;
        _overrides = overrides;
        var began = clock.GetUtcNow();
        Survey = SurveyLoader.Load(path, overrides, _files);
        _seen = Stamps();
        _tried = _seen.Exists(stamp => stamp.Written > began && stamp.Written <= clock.GetUtcNow()) ? [] : _seen;
    }

    /// <summary>The last version that was accepted.</summary>
    public Survey Survey { get; set; }

    /// <summary>
    /// Loads the survey if its files have changed, and have then stayed the same for two looks in a row.
    /// </summary>
    /// <param name="atOnce">Loads it whether they have changed or not.</param>
    /// <returns>The edited survey, or null if there is none yet.</returns>
    /// <exception cref="InputException">
    /// The edit is faulty. It is not tried again until the files change again.
    /// </exception>
    public Survey? Look(bool atOnce)
    {
        var before = _seen;
        _seen = Stamps();
        if (!atOnce && (_seen.SequenceEqual(_tried) || !_seen.SequenceEqual(before)))
        {
            return null;
        }

        _tried = _seen;
        var edited = SurveyLoader.Load(_path, _overrides, _files);

        // A file changed while it was read, or the edit names a new one that may still be being written.
        if (!Stamps().SequenceEqual(_seen))
        {
            return null;
        }

        RefuseIfUnsafe(edited);
        return edited;
    }

    /// <summary>Makes the next look try the files again, though they have not changed.</summary>
    public void Retry() => _tried = [];

    private static Stamp StampOf(string path)
    {
        try
        {
            var link = new FileInfo(path);
            var file = link.LinkTarget is null ? link : (FileInfo)link.ResolveLinkTarget(returnFinalTarget: true)!;
            return file.Exists ? new(file.FullName, file.Length, file.LastWriteTimeUtc) : new(path, -1, default);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new(path, -1, default);
        }
    }

    private static int DoubtfulSamples(Survey survey) =>
        survey.Waves.Count(wave => wave.Warnings.Any(warning => warning.Code == "weightSum"));

    private List<Stamp> Stamps() => [.. _files.Select(StampOf)];

    private void RefuseIfUnsafe(Survey edited)
    {
        var place = UserText.Plain(SurveyLoader.PathOf(_path));
        if (edited.Name != Survey.Name)
        {
            throw new InputException(
                $"{place}: name: a running survey cannot be renamed, "
                + "since its topics' keys and its groups go by the name. "
                + "Change it back, or restart to begin a new survey.");
        }

        // A sample that is cut short between two rows is a valid file, and would lower every mean.
        if (DoubtfulSamples(edited) > DoubtfulSamples(Survey))
        {
            throw new InputException(
                $"{place}: a sample's weights (1/pi) no longer add up to its populationSize, so its file may be half "
                + "written. Finish the edit. If it is right as it is, restart to accept it.");
        }
    }

    private readonly record struct Stamp(string Target, long Bytes, DateTime Written);
}
