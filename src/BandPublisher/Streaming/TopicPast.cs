using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.BandPublisher;

/// <summary>Reads one survey's topics for a restatement. It shares no client with the bands.</summary>
internal sealed class TopicPast(KafkaCluster cluster, Survey survey, CancellationToken cancellation) : IStoredPast
{
    private readonly TopicPartition _log = cluster.PlaceOf(survey.Name, cluster.Topics.Sampled);
    private readonly IConsumer<byte[]?, byte[]?> _reader = cluster.Clients.Rereader();
    private readonly HistoryReader _history = new(cluster, cluster.Clients.Rereader(), cancellation);
    private readonly RowHistory<SlotMessage> _slots = new(MessageJson.Default.SlotMessage, withRetracted: true);
    private readonly RowHistory<PeriodMessage> _periods = new(MessageJson.Default.PeriodMessage, withRetracted: true);

    public SampledOffset LogStart() => new(_reader.Bounds(_log).Low);

    public IEnumerable<SampledRecord> Log(SampledOffset from, SampledOffset until) =>
        _reader.ReadKey(_log, survey.Name, from.Value, until.Value, cancellation).Select(record => SampledRecord.Of(
            record.Message.Value,
            record.Offset,
            record.Message.Timestamp.UtcDateTime,
            record.Message.Header(RosterTag.Header)));

    public IEnumerable<ReferenceRecord> References() =>
        from partition in Enumerable.Range(0, cluster.PartitionCount(cluster.Topics.References))
        let place = new TopicPartition(cluster.Topics.References, partition)
        let bounds = _reader.Bounds(place)
        from record in _reader.ReadIntact(place, bounds.Low, bounds.High, cancellation)
        where record.Message.Value is not null
        select ReferenceRecord.Of(record);

    public IEnumerable<IRow> Rows(TimeRange starts)
    {
        var query = new HistoryQuery(
            survey.Name,
            starts.Start.ToDateTime(),
            starts.End == UnixTime.MaxValue ? DateTime.MaxValue : starts.End.ToDateTime(),
            Domains: null);
        var periods = survey.Periods.Count > 0 ? _periods.Batches(_history, cluster.Topics.Periods, query) : [];
        return _slots.Batches(_history, cluster.Topics.Slots, query).SelectMany(rows => rows)
            .Concat<IRow>(periods.SelectMany(rows => rows));
    }

    public IEnumerable<IRow> RowsOf(SurveyOutput finalisation) => FinalRows.Of(survey, finalisation);

    public void Dispose()
    {
        _reader.Dispose();
        _history.Dispose();
    }
}
