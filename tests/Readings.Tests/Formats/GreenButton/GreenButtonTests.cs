using static StreamSurvey.Readings.Tests.Given;
using static StreamSurvey.Readings.Tests.Nem12Tests;

namespace StreamSurvey.Readings.Tests;

public sealed class GreenButtonTests
{
    /// <summary>2024-01-15T00:00Z.</summary>
    private const long Midnight = 1_705_276_800;

    private static readonly string Import = Series(1, "uom=72 flowDirection=1", Hour(0, 600) + Hour(1, 400));
    private static readonly string Export = Series(2, "uom=72 flowDirection=19", Hour(0, 100) + Hour(1, 200));
    private static readonly string Net = Series(3, "uom=72 flowDirection=4", Hour(0, 500) + Hour(1, 200));

    [Fact]
    public void AReading_HasItsOwnInstantSpanAndUnit()
    {
        var feed = Feed(Series(1, "uom=72 powerOfTenMultiplier=-3", Hour(0, 1_234_000)));

        var reading = Assert.Single(Read(feed, "input.stamp=end", "timeZone=Asia/Tokyo").Readings);

        Assert.Equal((At("2024-01-15T00:00"), 3600, 1.234), (reading.Start, reading.Seconds, reading.Value));
    }

    [Theory]
    [InlineData("import", 1.0)]
    [InlineData("export", 0.3)]
    [InlineData("net", 0.7)]
    public void TheFlow_CountsEachEnergyOnce(string flow, double energy)
    {
        string[] feeds = [Import + Export, Net + Export + Import, Import + Export.Replace("<value>", "<value>-")];

        Assert.All(feeds, feed => Assert.Equal(energy, Energy(Read(Feed(feed), $"input.flow={flow}")), 12));
    }

    [Theory]
    [InlineData("8=1000 10=400")]
    [InlineData("1=1000 10=400 19=400")]
    [InlineData("15=700 18=300 16=100 17=300")]
    [InlineData("8=1000 15=700 18=300 19=400 16=100")]
    public void Quadrants_AreForwardAndReverseEnergy(string series)
    {
        var feed = Feed(string.Concat(series.Split(' ').Select(each => each.Split('=')).Select(
            (parts, id) => Series(id, $"uom=72 flowDirection={parts[0]}", Hour(0, Convert.ToInt32(parts[1], null))))));

        var readings = Read(feed, "input.flow=net").Readings.Distinct();

        Assert.Equal(0.6, Energy(new Outcome([.. readings], "")), 12);
    }

    [Fact]
    public void Net_GivesWayOnlyToFinerImportAndExportTogether()
    {
        var fineImport = Series(1, "uom=72 flowDirection=1", Hour(0, 600, 1800));
        var dailyNet = Series(3, "uom=72 flowDirection=4", Hour(0, 700, 86_400));

        Assert.Equal([0.5, 0.2], Read(Feed(fineImport + Export + Net), "input.flow=net").Sums);
        Assert.Equal([0.5, 0.2], Read(Feed(Import + Export + dailyNet), "input.flow=net").Sums);
    }

    [Fact]
    public void NetAlone_StandsForImport_UnlessTheMeterExports()
    {
        var exporting = Feed(Series(3, "uom=72 flowDirection=4", Hour(0, -700)));

        Assert.Contains("stand in for import", Read(Feed(Net)).Feedback);
        Assert.Contains("Set input.flow to net", Refusal(exporting));
        Assert.Equal([-0.7], Read(exporting, "input.flow=net").Sums);
    }

    [Theory]
    [InlineData("uom=73", 3600)]
    [InlineData("uom=72 commodity=7", 3600)]
    [InlineData("uom=72 accumulationBehaviour=1", 3600)]
    [InlineData("uom=38 dataQualifier=8", 1800)]
    [InlineData("uom=38", 3600)]
    [InlineData("uom=72 tou=2", 3600)]
    [InlineData("uom=72 intervalLength=86400", 86_400)]
    public void OtherSeries_AddNothingToTheHourlyEnergy(string type, int seconds) =>
        Assert.Equal([0.6, 0.4], Read(Feed(Series(9, type, Hour(0, 9000, seconds)) + Import)).Values);

    [Fact]
    public void ACoarserSeries_CountsWhereThereIsNoFinerOne() =>
        Assert.Equal(10, Energy(Read(Feed(Import + Series(9, "uom=72 intervalLength=86400", Hour(24, 9000, 86_400))))));

    [Fact]
    public void Power_BecomesEnergy() =>
        Assert.Equal([0.5], Read(Feed(Series(1, "uom=38", Hour(0, 1000, 1800)))).Values);

    [Theory]
    [InlineData(82_800)]
    [InlineData(90_000)]
    public void ADayOnWhichTheClocksChange_KeepsItsEnergy(int seconds)
    {
        var outcome = Read(Feed(Series(1, "uom=72", Hour(0, 5000, seconds))));

        Assert.Equal(5, Energy(outcome), 12);
        Assert.Equal(seconds, outcome.Readings.Sum(reading => reading.Seconds));
    }

    [Fact]
    public void Quality_MarksEstimates()
    {
        var valid = Hour(0, 1).Replace("<value>", "<ReadingQuality><quality>17</quality></ReadingQuality><value>");

        var readings = Read(Feed(Series(1, "uom=72 defaultQuality=8", valid + Hour(1, 1)))).Readings;

        Assert.Equal([false, true], readings.Select(reading => reading.Estimated));
    }

    [Fact]
    public void ReadingsWithNoTime_FollowTheirBlock()
    {
        var block = $"<interval><start>{Midnight}</start></interval>"
            + "<IntervalReading><value>1</value></IntervalReading><IntervalReading><value>2</value></IntervalReading>";

        var starts = Read(Feed(Series(1, "uom=72 intervalLength=1800", block))).Starts;

        Assert.Equal([At("2024-01-15T00:00"), At("2024-01-15T00:30")], starts);
    }

    [Fact]
    public void Entries_MayComeInAnyOrder_WithAnyPrefixAndHost()
    {
        var summary = "<entry><content><UsageSummary><value>7</value></UsageSummary></content></entry>";
        var entries = (Import + Export + summary).Split('\n').Reverse();
        var feed = "\n " + Feed(string.Concat(entries))
            .Replace("<IntervalReading>", "<e:IntervalReading xmlns:e='http://naesb.org/espi'>")
            .Replace("</IntervalReading>", "</e:IntervalReading>")
            .Replace("'self' href='", "'self' href='https://utility.example/espi/1_1/resource/");

        Assert.Equal([0.6, 0.4], Read(feed).Values);
    }

    [Fact]
    public void ALongFeed_IsReadWhole() => Assert.Equal(
        40_000,
        Energy(
            Read(Feed(Series(1, "uom=72", string.Concat(Enumerable.Range(0, 40_000).Select(at => Hour(-at, 1000))))))));

    [Fact]
    public void AMeter_MayBeKnownByItsTitleOrItsFile()
    {
        var feed = Feed(Import).Replace("UsagePoint/A", "UsagePoint/1");

        Assert.Contains("The file has '1'", Refusal(feed));
        Assert.Equal(1, Read(feed.Replace("Home", "B")).Readings[0].Meter);
        Assert.Equal(
            2, Packed.Read(Packed.Zip(("007.xml", Packed.Utf8(feed))), "input.meterFrom=file").Readings[0].Meter);
    }

    [Fact]
    public void WhatTheFeedLeavesOpen_IsRefused()
    {
        var unlinked = (Import + Export).Replace("'related' href='ReadingType", "'related' href='Other");
        var blockAlone = Import.Split('\n')[2];

        Assert.Contains("do not say which", Refusal(Feed(unlinked)));
        Assert.Contains("do not say which", Refusal(Feed(Import + Export.Replace("ReadingType/2", "ReadingType/1"))));
        Assert.Contains("both taken for the meter 'A'", Refusal(Feed(Import + Export.Replace("User/1", "User/2"))));
        Assert.Contains("set input.unit", Refusal(Feed(blockAlone)));
        Assert.Contains("only readings with 'uom 169'", Refusal(Feed(Series(1, "uom=169", Hour(0, 1)))));
        Assert.Contains("not Green Button", Refusal("<?xml version='1.0'?><rows><row/></rows>"));
        Assert.Contains("cut short", Refusal(Feed(Import)[..^40]));
    }

    [Fact]
    public void Entities_AreNeverRead()
    {
        using var folder = new TempFolder();
        var outside = new Uri(folder.Write("value.txt", "600"));
        var feed = Feed(Import.Replace(">600<", ">&value;<"));

        Assert.Contains("DOCTYPE", Refusal($"<!DOCTYPE feed [<!ENTITY value SYSTEM '{outside}'>]>{feed}"));
        Assert.Contains("DOCTYPE", Refusal($"<!DOCTYPE feed [<!ENTITY a '0'><!ENTITY value '6&a;&a;'>]>{feed}"));
    }

    [Theory]
    [InlineData("", "<a>", "", 100, "limit of 64 levels")]
    [InlineData("<a b='", "0123456789", "'/>", 200_000, "limit of 1,048,576 characters")]
    [InlineData("<!--", "<a></a>   ", "-->", 200_000, "limit of 1,048,576 characters")]
    [InlineData("", "<name#/>", "", 20_000, "limit of 131,072 characters")]
    public void BeyondALimit_ItIsRefused(string before, string piece, string after, int times, string refusal)
    {
        var pieces = Enumerable.Range(0, times).Select(index => piece.Replace("#", $"{index}"));

        Assert.Contains(refusal, Refusal(Feed(before + string.Concat(pieces) + after + Import)));
    }

    [Fact]
    public void DamagedFeeds_AreReadOrRefused()
    {
        var feed = Packed.Utf8(Feed(Import + Export + Net));

        Packed.Fuzz(500, random => Mangler.Mangle(feed, random), "input.flow=net");
    }

    private static string Feed(string entries) => "<feed xmlns='http://www.w3.org/2005/Atom'><entry><title>Home</title>"
        + $"<link rel='self' href='User/1/UsagePoint/A'/><content><UsagePoint/></content></entry>{entries}</feed>";

    /// <summary>A MeterReading, its ReadingType and a block, each on a line.</summary>
    private static string Series(int id, string codes, string readings)
    {
        var path = $"User/1/UsagePoint/A/MeterReading/{id}";
        var type = string.Concat(
            codes.Split(' ').Select(code => code.Split('=')).Select(code => $"<{code[0]}>{code[1]}</{code[0]}>"));
        return $"""
            <entry><link rel='self' href='{path}'/><link rel='related' href='ReadingType/{id}'/><MeterReading/></entry>
            <entry><link rel='self' href='ReadingType/{id}'/><ReadingType>{type}</ReadingType></entry>
            <entry><IntervalBlock>{readings}</IntervalBlock><link rel='self' href='{path}/IntervalBlock/1'/></entry>

            """;
    }

    private static string Hour(int hour, int value, int seconds = 3600) =>
        $"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{Midnight + (3600L * hour)}</start>"
        + $"</timePeriod><value>{value}</value></IntervalReading>";
}
