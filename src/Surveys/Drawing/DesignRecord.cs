using System.Text.Json;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>How a sample was drawn, and from which frame. It is stored beside the sample.</summary>
/// <param name="Choice">The options. Its domains are not stored, since <c>survey.json</c> has them.</param>
/// <param name="FrameFingerprint">See <see cref="Fingerprint"/>.</param>
/// <param name="SampleFingerprint">Shows whether the record still describes the sample beside it.</param>
internal sealed record DesignRecord(DesignChoice Choice, string FrameFingerprint, string SampleFingerprint)
{
    private const int Version = 1;

    private static readonly DesignChoice _unread = new(SamplingDesign.Cube, 0, null, null, [], Seed: 0);

    private static readonly Key<DesignRecord>[] _keys =
    [
        new Key<DesignRecord, SamplingDesign>("design", new ChoiceType<SamplingDesign>())
        {
            Help = "How the meters were selected.",
            Required = "the design",
            Set = (record, design) => record with { Choice = record.Choice with { Design = design } },
        },
        new Key<DesignRecord, double>("floor", new NumberType { Least = 0 })
        {
            Help = "The least size, as a share of the mean size.",
            Required = "the floor",
            Set = (record, floor) => record with { Choice = record.Choice with { Floor = floor } },
        },
        new Key<DesignRecord, string>("strata", new TextType())
        {
            Help = "The frame's column of strata.",
            Set = (record, column) => record with { Choice = record.Choice with { Strata = column } },
        },
        new Key<DesignRecord, Dictionary<string, int>>(
            "allocation",
            new MapType<long>(new WholeType(1, Limits.SampleSize))
                .Select((_, strata) => strata.ToDictionary(stratum => stratum.Name, stratum => (int)stratum.Value)))
        {
            Help = "Each stratum's sample size, if it was stated.",
            Needs = new("strata", "it needs strata beside it."),
            Set = (record, counts) => record with { Choice = record.Choice with { Allocation = counts } },
        },
        new Key<DesignRecord, long>("seed", new WholeType())
        {
            Help = "The seed that was given.",
            Set = (record, seed) => record with { Choice = record.Choice with { Seed = seed } },
        },
        new Key<DesignRecord, DrawCounts>("counts", new ObjectType<DrawCounts>(new(0, 0, 0), DrawCounts.Keys))
        {
            Help = "How much was drawn.",
            Set = (record, counts) => record with { Counts = counts },
        },
        new Key<DesignRecord, string>("frameFingerprint", new TextType())
        {
            Help = "Identifies the frame.",
            Required = "the frame's fingerprint",
            Set = (record, text) => record with { FrameFingerprint = text },
        },
        new Key<DesignRecord, string>("sampleFingerprint", new TextType())
        {
            Help = "Identifies the sample.",
            Required = "the sample's fingerprint",
            Set = (record, text) => record with { SampleFingerprint = text },
        },
    ];

    /// <summary>Null in a record of release 1.1, which ignores it.</summary>
    public DrawCounts? Counts { get; init; }

    /// <summary>The record of a sample that was just written. Its faults are left for the loader.</summary>
    public static DesignRecord Of(DrawnSample drawn, string frameFingerprint, string samplePath)
    {
        var sample = SampleFile.Read(samplePath, [], new Problems())?.Sample ?? new([], []);
        return new(drawn.Choice, frameFingerprint, Fingerprint.Of(sample))
        {
            Counts = new(drawn.Members.Length, drawn.Frame.Meters.Length, drawn.Plan.DPi.Values.Sum()),
        };
    }

    /// <summary>The record of <c>wave-2.csv</c> is <c>wave-2.design.json</c>.</summary>
    public static string PathFor(string samplePath) => Path.ChangeExtension(samplePath, "design.json");

    /// <summary>Null if there is no such file.</summary>
    /// <exception cref="InputException">The file is damaged, or of a later version.</exception>
    public static DesignRecord? Read(string path)
    {
        const string Remedy = "Restore the file, or delete it to have the design worked out from the sample.";
        if (!File.Exists(path))
        {
            return null;
        }

        var problems = new Problems();
        var root = Entry.Root(Parse(path, Remedy), new Scope(problems));
        root["version"].Require("the version of the file's format");
        if (root["version"] is { IsGiven: true } entry && new WholeType(1).TryRead(entry, out var version)
            && version > Version)
        {
            entry.Refuse($"it is {version}, and this release reads version {Version}. Upgrade StreamSurvey.");
            throw problems.ToException();
        }

        _keys.Require(root);
        var record = _keys.Read(root, new DesignRecord(_unread, "", ""));
        return problems.Count == 0 ? record : throw new InputException([.. problems.ToException().Problems, Remedy]);
    }

    public string ToJson() => TextWriting.Json(new JsonObject
    {
        ["version"] = Version,
        ["design"] = SettingName.Of(Choice.Design),
        ["floor"] = Choice.Floor,
        ["strata"] = Choice.Strata,
        ["allocation"] = Choice.Allocation is { } counts
            ? new JsonObject(counts.Select(stratum => KeyValuePair.Create(stratum.Key, (JsonNode?)stratum.Value)))
            : null,
        ["seed"] = Choice.Seed,
        ["counts"] = Counts?.ToJson(),
        ["frameFingerprint"] = FrameFingerprint,
        ["sampleFingerprint"] = SampleFingerprint,
    });

    private static Setting Parse(string path, string remedy)
    {
        try
        {
            using var file = new InputFile(path);
            return Setting.Parse("", file.Name, file.OpenText().ReadToEnd().Trim('\uFEFF'));
        }
        catch (JsonException failure)
        {
            throw new InputException(
                $"{UserText.Plain(path)}, line {failure.LineNumber + 1 ?? 1}: this is not valid JSON. {remedy}");
        }
    }
}
