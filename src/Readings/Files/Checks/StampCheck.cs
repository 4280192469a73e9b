using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Judges one file's times by how they fill their days: whether they look like ends, and how long numbered periods are.
/// </summary>
internal sealed class StampCheck(InputSettings input)
{
    private const int Day = Stamp.SecondsPerDay;

    private UnixTime _first = UnixTime.MaxValue;
    private UnixTime _last = new(long.MinValue);
    private bool _firstEndsFirstSpan;
    private int _lastSecond;
    private int _mostPeriods;

    /// <summary>Takes a reading whose stamp is read as a start only because nothing says otherwise.</summary>
    public void ObserveStart(in Stamp stamp, in Reading reading)
    {
        if (reading.Start < _first)
        {
            _first = reading.Start;
            _firstEndsFirstSpan = stamp.SecondAsWritten == reading.Seconds;
        }

        if (reading.Start > _last)
        {
            _last = reading.Start;
            _lastSecond = stamp.SecondAsWritten;
        }
    }

    /// <summary>Takes the stamp of a numbered period, which was placed as if each period had so many seconds.</summary>
    public void ObservePeriod(in Stamp stamp, int seconds) =>
        _mostPeriods = Math.Max(_mostPeriods, (stamp.Second / seconds) + 1);

    /// <summary>Throws if the periods are of another length than assumed, or if the times look like ends.</summary>
    public void Judge(string name, int seconds)
    {
        foreach (var length in (ReadOnlySpan<int>)[3600, 1800, 900, 600, 300])
        {
            // A stated length is believed, unless the day could not hold so many periods of it.
            var fillsDay = Math.Abs((_mostPeriods * (long)length) - Day) <= 3600;
            if (fillsDay && (length < seconds || (length > seconds && input.Interval is null)))
            {
                throw new InputException(
                    $"{name}: the periods run to {_mostPeriods} a day, "
                    + $"so each seems to last {Durations.Format(length)}, "
                    + $"not {Durations.Format(seconds)}. Set input.interval to the length of one.");
            }
        }

        var fillsDays = _firstEndsFirstSpan && _lastSecond == 0 && _last - _first > Day / 2;
        if (!input.StatesStamp && (fillsDays || _lastSecond == Day))
        {
            throw new InputException(
                $"{name}: the times run up to midnight, and not from it, so they may mark the ends of their intervals. "
                + "Set input.stamp to end or to start.");
        }
    }
}
