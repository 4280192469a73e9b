using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.BandPublisher;

/// <summary>A whole domain's load, as alerts give it.</summary>
internal static class Megawatts
{
    /// <summary>The MW that one kWh per meter comes to in one of a band's slots, by the wave in force there.</summary>
    public static double PerKwh(BandEstimate band, Slot slot, SurveySettings survey) =>
        band.TotalAt((int)(slot - band.FirstSlot)).Meters / survey.Grid.KwhPerMegawatt;

    /// <summary>The figures that every rule on the load has, and by which alerts are grouped into events.</summary>
    public static Dictionary<string, double> Figures(double actual, double expected) =>
        new() { ["actualMw"] = actual, ["expectedMw"] = expected, ["differenceMw"] = actual - expected };

    public static string Amount(double megawatts) => UserText.Megawatts(megawatts);
}
