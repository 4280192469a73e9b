using System.Runtime.InteropServices;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>
/// Plays a population into the feed: every wave's history at once, and then every meter at the live pace.
/// </summary>
internal sealed class DemoFeeder(IDemoPopulation population, Survey survey, TimeSpan slotPace, TimeProvider clock)
{
    private readonly DemoCensus? _census = survey.Census is null ? null : new(population, survey);

    /// <summary>The readings that have been taken, by the slot with which they arrive.</summary>
    private readonly Dictionary<Slot, List<Reading>> _onTheirWay = [];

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
            Send(sender, slot, sampled);
        }

        sender.Settle();
        await (BeforeLive?.Invoke() ?? Task.CompletedTask);

        using var references = new ReferenceSender(cluster, survey);
        using var pace = new PeriodicTimer(slotPace, clock);
        for (var slot = population.LiveSlot; slot < population.EndSlot; slot++)
        {
            await pace.WaitForNextTickAsync(cancellation);

            // Once it has caught up with the clock, it goes on in real time.
            if (survey.Grid.StartOf(slot + 1) - clock.GetUtcNow().UtcDateTime is { Ticks: > 0 } early)
            {
                await Task.Delay(early, clock, cancellation);
            }

            references.Send(_census?.TakeDue(slot) ?? [], cancellation);
            Send(sender, slot, Enumerable.Range(0, meters.Length));
            sender.Settle();
        }
    }

    /// <summary>Takes some meters' readings of a slot, and sends all that arrive with it.</summary>
    private void Send(ReadingSender sender, Slot slot, IEnumerable<int> meters)
    {
        var values = population.At(slot);
        Observer?.Invoke(slot, values);
        _census?.Record(slot, values);
        foreach (var meter in meters)
        {
            if (!double.IsNaN(values[meter]) && population.Delay(meter, slot) is { } delay)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(_onTheirWay, slot + delay, out _) ??= [])
                    .Add(new(meter, survey.Grid.TimeOf(slot), survey.Grid.IntervalSeconds, values[meter]));
            }
        }

        _onTheirWay.Remove(slot, out var arriving);
        arriving?.ForEach(reading => sender.Send(reading));
    }
}
