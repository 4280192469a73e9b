namespace StreamSurvey.Testing;

/// <summary>Small surveys of several waves. Meter k is m00k in every one, and its place in the roster is k.</summary>
internal static class TestWaves
{
    /// <summary>
    /// A wave of consecutive meters, with probabilities, sizes and a domain that differ from wave to wave.
    /// </summary>
    public static Wave WaveOf(int fromSlot, int firstMeter, int meters)
    {
        var members = Enumerable.Range(firstMeter, meters).ToList();
        double[] probabilities = [.. members.Select(meter => 0.05 + (0.01 * ((meter + firstMeter) % 9)))];
        return new()
        {
            From = At(0, fromSlot, 0).Start,
            PopulationSize = (long)probabilities.Sum(probability => 1 / probability),
            Sample = new(
                [.. members.Select(Id)],
                probabilities,
                Sizes: [.. members.Select(meter => 0.2 + (0.01 * (meter % 17)))]),
            Domains = [new("third=a", [.. Enumerable.Range(0, meters).Where(row => (row + firstMeter) % 3 == 0)])],
        };
    }

    /// <summary>A survey of these waves. The first one's start is ignored.</summary>
    public static Survey Waved(int windowSlots, params Wave[] waves) => Equal(windowSlots: windowSlots) with
    {
        PopulationSize = waves[0].PopulationSize,
        Sample = waves[0].Sample,
        Domains = waves[0].Domains,
        LaterWaves = waves[1..],
    };

    /// <summary>Readings of meters by their numbers, as those of the meters in a survey's roster.</summary>
    public static IEnumerable<Reading> For(Survey survey, IEnumerable<Reading> readings)
    {
        var places = survey.Roster.Ids.Index().ToDictionary(id => id.Item, id => id.Index);
        return readings.Where(reading => places.ContainsKey(Id(reading.Meter)))
            .Select(reading => reading with { Meter = places[Id(reading.Meter)] });
    }
}
