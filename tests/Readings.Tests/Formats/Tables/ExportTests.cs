using System.Buffers;
using System.Text;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class ExportTests : IDisposable
{
    private static readonly string[] Flows = ["import", "export", "net"];

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Names => Exports.Names;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void WithItsSettings_GivesTheTrueLoadAndNoWarning(string name)
    {
        var export = Exports.All[name];
        foreach (var flow in export.HasExport ? Flows : Flows[..1])
        {
            var outcome = ReadAsA(export.Text, Survey([.. export.Settings, $"input.flow={flow}"]));

            Assert.Equal(TrueLoad(flow), Hourly(outcome, export));
            Assert.Empty(outcome.Warnings);
            Assert.DoesNotContain("Set aside", outcome.Feedback, StringComparison.Ordinal);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void WithoutOneSetting_NamesItOrIsRight(string name)
    {
        var export = Exports.All[name];
        foreach (var setting in export.Settings.Where(
            setting => name is not ("Enedis" or "Octopus") || setting[0] != 't'))
        {
            var survey = Survey([.. export.Settings.Except([setting])]);
            Outcome? outcome = null;

            var refusal = Record.Exception(() => outcome = ReadAsA(export.Text, survey));

            Assert.True(refusal is null or InputException, refusal?.ToString());
            var said = refusal?.Message ?? string.Concat(outcome!.Warnings);
            if (!said.Contains(setting.Split('=')[0], StringComparison.Ordinal))
            {
                Assert.True(outcome is not null, $"{setting}: {said}");
                Assert.Equal(TrueLoad("import"), Hourly(outcome, export));
            }
        }
    }

    [Theory]
    [InlineData("ESB")]
    [InlineData("Engie", "'Elektriciteit'")]
    [InlineData("Fluvius", "'Afname Nacht'")]
    public void WithoutItsChannels_IsRefusedWithASettingThatWorks_OrElseWithTheirNames(
        string name, string? listed = null)
    {
        var export = Exports.All[name];
        string[] others =
            [.. export.Settings.Where(setting => !setting.StartsWith("input.channel", StringComparison.Ordinal))];

        var refusal = Assert.Throws<InputException>(() => ReadAsA(export.Text, Survey(others))).Message;
        if (listed is not null)
        {
            Assert.Contains(listed, refusal, StringComparison.Ordinal);
            Assert.DoesNotContain('{', refusal);
            return;
        }

        var offered = refusal[refusal.IndexOf('{', StringComparison.Ordinal)..(refusal.LastIndexOf('}') + 1)];

        var outcome = ReadAsA(export.Text, Survey([.. others, $"input.channel={offered}", "input.flow=net"]));
        Assert.Equal(TrueLoad("net"), Hourly(outcome, export));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void WhatIsSent_IsReadBackExactly(string name)
    {
        var export = Exports.All[name];
        foreach (var flow in export.HasExport ? Flows : Flows[..1])
        {
            var survey = Survey([.. export.Settings, $"input.flow={flow}"]);
            AssertSentExactly(survey, ReadAsA(export.Text, survey));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Mangled_IsReadOrRefusedButNeverCrashes(string name)
    {
        var export = Exports.All[name];
        var seed = Encoding.UTF8.GetBytes(string.Join('\n', export.Text.Split('\n').Take(14)));
        Survey[] surveys = [Survey(export.Settings), Survey(export.Settings[0]), Survey(
            [.. export.Settings, "input.cumulative=true"])];
        var random = new Random(11);
        var read = 0;
        var trials = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_TRIALS"), out var asked) ? asked : 90;
        for (var trial = 0; trial < trials; trial++)
        {
            var survey = surveys[trial % surveys.Length];
            var bytes = Mangler.Mangle(seed, random);
            File.WriteAllBytes(_folder.PathOf("A.csv"), bytes);

            var failure = Record.Exception(() =>
            {
                var outcome = ReadPaths(survey, _folder.PathOf("A.csv"));
                Assert.All(outcome.Readings, reading => Mangler.AssertValid(reading, survey));
                AssertSentExactly(survey, outcome);
            });

            Assert.True(failure is null or InputException, $"{Encoding.UTF8.GetString(bytes)}\n{failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 5, trials);
    }

    internal static void AssertSentExactly(Survey survey, Outcome outcome)
    {
        var encoder = new MessageEncoder(survey, survey.Roster, outcome.Channels);
        var decoder = new MessageDecoder([survey]);
        var message = new ArrayBufferWriter<byte>();
        foreach (var reading in outcome.Readings)
        {
            message.ResetWrittenCount();
            encoder.Write(reading, message);

            Assert.Equal([(0, reading)], Decoded.From(message.WrittenSpan, decoder).Accepted);
        }
    }

    private static double[] TrueLoad(string flow) =>
    [
        .. Exports.Import.Zip(Exports.Exported, (import, export) => flow switch
        {
            "import" => import,
            "export" => export,
            _ => import - export,
        }).Select(value => Math.Round(value, 9)),
    ];

    private static double[] Hourly(Outcome outcome, Exports.Export export)
    {
        var hours = new double[Exports.Import.Length];
        foreach (var reading in outcome.Readings)
        {
            var hour = (reading.Start.Seconds - export.Start.ToUnixTimeSeconds()) / 3600;
            hours[hour] += reading.Channel.IsSubtracted ? -reading.Value : reading.Value;
        }

        return Array.ConvertAll(hours, value => Math.Round(value, 9));
    }

    private Outcome ReadAsA(string text, Survey survey) => ReadPaths(survey, _folder.Write("A.csv", text));
}
