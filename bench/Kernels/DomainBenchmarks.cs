using BenchmarkDotNet.Attributes;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Bench;

/// <summary>
/// A survey's window, from a slot's readings to every domain's estimate, with 1,500 meters, 336 slots and 5,000
/// replicates. Nothing is encoded or sent.
/// </summary>
public class DomainBenchmarks
{
    private const int Meters = 1500;
    private const int HalfHour = 1800;

    private readonly Random _random = new(1);
    private SurveyWindow _window = null!;
    private long _end = 900_000;
    private long _records;

    /// <summary>How many domains split the sample between them, beside the whole population.</summary>
    [Params(0, 20, 200)]
    public int Domains { get; set; }

    [GlobalSetup]
    public void FillWindow()
    {
        var rows = Enumerable.Range(0, Meters);
        var survey = new Survey
        {
            Name = "bench",
            PopulationSize = 100 * Meters,
            Sample = new([.. rows.Select(row => $"MAC{row:D6}")], [.. rows.Select(_ => 0.01)]),
            Domains = [.. rows.Take(Domains).Select(area =>
                new DomainDefinition($"area={area}", [.. rows.Where(row => row % Domains == area)]))],
        };
        _window = new SurveyWindow(survey);
        for (int slot = 0; slot < 2 * survey.WindowSlots; slot++)
        {
            Step();
        }
    }

    [Benchmark]
    public object Step()
    {
        for (int meter = 0; meter < Meters; meter++)
        {
            Put(meter, _end);
        }

        _window.MoveTo(new Slot(++_end));
        return _window.Estimate();
    }

    /// <summary>A day-old reading is corrected, which changes the whole population and one domain.</summary>
    [Benchmark]
    public object LateReading()
    {
        Put(_random.Next(Meters), _end - 48);
        return _window.Estimate();
    }

    private void Put(int meter, long slot)
    {
        double noise = _random.NextDouble();
        double value = 0.03 + ((0.2 + (meter % 13 * 0.05)) * noise * noise * noise);
        var reading = new Reading(meter, new UnixTime(slot * HalfHour), HalfHour, value);
        _window.Ledger.TryPut(new(reading, new Origin(0, 0, _records++)), offset: default, marks: []);
    }
}
