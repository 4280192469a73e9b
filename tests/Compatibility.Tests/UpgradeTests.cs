using System.Text.Json.Nodes;
using static StreamSurvey.Compatibility.Tests.UpgradePath;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Today's executable takes over the topics of each frozen release, and carries on as that did.</summary>
public sealed class UpgradeTests
{
    private static readonly string[] Revised = [Topics.Bands, Topics.Slots, Topics.Periods, Topics.Alerts];

    public static TheoryData<string> Versions => Release.Versions;

    public static TheoryData<string, UpgradePath> EveryUpgrade => Upgrades(Enum.GetValues<UpgradePath>());

    public static TheoryData<string, UpgradePath> UpgradesWithSteps => Upgrades(WithSteps, WithStepsButNoOffsets);

    [Theory]
    [MemberData(nameof(EveryUpgrade))]
    public async Task Revisions_AcrossTheUpgrade_NeverFall(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);

        Assert.Equal(TopicsOf(upgrade.Expected), TopicsOf(upgrade.Published));
        foreach (var key in Revised.SelectMany(upgrade.History).GroupBy(record => (record.Topic, record.Key)))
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

    [Theory]
    [MemberData(nameof(EveryUpgrade))]
    public async Task Bands_AcrossTheUpgrade_NeverGoBackInTime(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);

        foreach (var survey in upgrade.History(Topics.Bands).GroupBy(band => band.Field<string>("survey")))
        {
            var ends = survey.Select(band => band.Field<string>("end")).ToList();
            Assert.Equal(ends.Order(StringComparer.Ordinal), ends);
        }
    }

    [Theory]
    [MemberData(nameof(EveryUpgrade))]
    public async Task Rows_ThatHadLeftTheWindow_AreNotSentAgain(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);
        var windowStarts = upgrade.Stored.Where(record => record.Topic == Topics.Bands)
            .GroupBy(band => band.Field<string>("survey"))
            .ToDictionary(bands => bands.Key, bands => bands.Last().Field<DateTime>("start"));

        var rows = upgrade.Published.FindAll(record => record.Topic is Topics.Slots or Topics.Periods);

        Assert.Contains(rows, row => row.Field<bool>("final"));
        Assert.DoesNotContain(rows, row => row.Topic == Topics.Slots
            ? row.Field<DateTime>("time") < windowStarts[row.Field<string>("survey")]
            : row.Field<DateTime>("end") <= windowStarts[row.Field<string>("survey")]);
    }

    [Theory]
    [MemberData(nameof(EveryUpgrade))]
    public async Task Alerts_AcrossTheUpgrade_ResolveAndAreNotRepeated(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);

        // The release left a rule firing, and so the first news of it is that it has resolved.
        Assert.Contains(
            upgrade.Published.Where(record => record.Topic == Topics.Alerts).DistinctBy(alert => alert.Key),
            alert => alert.Field<string>("state") == "resolved");
        foreach (var key in upgrade.History(Topics.Alerts).GroupBy(alert => alert.Key))
        {
            var states = key.Select(alert => alert.Field<string>("state")).ToList();
            Assert.Equal(states.Select((_, index) => index % 2 == 0 ? "firing" : "resolved"), states);
        }
    }

    [Theory]
    [MemberData(nameof(EveryUpgrade))]
    public async Task Messages_AfterTheUpgrade_FitTheSchemasOfEveryRelease(string version, UpgradePath path) =>
        Changes.AssertNone(Schemas.Misfits((await Upgrade.FromAsync(version, path)).Published));

    [Theory]
    [MemberData(nameof(UpgradesWithSteps))]
    public async Task Results_AtTheirLastRevision_AreThoseOfTheRelease(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);

        AssertSame(Latest(upgrade.Expected, Revised), Latest(upgrade.Published, Revised));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task UntouchedFolder_GivesEveryWindow_AndTheSameCompleteSlots(string version)
    {
        var upgrade = await Upgrade.FromAsync(version, Untouched);
        var slots = Latest(upgrade.Expected, Topics.Slots);
        var complete = new JsonObject(
            from slot in slots
            let row = slot.Value!["value"]!
            where (double)row["responseRate"]! == 1 && (string?)row["domain"] != IntendedChanges.SmallDomain
            select KeyValuePair.Create<string, JsonNode?>(slot.Key, slot.Value!.DeepClone()));

        Assert.Equal(Names(Latest(upgrade.Expected, Topics.Bands)), Names(Latest(upgrade.Published, Topics.Bands)));
        Assert.Empty(upgrade.Published.SelectMany(WarningsOf).Intersect(["logTruncated", "restatedPast"]));
        Assert.InRange(complete.Count, 1, slots.Count - 1);
        Changes.AssertNone(JsonChanges.Between(complete, Latest(upgrade.Published, Topics.Slots)));
    }

    [Fact]
    public async Task UntouchedFolder_GivesItsSmallDomainNoMoreEstimates()
    {
        var upgrade = await Upgrade.FromAsync("1.1", Untouched);
        var bands = upgrade.Published.FindAll(record => record.Key == $"town/{IntendedChanges.SmallDomain}");

        Assert.NotEmpty(bands);
        Assert.All(bands, band => Assert.Contains("tooFewMeters", WarningsOf(band)));
        Assert.All(bands.SelectMany(band => band.Json()["mean"]!.AsArray()), Assert.Null);
    }

    [Theory]
    [MemberData(nameof(UpgradesWithSteps))]
    public async Task Routes_AfterTheFurtherSlots_AnswerAsInTheRelease(string version, UpgradePath path)
    {
        var upgrade = await Upgrade.FromAsync(version, path);

        Changes.AssertNone(
            from frozen in upgrade.ExpectedAnswers
            from change in ChangesIn(frozen, upgrade.Answers[frozen.Route])
            select $"{frozen.Route}: {change}");
    }

    [Fact]
    public async Task AlertHistory_OfRelease11_NoLongerGivesItsHouseholdAway()
    {
        var upgrade = await Upgrade.FromAsync("1.1", Untouched);
        var stored = upgrade.Stored.Last(record => record.Key == "town/all/dominantMeter").Json();
        var history = upgrade.Answers["/api/surveys/town/alerts/history"].Body;

        Assert.Contains($"{stored["figures"]!["varianceShare"]}", history);
        Assert.DoesNotContain($"{stored["figures"]!["value"]}", history);
        Assert.DoesNotContain($"{stored["meter"]}", history);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Metrics_AfterTheFurtherSlots_AreThoseOfTheRelease(string version)
    {
        var upgrade = await Upgrade.FromAsync(version, WithSteps);
        var frozen = upgrade.ExpectedAnswers.Single(answer => answer.Route == "/metrics");

        Changes.AssertNone(MetricChanges.Between(frozen.Body, upgrade.Answers["/metrics"].Body));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task DeadLetters_OfTheFurtherSlots_AreThoseOfTheReleaseAndNoOthers(string version)
    {
        var upgrade = await Upgrade.FromAsync(version, WithSteps);
        var expected = Latest(upgrade.Expected, Topics.DeadLetters);

        AssertSame(expected, Latest(upgrade.Published, Topics.DeadLetters));
        Assert.Equal(expected.Count, upgrade.Published.Count(record => record.Topic == Topics.DeadLetters));
    }

    /// <summary>Old letters may come twice, but no used reading may become one.</summary>
    [Theory]
    [MemberData(nameof(Versions))]
    public async Task DeadLetters_OfTheFeedReadAgain_AreOnlyThoseOfTheRelease(string version)
    {
        var upgrade = await Upgrade.FromAsync(version, WithStepsButNoOffsets);
        var published = Latest(upgrade.Published, Topics.DeadLetters);
        var known = Latest(upgrade.Stored.Concat(upgrade.Expected), Topics.DeadLetters);

        Changes.AssertNone(JsonChanges.Between(Latest(upgrade.Expected, Topics.DeadLetters), published));
        Assert.Empty(Names(published).Except(Names(known)));
    }

    private static TheoryData<string, UpgradePath> Upgrades(params UpgradePath[] paths)
    {
        var upgrades = new TheoryData<string, UpgradePath>();
        foreach (var release in Release.All)
        {
            Array.ForEach(paths, path => upgrades.Add(release.Version, path));
        }

        return upgrades;
    }

    private static IEnumerable<string> TopicsOf(IEnumerable<StoredRecord> records) =>
        Revised.Intersect(records.Select(record => record.Topic));

    private static IEnumerable<string?> WarningsOf(StoredRecord record) => record.Topic == Topics.Bands
        ? record.Json()["warnings"]!.AsArray().Select(warning => (string?)warning!["code"])
        : [];

    private static List<string> Names(JsonObject latest) =>
        [.. latest.Select(each => each.Key).Order(StringComparer.Ordinal)];

    private static void AssertSame(JsonObject expected, JsonObject published)
    {
        Assert.NotEmpty(expected);
        Changes.AssertNone(JsonChanges.Between(expected, published));
        Assert.Empty(Names(published).Except(Names(expected)));
    }

    /// <summary>The last record of each identity, as a consumer sees it.</summary>
    private static JsonObject Latest(IEnumerable<StoredRecord> records, params string[] topics)
    {
        var latest = new JsonObject();
        foreach (var record in records.Where(record => topics.Contains(record.Topic)))
        {
            latest[$"{record.Topic} {Identity(record)}"] = new JsonObject
            {
                ["key"] = record.Key,
                ["headers"] = new JsonObject(record.Headers.Keys.Select(Present)),
                ["value"] = WithoutTiming(record.Json()),
            };
        }

        return latest;
    }

    private static string Identity(StoredRecord record)
    {
        var fields = record.Json();
        return record.Topic switch
        {
            Topics.Bands => $"{record.Key} to {fields["end"]}",
            Topics.Alerts => $"{record.Key} at {fields["windowEnd"]}",
            Topics.DeadLetters =>
                $"{fields["topic"]}/{fields["partition"]}/{fields["offset"]}/{fields["element"]}/{fields["reason"]}",
            _ => record.Key!,
        };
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
            "application/json" or "application/problem+json" => JsonChanges.Between(
                WithoutTiming(JsonNode.Parse(frozen.Body)), WithoutTiming(JsonNode.Parse(current.Body))),
            "text/csv" => CsvChanges.Between(frozen.Body, current.Body),

            // The page and the probes' text are for people, and the metrics have a test of their own.
            _ => [],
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
}
