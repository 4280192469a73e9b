using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>
/// Reads the feed again into <c>sampled</c>, where the survey's <c>run</c> finds it and restates the rows. Until the
/// last record is written nothing has changed, so it can be stopped at any point.
/// </summary>
internal sealed class RestateRun(
    Survey survey, UnixTime from, RunningSurvey running, FeedRereader rereader, IMessageFormat format)
{
    /// <summary>So many of each partition's first records tell how far back the feed reaches.</summary>
    private const int FirstRecords = 10_000;

    /// <param name="isConfirmed">Without it, it reads all that it would, and writes nothing.</param>
    /// <exception cref="InputException">Nothing can be restated.</exception>
    public void Run(bool isConfirmed)
    {
        running.AwaitSettings();

        // The log's end comes first, so that the feed's ends lie beyond every reading that the log has.
        var log = rereader.LogBoundsOf(survey);
        var feed = rereader.FeedBounds();
        var floor = running.Floor(new(log.Low)) ?? throw new InputException(Restatement.LogTooShort);
        var first = PassOver(
            feed, RereadCause.Missed, (_, all) => all with { High = Math.Min(all.High, all.Low + FirstRecords) });
        var pass = PassOver(feed, RereadCause.Command, (partition, all) => all with
        {
            Low = Math.Clamp(rereader.OffsetBefore(partition, from), all.Low, all.High),
        });

        rereader.IsDryRun = true;
        rereader.Read([first]);
        var records = pass.Offsets.Sum(offsets => offsets.High - offsets.Low);
        var progress = new ProgressBar(records, Console.Error, !Console.IsErrorRedirected, TimeProvider.System)
        {
            Label = "Reading the feed",
        };
        (rereader.IsDryRun, rereader.Advance) = (!isConfirmed, progress.Advance);
        rereader.Compare(pass, log);
        Describe(pass, floor, reach: pass.Met?.Union(first.Met).Start ?? first.Met?.Start);
        if (!isConfirmed)
        {
            Console.WriteLine("Nothing was changed. Add --yes to restate.");
            return;
        }

        rereader.Finish(pass);
        Console.Error.WriteLine("Waiting for run to publish the rows that differ. It goes on if you stop this.");
        Console.WriteLine(running.AwaitRestatement(pass.Id)
            ? "Restated."
            : "No run has answered. The survey will be restated as soon as one estimates it.");
    }

    private RereadPass PassOver(LogBounds[] feed, RereadCause cause, Func<int, LogBounds, LogBounds> offsetsOf) => new(
        survey,
        cause,
        [.. feed.Select((all, partition) => offsetsOf(partition, all))],
        Array.ConvertAll(feed, all => all.End),
        format)
    {
        From = from,
    };

    private void Describe(RereadPass pass, UnixTime floor, UnixTime? reach)
    {
        var complete = pass.Result().CompleteFrom;
        var start = UnixTime.Max(from, UnixTime.Max(complete, floor));
        if (pass.Met is not { } met || met.End <= start)
        {
            // Under settings that read nothing, a restatement would retract every row.
            throw new InputException(
                reach is null ? "The feed holds no reading of this survey under today's settings. Try them with check."
                : start == from ? $"--from: the feed holds no reading from {from} on. Give an earlier time."
                : $"The feed has been cut, and lacks readings that the rows up to {start} rest on. Those rows stay.");
        }

        var (slots, periods, end) = running.RowsFrom(start);
        Console.WriteLine($"Feed  reaches back to {reach}");
        Console.WriteLine($"Span  {start} to {UnixTime.Max(end ?? start, met.End)}");
        Console.WriteLine(
            $"Rows  {UserText.Count(slots, "slot row")} and {UserText.Count(periods, "period row")} are stored there. "
            + "Those that differ get a new revision");
        if (start > from)
        {
            var cut = floor > complete ? "the topic sampled" : "the feed";
            Console.WriteLine($"Kept  the rows before {start}, because {cut} no longer holds all of their readings");
        }
    }
}
