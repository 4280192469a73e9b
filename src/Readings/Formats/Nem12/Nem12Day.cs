using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A 300 record, held until the 400 records below it have given the quality of its intervals.</summary>
internal sealed class Nem12Day(FileIntake intake, NumberReader numbers, Nem12Nulls nulls)
{
    /// <summary>The market's clock is UTC+10 in every state, all year.</summary>
    private const int OffsetSeconds = 10 * 3600;
    private const int FirstValue = 2;

    /// <summary>The cells from the quality flag to the time of the day's last update.</summary>
    private const int FlagToUpdate = 3;

    private static readonly Fault WrongCount = new(
        "invalidRecord",
        Field.None,
        "The day needs a value for each interval of its 200 record, and then a quality flag. Export the file again.");

    private static readonly Fault WrongRange = new(
        "invalidRecord",
        Field.None,
        "A 400 record needs two of the day's intervals and a flag of A, E, F, N or S. Export the file again.");

    private readonly List<double> _values = [];

    /// <summary>Null where a 400 record has yet to say.</summary>
    private readonly List<ReadingStatus?> _statuses = [];
    private Nem12Channel _channel = Nem12Channel.Unknown;
    private Draft _draft;
    private UnixTime _start;

    /// <summary>Takes a 300 record. False once it is set aside.</summary>
    public bool TryStart(DelimitedRows record, Nem12Channel channel)
    {
        var date = Cell.Clean(record[1]);
        if (!DateOnly.TryParseExact(date, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day))
        {
            intake.Report.SetAside(Fault.InvalidTime, record.Line, date);
            return false;
        }

        _channel = channel;
        _draft = channel.Template with { Line = record.Line };
        _start = new UnixTime(((long)(day.DayNumber - Stamp.EpochDay) * Stamp.SecondsPerDay) - OffsetSeconds);
        var count = Stamp.SecondsPerDay / _draft.Seconds;
        var flagAt = FirstValue + count;
        var status = default(ReadingStatus?);
        var fault = channel.Fault
            ?? (flagAt < record.Width && TryReadDay(record, flagAt, out status) ? null : WrongCount);
        if (fault is not null)
        {
            // The day still goes on as missing, so that the meter's other channels do not pass for all of it.
            intake.Report.SetAside(fault, record.Line, channel.FaultText);
            _values.Clear();
            _values.AddRange(Enumerable.Repeat(double.NaN, count));
            status = ReadingStatus.Rejected;
        }
        else
        {
            _draft.Revision = flagAt + FlagToUpdate < record.Width ? Revision(record[flagAt + FlagToUpdate]) : 0;

            // Of two streams with one time of update, the average stands.
            _draft.Revision += channel.IsAverage ? 0.5 : 0;
        }

        _statuses.AddRange(Enumerable.Repeat(status, count));
        return fault is null;
    }

    /// <summary>Takes a 400 record.</summary>
    public void Qualify(DelimitedRows record)
    {
        if (_statuses is [] or [ReadingStatus.Rejected, ..])
        {
            return;
        }

        if (record.Width > 3
            && int.TryParse(Cell.Clean(record[1]), NumberStyles.None, CultureInfo.InvariantCulture, out var first)
            && int.TryParse(Cell.Clean(record[2]), NumberStyles.None, CultureInfo.InvariantCulture, out var last)
            && first >= 1 && first <= last && last <= _statuses.Count
            && StatusOf(Cell.Clean(record[3])) is { } status)
        {
            for (var interval = first; interval <= last; interval++)
            {
                _statuses[interval - 1] = status;
            }
        }
        else
        {
            intake.Report.SetAside(WrongRange, record.Line, default);
        }
    }

    /// <summary>Passes on the day that is held, if any.</summary>
    public void Finish()
    {
        if (_statuses.Count == 0)
        {
            return;
        }

        if (_statuses.Contains(null))
        {
            intake.Report.Warn(
                "a day has the flag V, but 400 records do not give the quality of all its intervals. Those count as "
                + "estimated, and their zeros as missing.");
        }

        bool[] isNull = [.. _statuses.Select(status => status == ReadingStatus.Missing)];
        nulls.Hold(_channel, _draft, _start, isNull);
        for (var interval = 0; interval < _statuses.Count; interval++)
        {
            if (isNull[interval])
            {
                continue;
            }

            _draft.Value = _values[interval];
            _draft.Stamp = Stamp.At(_start + (interval * _draft.Seconds));
            _draft.Status = _statuses[interval]
                ?? (_draft.Value == 0 ? ReadingStatus.Missing : ReadingStatus.Estimated);
            if (_channel.IsNet && _draft.Value < 0 && intake.Settings.Input.Flow != Flow.Net)
            {
                throw new InputException(
                    $"{intake.Report.Name}, line {_draft.Line}: this meter exports, and its net stream "
                    + $"{UserText.Quote(_channel.Suffix)} cannot give import or export alone. Set input.flow to net.");
            }

            intake.Add(_draft);
        }

        _values.Clear();
        _statuses.Clear();
    }

    /// <summary>A letter, and for an estimate the number of its method, as in S14.</summary>
    private static ReadingStatus? StatusOf(ReadOnlySpan<char> flag) =>
        flag.IsEmpty || flag[1..].ContainsAnyExceptInRange('0', '9') ? null : char.ToUpperInvariant(flag[0]) switch
        {
            'A' => ReadingStatus.Actual,
            'E' or 'F' or 'S' => ReadingStatus.Estimated,
            'N' => ReadingStatus.Missing,
            _ => null,
        };

    /// <summary>A day that is sent again stands by its time of update, which may lack its seconds.</summary>
    private static double Revision(ReadOnlySpan<char> updated) =>
        long.TryParse(Cell.Clean(updated), NumberStyles.None, CultureInfo.InvariantCulture, out var digits)
            ? digits * (digits < 1e12 ? 100.0 : 1)
            : 0;

    private bool TryReadDay(DelimitedRows record, int flagAt, out ReadingStatus? status)
    {
        status = null;
        for (var column = FirstValue; column < flagAt; column++)
        {
            if (numbers.ReadValue(Cell.Clean(record[column]), out var value) is not null)
            {
                return false;
            }

            _values.Add(value);
        }

        // Some retailers leave the flag empty. After empty values, that is only the padding of a short record.
        var flag = Cell.Clean(record[flagAt]);
        status = flag.IsEmpty && !double.IsNaN(_values[^1]) ? ReadingStatus.Actual : StatusOf(flag);
        return status is not null || flag is "V" or "v";
    }
}
