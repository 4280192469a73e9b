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
        var batch = new FileBatch(settings, roster, clock.GetUtcNow().ToUnixTimeSeconds());
        try
        {
            if (files.Count > 1)
            {
                batch.ExpectSeveralFiles();
            }

            string? noMatch = null;
            foreach (var path in files)
            {
                using var file = new InputFile(path, Progress(InputFile.NameOf(path), clock, feedback));
                var mismatch = Read(file, batch, feedback);
                noMatch ??= mismatch;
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

    /// <summary>Returns what to tell the user if no sampled meter appears, and otherwise null.</summary>
    private static string? Read(InputFile file, FileBatch batch, TextWriter feedback)
    {
        var format = FileFormats.Of(file);
        if (format is IArchiveFormat archive)
        {
            return ReadEntries(file, archive.Entries(file), batch, feedback);
        }

        using var intake = new FileIntake(batch, file);
        if (format is IReadingFormat readings)
        {
            readings.Read(file, intake);
        }
        else
        {
            Layouts.Read(file, intake);
        }

        intake.Finish();
        var mismatch = intake.Report.NoMatch();
        if (mismatch is null)
        {
            intake.Report.Write(feedback);
        }
        else if (batch.HasSeveralFiles)
        {
            // Where a population is split over many files, some may well hold none of a small sample.
            feedback.WriteLine($"warning: {mismatch}");
        }

        return mismatch;
    }

    private static string? ReadEntries(
        InputFile archive, IReadOnlyList<ArchiveEntry> entries, FileBatch batch, TextWriter feedback)
    {
        if (entries.Count > 1)
        {
            batch.ExpectSeveralFiles();
        }

        var noMatch = entries.Count == 0 ? $"{archive.Name}: the archive is empty." : null;
        foreach (var entry in entries)
        {
            using var file = archive.OpenEntry(entry);
            var mismatch = Read(file, batch, feedback);
            noMatch ??= mismatch;
        }

        return noMatch;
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
