namespace StreamSurvey.Readings;

/// <summary>Finds units in the names of columns and in labels.</summary>
internal static class UnitNames
{
    private const string ForeignWords = " varh kvarh mvarh kvar mvar vah kvah mvah kva mva m3 m³ nm3 sm3 therm therms "
        + "ccf "
        + "gj mj volt volts voltage amps ampere amperes litres liters gallons gas reactive reactief reactiva reactivo "
        + "reattiva reativa blindarbeit blindleistung milliwatt milliwatts ";

    /// <summary>Without one of these, a "(W)" may as well mean west.</summary>
    private const string PowerWords = " power active import export demand load consumption interval watt watts ";

    private static readonly string[] Prefixes = ["energy", "consumption", "usage", "value", "power", "load", "demand"];

    /// <summary>
    /// The unit in a name, as in <c>energy(kWh/hh)</c>, <c>power_w</c>, <c>usageWh</c> or <c>WattHours</c>.
    /// </summary>
    public static Unit? InName(string name)
    {
        if (name is [.., >= 'a' and <= 'z' and not 'k', 'W', 'h'] and not [.., < 'A', 'm', _, _] and not "mWh")
        {
            return Unit.Parse("Wh");
        }

        var words = IsMilliwatts(name) ? [] : ColumnNames.Words(name);
        for (var i = 0; i < words.Count; i++)
        {
            // "k Wh" and "kW-h" are kWh.
            var rest = (i > 0 && words[i - 1] == "k" ? "k" : "") + words[i];
            rest += rest is [.., 'w'] && i + 1 < words.Count && words[i + 1] == "h" ? "h" : "";
            foreach (var prefix in Prefixes)
            {
                rest = rest.StartsWith(prefix, StringComparison.Ordinal) ? rest[prefix.Length..] : rest;
            }

            if (Unit.Parse(rest) is { } unit)
            {
                return unit;
            }
        }

        return SpelledOut(string.Concat(words)) ?? AfterCamelCase(name);
    }

    /// <summary>
    /// The unit in a cell that says what its row holds. It must stand in brackets, or be the whole cell and a unit of
    /// energy, since a tariff may be called "6 kW" and a region "W".
    /// </summary>
    public static Unit? InLabel(string label)
    {
        if (label is [.., ')' or ']'] && label.AsSpan().LastIndexOfAny('(', '[') is >= 0 and var open)
        {
            var unit = Whole(label[(open + 1)..^1]);
            return unit == Unit.Parse("W") && !ColumnNames.HasWord(label, PowerWords) ? null : unit;
        }

        return Whole(label) is { IsPower: false } energy ? energy : null;
    }

    /// <summary>The unit that a text is, in short or in words, with nothing beside it.</summary>
    public static Unit? Whole(string text)
    {
        var key = ColumnNames.Key(text);
        var isSpelled = key is ['w', 'a', ..] or ['k', 'i', 'l', 'o', 'w', ..] or ['m', 'e', 'g', 'a', 'w', ..];
        return Unit.Parse(text.AsSpan().Trim())
            ?? (isSpelled && key is [.., 't' or 'r' or 's'] ? SpelledOut(key) : null);
    }

    /// <summary>Whether a text names a quantity that is not active electrical energy, such as kVArh or m3.</summary>
    public static bool IsForeign(string text)
    {
        var words = ColumnNames.Words(text.Replace('³', '3'));
        words.AddRange(ColumnNames.CamelWords(text));
        return text.EndsWith("varh", StringComparison.OrdinalIgnoreCase) || IsMilliwatts(text)
            || words.Exists(word => ForeignWords.Contains($" {word} ", StringComparison.Ordinal));
    }

    /// <summary>
    /// As <see cref="InLabel"/>, for another quantity. A bare "Gas" or "M3" may only describe the home.
    /// </summary>
    public static bool IsForeignLabel(string label) => label is [.., ')' or ']']
        ? label.AsSpan().LastIndexOfAny('(', '[') is >= 0 and var open && IsForeign(label[open..])
        : label is "m3" or "m³" || ColumnNames.IsOneOf(label, " varh kvarh kvah ");

    private static bool IsMilliwatts(string name) =>
        name.IndexOf("mW", StringComparison.Ordinal) is >= 0 and var at && (at == 0 || !char.IsLetter(name[at - 1]));

    private static Unit? SpelledOut(string key)
    {
        var at = key.IndexOf("watt", StringComparison.Ordinal);
        var before = key.AsSpan(0, Math.Max(0, at));
        if (at < 0 || before.EndsWith("milli", StringComparison.Ordinal))
        {
            return null;
        }

        var thousands = before switch
        {
            [.., 'k', 'i', 'l', 'o'] => 0,
            [.., 'm', 'e', 'g', 'a'] => 1,
            _ => -1,
        };
        var after = key.AsSpan(at + "watt".Length);
        var isEnergy = after is ['h', ..] or ['s', 'h', 'o', ..] or ['s', 't', 'u', ..] or ['u', 'u', 'r', ..];
        return new Unit((sbyte)thousands, IsPower: !isEnergy);
    }

    /// <summary>A unit that ends a name such as <c>importKwh</c> or <c>activePowerW</c>.</summary>
    private static Unit? AfterCamelCase(string name)
    {
        foreach (var unit in (string[])["kWh", "KWh", "Kwh", "KWH", "MWh", "kW", "KW", "Kw", "MW", "W"])
        {
            if (name.EndsWith(unit, StringComparison.Ordinal) && name[..^unit.Length] is [_, _, .., >= 'a' and <= 'z'])
            {
                return IsMilliwatts(name) ? null : Unit.Parse(unit);
            }
        }

        return null;
    }
}
