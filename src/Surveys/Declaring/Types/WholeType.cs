using System.Globalization;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>A whole number between two limits, both included. It may be written as <c>1e4</c> or <c>5.0</c>.</summary>
internal sealed class WholeType(long least = long.MinValue, long most = long.MaxValue) : KeyType<long>
{
    public override string Description => this switch
    {
        { IsUnlimited: true } => "a whole number of 64 bits",
        _ when least == most => UserText.Number(least),
        _ => $"a whole number from {UserText.Number(least)} to {UserText.Number(most)}",
    };

    private bool IsUnlimited => least == long.MinValue && most == long.MaxValue;

    public override JsonObject Schema() => IsUnlimited
        ? new() { ["type"] = "integer" }
        : new() { ["type"] = "integer", ["minimum"] = least, ["maximum"] = most };

    public override JsonNode Write(long value) => value;

    protected override bool TryParse(Entry entry, out long value)
    {
        var isValid = decimal.TryParse(entry.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && decimal.IsInteger(number) && number >= least && number <= most;
        value = isValid ? (long)number : 0;
        return isValid;
    }
}
