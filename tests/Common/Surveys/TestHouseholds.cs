using MathNet.Numerics.Distributions;

namespace StreamSurvey.Testing;

/// <summary>
/// Invented households with skewed loads in whole watt-hours, and the faults that feeds put into them.
/// </summary>
internal sealed class TestHouseholds
{
    public const int Day = 48;

    public TestHouseholds(int meters = 100, int slots = 4 * Day, int seed = 1, bool hasSizes = true)
    {
        var random = new Random(seed);
        var levels = Enumerable.Range(0, meters).Select(_ => LogNormal.Sample(random, -1.7, 0.7)).ToArray();
        var survey = Equal(meters, windowSlots: slots);
        Survey = survey with { Sample = survey.Sample with { Sizes = hasSizes ? levels : null } };
        Readings =
        [
            .. from slot in Enumerable.Range(0, slots)
               from meter in Enumerable.Range(0, meters)
               let usual = levels[meter] * (1 - (0.5 * Math.Cos(slot * Math.PI / 24)))
               select At(meter, slot, Math.Round(usual * LogNormal.Sample(random, -0.2, 0.6), 3)),
        ];
    }

    /// <summary>Its window holds all of the readings.</summary>
    public Survey Survey { get; }

    /// <summary>In time order.</summary>
    public Reading[] Readings { get; }

    public static int SlotOf(Reading reading) => (int)((reading.Start - UnixTime.Of(Epoch)) / HalfHour);

    /// <summary>The readings, with another value in those that are picked by their meter and slot.</summary>
    public Reading[] With(Func<int, int, bool> picks, Func<Reading, double> value) =>
        [.. Readings.Select(each => picks(each.Meter, SlotOf(each)) ? each with { Value = value(each) } : each)];

    public Reading[] Without(Func<int, int, bool> picks) =>
        [.. Readings.Where(each => !picks(each.Meter, SlotOf(each)))];

    public Reading[] InWattHours(Func<int, int, bool> picks) => With(picks, each => Math.Round(each.Value * 1000));

    public Reading[] AsRegisters(Func<int, int, bool> picks, double first)
    {
        var totals = Enumerable.Repeat(first, Survey.Sample.Count).ToArray();
        return With(picks, each => totals[each.Meter] = Math.Round(totals[each.Meter] + each.Value, 3));
    }

    /// <summary>The picked readings become sums of so many slots, which are still taken to cover one.</summary>
    public Reading[] Coarser(Func<int, int, bool> picks, int step = 2) =>
    [
        .. With(picks, each => Enumerable.Range(SlotOf(each), step)
                .Sum(slot => Readings.ElementAtOrDefault((slot * Survey.Sample.Count) + each.Meter).Value))
            .Where(each => !picks(each.Meter, SlotOf(each)) || SlotOf(each) % step == 0),
    ];

    /// <summary>The picked readings become two quarter-hours, each of which is still taken to cover a slot.</summary>
    public Reading[] Finer(Func<int, int, bool> picks) =>
    [
        .. With(picks, each => each.Value / 2).SelectMany(each =>
            picks(each.Meter, SlotOf(each)) ? new[] { each, each with { Start = each.Start + 900 } } : [each])
            .OrderBy(each => each.Start),
    ];
}
