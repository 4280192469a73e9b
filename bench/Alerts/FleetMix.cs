using static StreamSurvey.Alerts.FleetTrial;

namespace StreamSurvey.Alerts;

/// <summary>A share of meters that upload daily: some at random, or those that use most by night.</summary>
internal sealed record FleetMix(double Daily, bool IsByHabit = false)
{
    public static FleetMix[] All { get; } =
        [new(0), new(0.35), new(0.6), new(0.8), new(0.35, true), new(0.6, true), new(0.8, true)];

    /// <summary>Each meter's rank, from 0 to 1, by the share of its energy that it uses before 06:00.</summary>
    /// <param name="rows">kWh by slot and meter, from a midnight on.</param>
    public static double[] NightRanks(double[][] rows)
    {
        var meters = Enumerable.Range(0, rows[0].Length);
        var ranks = new double[rows[0].Length];
        foreach (var (rank, meter) in meters.OrderBy(meter => Use(meter, Day / 4) / (Use(meter, Day) + 1e-9)).Index())
        {
            ranks[meter] = (rank + 0.5) / ranks.Length;
        }

        return ranks;

        double Use(int meter, int slotsOfDay) =>
            rows.Where((row, slot) => slot % Day < slotsOfDay && row[meter] > 0).Sum(row => row[meter]);
    }

    /// <summary>Whether each meter uploads daily.</summary>
    public bool[] Pick(double[] nightRanks, Random random) =>
        Array.ConvertAll(nightRanks, rank => (IsByHabit ? rank : random.NextDouble()) > 1 - Daily);

    public override string ToString() => $"{Daily:0%} daily{(IsByHabit ? ", by habit" : "")}";
}
