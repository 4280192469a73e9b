using Prometheus;

namespace StreamSurvey.Kafka;

/// <summary>The services' counters. No label may hold a meter, a time or an error's text.</summary>
internal sealed class StreamMetrics(CollectorRegistry registry)
{
    public Counter IngestReadings { get; } = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_ingest_readings_total", "Readings taken from the feed: sampled, skipped or rejected.", "outcome");

    public Counter SurveyReadings { get; } = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_readings_total",
        "A survey's sampled readings: used, superseded, skipped or rejected.",
        "survey",
        "outcome");

    public Gauge HeldReadings { get; } = Metrics.WithCustomRegistry(registry).CreateGauge(
        "streamsurvey_readings_held",
        "Readings of slots that the window has not reached; their outcome is still open.",
        "survey");

    public Counter DeadLetters { get; } = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_dead_letters_total", "Dead letters written.", "reason");

    public Gauge ConsumerLag { get; } = Metrics.WithCustomRegistry(registry).CreateGauge(
        "streamsurvey_consumer_lag", "Records of this process's partitions that it has yet to read.", "role");

    public Histogram PublishLatency { get; } = Metrics.WithCustomRegistry(registry).CreateHistogram(
        "streamsurvey_publish_latency_seconds",
        "From Ingest passing on the readings that move the window, to the broker acknowledging the band.",
        ["survey"],
        new HistogramConfiguration { Buckets = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 60] });

    public Counter AlertsFired { get; } = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_alerts_fired_total", "Times that the rule began to fire.", "survey", "domain", "rule");

    public Gauge Ready { get; } = Metrics.WithCustomRegistry(registry).CreateGauge(
        "streamsurvey_ready", "1 while the role is doing its work; /readyz says why it is not.", "role");

    public Gauge DeliveryOverdue { get; } = Metrics.WithCustomRegistry(registry).CreateGauge(
        "streamsurvey_delivery_overdue_seconds",
        "How long the broker has failed to acknowledge records for the topic; 0 while none is overdue.",
        "topic");

    public Gauge TopicProblems { get; } = Metrics.WithCustomRegistry(registry).CreateGauge(
        "streamsurvey_topic_problems", "Findings on the topic that stop the work or would lose data.", "topic");

    public Counter LostRecords { get; } = Metrics.WithCustomRegistry(registry).CreateCounter(
        "streamsurvey_lost_records_total", "Records that were gone from the topic before they were read.", "topic");
}
