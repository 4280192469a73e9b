namespace StreamSurvey.Estimator.Tests;

public sealed class PartitionStartTests
{
    private static readonly SampledOffset High = new(100);

    [Theory]
    [InlineData(40, 30)]
    [InlineData(15, 5)]
    [InlineData(10, 0)]
    public void RecordsThatSeveralSurveysLack_AreCountedOnce(long low, long lost)
    {
        var start = Start(new(low), Needing(10), Needing(25));

        Assert.Equal(lost, start.LostRecords);
    }

    [Fact]
    public void TopicThatWasCreatedAgain_CountsAsOneRecord() =>
        Assert.Equal(1, Start(new(0), Needing(10) with { Offset = new(500) }).LostRecords);

    private static Bookmark Needing(long from) =>
        new(new(90), UnixTime.Epoch, new(from), new(90), UnixTime.Epoch);

    private static PartitionStart Start(SampledOffset low, params Bookmark[] lastBands) => new(
        [
            .. lastBands.Select(
                last => (Equal(), PublishedState.Nothing, RestorePlan.For(
                    Equal(), new() { LastBand = last }, null, low, High))),
        ],
        low,
        High);
}
