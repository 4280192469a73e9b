using System.CommandLine;
using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Reports;

namespace StreamSurvey.Cli;

internal sealed class BacktestCommand : Command
{
    private readonly Argument<string> _survey = SurveyOptions.Survey();
    private readonly Argument<string[]> _files = SurveyOptions.Files();
    private readonly Option<string[]> _set = SurveyOptions.Set();
    private readonly ReferenceOption _reference = new();
    private readonly ChoiceOption<Format> _format = new("--format")
    {
        Description = "json prints an alert message a line. [default: table]",
    };

    private readonly Option<string?> _slots = new("--slots")
    {
        Description = "Also write every slot here, as CSV.",
        HelpName = "FILE",
    };

    private readonly Option<string?> _periods = new("--periods")
    {
        Description = "Also write every one of the survey's periods here, as CSV.",
        HelpName = "FILE",
    };

    public BacktestCommand()
        : base("backtest", """
            Replay files through the stream's stages, with no broker: the alerts, and each month's load.
            Example: streamsurvey backtest london/survey.json 2013.csv.gz --slots slots.csv
            """)
    {
        Add(_survey);
        Add(_files);
        this.With([_format, _slots, _periods, _reference, _set]);
        SetAction(Run);
    }

    private enum Format
    {
        Table,
        Json,
        Html,
    }

    private static void NoteUnused(BacktestRecord record, long held)
    {
        if (held > 0)
        {
            Console.Error.WriteLine(
                $"note: the last {UserText.Count(held, "reading")} went unused: their slots have no quorum.");
        }

        foreach (var (reason, count) in record.Unused)
        {
            Console.Error.WriteLine(
                $"note: the stream would dead-letter {UserText.Count(count, "reading")}: {reason}.");
        }
    }

    private void Run(ParseResult parsed)
    {
        var format = _format.Read(parsed) ?? Format.Table;
        var survey = SurveyOptions.Load(parsed.GetRequiredValue(_survey), parsed.GetValue(_set));
        CheckOutputs(parsed, survey);
        var references = _reference.Read(parsed, survey, Console.Error);
        using var readings = ReadingFiles.Read(
            survey, survey.Roster, parsed.GetRequiredValue(_files), TimeProvider.System, Console.Error);
        FileWindow.Vet(survey, readings.InTimeOrder());
        using var slots = CsvOutput.Open(_slots.Name, parsed.GetValue(_slots), MessageCsv.SlotHeader);
        using var periods = CsvOutput.Open(_periods.Name, parsed.GetValue(_periods), MessageCsv.PeriodHeader);
        var page = format == Format.Html ? new BacktestPage(survey) : null;
        var record = new BacktestRecord(survey, TakeSlot, period => periods?.Write(MessageCsv.Line(period)));
        var progress = new ProgressBar(readings.Count, Console.Error, !Console.IsErrorRedirected, TimeProvider.System)
        {
            Label = Name,
        };
        var replay = new Replay(survey, record, references) { Doubts = readings.Warnings };
        var months = replay.Run(readings.InTimeOrder(), progress.Advance);
        record.Finish();
        if (record.Start is null)
        {
            throw new InputException(FileWindow.NoQuorum(survey));
        }

        NoteUnused(record, replay.Held);
        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        var tables = new BacktestTables(record, months);
        if (page is not null)
        {
            page.Write(record, tables, output);
        }
        else if (format == Format.Table)
        {
            StudyText.Write(tables.Facts(), tables.Tables(), output);
        }
        else
        {
            tables.Learning().Append(tables.Messages()).ToList()
                .ForEach(sentence => Console.Error.WriteLine($"note: {sentence}."));
            record.Alerts.ForEach(
                alert => output.Write(JsonSerializer.Serialize(alert, MessageJson.Default.AlertMessage) + "\n"));
        }

        void TakeSlot(SlotMessage row)
        {
            slots?.Write(MessageCsv.Line(row));
            page?.Add(row);
        }
    }

    private void CheckOutputs(ParseResult parsed, Survey survey)
    {
        string[] inputs = [parsed.GetRequiredValue(_survey), .. parsed.GetRequiredValue(_files)];
        CsvOutput.CheckApart(_slots.Name, parsed.GetValue(_slots), inputs);
        CsvOutput.CheckApart(_periods.Name, parsed.GetValue(_periods), [.. inputs, parsed.GetValue(_slots)]);
        if (parsed.GetValue(_periods) is not null && survey.Periods.Count == 0)
        {
            throw new InputException(
                """--periods: the survey has no periods. Add the key, or pass --set 'periods=["1h","1d"]'.""");
        }
    }
}
