using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads NEM12 a record at a time. Files may be joined end to end, and records padded with empty cells.
/// </summary>
internal sealed class Nem12Reader(TextFile file, char separator, FileIntake intake)
{
    private static readonly Fault UnknownRecord = new(
        "invalidRecord", Field.None, "A record must start with 100, 200, 300, 400, 500 or 900. Export the file again.");

    /// <summary>The sampled meters' streams of energy.</summary>
    private readonly HashSet<Nem12Channel> _streams = [];
    private Nem12Channel _channel = Nem12Channel.Unknown;

    /// <summary>Whether the last day was cut short, so that the lines below may be the rest of it.</summary>
    private bool _isDayBroken;
    private bool _awaitsEnd;

    public void Read()
    {
        intake.Report.Understood("NEM12, in market time (UTC+10)");
        intake.Report.MeterNoun = "day";

        var numbers = new NumberReader(intake.Settings.Input.DecimalMark, pointIsUsual: true);
        var nulls = new Nem12Nulls(intake);
        var day = new Nem12Day(intake, numbers, nulls);
        using var record = new DelimitedRows(file, separator);
        while (record.MoveNext())
        {
            var type = Cell.Clean(record[0]);
            if (type is "400")
            {
                day.Qualify(record);
            }
            else if (!type.IsEmpty)
            {
                day.Finish();
                Take(type, record, day);
            }
        }

        day.Finish();
        nulls.Finish();
        CheckConfigurations();
        intake.Settle(numbers);
        if (_awaitsEnd)
        {
            throw new InputException(
                $"{file.Name}: no 900 record ends the file, so it may be cut short within a meter. "
                + "Export it again or, if it is whole, end it with the line 900.");
        }
    }

    private void Take(ReadOnlySpan<char> type, DelimitedRows record, Nem12Day day)
    {
        switch (type)
        {
            case "100" or "900":
                RefuseNem13(record.Width > 1 && Cell.Clean(record[1]) is "NEM13" or "nem13", record);
                _awaitsEnd = type is "100";
                _channel = Nem12Channel.Unknown;
                break;
            case "200":
                _channel = Nem12Channel.Of(record, intake);
                _isDayBroken = false;
                break;
            case "300" when record.Width > 1:
                TakeDay(record, day);
                break;
            case "500":
                break;
            default:
                // This may be a damaged 200 record, and the days below it are then not the last meter's.
                intake.Report.SetAside(UnknownRecord, record.Line, default);
                _channel = _isDayBroken && record.Width > 1 && Cell.Clean(record[1]).Length < 10
                    ? _channel
                    : Nem12Channel.Unknown;
                break;
        }
    }

    private void TakeDay(DelimitedRows record, Nem12Day day)
    {
        if (_channel.Template.Meter >= 0)
        {
            _streams.Add(_channel);
            _isDayBroken = !_channel.IsRedundant && !day.TryStart(record, _channel);
        }
        else if (_channel.Id is { } id)
        {
            intake.Report.Unsampled(id);
        }
        else if (_channel.Fault is { } fault)
        {
            intake.Report.SetAside(fault, record.Line, default);
        }
    }

    /// <summary>A wrong configuration could count a net stream's energy twice, or not at all.</summary>
    private void CheckConfigurations()
    {
        foreach (var streams in _streams.GroupBy(stream => (stream.Template.Meter, stream.Configuration)))
        {
            if (streams.Where(stream => !stream.IsRedundant).DistinctBy(stream => stream.IsNet).Count() != 1
                && intake.Settings.Input.Channel is null or { Column: not null })
            {
                throw new InputException(
                    $"{file.Name}: {UserText.Quote(intake.Roster[streams.Key.Meter])} has the streams "
                    + $"{UserText.Some(streams.Select(stream => stream.Suffix))}, but its 200 records list "
                    + $"{UserText.Quote(streams.Key.Configuration)}. Name the streams to count in input.channel.");
            }
        }
    }

    private void RefuseNem13(bool isNem13, DelimitedRows record)
    {
        if (isNem13)
        {
            throw new InputException(
                $"{file.Name}, line {record.Line}: this is NEM13, "
                + "which holds a read every few months and no intervals. "
                + "Ask for the meters' NEM12 file.");
        }
    }
}
