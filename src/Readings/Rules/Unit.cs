using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>A unit of energy, or of mean power over a reading's span. The default is kWh.</summary>
/// <param name="Thousands">The power of 1,000 by which it exceeds kWh or kW: -1, 0 or 1.</param>
/// <param name="IsPower">Whether it is W, kW or MW.</param>
internal readonly record struct Unit(sbyte Thousands, bool IsPower)
{
    public const string Choices = "Wh, kWh, MWh, W, kW or MW";

    /// <summary>That of values whose name is doubtful. It must be overruled before they can be used.</summary>
    public static readonly Unit Unknown = new(sbyte.MaxValue, IsPower: false);

    /// <summary>In any case, except that <c>mW</c> and <c>mWh</c> are milliwatts, and unknown.</summary>
    public static Unit? Parse(ReadOnlySpan<char> text)
    {
        var energy = text is [.., 'h' or 'H'];
        return (energy ? text[..^1] : text) switch
        {
            ['w' or 'W'] => new Unit(-1, !energy),
            ['k' or 'K', 'w' or 'W'] => new Unit(0, !energy),
            ['M', 'w' or 'W'] or ['m', 'w'] => new Unit(1, !energy),
            _ => null,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToKilowattHours(double value, int seconds)
    {
        var scaled = Thousands switch
        {
            0 => value,
            < 0 => value / 1000,
            _ => value * 1000,
        };
        return IsPower ? scaled * (seconds / 3600.0) : scaled;
    }

    public override string ToString() =>
        this == Unknown ? "no known unit" : ((string[])["W", "kW", "MW"])[Thousands + 1] + (IsPower ? "" : "h");
}
