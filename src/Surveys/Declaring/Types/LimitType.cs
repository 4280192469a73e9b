using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamSurvey.Surveys;

/// <summary>A rule's limit: a number in kWh per meter and slot, or a whole domain's power with its unit.</summary>
internal sealed partial class LimitType : KeyType<(double Value, bool IsInMegawatts)>
{
    private const string Power = @"^([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*([kKmMgG])[wW]$";

    public LimitType() => Example = "0.4 or \"4.5MW\"";

    public override string Description => "kWh per meter and slot, or the whole domain's kW, MW or GW";

    public override JsonObject Schema() => new()
    {
        ["anyOf"] = new JsonArray(
            new JsonObject { ["type"] = "number" }, new JsonObject { ["type"] = "string", ["pattern"] = Power }),
    };

    protected override bool TryParse(Entry entry, out (double Value, bool IsInMegawatts) value)
    {
        var text = entry.Text.Trim();
        var power = PowerPattern().Match(text);
        var isNumber = NumberType.TryParse(power.Success ? power.Groups[1].Value : text, out var number);
        value = power.Groups[2].Value switch
        {
            "" => (number, false),
            "k" or "K" => (number / 1000, true),
            "g" or "G" => (number * 1000, true),
            _ => (number, true),
        };
        if (isNumber && text.EndsWith("mW", StringComparison.Ordinal))
        {
            entry.Refuse($"mW are milliwatts. For megawatts, write \"{power.Groups[1].Value}MW\".");
            return false;
        }

        return isNumber && double.IsFinite(value.Value);
    }

    [GeneratedRegex(Power)]
    private static partial Regex PowerPattern();
}
