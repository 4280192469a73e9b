using System.Collections.Concurrent;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>How the operator comes to today's release.</summary>
public enum UpgradePath
{
    /// <summary>With the changelog's settings that keep the earlier figures.</summary>
    WithSteps,

    /// <summary>The same, after Kafka has forgotten the offsets of groups that were empty for a week.</summary>
    WithStepsButNoOffsets,

    /// <summary>With the survey folders as they are.</summary>
    Untouched,
}

/// <summary>
/// Fills a broker with what a release left, runs today's executable on it, and feeds it the further slots that the
/// release was fed. Each upgrade runs once, and keeps what came out for the tests to judge.
/// </summary>
internal sealed class Upgrade(Release release)
{
    private static readonly ConcurrentDictionary<(string, UpgradePath), Lazy<Task<Upgrade>>> Runs = new();

    /// <summary>What the release left.</summary>
    public List<StoredRecord> Stored { get; } = release.JsonLines<StoredRecord>("stream/records.jsonl");

    /// <summary>What the release published after its own restart.</summary>
    public List<StoredRecord> Expected { get; } = release.JsonLines<StoredRecord>("stream/continuation.jsonl");

    /// <summary>What the release answered after the last slot.</summary>
    public List<Answer> ExpectedAnswers { get; } = release.JsonLines<Answer>("stream/routes.jsonl");

    /// <summary>What today's executable added.</summary>
    public List<StoredRecord> Published { get; private set; } = [];

    /// <summary>Today's answers after the last slot, by route.</summary>
    public Dictionary<string, Answer> Answers { get; } = [];

    public static Task<Upgrade> FromAsync(string version, UpgradePath path) =>
        Runs.GetOrAdd((version, path), _ => new(() => new Upgrade(Release.Of(version)).RunAsync(path))).Value;

    /// <summary>A topic's records from before the upgrade and after it.</summary>
    public IEnumerable<StoredRecord> History(string topic) =>
        Stored.Concat(Published).Where(record => record.Topic == topic);

    private async Task<Upgrade> RunAsync(UpgradePath path)
    {
        var offsets = release.JsonLines<CommittedOffset>("stream/offsets.jsonl");
        using var broker = await Broker.StartAsync();
        await broker.WriteAsync(Stored);
        if (path != UpgradePath.WithStepsButNoOffsets)
        {
            offsets.ForEach(broker.Commit);
        }

        using var scratch = new TempFolder();
        var surveys = release.Surveys.Select(release.PathOf)
            .Select(folder => path == UpgradePath.Untouched ? folder : IntendedChanges.WithSteps(folder, scratch));
        using var service = new Service(broker, [.. surveys], offsets);
        await service.SettleAsync(Stored.Last(record => record.Topic == Topics.Bands).Field<string>("end"));
        foreach (var step in release.JsonLines<FeedStep>("stream/further-feed.jsonl"))
        {
            await service.FeedAsync(step);
        }

        foreach (var route in ExpectedAnswers.Select(answer => answer.Route))
        {
            Answers[route] = await service.GetAsync(route);
        }

        await service.StopAsync();
        var old = Stored.Select(record => (record.Topic, record.Partition, record.Offset)).ToHashSet();
        Published = broker.ReadAll().FindAll(record =>
            record.Topic is not (Topics.Readings or Topics.References)
            && !old.Contains((record.Topic, record.Partition, record.Offset)));
        return this;
    }
}
