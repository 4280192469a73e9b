using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Holds the null intervals of each day until the file ends. A null makes its NMI's whole reading missing, except on
/// the day of an exchange, where it only says that the other meter was in place.
/// </summary>
internal sealed class Nem12Nulls(FileIntake intake)
{
    private readonly Dictionary<(int Meter, UnixTime Start), List<Day>> _days = [];

    /// <summary>Takes each day before its values are added, so that a day sent again keeps its order.</summary>
    /// <param name="channel">The day's stream.</param>
    /// <param name="draft">What the day's intervals share.</param>
    /// <param name="start">The day's start.</param>
    /// <param name="isNull">For each interval.</param>
    public void Hold(Nem12Channel channel, in Draft draft, UnixTime start, bool[] isNull)
    {
        var days = _days.GetValueOrDefault((draft.Meter, start)) ?? [];
        if (days.Find(day => day.Channel == channel) is { } earlier)
        {
            Release(earlier, start, days);
            days.Remove(earlier);
        }

        if (isNull.Contains(true))
        {
            days.Add(new Day(channel, draft with { Status = ReadingStatus.Missing }, isNull));
            _days[(draft.Meter, start)] = days;
        }
    }

    public void Finish()
    {
        foreach (var ((_, start), days) in _days)
        {
            days.ForEach(day => Release(day, start, days));
        }
    }

    private void Release(Day day, UnixTime start, List<Day> days)
    {
        var own = day.Channel;
        for (var second = 0; second < Stamp.SecondsPerDay; second += day.Draft.Seconds)
        {
            var present = days.FindAll(other => !other.IsNullAt(second)).ConvertAll(other => other.Channel);
            var isExchanged = present.Exists(other => other.Suffix == own.Suffix && other.Serial != own.Serial)
                || (present.Count > 0 && present.TrueForAll(other => other.Configuration != own.Configuration));
            if (day.IsNullAt(second) && !isExchanged)
            {
                intake.Add(day.Draft with { Stamp = Stamp.At(start + second) });
            }
        }
    }

    private sealed record Day(Nem12Channel Channel, Draft Draft, bool[] IsNull)
    {
        public bool IsNullAt(int second) => IsNull[second / Draft.Seconds];
    }
}
