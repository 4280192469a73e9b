using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>How much was drawn, by which the loader knows a sample that was cut short.</summary>
/// <param name="SampleSize">The number of meters drawn.</param>
/// <param name="PopulationSize">The number in the frame.</param>
/// <param name="DPi">Σ π(1 − π) over the frame. It shows whether a survey is still of this draw.</param>
internal sealed record DrawCounts(int SampleSize, long PopulationSize, double DPi)
{
    public static readonly Key<DrawCounts>[] Keys =
    [
        new Key<DrawCounts, long>("sampleSize", new WholeType(1, Limits.SampleSize))
        {
            Help = "The number of meters drawn.",
            Set = (counts, meters) => counts with { SampleSize = (int)meters },
        },
        new Key<DrawCounts, long>("populationSize", new WholeType(1))
        {
            Help = "The number of meters in the frame.",
            Set = (counts, meters) => counts with { PopulationSize = meters },
        },
        new Key<DrawCounts, double>("dPi", new NumberType { Least = 0 })
        {
            Help = "The sum over all strata.",
            Set = (counts, sum) => counts with { DPi = sum },
        },
    ];

    /// <summary>Whether a wave states the population of this draw. <c>design.txt</c> has dPi to one decimal.</summary>
    public bool AreStatedBy(Wave wave) =>
        wave.PopulationSize == PopulationSize && wave.DPi is { } sums && Math.Abs(sums.Values.Sum() - DPi) < 0.051;

    public JsonObject ToJson() =>
        new() { ["sampleSize"] = SampleSize, ["populationSize"] = PopulationSize, ["dPi"] = DPi };
}
