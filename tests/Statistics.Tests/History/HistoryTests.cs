namespace StreamSurvey.Statistics.Tests;

public class HistoryTests
{
    private static readonly Habits Population = new(meters: 2000, days: 10, seed: 1);
    private static readonly EstimatorOptions BySize = Habits.Options with { Fill = FillMethod.Size };

    [Fact]
    public void MetersThatKeepTheirHabits_AreFilledExactly()
    {
        var (design, slots) = new Habits(meters: 500, days: 4, seed: 2, strength: 1).Sample(100, seed: 1);
        var complete = Habits.Last(design, slots, Habits.Options);
        Array.ForEach(slots[^Habits.Day..], slot => slot.AsSpan(0, 40).Fill(double.NaN));

        var band = Habits.Last(design, slots, Habits.Options);

        Near.Equal(complete.Mean, band.Mean);
        Near.Equal(complete.StandardError, band.StandardError);
    }

    [Fact]
    public void MetersWithNoPast_AreFilledBySize()
    {
        var (design, slots) = Population.Sample(100, seed: 1);
        Array.ForEach(slots, slot => slot.AsSpan(0, 20).Fill(double.NaN));

        Assert.Equal(
            Habits.Last(design, slots, BySize).Numbers(), Habits.Last(design, slots, Habits.Options).Numbers());
    }

    [Fact]
    public void CompleteReadings_GiveTheSameBitsWithEitherFill()
    {
        var (design, slots) = Population.Sample(100, seed: 1);

        Assert.Equal(
            Habits.Last(design, slots, BySize).Numbers(), Habits.Last(design, slots, Habits.Options).Numbers());
    }

    [Fact]
    public void ADepartureThatLasts_IsCarriedOnFromTheLastReading()
    {
        var (design, slots) = new Habits(meters: 500, days: 4, seed: 2, strength: 1).Sample(100, seed: 1);
        for (int k = 0; k < 100; k++)
        {
            slots[^2][k] += k * 0.002;
            slots[^1][k] += k * 0.002;
        }

        double complete = slots[^1].Average();
        slots[^1].AsSpan(0, 50).Fill(double.NaN);

        Near.Equal(complete, Habits.Last(design, slots, Habits.Options).Mean[^1]);
    }

    [Fact]
    public void ASilentStratum_IsFilledFromItsPast_WithAnAllowance()
    {
        string[] strata = [.. Enumerable.Range(0, 60).Select(k => k < 40 ? "homes" : "shops")];
        var design = new SampleDesign(600, [.. strata.Select(_ => 0.1)], strata: strata);
        var slots = Toy.Curves(32, 60, (_, k) => k < 40 ? 1 : 10);
        Array.ForEach(slots[^Habits.Day..], slot => slot.AsSpan(40).Fill(double.NaN));

        var band = Habits.Last(design, slots, Habits.Options);

        Near.Equal(4, band.Mean[^1]);
        Assert.InRange(band.StandardError[^1], 10.0 / 6, 2);
        Assert.Contains("fewRespondents", band.Codes());
    }

    [Fact]
    public void ALossByHabit_IsWarnedOf_AndTheDefaultFillHoldsTheTruth()
    {
        var options = new StudyOptions
        {
            Draws = 300,
            Bands = [BandKind.Bootstrap],
            Estimator = Habits.Options with { WindowSlots = 5 * Habits.Day },
            Loss = new ReadingLoss(LossKind.ByHabit, 0.7, 2 * Habits.Day),
        };

        var byHistory = Population.Study(500, options);
        var bySize = Population.Study(
            500, options with { Estimator = options.Estimator with { Fill = FillMethod.Size } });

        Assert.InRange(bySize.Bands[0].Coverage, 0, 0.6);
        Assert.InRange(bySize.Warned["missingMetersDiffer"], 0.95, 1);
        Assert.InRange(byHistory.Bands[0].Coverage, 0.91, 0.99);
        Assert.InRange(byHistory.VarianceErrors!.SquaredBias, 0, 0.02);
    }

    [Fact]
    public void ALossAtRandom_IsNotWarnedOf()
    {
        var result = Population.Study(300, new StudyOptions
        {
            Draws = 300,
            Bands = [],
            Estimator = Habits.Options with { WindowSlots = 5 * Habits.Day },
            Loss = new ReadingLoss(LossKind.Outages, 0.2, Habits.Day),
        });

        Assert.InRange(result.Warned.GetValueOrDefault("missingMetersDiffer"), 0, 0.02);
    }
}
