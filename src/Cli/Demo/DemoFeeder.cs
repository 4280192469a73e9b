using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>
/// Plays a population into the feed: every wave's history at once, and then every meter at the live pace.
/// </summary>
internal sealed class DemoFeeder(IDemoPopulation population, Survey survey, TimeSpan slotPace, TimeProvider clock)
{
    private readonly DemoCensus? _census = survey.Census is null ? null : new(population, survey);

    public bool SendsCensus => _census is not null;

    /// <summary>Told of each slot's readings before they are sent.</summary>
    public Action<Slot, double[]>? Observer { get; init; }

    /// <summary>Awaited between the replay and the live part.</summary>
    public Func<Task>? BeforeLive { get; init; }

    public async Task RunAsync(KafkaCluster cluster, CancellationToken cancellation)
    {
        var meters = population.Frame.Meters;
        using var sender = new ReadingSender(cluster, survey, new Roster(meters), [], Console.Error, cancellation);
        var inSample = survey.Roster.Ids.ToHashSet();
        int[] sampled = [.. Enumerable.Range(0, meters.Length).Where(meter => inSample.Contains(meters[meter]))];
        for (var slot = population.FirstSlot; slot < population.LiveSlot; slot++)
        {
            cancellation.ThrowIfCancellationRequested();
            Send(sender, slot, Read(slot), sampled);
        }

        sender.Settle();
        await (BeforeLive?.Invoke() ?? Task.CompletedTask);

        using var references = new ReferenceSender(cluster, survey);
        using var pace = new PeriodicTimer(slotPace, clock);
        var recent = new Queue<(Slot Slot, double[] Values)>();
        for (var slot = population.LiveSlot; slot < population.EndSlot; slot++)
        {
            await pace.WaitForNextTickAsync(cancellation);

            // Once it has caught up with the clock, it goes on in real time.
            if (survey.Grid.StartOf(slot + 1) - clock.GetUtcNow().UtcDateTime is { Ticks: > 0 } early)
            {
                await Task.Delay(early, clock, cancellation);
            }

            references.Send(_census?.TakeDue(slot) ?? [], cancellation);
            recent.Enqueue((slot, Read(slot)));
            foreach (var (earlier, values) in recent)
            {
                Send(sender, earlier, values, Enumerable.Range(0, meters.Length)
                    .Where(meter => earlier + population.Delay(meter, earlier) == slot));
            }

            sender.Settle();
            if (recent.Count > SyntheticPopulation.LongestDelay)
            {
                recent.Dequeue();
            }
        }
    }

    private double[] Read(Slot slot)
    {
        var values = population.At(slot);
        Observer?.Invoke(slot, values);
        _census?.Record(slot, values);
        return values;
    }

    private void Send(ReadingSender sender, Slot slot, double[] values, IEnumerable<int> meters)
    {
        foreach (var meter in meters.Where(meter => !double.IsNaN(values[meter])))
        {
            sender.Send(new(meter, survey.Grid.TimeOf(slot), survey.Grid.IntervalSeconds, values[meter]));
        }
    }
}
