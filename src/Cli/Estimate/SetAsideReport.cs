using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>Tells which of the files' readings the judge set aside, in place of a stream's dead letters.</summary>
internal sealed class SetAsideReport(Roster roster)
{
    private readonly SortedDictionary<ReadingFault, Tally> _byFault = [];

    /// <inheritdoc cref="ReadingDropped"/>
    public void Take(SampledReading reading, string reason, ReadingFault fault)
    {
        if (reason == ReadingLedger.Implausible)
        {
            _byFault.TryAdd(fault, new(reading.Reading));
            _byFault[fault].Readings++;
            _byFault[fault].Meters.Add(reading.Reading.Meter);
        }
    }

    public void Write(TextWriter feedback)
    {
        foreach (var (fault, tally) in _byFault)
        {
            feedback.WriteLine(
                $"Set aside {UserText.Count(tally.Readings, "reading")} "
                + $"of {UserText.Count(tally.Meters.Count, "meter")} "
                + $"as {ReadingLedger.Implausible}, the first for {UserText.Quote(roster[tally.First.Meter])} at "
                + $"{tally.First.Start}. It is {fault.Finding}. {fault.MeterRemedy}");
        }
    }

    private sealed class Tally(Reading first)
    {
        public Reading First => first;

        public long Readings { get; set; }

        public HashSet<int> Meters { get; } = [];
    }
}
