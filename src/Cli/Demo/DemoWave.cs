using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>Adds the demo's second wave, as <c>redraw</c> would.</summary>
internal static class DemoWave
{
    /// <summary>It takes over this many slots into the live part, between the staged drop and power cut.</summary>
    private const int AfterSlots = 28;

    /// <summary>The frame is the same, so only rotation changes the sample.</summary>
    private const double Rotation = 0.2;

    /// <summary>Adds it to the survey in a folder, which was drawn from the population's frame.</summary>
    public static void Add(string folder, SyntheticPopulation population)
    {
        var from = SyntheticPopulation.Grid.TimeOf(population.LiveSlot + AfterSlots);
        var frame = new FrameSource("the demo's frame") { Held = population.Frame };
        var last = new LastWave(folder);
        new WaveWriter(last).Write(Redrawer.Draw(last, new RedrawRequest(frame, frame, from) { Rotate = Rotation }));
    }
}
