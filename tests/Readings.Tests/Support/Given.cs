using System.Globalization;
using System.IO.Compression;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using StreamSurvey.Surveys;

namespace StreamSurvey.Readings.Tests;

/// <summary>Small surveys and files, and what comes of reading them.</summary>
internal static class Given
{
    public static readonly DateTimeOffset Now = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Meters A, B and 007, in that order, with some settings as <c>--set</c> gives them.</summary>
    public static Survey Survey(params string[] settings) =>
        new(SurveyLoader.Settings(settings))
        {
            PopulationSize = 30,
            Sample = new Sample(
            ["A", "B", "007"], [0.1, 0.1, 0.1])
        };

    public static UnixTime At(string time) =>
        UnixTime.Of(
            DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).UtcDateTime);

    /// <summary>Lines made from the numbers below a count, each ended.</summary>
    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Concat(Enumerable.Range(0, count).Select(index => FormattableString.Invariant(line(index)) + "\n"));

    public static Outcome Read(string text, params string[] settings) =>
        Read(Survey(settings), Encoding.UTF8.GetBytes(text));

    public static Outcome Read(Survey survey, params byte[][] files)
    {
        using var folder = new TempFolder();
        var paths = files.Select((_, index) => folder.PathOf($"file{index}.csv")).ToArray();
        for (var index = 0; index < files.Length; index++)
        {
            File.WriteAllBytes(paths[index], files[index]);
        }

        return ReadPaths(survey, paths);
    }

    public static Outcome ReadPaths(Survey survey, params string[] paths)
    {
        using var feedback = new StringWriter();
        using var spool = ReadingFiles.Read(survey, survey.Roster, paths, new FakeTimeProvider(Now), feedback);
        var all = spool.InTimeOrder().SelectMany(batch => batch.ToArray()).ToLookup(reading => reading.IsObjection);
        return new Outcome([.. all[false]], feedback.ToString())
        {
            Objections = [.. all[true]],
            Warnings = spool.Warnings,
            Channels = spool.Channels,
        };
    }

    public static string Refusal(string text, params string[] settings) =>
        Assert.Throws<InputException>(() => Read(text, settings)).Message;

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    internal sealed record Outcome(Reading[] Readings, string Feedback)
    {
        public Reading[] Objections { get; init; } = [];

        public IReadOnlyList<Warning> Warnings { get; init; } = [];

        public IReadOnlyList<NamedChannel> Channels { get; init; } = [];

        /// <summary>Each span's kWh in time order, with its channels added up or subtracted.</summary>
        public double[] Sums =>
        [
            .. Readings.GroupBy(reading => (reading.Start, reading.Meter)).Select(parts => Math.Round(
                parts.Sum(reading => reading.Channel.IsSubtracted ? -reading.Value : reading.Value), 9)),
        ];

        public string[] Codes => [.. Warnings.Select(warning => warning.Code)];

        public double[] Values => [.. Readings.Select(reading => reading.Value)];

        public UnixTime[] Starts => [.. Readings.Select(reading => reading.Start)];
    }
}
