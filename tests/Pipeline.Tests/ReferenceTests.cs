using System.Text;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using static StreamSurvey.Testing.TestCensus;

namespace StreamSurvey.Pipeline.Tests;

public sealed class ReferenceTests
{
    private static readonly Survey Survey = WithCensus(windowSlots: 12);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void CensusThatIsLateAndCorrected_InAnyOrderAndThroughRestarts_EndsOnTheFilesResult(int seed)
    {
        const int slots = 5 * Day;
        var random = new Random(seed);
        var truth = Census(0, slots).Where(_ => random.Next(10) > 0).ToList();
        var records = truth.Chunk(20).Select(part => (Part: part, Timestamp: 2L))
            .Concat(truth.Chunk(30).Select(part => (Array.ConvertAll(part, each => each with { Mean = 9 }), 1L)))
            .ToArray();
        random.Shuffle(records);
        var driver = new Driver(Survey);
        driver.Play(Sampled(0, slots - records.Length));

        foreach (var (index, (part, timestamp)) in records.Index())
        {
            var slot = slots - records.Length + index;
            driver.Send(Sampled(slot, slot + 1));
            driver.Refer(ReferenceMessages.Encode(Survey, part), partition: random.Next(3), timestamp);
            if (random.Next(4) == 0)
            {
                driver.Commit();
                driver.Restart();
            }
        }

        var expected = Estimate(Survey, Sampled(0, slots), references: truth);
        Assert.Equal(Content(expected), Content(driver.Band));
        Assert.Equal(expected.Mean, driver.Band.Mean.Select((_, at) => (double?)LastRow(slots - 12 + at).Mean));
        Assert.Equal(12, expected.CensusSlots);
        Assert.True(Width(expected) < 0.7 * Width(Estimate(Survey, Sampled(0, slots))));
        AssertRising(driver.Bands.Select(band => band.Revision));
        Assert.Empty(driver.Letters);

        SlotMessage LastRow(int slot) => driver.Rows.Last(row => row.Time == TimeOf(slot));
    }

    [Fact]
    public void Restore_FromTheMiddleOfTheLog_HasAllTheHistoryThatTheOptionsRead()
    {
        const int slots = 20 * Day;
        var survey = Survey with { Fill = Statistics.FillMethod.History };
        var readings = Sampled(0, slots).Where((_, index) => index % 7 != 0 && index % 211 < 200).ToList();
        var driver = new Driver(survey);
        driver.Play(readings);
        driver.Stop();
        driver.Refer(ReferenceMessages.Encode(survey, Census(0, slots)));

        driver.Restart();

        Assert.True(driver.Plan.From.Value > Day);
        Assert.Equal(12, driver.Band.CensusSlots);
        Assert.Equal(Content(Estimate(survey, readings, references: Census(0, slots))), Content(driver.Band));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1000, true)]
    public void DomainsCensus_IsNotUsed_IfThePopulationsIsContradicted(double factor, bool isDoubted)
    {
        var survey = Survey with { Domains = [new("town=a", [.. Enumerable.Range(0, Survey.Sample.Count)])] };
        var census = Census(0, 5 * Day).SelectMany(
            truth => new[] { truth with { Mean = factor * truth.Mean }, truth with { Domain = "town=a" } });

        var band = Estimate(survey, Sampled(0, 5 * Day), domain: 1, references: census);

        Assert.Equal(isDoubted ? 0 : 12, band.CensusSlots);
        Assert.Equal(isDoubted, band.Warnings.Any(warning => warning.Code == "censusContradicted"));

        // A stream follows a census of the whole population that comes after the domain's.
        var driver = new Driver(survey);
        driver.Play(Sampled(0, 5 * Day));
        driver.Refer(ReferenceMessages.Encode(survey, census.Where(truth => truth.Domain == "town=a")));
        driver.Refer(ReferenceMessages.Encode(survey, census.Where(truth => truth.Domain != "town=a")));
        Assert.Equal(Content(band), Content(driver.View.Domains[1].Band));
    }

    [Fact]
    public void CensusThatIsWithdrawn_LeavesThePlainEstimate()
    {
        var driver = new Driver(Survey);
        driver.Play(Sampled(0, 4 * Day));
        var plain = Estimate(Survey with { Census = null }, Sampled(0, 4 * Day));
        Assert.Equal(Content(plain), Content(driver.Band with { CensusSlots = null }));

        driver.Refer(ReferenceMessages.Encode(Survey, Census(0, 4 * Day)));
        Assert.NotEqual(plain.Mean, driver.Band.Mean);
        Assert.Equal(Census((4 * Day) - 12, 4 * Day).Select(each => (double?)each.Mean), driver.Band.Census);

        driver.Refer(
            ReferenceMessages.Encode(Survey, Census(0, 4 * Day).Select(each => each with { Mean = double.NaN })));
        Assert.Equal(Content(plain), Content(driver.Band with { CensusSlots = null }));
    }

    [Theory]
    [InlineData("{", "invalidJson")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:00:00Z","mean":1,"mean":2}""", "invalidJson")]
    [InlineData("""[{"time":"2013-01-14T00:00:00Z","mean":1}]""", "missingField")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:00:00Z"}""", "missingField")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:00:00Z","mean":"NaN"}""", "invalidValue")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:00:00Z","mean":1e300}""", "invalidValue")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:10:00Z","mean":1}""", "offGrid")]
    [InlineData("""{"survey":"test","time":"2013-01-14T00:00:00","mean":1}""", "invalidTime")]
    [InlineData("""{"survey":"test","mean":1}""", "invalidTime")]
    [InlineData("""{"survey":"test","domain":"al","time":1358121600,"mean":1}""", "unknownDomain")]
    [InlineData("""{"survey":"test","kind":"guess","time":1358121600,"mean":1}""", "invalidKind")]
    public void BadRecord_GetsOneDeadLetter_HoweverOftenTheEstimatorRestarts(string json, string reason)
    {
        var driver = new Driver(Survey);
        driver.Play(Sampled(0, 2));
        driver.Refer(Encoding.UTF8.GetBytes(json));
        driver.Refer("""{"survey":"another","mean":"?"}"""u8.ToArray());

        for (var restart = 0; restart < 3; restart++)
        {
            driver.Commit();
            driver.Pass(TimeSpan.Zero);
            driver.Restart();
        }

        Assert.Equal(reason, Assert.Single(driver.Letters).Reason);
        Assert.Null(driver.Band.Census);
    }

    [Fact]
    public void Score_CountsTheFirstBands_ThroughRevisionsCorrectionsAndRestarts()
    {
        const int slots = 11 * Day;
        var driver = new Driver(Survey);
        var census = Census(0, slots).ToArray();
        foreach (var slot in new[] { 40, 41, 100, 400 })
        {
            census[slot] = census[slot] with { Mean = 3 * census[slot].Mean };
        }

        for (var slot = 0; slot < slots; slot++)
        {
            driver.Send(Sampled(slot, slot + 1));
            if (slot % Day == 7)
            {
                // A wild correction widens the revised band until it holds anything.
                driver.Send(At(0, slot - 3, 500, revision: 1));
                driver.Send(Sampled(slot - 3, slot - 2).Take(1).Select(reading => reading with { Revision = 2 }));
                driver.Refer(ReferenceMessages.Encode(Survey, census[Math.Max(0, slot - (2 * Day))..slot]));
                driver.Commit();
            }

            if (slot % 101 == 100)
            {
                driver.Restart();
            }
        }

        var before = driver.View.Domains[0].Score!;
        census[400] = Census(400, 401).Single();
        driver.Refer(ReferenceMessages.Encode(Survey, census[(8 * Day)..^1]));
        driver.Restart();

        var first = driver.Bands.GroupBy(band => band.End, (_, bands) => bands.First()).ToList();
        var whole = first.Where((_, slot) => (slot + 1) % 12 == 0).SkipLast(1).ToList();
        var expected = new CensusScore(
            whole.Count,
            whole.Count(band => Enumerable.Range(0, 12).All(at => Holds(band, at))),
            slots - 1,
            first.SkipLast(1).Count(band => Holds(band, band.Mean.Length - 1)));
        Assert.Equal(expected, driver.View.Domains[0].Score);
        Assert.InRange(expected.Windows - expected.WindowsHeld, 2, expected.Windows / 2);
        Assert.True(before.Slots < expected.Slots);

        bool Holds(BandMessage band, int at) =>
            census[(int)((band.Start - Epoch).TotalSeconds / HalfHour) + at].Mean is var mean
            && band.Lower[at] <= mean && mean <= band.Upper[at];
    }

    [Fact]
    public void ForecastRule_FiresOnceItHasLasted_AndResolvesOnTheMean()
    {
        var survey = Survey with
        {
            Census = null,
            Alerts =
            [
                new() { Name = "miss", Forecast = 0.05 },
                new() { Name = "long", Forecast = 0.05, For = TimeSpan.FromHours(2) },
            ],
        };
        var means = Estimate(survey with { Window = TimeSpan.FromDays(1) }, Sampled(0, Day)).Mean;
        var forecast = Census(0, Day).Select((each, slot) => each with
        {
            Kind = ReferenceKind.Forecast,
            Mean = means[slot]!.Value * slot switch { 15 or 16 => 3, >= 30 and < 36 => 0.3, _ => 1.02 },
        });
        var driver = new Driver(survey);
        driver.Refer(ReferenceMessages.Encode(survey, forecast.Where((_, slot) => slot != 34)));

        driver.Play(Sampled(0, Day));

        Assert.Equal([15, 17, 30, 36], SlotsOf("miss"));
        Assert.Equal([33, 36], SlotsOf("long"));
        Assert.Contains("more than 5% below the forecast", driver.Alerts.First(alert => alert.Rule == "miss").Message);
        Assert.Equal(forecast.Last().Mean, driver.Band.Forecast![^1]);

        IEnumerable<int> SlotsOf(string rule) => driver.Alerts.Where(alert => alert.Rule == rule)
            .Select(alert => (int)(alert.Time - Epoch).TotalSeconds / HalfHour);
    }

    [Fact]
    public void Book_ForgetsThePast_AndWhenFullKeepsWhatIsNearest()
    {
        var book = new ReferenceBook();
        book.PutAll(
            Enumerable.Range(0, 100).Select(slot => new Reference("all", ReferenceKind.Census, new(slot), slot)));

        book.ForgetBefore(new(10));
        Assert.False(book.Put(new("all", ReferenceKind.Census, new(9), 1), default));
        Assert.Equal(90, book.Count);

        book.KeepNearest(new(50), count: 21);
        Assert.Equal((21, new SlotRange(new(40), new(61))), (book.Count, book.Complete));
        Assert.Equal([double.NaN, 40], book.Over("all", ReferenceKind.Census, new(new(39), new(41)))!);
    }

    /// <summary>
    /// A frozen sample: never edit it. Its two slots have the bounds 1 to 2, packed by Python's struct.
    /// </summary>
    [Fact]
    public void Mark_Version1_IsReadAndWritten()
    {
        var stored = Encoding.UTF8.GetBytes(
            """{"refused":[{"partition":1,"offset":7,"timestamp":1000}],"scorecard":{"intervalSeconds":1800,"""
            + "\"windowSlots\":2,\"settled\":{\"windows\":4,\"windowsHeld\":3,\"slots\":8,\"slotsHeld\":7},"
            + "\"start\":10,\"bounds\":\"AACAPwAAAEAAAIA/AAAAQAAAgD8AAABAAACAPwAAAEA=\"},\"version\":1}");

        var mark = ReferenceMark.Read(stored)!;

        Assert.Equal([new(1, 7, 1000)], mark.Refused);
        Assert.Equal(new CensusScore(5, 3, 10, 8), mark.Scorecard!.Score(slot => slot == 10 ? 1.5 : 2.5));
        Assert.Equal(stored, mark.ToBytes());
        Assert.Null(ReferenceMark.Read("""{"refused":[],"scorecard":null,"version":2}"""u8));
    }

    private static double Width(BandMessage band) =>
        band.Upper.Zip(band.Lower).Sum(edges => edges.First - edges.Second)!.Value;
}
