using Microsoft.Win32.SafeHandles;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Private files that have no name, and so cannot outlive the process.</summary>
internal static class TemporaryFile
{
    public static SafeFileHandle Create()
    {
        var path = Path.GetTempFileName();
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }

    /// <summary>The rest of a stream, in a file that can seek.</summary>
    public static FileStream CopyOf(Stream source)
    {
        try
        {
            var copy = new FileStream(Create(), FileAccess.ReadWrite);
            try
            {
                source.CopyTo(copy);
                copy.Flush();
                return copy;
            }
            catch
            {
                copy.Dispose();
                throw;
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw NoSpace(failure);
        }
    }

    public static InputException NoSpace(Exception failure) => new(
        $"The readings need temporary space in {Path.GetTempPath()}: {failure.Message} Free some, "
        + "or set TMPDIR (TMP on Windows) to another folder.");
}
