using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>
/// Prints each new estimate beside the true mean: about one a day during the replay, and then every slot.
/// </summary>
internal sealed class DemoConsole(
    SurveyBoard board, Survey survey, IDemoPopulation population, string url, TextWriter output)
{
    private readonly TaskCompletionSource _replayed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<string> _firing = [];
    private Slot _shown = population.FirstSlot - 1;

    /// <summary>The last band's width without a census. Null once the narrowing has been shown.</summary>
    private double? _plainWidth = double.NaN;

    /// <summary>Completes when the replay's last window is out.</summary>
    public Task Replayed => _replayed.Task;

    public async Task RunAsync(CancellationToken cancellation)
    {
        output.WriteLine(
            $"A sample of {survey.Sample.Count:N0} from {survey.PopulationSize:N0} meters. "
            + "Figures are kWh per meter and slot.");
        output.WriteLine($"Dashboard: {url}   (Ctrl+C stops)");
        output.WriteLine();
        output.WriteLine(
            $"{"slot (UTC)",-20} {"estimate",8}  {$"{survey.Confidence:0.#%} band",-16} {"true",7} {"reported",8}  "
            + "truth inside the band");
        while (_shown < population.EndSlot - 1)
        {
            var changed = board.Changed;
            if (board.Find(survey.Name) is { Domains: [var all, ..] } view)
            {
                ShowNarrowing(all.Band);
                Show(all);
                Show(view.Alerts);
            }

            if (_shown < population.EndSlot - 1)
            {
                await changed.WaitAsync(cancellation);
            }
        }

        output.WriteLine($"The files are played out. The dashboard stays at {url} until Ctrl+C.");
    }

    private void ShowNarrowing(BandMessage band)
    {
        var width = (band.Upper.Sum() - band.Lower.Sum()) / 2 / band.Mean.Sum();

        // The first census comes in several messages, so the slot after it is the first to have all of it.
        var hasAll = band.CensusSlots > 0 && survey.Grid.SlotOf(band.End) > DemoCensus.StartIn(population) + 1;
        if (_plainWidth is { } plain && hasAll)
        {
            output.WriteLine(
                $"-- staged: the census arrives, {survey.Census!.Delay.TotalHours:0.#} hours late, "
                + "and narrows the band "
                + $"from ±{plain:0.0%} to ±{width:0.0%}");
            _plainWidth = null;
        }
        else if (_plainWidth is not null && band.CensusSlots is (null or 0))
        {
            _plainWidth = width;
        }
    }

    private void Show(DomainView all)
    {
        var band = all.Band;
        var newest = survey.Grid.SlotOf(band.End) - 1;
        var replayed = newest >= population.LiveSlot - 1;
        if (newest < _shown + (replayed ? 1 : survey.SlotsPerDay) || band.Mean.Length == 0)
        {
            return;
        }

        if (population.Staged(newest) is { } staged)
        {
            output.WriteLine($"-- staged: {staged}");
        }

        var since = survey.Grid.TimeOf(_shown);
        if (survey.LaterWaves.Any(wave => wave.From > since && wave.From <= survey.Grid.TimeOf(newest)))
        {
            output.WriteLine("-- staged: a new wave of the sample takes over, and the band carries on across it");
        }

        var known = Enumerable.Range(0, band.Mean.Length)
            .Where(slot => all.Truth![slot].HasValue && band.Mean[slot].HasValue)
            .ToList();
        var held = known.Count(slot => band.Lower[slot] <= all.Truth![slot] && all.Truth[slot] <= band.Upper[slot]);
        output.WriteLine(
            $"{survey.Grid.StartOf(newest),-20:ddd yyyy-MM-dd HH:mm} {band.Mean[^1],8:F4}  "
            + $"{$"{band.Lower[^1]:F4} to {band.Upper[^1]:F4}",-16} {all.Truth![^1],7:F4} "
            + $"{band.ResponseRate[^1],8:0%}  {held} of {known.Count} slots");
        _shown = newest;
        if (replayed && _replayed.TrySetResult() && newest < population.EndSlot - 1)
        {
            output.WriteLine($"-- live from here; the dashboard is at {url}");
        }
    }

    private void Show(IReadOnlyList<AlertMessage> alerts)
    {
        foreach (var alert in alerts.Where(alert => alert.Domain == DomainDefinition.All))
        {
            var hasChanged = alert.IsFiring ? _firing.Add(alert.Rule) : _firing.Remove(alert.Rule);
            if (hasChanged)
            {
                output.WriteLine(UserText.Escape($"!! {alert.Rule} {alert.State}: {alert.Message}"));
            }
        }
    }
}
