using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>A finite number. The noun, such as "a share", begins its description.</summary>
internal sealed class NumberType(string noun = "a number") : KeyType<double>
{
    public double Least { get; init; } = double.NegativeInfinity;

    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>A lower limit that is itself refused.</summary>
    public double Above { get; init; } = double.NegativeInfinity;

    /// <summary>An upper limit that is itself refused.</summary>
    public double Below { get; init; } = double.PositiveInfinity;

    public override string Description => double.IsFinite(Least) && double.IsFinite(Most)
        ? $"{noun} from {Format(Least)} to {Format(Most)}"
        : $"{noun} {string.Join(" and ", Bounds.Select(bound => $"{bound.Words} {Format(bound.Value)}"))}".TrimEnd();

    private IEnumerable<Bound> Bounds => new Bound[]
    {
        new("minimum", "of at least", Least),
        new("exclusiveMinimum", "above", Above),
        new("maximum", "up to", Most),
        new("exclusiveMaximum", "below", Below),
    }.Where(bound => double.IsFinite(bound.Value));

    public static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    public override JsonObject Schema()
    {
        var schema = new JsonObject { ["type"] = "number" };
        foreach (var bound in Bounds)
        {
            schema[bound.Keyword] = bound.Value;
        }

        return schema;
    }

    public override JsonNode Write(double value) => value;

    /// <summary>NaN and the infinities fail the two strict comparisons.</summary>
    protected override bool TryParse(Entry entry, out double value) =>
        TryParse(entry.Text, out value) && value >= Least && value <= Most && value > Above && value < Below;

    private static string Format(double limit) =>
        limit.ToString(CultureInfo.InvariantCulture).Replace("E+", "e", StringComparison.Ordinal);

    private sealed record Bound(string Keyword, string Words, double Value);
}
