using System.Collections.Concurrent;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>The population's true mean curves, which the feeder records and the displays read. Thread-safe.</summary>
internal sealed class TrueMeans(Frame frame, Survey survey)
{
    private readonly ConcurrentDictionary<(string Domain, Slot Slot), double?> _means = [];
    private readonly List<(string Name, int[] Members)> _domains =
    [
        (DomainDefinition.All, [.. Enumerable.Range(0, frame.Meters.Length)]),
        .. frame.Columns.SelectMany(column => column.Value.Index()
            .GroupBy(
                meter => meter.Item,
                (value, members) =>
                    (DomainName.Of(column.Key, value), members.Select(member => member.Index).ToArray()))),
    ];

    /// <summary>Each domain's mean of one slot's readings. It is NaN if some meter is missing.</summary>
    public IEnumerable<(string Domain, double Mean)> Of(double[] values) =>
        _domains.Select(domain => (domain.Name, domain.Members.Average(meter => values[meter])));

    public void Record(Slot slot, double[] values)
    {
        foreach (var (name, mean) in Of(values))
        {
            _means[(name, slot)] = double.IsNaN(mean) ? null : mean;
            _means.TryRemove((name, slot - (4 * survey.WindowSlots)), out _);
        }
    }

    public SurveyView AddTo(SurveyView view) => view with
    {
        Domains = [.. view.Domains.Select(domain => domain with { Truth = Over(domain.Band) })],
    };

    private Curve Over(BandMessage band) =>
        [.. Enumerable.Range(0, band.Mean.Length)
            .Select(index => _means.GetValueOrDefault((band.Domain, survey.Grid.SlotOf(band.Start) + index)))];
}
