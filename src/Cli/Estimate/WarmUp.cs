using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>
/// Does on another core, while the survey and the files are read, what a first estimate would otherwise begin with. It
/// changes no result.
/// </summary>
internal static class WarmUp
{
    /// <summary>Enough to pass through both the kernel for many slots and the one for a single slot.</summary>
    private const int Slots = 13;
    private const int Meters = 40;

    /// <summary>Loads and compiles the code, by estimating a few made-up readings.</summary>
    /// <param name="discard">Formats the result as the real one will be, to nowhere.</param>
    public static void Compile(Action<SurveyView> discard) => Start(() =>
    {
        var ids = new string[Meters];
        var probabilities = new double[Meters];
        for (var meter = 0; meter < Meters; meter++)
        {
            ids[meter] = $"m{meter}";
            probabilities[meter] = 0.1;
        }

        var survey = new Survey
        {
            Name = "warm-up",
            PopulationSize = 10 * Meters,
            Sample = new(ids, probabilities),
            Window = TimeSpan.FromMinutes(30 * Slots),
            Replicates = 200,
        };
        discard(FileResult.View(survey, FileWindow.Roll(survey, [MadeUp(survey.Grid)], end: null)));
    });

    /// <summary>Runs work whose result the real estimate will find ready, or else do again.</summary>
    public static void Start(Action work) => new Thread(() =>
    {
        try
        {
            work();
        }
        catch (Exception failure) when (MemoryShortage.Caused(failure))
        {
            // The real estimate may still fit once this work is gone. If it does not, it reports the shortage.
        }
    })
    { IsBackground = true }.Start();

    private static Reading[] MadeUp(SlotGrid grid)
    {
        var readings = new Reading[Slots * Meters];
        for (var index = 0; index < readings.Length; index++)
        {
            var (slot, meter) = Math.DivRem(index, Meters);
            readings[index] = new(meter, grid.TimeOf(new(slot)), grid.IntervalSeconds, 1 + (meter * (slot + 1) % 17));
        }

        return readings;
    }
}
