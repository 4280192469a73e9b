using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Today's executable takes over the topics of release 1.0, and carries on as 1.0 did.</summary>
public abstract class UpgradeTests(Upgrade upgrade)
{
    protected Upgrade Upgrade { get; } = upgrade;

    [Theory]
    [InlineData(Topics.Bands)]
    [InlineData(Topics.Slots)]
    [InlineData(Topics.Alerts)]
    public void Revisions_AcrossTheUpgrade_NeverFall(string topic)
    {
        Assert.Contains(Upgrade.Published, record => record.Topic == topic);
        foreach (var key in History(topic).GroupBy(record => record.Key))
        {
            Assert.Single(key.Select(record => record.Partition).Distinct());
            foreach (var (earlier, later) in key.Zip(key.Skip(1)))
            {
                // A reader keeps the highest revision, so only an exact repeat may share one.
                var rise = later.Field<long>("revision") - earlier.Field<long>("revision");
                Assert.True(rise > 0 || later.Text == earlier.Text, $"{later.Text}\nfollows\n{earlier.Text}");
            }
        }
    }

    [Fact]
    public void Bands_AcrossTheUpgrade_NeverGoBackInTime()
    {
        var ends = History(Topics.Bands).Select(band => band.Field<string>("end")).ToList();

        Assert.Equal(ends.Order(StringComparer.Ordinal), ends);
    }

    [Fact]
    public void Bands_OfEachWindow_AreThoseOfRelease1() =>
        AssertSameLatest(Topics.Bands, band => $"{band.Key} to {band.Field<string>("end")}");

    [Fact]
    public void Slots_AtTheirLastRevision_AreThoseOfRelease1() => AssertSameLatest(Topics.Slots, slot => slot.Key!);

    [Fact]
    public void Alerts_AcrossTheUpgrade_AreNotRepeated()
    {
        foreach (var key in History(Topics.Alerts).GroupBy(alert => alert.Key))
        {
            var states = key.Select(alert => alert.Field<string>("state")).ToList();
            Assert.Equal(states.Select((_, index) => index % 2 == 0 ? "firing" : "resolved"), states);
        }
    }

    [Fact]
    public void Alert_LeftFiringByRelease1_Resolves()
    {
        const string Key = "town/all/peak";

        Assert.Equal("firing", Upgrade.Stored.Last(record => record.Key == Key).Field<string>("state"));
        Assert.Equal("resolved", Upgrade.Published.Single(record => record.Key == Key).Field<string>("state"));
    }

    [Fact]
    public void Alerts_OfTheFurtherSlots_AreThoseOfRelease1() =>
        AssertSameLatest(Topics.Alerts, alert => $"{alert.Key} at {alert.Field<string>("windowEnd")}");

    [Fact]
    public void Routes_AfterTheFurtherSlots_AnswerAsInRelease1() =>
        Changes.AssertNone(
            from frozen in Frozen.JsonLines<Answer>("stream/routes.jsonl")
            from change in ChangesIn(frozen, Upgrade.Answers[frozen.Route])
            select $"{frozen.Route}: {change}");

    /// <summary>Dead letters by the record and element that caused them.</summary>
    private protected static JsonObject Letters(IEnumerable<StoredRecord> records) =>
        Latest(records, Topics.DeadLetters, letter =>
        {
            var fields = letter.Json();
            return $"{fields["partition"]}/{fields["offset"]}/{fields["element"]}/{fields["reason"]}";
        });

    /// <summary>The last record of each identity, as a consumer sees it.</summary>
    private static JsonObject Latest(
        IEnumerable<StoredRecord> records, string topic, Func<StoredRecord, string> identity)
    {
        var latest = new JsonObject();
        foreach (var record in records.Where(record => record.Topic == topic))
        {
            latest[identity(record)] = new JsonObject
            {
                ["key"] = record.Key,
                ["headers"] = new JsonObject(record.Headers.Keys.Select(Present)),
                ["value"] = WithoutTiming(record.Json()),
            };
        }

        return latest;
    }

    private static KeyValuePair<string, JsonNode?> Present(string name) => new(name, true);

    private static IEnumerable<string> ChangesIn(Answer frozen, Answer current)
    {
        if (frozen.Status != current.Status || frozen.MediaType != current.MediaType)
        {
            return [$"{frozen.Status} {frozen.MediaType} has become {current.Status} {current.MediaType}"];
        }

        return frozen.MediaType switch
        {
            // The page may change freely, and the metrics have a test of their own.
            _ when frozen.Route is "/" or "/metrics" => [],
            "application/json" or "application/problem+json" => JsonChanges.Between(
                WithoutTiming(JsonNode.Parse(frozen.Body)), WithoutTiming(JsonNode.Parse(current.Body))),
            "text/csv" => TextChanges.InCsv(frozen.Body, current.Body),
            _ => TextChanges.InLines(frozen.Body, current.Body),
        };
    }

    /// <summary>Keeps only the type of the fields that the clock, or the batching of records, decides.</summary>
    private static JsonNode? WithoutTiming(JsonNode? message)
    {
        foreach (var item in message as JsonArray ?? [])
        {
            WithoutTiming(item);
        }

        foreach (var name in new[] { "revision", "movedAt" })
        {
            if (message is JsonObject fields && fields[name] is { } value)
            {
                fields[name] = $"any {value.GetValueKind()}";
            }
        }

        return message;
    }

    private IEnumerable<StoredRecord> History(string topic) =>
        Upgrade.Stored.Concat(Upgrade.Published).Where(record => record.Topic == topic);

    private void AssertSameLatest(string topic, Func<StoredRecord, string> identity)
    {
        var expected = Latest(Upgrade.Expected, topic, identity);
        var published = Latest(Upgrade.Published, topic, identity);

        Assert.NotEmpty(expected);
        Changes.AssertNone(JsonChanges.Between(expected, published));
        Assert.Empty(published.Select(each => each.Key).Except(expected.Select(each => each.Key)));
    }
}

public sealed class UpgradeWithOffsetsTests(UpgradeWithOffsets upgrade)
    : UpgradeTests(upgrade), IClassFixture<UpgradeWithOffsets>
{
    [Fact]
    public void DeadLetters_OfTheFurtherSlots_AreThoseOfRelease1AndNoOthers()
    {
        var expected = Letters(Upgrade.Expected);

        Changes.AssertNone(JsonChanges.Between(expected, Letters(Upgrade.Published)));
        Assert.Equal(expected.Count, Upgrade.Published.Count(record => record.Topic == Topics.DeadLetters));
    }

    [Fact]
    public void Metrics_AfterTheFurtherSlots_AreThoseOfRelease1()
    {
        var frozen = Frozen.JsonLines<Answer>("stream/routes.jsonl").Single(answer => answer.Route == "/metrics");

        Changes.AssertNone(MetricChanges.Between(frozen.Body, Upgrade.Answers["/metrics"].Body));
    }
}

public sealed class UpgradeWithoutOffsetsTests(UpgradeWithoutOffsets upgrade)
    : UpgradeTests(upgrade), IClassFixture<UpgradeWithoutOffsets>
{
    /// <summary>The feed is read again, so old letters may come twice. No used reading may become one.</summary>
    [Fact]
    public void DeadLetters_OfTheFeedReadAgain_AreOnlyThoseOfRelease1()
    {
        var published = Letters(Upgrade.Published);
        var known = Letters(Upgrade.Stored.Concat(Upgrade.Expected));

        Changes.AssertNone(JsonChanges.Between(Letters(Upgrade.Expected), published));
        Assert.Empty(published.Select(each => each.Key).Except(known.Select(each => each.Key)));
    }
}
