using System.Globalization;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>Adds the demo's second wave, as <c>redraw</c> would.</summary>
internal static class DemoWave
{
    /// <summary>It takes over this many slots into the live part, between the staged drop and outage.</summary>
    private const int AfterSlots = 28;

    /// <summary>The frame is the same, so only rotation changes the sample.</summary>
    private const double Rotation = 0.2;

    /// <summary>Adds it to the survey in a folder, which was drawn from the population's frame.</summary>
    public static void Add(string folder, SyntheticPopulation population)
    {
        var from = SyntheticPopulation.Grid.TimeOf(population.LiveSlot + AfterSlots);
        var framePath = Path.Combine(folder, "frame.csv");
        File.WriteAllLines(framePath, Lines(population.Frame));
        var last = new LastWave(folder);
        var request = new RedrawRequest(framePath, framePath, from) { Rotate = Rotation };
        new WaveWriter(last).Write(Redrawer.Draw(last, request));
        File.Delete(framePath);
    }

    private static IEnumerable<string> Lines(Frame frame)
    {
        yield return string.Join(',', ["meter", "size", .. frame.Columns.Keys.Select(SpreadsheetText.Of)]);
        foreach (var (index, meter) in frame.Meters.Index())
        {
            var size = frame.Sizes[index].ToString("R", CultureInfo.InvariantCulture);
            var labels = frame.Columns.Values.Select(column => SpreadsheetText.Of(column[index]));
            yield return string.Join(',', [SpreadsheetText.Of(meter), size, .. labels]);
        }
    }
}
