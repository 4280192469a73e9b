using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using static System.FormattableString;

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

    /// <summary>Three significant digits, and never an exponent.</summary>
    public static string Amount(double megawatts)
    {
        var decimals = megawatts == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(megawatts))), 0, 6);
        return megawatts.ToString(Invariant($"N{decimals}"), CultureInfo.InvariantCulture) + " MW";
    }
}
