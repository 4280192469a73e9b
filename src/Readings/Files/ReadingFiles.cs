using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Reads files of readings, in any layout, and says what it understood.</summary>
internal static class ReadingFiles
{
    private static readonly TimeSpan _progressEvery = TimeSpan.FromSeconds(2);

    /// <param name="settings">Give the grid, the zone and the <c>input</c> keys.</param>
    /// <param name="roster">The meters whose readings are kept.</param>
    /// <param name="files">Paths, where "-" is standard input. A later row wins over an earlier one of the same rank.</param>
    /// <param name="clock">For refusing the far future, and for pacing progress.</param>
    /// <param name="feedback">Standard error.</param>
    /// <returns>At least one reading.</returns>
    public static ReadingSpool Read(
        SurveySettings settings, Roster roster, IReadOnlyList<string> files, TimeProvider clock, TextWriter feedback)
    {
        var batch = new FileBatch(settings, roster, clock.GetUtcNow().ToUnixTimeSeconds(), files.Count > 1);
        try
        {
            string? noMatch = null;
            foreach (var path in files)
            {
                using var file = new TextFile(path, Progress(TextFile.NameOf(path), clock, feedback));
                using var intake = new FileIntake(batch, file);
                Layouts.Read(file, intake);
                intake.Finish();
                if (intake.Report.NoMatch() is not { } mismatch)
                {
                    intake.Report.Write(feedback);
                }
                else if (files.Count > 1)
                {
                    // Where a population is split over many files, some may well hold none of a small sample.
                    feedback.WriteLine($"warning: {mismatch}");
                    noMatch ??= mismatch;
                }
                else
                {
                    noMatch = mismatch;
                }
            }

            if (batch.Spool.Count == 0)
            {
                throw new InputException(noMatch ?? "There are no readings: every value of a sampled meter is missing.");
            }

            batch.Finish(feedback);
            return batch.Spool;
        }
        catch
        {
            batch.Spool.Dispose();
            throw;
        }
    }

    private static Action<long, long> Progress(string name, TimeProvider clock, TextWriter feedback)
    {
        var last = clock.GetTimestamp();
        return (read, size) =>
        {
            if (clock.GetElapsedTime(last) >= _progressEvery)
            {
                last = clock.GetTimestamp();
                feedback.WriteLine($"{name}: read {UserText.Number(read / 1_000_000)} MB{(size > 0 ? $" ({100 * read / size}%)" : "")}");
            }
        };
    }
}
