namespace StreamSurvey.Estimator.Tests;

/// <summary>What a window keeps and shares from step to step, against what was plainly recorded.</summary>
public sealed class DomainStepTests
{
    private const int Meters = 12;
    private const int Hour = 3600;

    /// <summary>Eleven days before the clocks went back in London in 2013.</summary>
    private const long FirstSlot = 383_856;

    private long _records;

    [Theory]
    [InlineData(1, 30, null)]
    [InlineData(2, 168, "Europe/London")]
    [InlineData(3, 200, null)]
    public void LastWeek_IsTheMeanThatTheSlotLastHad_AndNoEarlierEstimateChanges(int seed, int slots, string? zone)
    {
        var random = new Random(seed);
        var survey = SurveyOf(slots) with { TimeZone = zone };
        var week = new Lag(survey, new LocalCalendar(survey), SurveySettings.Week);
        var window = new SurveyWindow(survey);
        var means = new Dictionary<Slot, double>();
        var published = new List<(DomainEstimate Estimate, double[] Numbers)>();
        for (var end = FirstSlot + 1; end < FirstSlot + 800; end += random.Next(150) == 0 ? slots + 9 : 1)
        {
            for (var meter = 0; meter < Meters && end % 41 != 0; meter++)
            {
                Put(window, meter, end - 1, random.NextDouble());
            }

            if (random.Next(6) == 0)
            {
                Put(window, random.Next(Meters), end - 1 - random.Next(slots), random.NextDouble());
            }

            window.MoveTo(new(end));
            var domain = window.Estimate().Domains[1];
            var first = domain.Band.FirstSlot;
            for (var slot = new Slot(end - slots); slot < new Slot(end); slot++)
            {
                means[slot] = slot < first ? double.NaN : domain.Band.Mean[(int)(slot - first)];
            }

            Assert.Equal(
                domain.Band.Mean.Select((_, at) => means.GetValueOrDefault(week.Before(first + at), double.NaN)),
                domain.LastWeek);
            published.Add((domain, NumbersOf(domain)));
        }

        Assert.Contains(published, each => each.Estimate.LastWeek.Any(double.IsFinite));
        Assert.All(published, each => Assert.Equal(each.Numbers, NumbersOf(each.Estimate)));
    }

    [Fact]
    public void LateReading_LeavesTheOtherDomainsTheirVeryBands()
    {
        var random = new Random(4);
        var window = new SurveyWindow(SurveyOf(slots: 10));
        for (var reading = 0; reading < 10 * Meters; reading++)
        {
            Put(window, reading % Meters, FirstSlot + (reading / Meters), random.NextDouble());
        }

        window.MoveTo(new(FirstSlot + 10));
        var before = window.Estimate().Domains;

        Put(window, meter: 1, FirstSlot + 3, value: 7);

        var after = window.Estimate().Domains;
        Assert.Equal([false, false, true], before.Zip(after, (one, other) => one.Band == other.Band));
        Assert.Equal(NumbersOf(before[2]), NumbersOf(after[2]));
    }

    private static Survey SurveyOf(int slots) => new()
    {
        Name = "test",
        Interval = TimeSpan.FromHours(1),
        Window = TimeSpan.FromHours(slots),
        MaxGap = TimeSpan.Zero,
        Replicates = 100,
        MinMeters = 1,
        PopulationSize = 10 * Meters,
        Sample = new([.. Enumerable.Range(0, Meters).Select(row => $"m{row}")], [.. Enumerable.Repeat(0.1, Meters)]),
        Domains = [new("area=a", [0, 1, 2, 3]), new("area=b", [4, 5, 6, 7, 8])],
    };

    private static double[] NumbersOf(DomainEstimate domain) =>
    [
        .. domain.Band.Mean, .. domain.Band.StandardError, .. domain.Band.Lower, .. domain.Band.Upper,
        .. domain.Band.PointwiseLower, .. domain.Band.PointwiseUpper, .. domain.ResponseRate, .. domain.LastWeek,
    ];

    private void Put(SurveyWindow window, int meter, long slot, double value)
    {
        var reading = new Reading(meter, new(slot * Hour), Hour, value);
        window.Ledger.TryPut(new(reading, new Origin(0, 0, _records++)), offset: default, marks: []);
    }
}
