using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Reads files of readings, in any format, and says what it understood.</summary>
internal static class ReadingFiles
{
    /// <param name="settings">Give the grid, the zone and the <c>input</c> keys.</param>
    /// <param name="roster">The meters whose readings are kept.</param>
    /// <param name="paths">
    /// Files and folders, where "-" is standard input. A later row wins over an earlier one of the same rank.
    /// </param>
    /// <param name="clock">For refusing the far future, and for pacing progress.</param>
    /// <param name="feedback">Standard error.</param>
    /// <param name="chunking">How to split large files, if not as usual.</param>
    /// <returns>At least one reading, with the doubts that a result must carry.</returns>
    public static ReadingSpool Read(
        SurveySettings settings,
        Roster roster,
        IReadOnlyList<string> paths,
        TimeProvider clock,
        TextWriter feedback,
        Chunking? chunking = null)
    {
        var now = new UnixTime(clock.GetUtcNow().ToUnixTimeSeconds());
        var batch = new FileBatch(settings, roster, now) { Chunking = chunking ?? Chunking.Usual };
        try
        {
            var walk = new FileWalk(batch, clock, feedback);
            walk.Read(paths);
            walk.ThrowIfLacking();
            batch.Finish(feedback, probe =>
            {
                var again = new FileWalk(new FileBatch(settings, roster, now, probe), clock, TextWriter.Null);
                again.Read(paths, walk.Pipes);
            });
            foreach (var warning in batch.Spool.Warnings.Where(warning => warning.Code != Doubts.RowsSetAside))
            {
                feedback.WriteLine($"warning: {warning.Message}");
            }

            return batch.Spool;
        }
        catch
        {
            batch.Spool.Dispose();
            throw;
        }
    }
}
