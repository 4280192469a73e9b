using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using Record = Confluent.Kafka.Message<byte[]?, byte[]?>;

namespace StreamSurvey.Results;

/// <summary>
/// One survey's newest record of each key in <c>bands</c>, <c>alerts</c> and <c>status</c>. It is immutable, so that
/// another thread can make a view of it later. A band is parsed only then, since most are replaced unseen.
/// </summary>
internal sealed record LatestMessages(Survey Survey)
{
    /// <summary>A failure is repeated at each attempt, so one this old is of a receiver that was given up.</summary>
    private static readonly TimeSpan FailureLasts = TimeSpan.FromMinutes(10);

    /// <summary>By domain.</summary>
    public ImmutableDictionary<string, Lazy<DomainView?>> Bands { get; private init; } = [];

    public StatusMessage? Status { get; private init; }

    /// <summary>By receiver.</summary>
    public ImmutableDictionary<string, (string Text, DateTimeOffset At)> Failures { get; private init; } = [];

    private DateTimeOffset StatusWrittenAt { get; init; }

    private ImmutableDictionary<(string Domain, string Rule), AlertMessage> Alerts { get; init; } = [];

    public LatestMessages WithBand(string domain, Record record) =>
        this with { Bands = Bands.SetItem(domain, Parsing(record, Survey.MinMeters)) };

    public LatestMessages WithAlert(Record record) =>
        HistoryReader.Parse(record.Value, MessageJson.Default.AlertMessage) is { } alert
            ? this with { Alerts = Alerts.SetItem((alert.Domain, alert.Rule), alert.Anonymised()) }
            : this;

    /// <param name="receiver">What its key has after the survey's name. Empty for the survey's own status.</param>
    /// <param name="record">A record of <c>status</c>.</param>
    public LatestMessages WithStatus(string receiver, Record record) => StatusMessage.Read(record.Value) switch
    {
        null => this,
        var status when receiver == "" => this with { Status = status, StatusWrittenAt = record.Timestamp.UtcDateTime },
        { Failure: { } failure } =>
            this with { Failures = Failures.SetItem(receiver, (failure, record.Timestamp.UtcDateTime)) },
        _ => this with { Failures = Failures.Remove(receiver) },
    };

    /// <summary>Applies what the passing of time alone changes. It returns this if that is nothing.</summary>
    public LatestMessages At(DateTimeOffset now)
    {
        // Each move writes a status, so a live survey with none for this long has no process to say that it is stale.
        var aged = Status?.State == SurveyState.Live && now - StatusWrittenAt > Survey.LongestStandstill
            ? this with { Status = Status with { State = SurveyState.Stale } }
            : this;
        return Failures.FirstOrDefault(failure => now - failure.Value.At > FailureLasts).Key is { } receiver
            ? aged with { Failures = Failures.Remove(receiver) }
            : aged;
    }

    /// <summary>Each change makes a new one, so identity is enough, and spares comparing whole surveys.</summary>
    public bool Equals(LatestMessages? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The figures stay in every state, and the state says how old they may be.</summary>
    public SurveyView ToView()
    {
        var rules = WatchedRules.Of(Survey);
        List<DomainView> domains = Bands.GetValueOrDefault(DomainDefinition.All)?.Value is null
            ? []
            : [.. Survey.DomainNames.Select(name => Bands.GetValueOrDefault(name)?.Value).OfType<DomainView>()];
        if (domains.Count > 0)
        {
            domains[0] = domains[0] with { Score = Status?.Score };
        }

        return new()
        {
            Name = Survey.Name,
            TimeZone = Survey.TimeZone,
            State = (Status?.State, HasBand: domains.Count > 0) switch
            {
                (null, false) => SurveyState.Waiting,
                (null, true) or (SurveyState.Live or SurveyState.Stale, false) => SurveyState.Restoring,
                ({ } state, _) => state,
            },
            MovedAt = Status?.MovedAt,
            Domains = domains,
            Populations = DomainPopulation.Of(Survey),
            PanelSummary = Status?.Panel,
            FailingReceivers = [.. Failures.Values.Select(failure => failure.Text).Order(StringComparer.Ordinal)],
            Alerts = [.. rules.Select(rule => Alerts.GetValueOrDefault(rule)).OfType<AlertMessage>()],
            Rules = rules,
        };
    }

    /// <summary>Releases 1.0 and 1.1, which wrote no such header, gave bands that show a household's load.</summary>
    private static Lazy<DomainView?> Parsing(Record record, int minMeters) => new(() =>
    {
        var header = record.Header(ViewHeader.Name);
        return HistoryReader.Parse(record.Value, MessageJson.Default.BandMessage) is { } band
            && (header.Length > 0 || band.Domain == DomainDefinition.All || band.SampleSize >= minMeters)
                ? ViewHeader.Read(band, header)
                : null;
    });
}
