using StreamSurvey.Statistics;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>
/// A random survey, and all that happens to it: what is written to its feed and references, and its edits.
/// </summary>
internal sealed class Story
{
    private const int Day = 48;
    private const int Meters = 36;

    private readonly Random _random;

    /// <param name="seed">Chooses all of it.</param>
    /// <param name="days">An anomaly rule needs three weeks to learn, and so comes only with a longer story.</param>
    public Story(int seed, int days)
    {
        _random = new(seed);
        var slots = days * Day;
        Survey = SurveyOf(slots);
        var outage = slots - _random.Next(20, 40);
        var due = new List<(int Step, Reading Reading)>();
        var registers = Enumerable.Repeat(1000.0, Meters + 1).ToArray();
        for (var slot = 0; slot < slots; slot++)
        {
            for (var meter = 0; meter <= Meters; meter++)
            {
                var reading = TestLoads.Regular(
                    meter, slot, (1 + (meter % 5)) * (slot >= outage && slot < outage + 12 ? 0.2 : 1));
                due.AddRange(Deliveries(Survey.Input.Cumulative ? AsRegister(reading, registers) : reading, slot));
            }
        }

        var edited = Survey;
        var mending = new Random(~seed);
        var writes = due.ToLookup(each => each.Step, each => each.Reading);
        for (var step = 0; step < slots;)
        {
            var until = step + (Chance(0.1) ? _random.Next(2, 30) : 1);
            var readings = Enumerable.Range(step, until - step).SelectMany(each => writes[each]).ToArray();
            _random.Shuffle(readings);
            var census = Survey.Census is not null && Chance(0.2) ? Census(until - _random.Next(1, 2 * Day)) : [];
            edited = Chance(3.0 / slots) ? Edit(edited, until) : edited;
            Steps.Add(new(readings, census, edited)
            {
                Rests = mending.NextDouble() < 6.0 / slots,
                RestateFrom = mending.NextDouble() < 2.0 / slots ? TimeOf(mending.Next(until)) : null,
            });
            step = until;
        }
    }

    public Survey Survey { get; }

    public List<Step> Steps { get; } = [];

    private static Reading AsRegister(Reading reading, double[] registers) => reading with
    {
        Start = reading.Start + HalfHour,
        Value = registers[reading.Meter] = Math.Round(registers[reading.Meter] + reading.Value, 3),
    };

    private static Reference[] Census(int until) =>
    [
        .. from slot in Enumerable.Range(until - Day, Day).Where(slot => slot >= 0)
           let mean = Enumerable.Range(0, 100).Average(meter => TestLoads.Regular(meter, slot, 1 + (meter % 5)).Value)
           select new Reference(
               DomainDefinition.All, ReferenceKind.Census, new SlotGrid(HalfHour).SlotOf(TimeOf(slot)), mean),
    ];

    private static PeriodDefinition Lasting(string name, int hours) =>
        new() { Name = name, Length = TimeSpan.FromHours(hours) };

    private bool Chance(double chance) => _random.NextDouble() < chance;

    private Survey SurveyOf(int slots)
    {
        Wave[] waves =
            Chance(0.5) ? [WaveOf(0, 0, 27), WaveOf(_random.Next(Day, slots - 10), 9, 27)] : [WaveOf(0, 0, Meters)];
        var changedAt = At(0, _random.Next(10, slots), 0).Start;
        return Waved(windowSlots: _random.GetItems([4, 8, 20, 60], 1)[0], waves) with
        {
            Input = new() { Cumulative = Chance(0.3) },
            Census = Chance(0.4) ? new() { Delay = TimeSpan.FromHours(6) } : null,
            Changes = Chance(0.5)
                ? [new(Id(10), changedAt, ChangeKind.Closed), new(Id(11), changedAt, ChangeKind.Replaced, Id(Meters))]
                : [],
            Periods = Chance(0.8)
                ? [Lasting("1d", hours: 24), new() { Name = "night", From = new(22, 0, 0), To = new(6, 0, 0) }]
                : [],
            Alerts =
            [
                new() { Name = "high", Above = 1.8 },
                new() { Name = "swing", Change = TimeSpan.FromHours(3), Tolerance = 0.3 },
                .. slots > 21 * Day ? [new AlertRule { Name = "odd", Anomaly = 4 }] : Array.Empty<AlertRule>(),
            ],
        };
    }

    /// <summary>A reading is lost, comes on time, comes late or too late, is wild, or is corrected.</summary>
    private (int Step, Reading Reading)[] Deliveries(Reading reading, int slot)
    {
        var later = slot + _random.Next(1, 2 * Survey.WindowSlots);
        return _random.Next(100) switch
        {
            < 4 => [],
            < 12 => [(later, reading)],
            < 14 => [(slot, reading), (later, reading with { Value = reading.Value + 0.05, Revision = 1 })],
            _ when reading.Meter == 13 && slot / 30 % 3 == 2 =>
                [(slot, reading with { Value = Math.Round(1000 * reading.Value) })],
            _ => [(slot, reading)],
        };
    }

    private Survey Edit(Survey survey, int slot) => _random.Next(7) switch
    {
        0 => survey with { Fill = survey.Fill == FillMethod.Size ? FillMethod.History : FillMethod.Size },
        1 => survey with { QuietDates = [new(null, TimeOf(slot).Month, TimeOf(slot).Day)] },
        2 => survey with { Periods = [.. survey.Periods.Where(each => each.Name != "4h"), Lasting("4h", 4)] },
        3 => survey with { Window = TimeSpan.FromHours(_random.Next(3, 12)) },
        4 => survey with { Quorum = 0.4 + (0.2 * _random.NextDouble()), MaxGap = TimeSpan.FromHours(1) },
        5 => survey with
        {
            Changes =
            [
                .. survey.Changes.Where(change => change.Meter != Id(12)),
                new(Id(12), At(0, slot - 30, 0).Start, ChangeKind.Withdrawn),
            ],
        },
        _ => survey with { Sample = survey.Sample with { Sizes = [.. survey.Sample.Sizes!.Reverse()] } },
    };

    /// <param name="Readings">They are in the feed before Ingest looks again.</param>
    /// <param name="Census">It is written after them.</param>
    /// <param name="Survey">The survey from then on.</param>
    internal sealed record Step(Reading[] Readings, Reference[] Census, Survey Survey)
    {
        /// <summary>Whether the feed then pauses, for long enough that its late readings are restated.</summary>
        public bool Rests { get; init; }

        /// <summary>Set if an operator then runs <c>restate</c>.</summary>
        public DateTime? RestateFrom { get; init; }
    }
}
