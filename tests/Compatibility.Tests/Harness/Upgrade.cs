namespace StreamSurvey.Compatibility.Tests;

/// <summary>
/// Fills a broker with what release 1.0 left, runs today's executable on it, and feeds it the further slots that 1.0
/// was fed. It runs once, and keeps what came out for the tests to judge.
/// </summary>
public abstract class Upgrade(bool keepsOffsets) : IAsyncLifetime
{
    /// <summary>What release 1.0 left.</summary>
    internal List<StoredRecord> Stored { get; } = Frozen.JsonLines<StoredRecord>("stream/records.jsonl");

    /// <summary>What release 1.0 published after its own restart.</summary>
    internal List<StoredRecord> Expected { get; } = Frozen.JsonLines<StoredRecord>("stream/continuation.jsonl");

    /// <summary>What today's executable added.</summary>
    internal List<StoredRecord> Published { get; private set; } = [];

    /// <summary>Today's answers after the last slot, by route.</summary>
    internal Dictionary<string, Answer> Answers { get; } = [];

    public async Task InitializeAsync()
    {
        var offsets = Frozen.JsonLines<CommittedOffset>("stream/offsets.jsonl");
        using var broker = await Broker.StartAsync();
        await broker.WriteAsync(Stored);
        if (keepsOffsets)
        {
            offsets.ForEach(broker.Commit);
        }

        using var service = new Service(broker, offsets);
        await service.SettleAsync(Stored.Last(record => record.Topic == Topics.Bands).Field<string>("end"));
        foreach (var step in Frozen.JsonLines<FeedStep>("stream/further-feed.jsonl"))
        {
            await service.FeedAsync(step);
        }

        foreach (var route in Frozen.JsonLines<Answer>("stream/routes.jsonl").Select(answer => answer.Route))
        {
            Answers[route] = await service.GetAsync(route);
        }

        await service.StopAsync();
        var old = Stored.Select(record => (record.Topic, record.Partition, record.Offset)).ToHashSet();
        Published = broker.ReadAll().FindAll(record => !old.Contains((record.Topic, record.Partition, record.Offset)));
    }

    public Task DisposeAsync() => Task.CompletedTask;
}

public sealed class UpgradeWithOffsets() : Upgrade(keepsOffsets: true);

/// <summary>Kafka forgets the offsets of a group that has been empty for a week.</summary>
public sealed class UpgradeWithoutOffsets() : Upgrade(keepsOffsets: false);
