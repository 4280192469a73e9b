using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Npgsql;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Database.Tests;

/// <summary>One test's own broker, topics and database.</summary>
internal sealed class Stage : IDisposable
{
    private readonly EmbeddedBroker? _broker;
    private ReliableProducer _producer;

    private Stage(PostgresServer server, EmbeddedBroker? broker, Deployment deployment)
    {
        (Server, _broker, Deployment, Topics) = (server, broker, deployment, deployment.Topics);
        deployment.StopWatchingBands();
        _producer = deployment.Own(deployment.Cluster.Clients.Producer(lingerMilliseconds: 1));
        Execute($"create database {Name}", server.UrlOf("postgres"));
    }

    public PostgresServer Server { get; }

    public EmbeddedBroker Broker => _broker!;

    public Deployment Deployment { get; }

    public TopicNames Topics { get; private init; }

    public string Name { get; set; } = $"test_{Guid.NewGuid():N}";

    public string Url => Server.UrlOf(Name);

    public static async Task<Stage> CreateAsync(ServerFixture fixture)
    {
        var broker = new EmbeddedBroker();
        return new(fixture.Server, broker, await Deployment.CreateAsync(broker));
    }

    public static async Task<Stage> OnRealBrokerAsync(ServerFixture fixture) =>
        new(fixture.Server, null, await RealBroker.DeployAsync());

    /// <summary>The same database and the same names of topics, on a new broker.</summary>
    public async Task<Stage> OnNewBrokerAsync()
    {
        var broker = new EmbeddedBroker();
        return new(Server, broker, await Deployment.CreateAsync(broker)) { Name = Name, Topics = Topics };
    }

    /// <summary>Starts a sink inside the test process, by default for the survey <c>test</c>.</summary>
    public Task<Services> StartSinkAsync(params Survey[] surveys) => Services.StartAsync(new SinkHost(
        surveys.Length > 0 ? surveys : [Equal()],
        Deployment.Settings with { Topics = Topics },
        PostgresAddress.Parse(Url)));

    /// <summary>Runs a sink until it has stored all that has been sent, and returns its log.</summary>
    public async Task<string> DrainAsync(params Survey[] surveys)
    {
        Settle();
        await using var sink = await StartSinkAsync(surveys);
        await sink.ReadyAsync();
        return sink.Log;
    }

    /// <summary>Starts a real <c>streamsurvey sink</c>.</summary>
    public ToolProcess RunSink(string survey, string? url = null, string[]? flags = null) =>
        Deployment.Own(new ToolProcess(
            ["sink", survey, .. flags ?? Deployment.Flags, "--urls", "http://127.0.0.1:0"],
            new Dictionary<string, string> { [PostgresAddress.Variable] = url ?? Url }));

    public void Send(SlotMessage row, DateTime? at = null) =>
        Send(Topics.Slots, $"{row.Survey}/{row.Domain}/{row.Time:s}Z", Json(row), at);

    public void Send(PeriodMessage row, DateTime? at = null) =>
        Send(Topics.Periods, $"{row.Survey}/{row.Domain}/{row.Period}/{row.Start:s}Z", Json(row), at);

    public void Send(BandMessage band) => Send(Topics.Bands, $"{band.Survey}/{band.Domain}", Json(band));

    public void Send(AlertMessage alert) =>
        Send(Topics.Alerts, $"{alert.Survey}/{alert.Domain}/{alert.Rule}", Json(alert));

    public void Send(string topic, string? key, string? value, DateTime? at = null, int partition = 0)
    {
        var record = new Message<byte[]?, byte[]>
        {
            Key = key is null ? null : Encoding.UTF8.GetBytes(key),
            Value = value is null ? null! : Encoding.UTF8.GetBytes(value),
            Timestamp = at is { } time ? new(time) : Timestamp.Default,
        };
        _producer.Send(new(topic, partition), record, CancellationToken.None);
    }

    /// <summary>Waits until the broker has all that was sent.</summary>
    public void Settle() => _producer.Settle(CancellationToken.None);

    /// <summary>Goes on with a new producer, which knows the topics as they are now.</summary>
    public void Reconnect() => _producer = Deployment.Own(Deployment.Cluster.Clients.Producer(lingerMilliseconds: 1));

    public static string Json<T>(T message) => JsonSerializer.Serialize(message, typeof(T), MessageJson.Default);

    public void Execute(string sql, string? url = null)
    {
        using var database = Open(url);
        database.Execute(sql);
    }

    /// <summary>The first column of a query's rows.</summary>
    public List<T> Column<T>(string sql, params object[] parameters)
    {
        using var database = Open();
        return [.. database.Query(sql, parameters).Select(row => row.GetFieldValue<T>(0))];
    }

    public NpgsqlConnection Open(string? url = null)
    {
        var database = new NpgsqlConnection(PostgresAddress.Parse(url ?? Url).Settings.ConnectionString);
        database.Open();
        return database;
    }

    /// <summary>Waits until the tables hold just what the topics imply.</summary>
    public async Task EqualsTopicsAsync()
    {
        Settle();
        string? difference = null;
        await Eventually.True(() => (difference = Comparison.Difference(this)) is null, () => difference!);
    }

    public void Dispose()
    {
        Deployment.Dispose();
        _broker?.Dispose();
    }
}
