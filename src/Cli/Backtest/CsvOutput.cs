using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>Opens the CSV files that a command is asked to write.</summary>
internal static class CsvOutput
{
    /// <summary>Refuses an output that would overwrite another file of the same command.</summary>
    public static void CheckApart(string option, string? path, IEnumerable<string?> others)
    {
        if (path is { Length: > 0 } && others.Any(other => other is { Length: > 0 } && IsSame(path, other)))
        {
            throw new InputException(
                $"{option}: {UserText.Quote(path)} is also read or written by this command. Name another file.");
        }
    }

    /// <summary>The file with its header written, or null if none is asked for.</summary>
    public static StreamWriter? Open(string option, string? path, string header)
    {
        try
        {
            var file = path is null ? null : new StreamWriter(path);
            file?.Write(header);
            return file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{option}: {UserText.Plain(failure.Message)} Name a file in a folder that you can write to.");
        }
    }

    private static bool IsSame(string first, string second) => Path.GetFullPath(first) == Path.GetFullPath(second);
}
