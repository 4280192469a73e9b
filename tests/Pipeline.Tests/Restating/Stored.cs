using StreamSurvey.Cli;
using StreamSurvey.Estimator;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>What a reader of the topics ends up with, as text in which equal lines mean equal bits.</summary>
internal static class Stored
{
    /// <summary>The latest revision of each slot and period, unless it is retracted.</summary>
    public static List<string> Rows(TestTopics topics, DateTime? from = null, DateTime? to = null) =>
    [
        .. from row in new RowSet([.. topics.Rows, .. topics.Periods]).Rows
           let end = RowSet.EndOf(row).ToDateTime()
           where !row.Retracted && end > (@from ?? DateTime.MinValue) && end <= (to ?? DateTime.MaxValue)
           let text = $"{end:s} {RowSet.Marked(row, revision: 0, row.Final, retracted: false)}"
           orderby text
           select text,
    ];

    /// <summary>What <c>backtest</c> publishes. Of two readings for one meter and time, the later stands.</summary>
    public static TestTopics Backtest(
        Survey survey, IEnumerable<Reading> readings, IEnumerable<Reference>? references = null)
    {
        var topics = new TestTopics();
        ReadOnlyMemory<Reading> sorted = TestWaves.For(survey, readings).OrderBy(reading => reading.Start).ToArray();
        new Replay(survey, topics, references).Run([sorted], advance: _ => { });
        return topics;
    }

    public static void AssertAsBacktest(Driver driver, IEnumerable<Reading> readings)
    {
        var expected = Backtest(driver.Survey, readings);
        AssertSame(Rows(expected), Rows(driver.Topics));
        Assert.Equal(Content(expected.Bands.Last(band => band.Domain == DomainDefinition.All)), Content(driver.Band));
    }

    /// <summary>Shows the first difference whole, where the usual assertion cuts it short.</summary>
    public static void AssertSame(List<string> expected, List<string> actual)
    {
        var same = expected.Zip(actual).TakeWhile(pair => pair.First == pair.Second).Count();
        Assert.True(
            same == expected.Count && same == actual.Count,
            $"Expected {expected.ElementAtOrDefault(same)}\nbut got  {actual.ElementAtOrDefault(same)}");
    }
}
