namespace StreamSurvey.Readings;

/// <summary>A unit of energy, or of mean power over a reading's span. The default is kWh.</summary>
/// <param name="Thousands">The power of 1,000 by which it exceeds kWh or kW: -1, 0 or 1.</param>
/// <param name="IsPower">Whether it is W, kW or MW.</param>
internal readonly record struct Unit(sbyte Thousands, bool IsPower)
{
    public const string Choices = "Wh, kWh, MWh, W, kW or MW";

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

    /// <summary>The unit in a column's or a field's name, as in <c>energy(kWh/hh)</c>, <c>power_w</c> or <c>usageWh</c>.</summary>
    public static Unit? InName(string name)
    {
        if (name is [.., >= 'a' and <= 'z' and not 'k', 'W', 'h'] and not [.., < 'A', 'm', _, _] and not "mWh")
        {
            return Parse("Wh");
        }

        var words = name.Contains("mW", StringComparison.Ordinal) ? [] : ColumnNames.Words(name);
        for (var i = 0; i < words.Count; i++)
        {
            // "k Wh" and "kW-h" are kWh.
            var rest = (i > 0 && words[i - 1] == "k" ? "k" : "") + words[i];
            rest += rest is [.., 'w'] && i + 1 < words.Count && words[i + 1] == "h" ? "h" : "";
            foreach (var prefix in (string[])["energy", "consumption", "usage", "value", "power", "load", "demand"])
            {
                rest = rest.StartsWith(prefix, StringComparison.Ordinal) ? rest[prefix.Length..] : rest;
            }

            if (Parse(rest) is { } unit)
            {
                return unit;
            }
        }

        return null;
    }

    public double ToKilowattHours(double value, int seconds)
    {
        var scaled = Thousands == 0 ? value : Thousands < 0 ? value / 1000 : value * 1000;
        return IsPower ? scaled * (seconds / 3600.0) : scaled;
    }

    public override string ToString() => (Thousands == 0 ? "k" : Thousands > 0 ? "M" : "") + (IsPower ? "W" : "Wh");
}
