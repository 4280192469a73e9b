using System.IO.Compression;
using System.Text;
using StreamSurvey.Surveys;

namespace StreamSurvey.Readings.Tests;

/// <summary>What the tests of binary formats share.</summary>
internal static class Packed
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Zip(params (string Path, byte[] Bytes)[] entries) => Zip(CompressionLevel.Optimal, entries);

    public static byte[] Zip(CompressionLevel level, params (string Path, byte[] Bytes)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in entries)
            {
                var entry = archive.CreateEntry(path, level);
                entry.LastWriteTime = Given.Now;
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static Given.Outcome Read(byte[] file, params string[] settings) => Given.Read(Given.Survey(settings), file);

    public static string Refusal(byte[] file, params string[] settings) =>
        Assert.Throws<InputException>(() => Read(file, settings)).Message;

    public static Frame Frame(byte[] file, params string[] columns)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("frame"), file);
        return FrameReader.Read(folder.PathOf("frame"), columns);
    }

    /// <summary>Damaged files must give valid readings or a refusal, and some must give each.</summary>
    public static void Fuzz(int rounds, Func<Random, byte[]> damaged, params string[] settings)
    {
        var survey = Given.Survey(settings);
        var random = new Random(12);
        var refused = 0;
        rounds *= int.TryParse(Environment.GetEnvironmentVariable("STREAMSURVEY_FUZZ"), out var times) ? times : 1;
        for (var round = 0; round < rounds; round++)
        {
            try
            {
                var outcome = Given.Read(survey, damaged(random));
                Assert.All(outcome.Readings, reading => Mangler.AssertValid(reading, survey));

                // A channel's missing reading is kept as NaN, so one that was never reported has leaked.
                var isReported = outcome.Feedback.Contains("Set aside", StringComparison.Ordinal);
                Assert.True(isReported || !outcome.Values.Any(double.IsNaN), outcome.Feedback);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, rounds - 1);
    }

    /// <summary>Changes a few bytes in place, so that a binary file's offsets still lead somewhere.</summary>
    public static byte[] Flip(byte[] original, Random random)
    {
        var bytes = original.ToArray();
        for (var flips = random.Next(1, 4); flips > 0; flips--)
        {
            bytes[random.Next(bytes.Length)] = (byte)(random.Next(3) == 0 ? 0xFF : random.Next(256));
        }

        return bytes;
    }
}
