using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The keys <c>waves</c> and <c>changes</c>, which are read once the first wave is.</summary>
internal static class TimelineKeys
{
    public const string Waves = "waves";
    public const int MostWaves = 1000;

    private const string From = "from";

    private static readonly Key<WaveStart>[] _startKeys =
    [
        new Key<WaveStart, UnixTime>(From, new TimeType())
        {
            Help = "When the wave takes over. It must be the start of a slot, and later than the wave before.",
            Required = "the time at which the wave takes over, such as 2013-07-01T00:00:00Z",
            Set = (_, time) => new WaveStart(time),
            Check = CheckStart,
        },
    ];

    /// <summary>The changes come second, since they are checked against every wave.</summary>
    public static readonly Key<Survey>[] All =
    [
        new Key<Survey, IReadOnlyList<Wave>>(Waves, new ListType<Wave>(new WaveType())
        {
            MostItems = MostWaves,
            Items = "waves",
            Remedy = "Begin a new survey from the latest.",
        })
        {
            Help = "The later samples that take over from the first, in time order.",
            SeeAlso = "[waves](waves.md#waves)",
            Set = (survey, waves) => survey with { LaterWaves = waves },
            Check = CheckDomainCount,
        },
        new Key<Survey, ChangesFile>("changes", new TextType("a path").Select(ChangesFile.Read))
        {
            Help = "The CSV file of closures, withdrawals and meter exchanges, relative to the survey's folder.",
            SeeAlso = "[changes](waves.md#changes)",
            Set = (survey, file) => survey with { Changes = ChangeChecks.Check(file, survey.Waves) },
        },
    ];

    /// <summary>The objects of the waves before this one, beginning with the top level.</summary>
    private static List<Entry> Earlier(Entry wave)
    {
        var list = wave.Parent!;
        return [list.Parent!, .. list.Children().TakeWhile(other => other.Name != wave.Name)];
    }

    private static void CheckStart(Entry entry, WaveStart start)
    {
        if (start.Time is not { } time)
        {
            return;
        }

        var interval = entry.Scope.Settings.Grid.IntervalSeconds;
        if (time.Seconds % interval != 0)
        {
            entry.Refuse(
                $"{time} is not where a slot of {Durations.Format(interval)} starts. "
                + $"Round it, for example to {time - (time.Seconds % interval)}.");
        }

        // A fault in the time before is reported at its own wave.
        var before = Earlier(entry.Parent!)[^1][From].In(new Scope(new Problems()));
        var previous = before.IsGiven && new TimeType().TryRead(before, out var read) ? read : UnixTime.Epoch;
        if (time <= previous)
        {
            entry.Refuse($"it is {time}, and the wave before starts at {previous}. List the waves in time order.");
        }
    }

    private static void CheckDomainCount(Entry entry, Survey survey)
    {
        if (survey.LaterWaves.Count > 0 && survey.DomainNames.Count - 1 is > Limits.Domains and var domains)
        {
            entry.Refuse(
                $"they have {domains} different domains in all, and the limit is {Limits.Domains}. List fewer.");
        }
    }

    /// <summary>The value of <c>from</c>, or null where it is missing or faulty.</summary>
    private sealed record WaveStart(UnixTime? Time = null);

    /// <summary>A wave: its start, and the keys that describe a sample at the top level.</summary>
    private sealed class WaveType : KeyType<Wave>
    {
        public override string Description => "an object, in { }";

        public override IEnumerable<DescribedKey> NestedKeys =>
            [.. _startKeys.Describe(new WaveStart()), .. WaveReader.Describe()];

        public override bool Takes(SettingKind kind) => kind == SettingKind.Object;

        public override JsonObject Schema() => SchemaParts.Object([.. NestedKeys]);

        protected override bool TryParse(Entry entry, [MaybeNullWhen(false)] out Wave value)
        {
            List<Key> keys = [.. _startKeys, .. SampleKeys.All, .. SurveyKeys.WithSample];
            entry.CheckKeys(keys.Names());
            keys.Require(entry);
            var from = _startKeys.Read(entry, new WaveStart()).Time ?? UnixTime.Epoch;
            var source = SampleKeys.All.Read(entry, new SampleSource());
            value = WaveReader.Read(entry, source, from, Earlier(entry));
            if (value is null)
            {
                return false;
            }

            var warnings = value.Warnings.Select(each => each with { Message = $"Wave from {from}: {each.Message}" });
            value = value with { Warnings = [.. warnings] };
            return true;
        }
    }
}
