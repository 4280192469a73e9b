using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>
/// Lists what vanished or changed in a Prometheus scrape. Each metric keeps its type, and each series keeps its exact
/// labels, since one more label makes it another series. It keeps its value too, unless timing decides that.
/// </summary>
internal static partial class MetricChanges
{
    private static readonly string[] Timed =
        ["streamsurvey_publish_latency_seconds", "streamsurvey_window_age_seconds", "streamsurvey_consumer_lag"];

    public static IEnumerable<string> Between(string frozen, string current)
    {
        foreach (var type in Types(frozen).Except(Types(current)))
        {
            yield return $"'{type}' is gone";
        }

        var currentValues = Samples(current).ToDictionary(sample => sample.Series, sample => sample.Value);
        foreach (var (name, series, was) in Samples(frozen))
        {
            if (!currentValues.TryGetValue(series, out var now))
            {
                yield return $"{series} is gone";
            }
            else if (!IsTimed(name) && !Figures.Agree(name, was, now))
            {
                yield return $"{series} was {was}, and is {now}";
            }
        }
    }

    private static bool IsTimed(string name) => Timed.Any(stem => name.StartsWith(stem, StringComparison.Ordinal));

    private static IEnumerable<string> Types(string scrape) =>
        Changes.Lines(scrape).Where(line => line.StartsWith("# TYPE ", StringComparison.Ordinal));

    private static IEnumerable<(string Name, string Series, double Value)> Samples(string scrape) =>
        from line in Changes.Lines(scrape)
        where !line.StartsWith('#')
        let name = line.Split('{', ' ')[0]
        let labels = Label().Matches(line).Select(label => label.Value).Order(StringComparer.Ordinal)
        let value = double.Parse(line.Split(' ')[^1], CultureInfo.InvariantCulture)
        select (name, $"{name}{{{string.Join(',', labels)}}}", value);

    [GeneratedRegex("\\w+=\"[^\"]*\"")]
    private static partial Regex Label();
}
