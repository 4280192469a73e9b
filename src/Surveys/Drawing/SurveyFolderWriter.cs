using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>Writes a drawn sample as a folder that <see cref="SurveyLoader"/> takes as it is.</summary>
internal sealed class SurveyFolderWriter
{
    private const string SurveyName = "survey.json";
    private const string SampleName = "sample.csv";
    private const string RecordName = "design.txt";

    /// <summary>The survey comes last, so that a folder which has one is whole.</summary>
    private static readonly string[] _files = [SampleName, RecordName, SurveyName];

    private static readonly JsonSerializerOptions _json = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly string _folder;
    private readonly bool _replace;

    /// <summary>Checks all that it can before the frame is read.</summary>
    public SurveyFolderWriter(string folder, DesignChoice choice, bool replace)
    {
        _folder = folder;
        _replace = replace;
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException(
                $"--out: {UserText.Quote(folder)} is not a folder. Name a new folder, or one that holds no survey.");
        }

        if (!replace && _files.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException(
                $"{UserText.Plain(existing)} exists already. "
                + "Choose another --out, or add --force to replace that survey.");
        }

        foreach (var column in choice.Domains.Where(column => !IsTheStratumColumn(column, choice)))
        {
            if (ColumnKey(column) is "meter" or "pi" or "weight" or "size" or "stratum" or "strata")
            {
                throw new InputException(
                    $"--domain: {UserText.Quote(column)} has a meaning of its own in {SampleName}. "
                    + "Rename that column of the frame.");
            }
        }

        if (choice.Domains.GroupBy(ColumnKey).FirstOrDefault(names => names.Count() > 1) is { } alike)
        {
            throw new InputException($"--domain: {UserText.Some(alike)} name the same column. Give it once.");
        }
    }

    public string SurveyPath => Path.Combine(_folder, SurveyName);

    /// <summary>Writes a draft and loads it first, so that the folder only ever gets a survey that works.</summary>
    public Survey Write(DrawnSample drawn)
    {
        var draft = Directory.CreateTempSubdirectory("streamsurvey-draft-").FullName;
        try
        {
            // Only simple random sampling can draw nothing but zero sizes, which predict nothing.
            var hasSizes = drawn.Members.Any(k => drawn.Frame.Sizes[k] > 0);
            WriteLines(Path.Combine(draft, SampleName), SampleLines(drawn, hasSizes));
            WriteLines(Path.Combine(draft, RecordName), drawn.Summary());
            WriteLines(Path.Combine(draft, SurveyName), [Definition(drawn, hasSizes).ToJsonString(_json)]);
            var survey = LoadDraft(draft);
            var ids = drawn.Members.Select(k => drawn.Frame.Meters[k]);
            if (ids.Except(survey.Sample.Meters).FirstOrDefault() is { } changed)
            {
                throw new InputException(
                    $"The id {UserText.Quote(changed)} cannot be kept unchanged in {SampleName}. Rename that meter.");
            }

            Directory.CreateDirectory(_folder);
            if (_replace)
            {
                File.Delete(SurveyPath);
            }

            Array.ForEach(_files, name => File.Move(Path.Combine(draft, name), Path.Combine(_folder, name), _replace));
            return survey;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--out: cannot write to {UserText.Plain(_folder)}. "
                + $"{UserText.Plain(failure.Message)} Choose another folder.");
        }
        finally
        {
            Directory.Delete(draft, recursive: true);
        }
    }

    /// <summary>
    /// The frame's reader finds bad labels by line. Any other refusal must not name the draft's folder.
    /// </summary>
    private static Survey LoadDraft(string draft)
    {
        try
        {
            return SurveyLoader.Load(draft, []);
        }
        catch (InputException refusal)
        {
            var prefix = UserText.Plain(draft + Path.DirectorySeparatorChar);
            var problems = refusal.Problems.Select(problem => problem.Replace(prefix, "", StringComparison.Ordinal));
            throw new InputException(
                ["This frame and these options give a survey that cannot be loaded. Nothing is written.", .. problems]);
        }
    }

    /// <summary>The frame's order, except that a last row which would pass for a row of totals goes first.</summary>
    private static int[] RowOrder(DrawnSample drawn)
    {
        var members = drawn.Members;
        var probabilities = members.Select(k => drawn.Plan.Probabilities[k]).ToList();
        return MeterTable.EndsInTotal(drawn.Frame.Meters[members[^1]], probabilities)
            ? [members[^1], .. members[..^1]]
            : members;
    }

    /// <summary>A column's name without the case and punctuation that a reader ignores.</summary>
    private static string ColumnKey(string column) =>
        ColumnNames.Words(column) is [_, ..] words ? string.Concat(words) : column;

    private static bool IsTheStratumColumn(string column, DesignChoice choice) =>
        column == choice.Strata && column.Equals("stratum", StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> SampleLines(DrawnSample drawn, bool hasSizes)
    {
        var frame = drawn.Frame;
        var choice = drawn.Choice;
        List<(string Name, Func<int, string> Cell)> columns =
        [
            ("meter", k => SpreadsheetText.Of(frame.Meters[k])),
            ("pi", k => drawn.Plan.Probabilities[k].ToString("R", CultureInfo.InvariantCulture)),
        ];
        if (choice.Strata is { } strata)
        {
            columns.Add(("stratum", k => SpreadsheetText.Of(frame.Columns[strata][k])));
        }

        if (hasSizes)
        {
            columns.Add(("size", k => frame.Sizes[k].ToString("R", CultureInfo.InvariantCulture)));
        }

        foreach (var domain in choice.Domains.Where(column => !IsTheStratumColumn(column, choice)))
        {
            columns.Add((SpreadsheetText.Of(domain), k => SpreadsheetText.Of(frame.Columns[domain][k])));
        }

        return RowOrder(drawn)
            .Select(k => string.Join(',', columns.Select(column => column.Cell(k))))
            .Prepend(string.Join(',', columns.Select(column => column.Name)));
    }

    private static void WriteLines(string path, IEnumerable<string> lines)
    {
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var file = new StreamWriter(path, append: false, encoding) { NewLine = "\n" };
        foreach (var line in lines)
        {
            file.WriteLine(line);
        }
    }

    private JsonObject Definition(DrawnSample drawn, bool hasSizes)
    {
        var folderName = UserText.Plain(new DirectoryInfo(_folder).Name, longest: 90).Trim();
        var survey = new JsonObject
        {
            ["schemaVersion"] = SurveyLoader.SchemaVersion,
            ["name"] = folderName is "" or "/" ? "survey" : folderName,
            ["populationSize"] = drawn.Frame.Meters.Length,
            ["sample"] = SampleName,
            ["dPi"] = drawn.Choice.Strata is null
                ? drawn.Plan.DPi[""]
                : new JsonObject(
                    drawn.Plan.DPi.Select(stratum => KeyValuePair.Create(stratum.Key, (JsonNode?)stratum.Value))),
        };
        foreach (var (column, value, members) in drawn.Domains)
        {
            var totals = new JsonObject { ["meters"] = members.Length };
            if (hasSizes)
            {
                totals["size"] = members.Sum(k => drawn.Frame.Sizes[k]);
            }

            var domains = survey["domains"] ??= new JsonObject();
            (domains[column] ??= new JsonObject())[value] = totals;
        }

        return survey;
    }
}
