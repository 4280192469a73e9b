namespace StreamSurvey.Testing;

/// <summary>A population whose meters keep their levels, and of which the first tenth is sampled.</summary>
internal static class TestCensus
{
    public const int Day = 48;

    /// <summary>Each of the loads' 17 levels is as common in the sample as in the population.</summary>
    private const int Meters = 34;

    /// <summary>Its census is a day late.</summary>
    public static Survey WithCensus(int windowSlots) =>
        TestSurveys.Equal(Meters, windowSlots) with { Census = new() { Delay = TimeSpan.FromDays(1) } };

    public static IEnumerable<Reading> Sampled(int from, int to) => TestSurveys.Loads(Meters, from, to).Select(Spread);

    public static IEnumerable<Reference> Census(int from, int to) =>
        TestSurveys.Loads(10 * Meters, from, to).Select(Spread).GroupBy(
            reading => reading.Start,
            (start, readings) => new Reference(
                DomainDefinition.All,
                ReferenceKind.Census,
                new SlotGrid(TestSurveys.HalfHour).SlotOf(start),
                readings.Average(reading => reading.Value)));

    private static Reading Spread(Reading reading) =>
        reading with { Value = Math.Round(reading.Value * (1 + (reading.Meter % 17)), 3) };
}
