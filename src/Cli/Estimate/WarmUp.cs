using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.Cli;

/// <summary>
/// Estimates a few made-up slots on another core while files are read. Half of a first estimate is compiling its code
/// and drawing the replicates' weights, and the real one then finds both done. It changes no result.
/// </summary>
internal static class WarmUp
{
    /// <summary>Enough to pass through both the kernel for many slots and the one for a single slot.</summary>
    private const int Slots = 13;

    /// <param name="survey">The survey.</param>
    /// <param name="design">The first wave's design, which the real estimate will use too.</param>
    /// <param name="discard">Formats the result as the real one will be, to nowhere.</param>
    public static void Start(Survey survey, SampleDesign design, Action<SurveyView> discard)
    {
        var small = survey with
        {
            Window = Slots * survey.Interval,
            Input = new(),
            Domains = [],
            Alerts = [],
            Periods = [],
            LaterWaves = [],
            Changes = [],
        };
        new Thread(Estimate) { IsBackground = true }.Start();

        void Estimate()
        {
            try
            {
                discard(FileResult.View(small, FileWindow.Roll(small, MadeUp(small), null, design)));
            }
            catch (Exception failure) when (MemoryShortage.Caused(failure))
            {
                // The real estimate may still fit once this one is gone. If it does not, it reports the shortage.
            }
        }
    }

    private static IEnumerable<ReadOnlyMemory<Reading>> MadeUp(Survey survey)
    {
        var readings = new Reading[survey.Sample.Count];
        var seconds = survey.Grid.IntervalSeconds;
        for (var slot = 0; slot < Slots; slot++)
        {
            for (var meter = 0; meter < readings.Length; meter++)
            {
                readings[meter] = new(meter, new((long)slot * seconds), seconds, 1 + ((meter * (slot + 1)) % 17));
            }

            yield return readings;
        }
    }
}
