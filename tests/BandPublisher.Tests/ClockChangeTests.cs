using MathNet.Numerics.Distributions;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.BandPublisher.Tests;

/// <summary>
/// An invented population whose people follow the local clock, while its time switches and its lighting keep to UTC.
/// </summary>
public sealed class ClockChangeTests
{
    private const int Day = 48;

    public static TheoryData<string, string> Changes => new()
    {
        { "America/New_York", "2024-03-10T07:00Z" },
        { "America/New_York", "2024-11-03T06:00Z" },
        { "Australia/Sydney", "2024-04-06T16:00Z" },
        { "Australia/Sydney", "2024-10-05T16:00Z" },
        { "Australia/Lord_Howe", "2024-10-05T15:30Z" },
    };

    /// <summary>
    /// The local pattern alone gives 50 to 70 anomalies in ten runs. A few remain where the people's load and the
    /// lighting move opposite ways, since their sum then departs from both patterns.
    /// </summary>
    [Theory]
    [MemberData(nameof(Changes))]
    public void AChangeOfClocks_IsSeldomAnAnomaly_ButADropOnTheNextDayAlwaysIs(string zone, string time) =>
        Assert.InRange(Enumerable.Range(0, 10).Sum(seed => CountAnomalies(zone, time, seed)), 0, 5);

    /// <summary>Counts those of that week, and checks that a drop at any time of the next day is caught.</summary>
    private static int CountAnomalies(string zone, string time, int seed)
    {
        var survey = new SurveySettings { TimeZone = zone };
        var calendar = new LocalCalendar(survey);
        var change = survey.Grid.SlotOf(DateTimeOffset.Parse(time, null).UtcDateTime).Number;
        var baseline = new LoadBaseline(calendar, 4.5);
        var noise = new Normal(1, 0.02, new Random(seed));
        var oldOffset = calendar.LocalStartOf(new(change - 1)) - survey.Grid.StartOf(new(change - 1));
        var loads = new Dictionary<long, SlotLoad>();
        for (var slot = change - (45 * Day); slot < change + (7 * Day); slot++)
        {
            var local = calendar.LocalStartOf(new(slot)).TimeOfDay.TotalHours;
            var unchanged = (survey.Grid.StartOf(new(slot)) + oldOffset).TimeOfDay.TotalHours;
            var people = 0.15 + Bump(local, 7.5, 0.1) + Bump(local, 19.5, 0.2);
            var mean = noise.Sample() * (people + Bump(unchanged, 18, 0.08) + (unchanged is >= 1 and < 4 ? 0.08 : 0));
            baseline.Set(slot, loads[slot] = new(mean, 0.02 * mean, 1));
        }

        var anomalies = Enumerable.Range(0, 7 * Day).Select(after => change + after)
            .Count(slot => IsAnomalous(slot) && baseline.At(slot).Since == slot);
        Assert.All(Enumerable.Range(Day, Day), after =>
        {
            long[] slots = [.. Enumerable.Range(after, 6).Select(each => change + each)];
            Array.ForEach(slots, slot => baseline.Set(slot, loads[slot] with { Mean = 0.7 * loads[slot].Mean }));
            var isCaught = slots.Any(IsAnomalous);
            Array.ForEach(slots, slot => baseline.Set(slot, loads[slot]));
            Assert.True(isCaught);
        });
        return anomalies;

        bool IsAnomalous(long slot) => baseline.At(slot).Phase == BaselinePhase.Anomalous;

        static double Bump(double hour, double peak, double height) =>
            height * Math.Exp(-Math.Pow((hour - peak) / 1.5, 2) / 2);
    }
}
