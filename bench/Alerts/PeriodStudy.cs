using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Alerts;

/// <summary>Counts how often periods' intervals hold the population's true sum, over many samples.</summary>
internal static class PeriodStudy
{
    private const int SampleSize = 500;

    public static void Run(int samples, string framePath, string[] files)
    {
        var settings = SurveyLoader.Settings(
            ["""periods=["1h", "1d", {"name": "evening", "from": "16:00", "to": "19:00"}]""", "replicates=1024"]);
        var frame = FrameReader.Read(framePath, []);
        var population = PopulationReader.Read(frame, files, settings, TextWriter.Null);
        var truth = Array.ConvertAll(population.Slots, values => values.Average());
        var plan = SamplingPlan.Create(frame.Sizes, SampleSize);
        var outcomes = Enumerable.Range(0, samples).SelectMany(seed => Periods(seed).Select(period =>
        {
            var start = (int)(period.Slots.Start - population.FirstSlot);
            var sum = truth.Skip(start).Take(period.Estimated).Sum();
            return (period.Name, Seed: seed, Held: period.Sum.Lower <= sum && sum <= period.Sum.Upper);
        }));
        foreach (var kind in outcomes.GroupBy(outcome => outcome.Name))
        {
            // A sample's periods hold or fail together, so the error comes from the spread between samples.
            var shares = kind.GroupBy(each => each.Seed, (_, own) => own.Average(each => each.Held ? 1.0 : 0)).ToList();
            var mean = shares.Average();
            var error = Math.Sqrt(shares.Sum(share => (share - mean) * (share - mean))) / samples;
            Console.WriteLine($"{kind.Key,-8} held in {mean:0.0%} ± {error:0.0%}");
        }

        IReadOnlyList<PeriodEstimate> Periods(int seed)
        {
            var members = plan.Draw(seed);
            var survey = new Survey(settings)
            {
                PopulationSize = frame.Meters.Length,
                Sample = new(
                    [.. members.Select(k => frame.Meters[k])], [.. members.Select(k => plan.Probabilities[k])]),
                Seed = seed,
            };
            var readings = population.Slots.Select((values, slot) => (ReadOnlyMemory<Reading>)members
                .Select((k, meter) => new Reading(
                    meter, survey.Grid.TimeOf(population.FirstSlot + slot), survey.Grid.IntervalSeconds, values[k]))
                .ToArray());
            return FileWindow.Roll(survey, readings, end: null).Estimate().Domains[0].Periods;
        }
    }
}
