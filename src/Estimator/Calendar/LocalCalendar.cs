using NodaTime;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A survey's slots on its local clock. With no zone that is UTC, and no zone data is loaded. One thread.
/// </summary>
internal sealed class LocalCalendar(SurveySettings survey) : ILocalCalendar
{
    private const int SecondsPerDay = 86_400;

    private readonly int _interval = survey.Grid.IntervalSeconds;
    private readonly ZoneOffsets? _offsets = survey.HasLocalClock ? new(survey.TimeZone!) : null;

    public int SlotsPerDay { get; } = SecondsPerDay / survey.Grid.IntervalSeconds;

    /// <summary>The time on the local clock at which a slot starts.</summary>
    public DateTime LocalStartOf(Slot slot) =>
        new UnixTime((slot.Number * _interval) + OffsetAt(slot.Number)).ToDateTime();

    /// <summary>Whether a day begins with a slot, by the local clock or in UTC. Meters keep to either.</summary>
    public bool IsMidnight(Slot slot) => slot.Number % SlotsPerDay == 0 || LocalStartOf(slot).TimeOfDay == default;

    /// <inheritdoc/>
    /// <remarks>
    /// A time that the clock skipped gives the slot an hour later, and one that it repeated gives the pass with the
    /// slot's own offset. A change that is no whole number of slots, or is over two hours, is not followed.
    /// </remarks>
    public long DaysBefore(long slot, int days)
    {
        var inUtc = slot - ((long)days * SlotsPerDay);
        if (_offsets is null)
        {
            return inUtc;
        }

        var offset = OffsetAt(slot);
        var shift = offset - OffsetAt(inUtc);
        if (shift == 0 || shift % _interval != 0 || Math.Abs(shift) > SurveySettings.LargestClockChangeSeconds)
        {
            return inUtc;
        }

        // The step may cross the change itself. The time is then a skipped one, and the later slot stands for it.
        var shifted = inUtc + (shift / _interval);
        return OffsetAt(shifted) == offset ? Math.Max(inUtc, shifted) : shifted;
    }

    private int OffsetAt(long slot) => _offsets?.At(slot * _interval) ?? 0;

    /// <summary>A zone's offsets in seconds. It remembers two spans, since lags reach across a change.</summary>
    private sealed class ZoneOffsets(string zoneId)
    {
        private readonly DateTimeZone _zone = DateTimeZoneProviders.Tzdb[zoneId];
        private Span _latest;
        private Span _previous;

        public int At(long time)
        {
            if (!_latest.Contains(time))
            {
                var found = _previous.Contains(time) ? _previous : LookUp(time);
                _previous = _latest;
                _latest = found;
            }

            return _latest.Offset;
        }

        private Span LookUp(long time)
        {
            var found = _zone.GetZoneInterval(Instant.FromUnixTimeSeconds(time));
            return new(
                found.HasStart ? found.Start.ToUnixTimeSeconds() : long.MinValue,
                found.HasEnd ? found.End.ToUnixTimeSeconds() : long.MaxValue,
                found.WallOffset.Seconds);
        }

        private readonly record struct Span(long Start, long End, int Offset)
        {
            public bool Contains(long time) => time >= Start && time < End;
        }
    }
}
