namespace StreamSurvey.Statistics.Tests;

public class InfluenceTests
{
    [Fact]
    public void Influential_IsWhatSortingAllReadingsGives_WithTiesAndGaps()
    {
        const int Meters = 61, Slots = 25;
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            double[] probabilities = random.GetItems([0.1, 0.2, 0.4], Meters);
            int levels = 1 << random.Next(10);
            var slots = Toy.Curves(
                Slots, Meters, (_, _) => random.Next(20) == 0 ? double.NaN : random.Next(-levels, levels));
            int[] members = [.. Enumerable.Range(0, random.GetItems([9, 30, Meters], 1)[0])];
            int count = random.GetItems([0, 1, 5, 100, int.MaxValue], 1)[0];

            var found = Toy.Estimator(new SampleDesign(400, probabilities), slots, new(members)).Influential(count);

            var expected = members
                .SelectMany(meter => Enumerable.Range(0, Slots).Select(slot => (meter, slot: (long)slot)))
                .Where(at => !double.IsNaN(slots[at.slot][at.meter]))
                .OrderByDescending(at => Math.Abs(slots[at.slot][at.meter]) * (1 / probabilities[at.meter]))
                .DistinctBy(at => at.meter)
                .Take(count);
            Assert.Equal(expected, found.Select(influence => (influence.Meter, influence.Slot)));
        }
    }
}
