namespace StreamSurvey.Ingest.Tests;

public sealed class BacklogProgressTests
{
    private const int Block = 256;
    private const long Window = 1000;

    [Fact]
    public void Progress_InTimeOrder_NeverPassesAReadingThatIsYetToCome()
    {
        var random = new Random(1);
        var progress = new BacklogProgress(Window);
        long start = 50_000;
        for (var count = 0; count < 20 * Block; count++)
        {
            start += random.Next(3);
            Assert.False(progress.DeliveredUntil > start);
            progress.Add(start);
        }

        Assert.InRange(progress.DeliveredUntil!.Value, start - (4 * Block), start);
    }

    [Fact]
    public void StrayStamps_MoveItNeitherWay()
    {
        var progress = new BacklogProgress(Window);
        for (var count = 0; count < 2 * Block; count++)
        {
            progress.Add((count % 100) switch { 0 => 1, 1 => 9_000_000, _ => 50_000 });
        }

        Assert.Equal(50_000, progress.DeliveredUntil);
    }

    [Fact]
    public void Backlog_OutOfTimeOrder_ReportsNothing_UntilTheNextOne()
    {
        var progress = new BacklogProgress(Window);
        AddBlocks(progress, 50_000, 60_000, 50_000, 70_000, 70_000);
        Assert.Null(progress.DeliveredUntil);

        progress.Reset();
        AddBlocks(progress, 40_000, 41_000);

        Assert.Equal(40_000, progress.DeliveredUntil);
        Assert.Equal(40_000, progress.BeganAt);
    }

    private static void AddBlocks(BacklogProgress progress, params long[] starts)
    {
        foreach (var start in starts.SelectMany(start => Enumerable.Repeat(start, Block)))
        {
            progress.Add(start);
        }
    }
}
