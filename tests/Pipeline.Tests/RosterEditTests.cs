using System.Text;
using StreamSurvey.Ingest;
using StreamSurvey.Statistics;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>An edit has Ingest write what the survey lacks, and nothing else.</summary>
public sealed class RosterEditTests
{
    private const int Meters = 40;
    private const int FirstReplacement = 30;
    private const int Slots = 60;

    private static readonly Survey Plain = Waved(8, WaveOf(0, 0, 12)) with { Fill = FillMethod.Size };

    [Fact]
    public void AnExchange_ListedOutOfDateOrder_BringsOnlyItsNewId()
    {
        var feed = new Feed(Plain with { Changes = [Exchange(1, 2, 30), Exchange(2, 40, 31)] });
        feed.Append(0, Slots);
        feed.Drain();
        var before = feed.Written.Count;

        feed.Restart(Plain with { Changes = [Exchange(1, 2, 30), Exchange(3, 20, 32), Exchange(2, 40, 31)] });
        feed.Drain();

        Assert.Equal(Slots - 20, feed.Written.Count - before);
        Assert.Equal(
            Enumerable.Range(20, Slots - 20).Select(slot => (Id(32), slot)), feed.Written.Skip(before).Order());
    }

    [Fact]
    public void Edits_ThatBringNoId_WriteNothing()
    {
        var survey = Plain with { Changes = [Exchange(1, 2, 30), Exchange(2, 10, 31), Exchange(3, 20, 32)] };
        var feed = new Feed(survey);
        feed.Append(0, Slots);
        feed.Drain();
        var before = feed.Written.Count;
        Func<Survey, Survey>[] edits =
        [
            last => last with { Sample = SampleOf(last.Sample.Meters.Reverse()) },
            last => last with { Changes = [new(Id(5), Start(1), ChangeKind.Closed), .. last.Changes] },
            last => last with { Changes = [.. last.Changes.Reverse()] },
            last => last with { Changes = [Exchange(2, 10, 31), Exchange(3, 20, 32), Exchange(1, 30, 30)] },
            last => last with { Changes = [.. last.Changes.Skip(1)] },
            last => last with { Sample = SampleOf(last.Sample.Meters.Skip(1)) },
            last => last,
        ];

        foreach (var edit in edits)
        {
            feed.Restart(survey = edit(survey));
            Assert.False(feed.IsBehind);
            feed.Drain();
        }

        Assert.Equal(before, feed.Written.Count);
    }

    [Fact]
    public void TagsOfRelease11_CarryOn_AndTheirBackfillIsFinished()
    {
        var survey = Plain with { Changes = [Exchange(1, 2, 30)], LaterWaves = [WaveOf(30, 4, 12)] };
        var feed = new Feed(survey) { WritesAsRelease11 = true };
        feed.Append(0, Slots);
        feed.Drain();
        feed.Restart(survey);
        Assert.False(feed.IsBehind);

        survey = survey with { Changes = [.. survey.Changes, Exchange(5, 20, 31)] };
        feed.Restart(survey);
        feed.Read(0, 25 * Meters / Feed.Partitions);
        feed.WritesAsRelease11 = false;
        feed.Restart(survey);
        feed.Drain();

        Assert.Empty(Needs(survey, Slots).Except(feed.Written));
    }

    [Fact]
    public void AListOfSeveralParts_IsGatheredInAnyOrder_AndWrittenAgainDaily()
    {
        var survey = Equal(meters: RosterList.SpansPerPart + 1);
        var plan = new BackfillPlan([survey]);
        var now = DateTimeOffset.UnixEpoch;
        RosterPart?[] parts = [plan.TakeListPart(0, now), plan.TakeListPart(0, now), plan.TakeListPart(0, now)];
        var tag = plan.Tags[0];
        var lists = new RosterLists();

        lists.Add(tag with { List = parts[1] });
        lists.Add(tag with { List = parts[0]! with { Spans = parts[0]!.Spans[..^9] } });
        Assert.Null(lists.Find(tag.Roster!));
        lists.Add(tag with { List = parts[0] });

        Assert.Equal(survey.Sample.Count, lists.Find(tag.Roster!)!.Length);
        Assert.InRange((tag with { List = parts[0] }).ToBytes().Length, 1, 150_000);
        Assert.Null(parts[2]);
        Assert.Equal(0, plan.TakeListPart(0, now.AddDays(1))!.Index);
    }

    /// <summary>This sample was made in Python, from the layout in docs/stored-formats.md. Never edit it.</summary>
    [Fact]
    public void RosterList_Version1_IsRead_AndAnyOtherIsIgnored()
    {
        var stored = """
            {"waves":1,"replacements":2,"exchanges":1,"lastWave":0,"version":1,"roster":"06ca15abd7729748",
             "backfills":[{"partition":0,"until":9,"since":6,"stretches":[{"until":4},{"until":9,"since":7,
              "tag":{"waves":1,"replacements":0,"exchanges":0,"lastWave":0,"version":1,"roster":"00"}}]}],
             "list":{"index":0,"count":1,"version":1,"spans":
            "8AUQzp0enPs9yBEAAAAAAAAAAAAAAAAAAAAA/////////38uGnokeer5QAAAAAAAAAAAAAAAAAAAAAD/////////f5sMbkC0hIWuAAAAAAAAAACQWPNQAAAAAP////////9/Aw=="}}
            """u8;
        var tag = RosterTag.Read(stored)!;
        var spans = MeterSpans.Of(Equal(meters: 2) with { Changes = [Exchange(1, 2, 30)] });
        var lists = new RosterLists();

        lists.Add(tag with { List = tag.List! with { Version = 2 } });
        Assert.Null(lists.Find(tag.Roster!));
        lists.Add(tag);

        Assert.Equal(tag.Roster, new RosterList(spans).Hash);
        Assert.Equal(spans.SelectMany(each => each).ToHashSet(), lists.Find(tag.Roster!)!.ToHashSet());
        Assert.Equal([new(4), new(9, new(1, 0, 0, 0) { Roster = "00" }, 7)], tag.Backfills![0].Stretches!);
    }

    /// <summary>Edits and restarts come at random, and often in the middle of a backfill.</summary>
    [Fact]
    public void RandomEdits_DeliverEveryNeededReading_AndRepeatOnlyWhatAnEditNeedsAnew()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var survey = Plain;
            var feed = new Feed(survey);
            var allowedRepeats = new Dictionary<(string, int), int>();
            for (var slot = 0; slot < Slots; slot += 5)
            {
                feed.Append(slot, slot + 5);
                if (random.Next(3) == 0)
                {
                    feed.Drain();
                    Assert.True(Needs(survey, slot + 5).IsSubsetOf(feed.Written), $"Seed {seed} missed a reading.");
                }

                for (var edits = random.Next(3); edits > 0; edits--)
                {
                    feed.Read(random.Next(Feed.Partitions), random.Next(slot * Meters / Feed.Partitions));
                    var edited = Edit(survey, random);
                    foreach (var reading in Needs(edited, slot + 5).Except(Needs(survey, slot + 5)))
                    {
                        allowedRepeats[reading] = allowedRepeats.GetValueOrDefault(reading) + 1;
                    }

                    feed.Restart(survey = edited);
                }
            }

            feed.Drain();
            Assert.True(Needs(survey, Slots).IsSubsetOf(feed.Written), $"Seed {seed} missed a reading.");
            var excess = feed.Written.CountBy(reading => reading)
                .Count(each => each.Value > 1 + allowedRepeats.GetValueOrDefault(each.Key));
            Assert.True(excess == 0, $"Seed {seed} wrote {excess} readings again with no need.");
        }
    }

    private static UnixTime Start(int slot) => At(0, slot, 0).Start;

    private static MeterChange Exchange(int meter, int slot, int replacement) =>
        new(Id(meter), Start(slot), ChangeKind.Replaced, Id(replacement));

    private static Sample SampleOf(IEnumerable<string> ids) => new([.. ids], [.. ids.Select(_ => 0.1)]);

    /// <summary>Worked out wave by wave, with none of Ingest's code. No replacement is itself replaced here.</summary>
    private static HashSet<(string Meter, int Slot)> Needs(Survey survey, int slots) =>
    [
        .. from wave in survey.Waves
           let next = survey.Waves.FirstOrDefault(other => other.From > wave.From)
           from slot in Enumerable.Range(0, slots)
           where Start(slot + survey.HistorySlots) >= wave.From
           where next is null || Start(slot) < next.From + (long)survey.MaxGap.TotalSeconds
           from meter in wave.Sample.Meters
           from id in survey.Changes.Where(change => change.Meter == meter && change.From <= Start(slot))
               .Select(change => change.Replacement).OfType<string>().Append(meter)
           select (id, slot),
    ];

    private static Survey Edit(Survey survey, Random random)
    {
        var waves = survey.Waves.ToList();
        var changes = survey.Changes.ToList();
        var place = random.Next(waves.Count);
        var meters = waves[place].Sample.Meters;
        var meter = meters[random.Next(meters.Length)];
        var time = Start(random.Next(1, Slots));
        switch (random.Next(10))
        {
            case 0 or 1:
                changes.Add(new(meter, time, ChangeKind.Replaced, Id(random.Next(FirstReplacement, Meters))));
                break;
            case 2:
                changes.Add(new(meter, time, random.Next(2) == 0 ? ChangeKind.Closed : ChangeKind.Withdrawn));
                break;
            case 3 when changes.Count > 0:
                changes.RemoveAt(random.Next(changes.Count));
                break;
            case 4 when changes.Count > 0:
                changes[0] = changes[0] with { From = time };
                break;
            case 5:
                waves[place] = waves[place] with { Sample = SampleOf([.. meters.OrderBy(_ => random.Next())]) };
                break;
            case 6:
                string[] swapped = [.. meters.Skip(1).Append(Id(random.Next(FirstReplacement))).Distinct()];
                waves[place] = waves[place] with { Sample = SampleOf(swapped) };
                break;
            case 7:
                waves.Add(WaveOf(random.Next(1, Slots), random.Next(FirstReplacement - 12), 12));
                break;
            case 8 when place > 0:
                waves.RemoveAt(place);
                break;
        }

        waves = [.. waves.DistinctBy(wave => wave.From).OrderBy(wave => wave.From)];
        var valid = changes.Where(change => waves.Any(wave => wave.Sample.Meters.Contains(change.Meter)))
            .DistinctBy(change => change.Meter)
            .DistinctBy(change => change.Replacement ?? change.Meter);
        return survey with
        {
            FirstWave = survey.FirstWave with { Sample = waves[0].Sample },
            LaterWaves = waves[1..],
            Changes = [.. valid.OrderBy(change => change.From)],
        };
    }

    /// <summary>Ingest alone, on a feed in time order. A successor knows only what the tags and offsets say.</summary>
    private sealed class Feed(Survey survey)
    {
        public const int Partitions = 2;

        private readonly List<Reading>[] _records = [[], []];
        private readonly long[] _positions = new long[Partitions];
        private readonly RosterLists _lists = new();
        private Survey _survey = survey;
        private IngestStage _stage = new([survey], "readings");
        private (FeedMark[] Marks, RosterTag Tag)? _last;
        private DateTimeOffset _now = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

        public List<(string Meter, int Slot)> Written { get; } = [];

        /// <summary>Whether tags lose the fields that release 1.1 did not have.</summary>
        public bool WritesAsRelease11 { get; set; }

        public bool IsBehind => _records.Zip(_positions).Any(each => each.Second < each.First.Count);

        public void Append(int from, int to)
        {
            foreach (var reading in Loads(Meters, from, to))
            {
                _records[reading.Meter % Partitions].Add(reading);
            }
        }

        public void Drain()
        {
            Read(0, int.MaxValue);
            Read(1, int.MaxValue);
        }

        public void Read(int partition, int count)
        {
            for (; count > 0 && _positions[partition] < _records[partition].Count; count--)
            {
                var offset = _positions[partition]++;
                var payload = Encoding.UTF8.GetBytes(ToJson(_records[partition][(int)offset]));
                _stage.Take(payload, new(0, partition, offset), _now.ToUnixTimeSeconds());
            }

            _now += TimeSpan.FromSeconds(2);
            var marks = _records.Zip(_positions, (all, read) => new FeedMark(all.Count, read));
            var output = _stage.Flush([.. marks], _now);
            var roster = _survey.Roster;
            var reader = new SampledReader(roster);
            foreach (var (_, record) in output.Records)
            {
                reader.Read(record);
                Written.AddRange(reader.Readings.ToArray().Select(
                    each => (roster[each.Reading.Meter], (int)(each.Reading.Start - Start(0)) / HalfHour)));
                Store(reader.Marks, output.Tags[0]);
            }
        }

        public void Restart(Survey edited)
        {
            _survey = edited;
            _stage = new([edited], "readings");
            for (var partition = 0; _last is var (marks, tag) && partition < Partitions; partition++)
            {
                var records = _records[partition];
                _positions[partition] = _stage.Backfills.Begin(
                    partition,
                    _positions[partition],
                    [new(marks[partition].Delivered!.Value, tag, _lists)],
                    time => records.Count(reading => reading.Start < time));
            }
        }

        private void Store(FeedMark[] marks, RosterTag tag)
        {
            if (WritesAsRelease11)
            {
                var backfills = tag.Backfills?.Select(backfill => backfill with { Stretches = null }).ToList();
                tag = tag with { Roster = null, List = null, Backfills = backfills };
            }

            _last = (marks, RosterTag.Read(tag.ToBytes())!);
            _lists.Add(_last.Value.Tag);
        }
    }
}
