using Prometheus;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>The sink's own counter, beside those that every role has. One thread.</summary>
internal sealed class SinkMetrics(CollectorRegistry registry, StreamMetrics stream)
{
    private readonly Counter _records = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_sink_records_total",
        "Records with a survey's key that the sink has read: taken, withheld or unreadable.",
        "topic",
        "outcome");

    private readonly Dictionary<(string Topic, Intake Intake), Counter.Child> _series = [];

    public StreamMetrics Stream => stream;

    public void Count(string topic, Intake intake)
    {
        if (!_series.TryGetValue((topic, intake), out var series))
        {
            _series[(topic, intake)] = series = _records.WithLabels(topic, SettingName.Of(intake));
        }

        series.Inc();
    }
}
