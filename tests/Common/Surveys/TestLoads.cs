namespace StreamSurvey.Testing;

/// <summary>Loads with a pattern that an anomaly rule can learn, and the slots of dates in 2013.</summary>
internal static class TestLoads
{
    public const int Day = 48;

    /// <summary>A daily cycle with a little noise, in whole watt-hours.</summary>
    public static Reading Regular(int meter, long slot, double factor = 1)
    {
        var noise = new Random((int)((slot * 7919) + (meter * meter * 104_729))).NextDouble();
        var usual = (0.3 + (0.01 * (meter % 7))) * (1.5 + Math.Sin(slot * Math.PI / 24));
        return At(meter, slot, Math.Round(factor * usual * (0.9 + (0.2 * noise)), 3));
    }

    /// <summary>Each slot's readings in time order, with a drop by half for three hours from each onset.</summary>
    public static IEnumerable<Reading[]> WithDrops(int meters, int slots, params int[] onsets) =>
        from slot in Enumerable.Range(0, slots)
        let factor = Array.Exists(onsets, onset => slot >= onset && slot < onset + 6) ? 0.5 : 1
        select Enumerable.Range(0, meters).Select(meter => Regular(meter, slot, factor)).ToArray();

    /// <summary>The slot that starts at midnight UTC.</summary>
    public static int SlotOf(int month, int day) => (new DateTime(2013, month, day) - Epoch).Days * Day;
}
