namespace StreamSurvey.Readings;

/// <summary>What a ReadingType says of its readings. The codes are those of the ESPI schema.</summary>
/// <param name="Direction">
/// <see cref="FlowDirection.Other"/> unless they are intervals of active energy or power.
/// </param>
/// <param name="Name">The channel's name or, for those others, what they are.</param>
/// <param name="Unit">Null where none is stated.</param>
/// <param name="PowerOfTen">What their values are to be multiplied by.</param>
/// <param name="Seconds">Their usual span, or 0.</param>
/// <param name="Split">
/// How the energy is split: 0 for a total, plus 1 by tariff period or tier, 2 by phase and 4 by quadrant.
/// </param>
/// <param name="IsEstimated">The quality of a reading that states none.</param>
internal sealed record EspiReadingType(
    FlowDirection Direction,
    string Name,
    Unit? Unit = null,
    int PowerOfTen = 0,
    int Seconds = 0,
    int Split = 0,
    bool IsEstimated = false)
{
    /// <summary>Stands for different types that share one link.</summary>
    public static readonly EspiReadingType Conflicting = new(FlowDirection.Other, "conflicting");

    /// <summary>Stands for the type of a feed that has none.</summary>
    public static readonly EspiReadingType Unstated = new(FlowDirection.Import, "import");

    private const int Watts = 38;
    private const int WattHours = 72;

    /// <summary>Edited, estimated in two ways, questionable, projected, or normalised for weather.</summary>
    public static bool IsEstimate(long quality) => quality is 7 or 8 or 9 or 10 or 12 or 15;

    public static EspiReadingType Of(Dictionary<string, long> codes)
    {
        long Code(string name) => codes.GetValueOrDefault(name);

        var other = Array.Find(
            ["commodity", "uom", "flowDirection", "accumulationBehaviour", "dataQualifier", "powerOfTenMultiplier"],
            name => !IsUsable(name, Code(name), Code("uom") == Watts));
        if (other is not null)
        {
            return new EspiReadingType(FlowDirection.Other, $"{other} {Code(other)}");
        }

        var direction = DirectionOf(Code("flowDirection"));

        // These phase codes are A, B and C, each by itself or against neutral.
        var isOnePhase = Code("phase") is 128 or 129 or 64 or 65 or 32 or 33;
        var isQuadrant = Code("flowDirection") is >= 15 and <= 18;
        string[] tariffs = ["tou", "cpp", "consumptionTier"];
        string[] kinds = [.. tariffs, isOnePhase ? "phase" : "", isQuadrant ? "flowDirection" : ""];
        var part = string.Concat(kinds.Where(kind => Code(kind) != 0).Select(kind => $" {kind} {Code(kind)}"));
        return new EspiReadingType(
            direction,
            direction.ToString().ToLowerInvariant() + part,
            Code("uom") == 0 ? null : new Unit(Thousands: -1, IsPower: Code("uom") == Watts),
            (int)Code("powerOfTenMultiplier"),
            (int)Math.Clamp(Code("intervalLength"), 0, int.MaxValue),
            (tariffs.Any(kind => Code(kind) != 0) ? 1 : 0) + (isOnePhase ? 2 : 0) + (isQuadrant ? 4 : 0),
            IsEstimate(Code("defaultQuality")));
    }

    /// <summary>Dividing keeps 1234 times 10^-3 as near to 1.234 as a number can be.</summary>
    public double Scale(double value) =>
        PowerOfTen < 0 ? value / Math.Pow(10, -PowerOfTen) : value * Math.Pow(10, PowerOfTen);

    /// <summary>Forward is quadrants 1 and 4 (8, or 15 and 18), and reverse 2 and 3 (10, or 16 and 17).</summary>
    private static FlowDirection DirectionOf(long code) => code switch
    {
        0 or 1 or 8 or 15 or 18 => FlowDirection.Import,
        19 or 10 or 16 or 17 => FlowDirection.Export,
        4 => FlowDirection.Net,
        _ => FlowDirection.Other,
    };

    /// <summary>A code of 0 means that the feed does not say.</summary>
    private static bool IsUsable(string name, long code, bool isPower) => code == 0 || name switch
    {
        // Electricity, metered at either side of a transformer.
        "commodity" => code is 1 or 2,
        "uom" => code is Watts or WattHours,
        "flowDirection" => DirectionOf(code) != FlowDirection.Other,

        // The change over each interval, or a power as it is indicated. The rest are registers.
        "accumulationBehaviour" => code == 4 || (isPower && code is 6 or 12),

        // Average, normal and sum. The rest are peaks and thresholds.
        "dataQualifier" => code is 2 or 12 or 26,
        _ => code is >= -12 and <= 12,
    };
}
