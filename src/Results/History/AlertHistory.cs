using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>Reads past alerts back. The topic has a record only for a change of state, so it needs no index.</summary>
internal static class AlertHistory
{
    /// <inheritdoc cref="IHistorySource.AlertsAsync"/>
    public static IEnumerable<List<AlertMessage>> Batches(HistoryReader reader, string topic, HistoryQuery query)
    {
        var before = new Dictionary<(string Domain, string Rule), AlertMessage>();
        var within = new List<AlertMessage>();
        foreach (var alert in Stored(reader, topic, query.Survey).Where(alert => query.Wants(alert.Domain)))
        {
            if (alert.Time < query.From)
            {
                before[(alert.Domain, alert.Rule)] = alert;
            }
            else if (alert.Time < query.To)
            {
                within.Add(alert);
            }
        }

        // Two processes can both publish a change while the survey moves between them.
        var changes = within.DistinctBy(alert => (alert.Domain, alert.Rule, alert.State, alert.Time, alert.WindowEnd));
        yield return [.. before.Values.Where(alert => alert.IsFiring).OrderBy(alert => alert.Time), .. changes];
    }

    private static IEnumerable<AlertMessage> Stored(HistoryReader reader, string topic, string survey)
    {
        var prefix = Encoding.UTF8.GetBytes($"{survey}/");
        foreach (var partition in reader.PlacesOf(survey, topic))
        {
            var bounds = reader.Bounds(partition);
            foreach (var record in reader.Read(partition, new(bounds.Low, bounds.High)))
            {
                if (record.Message.Key.AsSpan().StartsWith(prefix)
                    && HistoryReader.Parse(record.Message.Value, MessageJson.Default.AlertMessage) is { } alert)
                {
                    yield return alert.Anonymised();
                }
            }
        }
    }
}
