using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys.Tests;

/// <summary>A survey's folder with its frames. Each frame loses 10 meters, gains 20, and has new sizes.</summary>
internal sealed class Town : IDisposable
{
    public static readonly DesignChoice Plain = new(SamplingDesign.Cube, 0.5, null, null, [], Seed: 1);

    private readonly TempFolder _root = new();

    public Town()
    {
        var random = new Random(1);
        for (var frame = 0; frame < 3; frame++)
        {
            var rows = Enumerable.Range(10 * frame, 200 + (10 * frame)).Select(id => FormattableString.Invariant(
                $"M{id},{(1 + (id % 9)) * (0.8 + (0.4 * random.NextDouble())):F3},{(id % 3 == 0 ? "north" : "south")},")
                + (id >= 200 ? "Flex" : $"T{id % 2}"));
            _root.Write($"frame-{frame}.csv", string.Join('\n', rows.Prepend("meter,size,region,tariff")) + "\n");
        }
    }

    public string Folder => _root.PathOf("town");

    public static UnixTime Day(int day) => UnixTime.Of(new DateTime(2013, 1, day, 0, 0, 0, DateTimeKind.Utc));

    public string Frame(int number) => _root.PathOf($"frame-{number}.csv");

    public string PathOf(string name) => Path.Combine(Folder, name);

    public Survey Draw(DesignChoice choice, int n = 40) => new SurveyFolderWriter(Folder, choice, replace: true)
        .Write(new DrawnSample(FrameReader.Read(Frame(0), choice.Columns), choice, n));

    /// <summary>Asks for the wave of a frame, from the day after that number.</summary>
    public RedrawRequest Request(int frame = 1) => new(new(Frame(frame)), new(Frame(frame - 1)), Day(frame + 1));

    public (Survey Survey, NextWave Next) Redraw(RedrawRequest? request = null)
    {
        var last = new LastWave(Folder);
        var writer = new WaveWriter(last);
        var next = Redrawer.Draw(last, request ?? Request());
        return (writer.Write(next), next);
    }

    public static void Edit(string path, string from, string to)
    {
        var text = File.ReadAllText(path);
        Assert.Contains(from, text, StringComparison.Ordinal);
        File.WriteAllText(path, text.Replace(from, to, StringComparison.Ordinal));
    }

    /// <summary>Every file of the folder, with its text.</summary>
    public Dictionary<string, string> Files() =>
        Directory.GetFiles(Folder).ToDictionary(path => Path.GetFileName(path), File.ReadAllText);

    public void Dispose() => _root.Dispose();
}
