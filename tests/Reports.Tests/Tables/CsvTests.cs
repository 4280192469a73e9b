using System.Globalization;

namespace StreamSurvey.Reports.Tests;

public sealed class CsvTests
{
    [Fact]
    public void Csv_HasARowPerDomainAndSlot_InUtcWithGapsEmpty() => Assert.Equal(
        """
        survey,domain,time,mean,standardError,lower,upper,responseRate
        town,all,2013-01-14T00:00:00Z,0.25,0.02,0.2,0.35,0.9
        town,all,2013-01-14T00:30:00Z,0.75,0.02,0.7,0.85,0.9
        town,all,2013-01-14T01:00:00Z,0.5,0.02,0.45,0.6,0.9
        town,tariff=ToU,2013-01-14T00:00:00Z,0.125,0.02,0.075,0.225,0.9
        town,tariff=ToU,2013-01-14T00:30:00Z,,,,,0
        town,tariff=ToU,2013-01-14T01:00:00Z,0.375,0.02,0.325,0.475,0.9

        """,
        Csv(Views.Small() with { TimeZone = "Asia/Tokyo" }));

    [Fact]
    public void Csv_OfACurveThatOneDomainHas_GainsOneTrailingColumn() => Assert.Equal(
        """
        survey,domain,time,mean,standardError,lower,upper,responseRate,expected
        town,all,2013-01-14T00:00:00Z,0.25,0.02,0.2,0.35,0.9,0.3
        town,a=b,2013-01-14T00:00:00Z,0.25,0.02,0.2,0.35,0.9,

        """,
        Csv(Views.Of(Views.Band([0.25]) with { Expected = [0.3] }, Views.Band([0.25], domain: "a=b"))));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-1", "'-1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("\t=1", "\\u0009=1")]
    [InlineData("a\r\n=1", "a\\u000d\\u000a=1")]
    [InlineData("=\"a\",b", "\"'=\"\"a\"\",b\"")]
    [InlineData("a;b", "\"a;b\"")]
    [InlineData("<script>", "<script>")]
    public void Csv_Name_StaysOneCellOfText(string name, string cell) =>
        Assert.StartsWith($"{cell},{cell},2013", Csv(Views.Of(Views.Band([1], name, name))).Split('\n')[1]);

    [Fact]
    public void Csv_Numbers_ReadBackExactlyInAnyCulture()
    {
        var random = new Random(1);
        double?[] means = Enumerable.Range(0, 500)
            .Select(_ => (double?)((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 13))))
            .ToArray();
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };

        var rows = Csv(Views.Of(Views.Band(means))).Split('\n')[1..^1];
        Assert.Equal(means, rows.Select(row => (double?)double.Parse(row.Split(',')[3], CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void Covariance_IsSquare_WithTimesOnBothEdges()
    {
        using var output = new StringWriter();
        var values =
            new[,] { { 4e-6, double.NaN, -0.5 }, { double.NaN, double.NaN, double.NaN }, { -0.5, double.NaN, 9 } };
        EstimateReports.WriteCovariance(
            new([Views.Monday, Views.Monday.AddHours(1), Views.Monday.AddHours(2)], values), output);

        Assert.Equal(
            """
            time,2013-01-14T00:00:00Z,2013-01-14T01:00:00Z,2013-01-14T02:00:00Z
            2013-01-14T00:00:00Z,4E-06,,-0.5
            2013-01-14T01:00:00Z,,,
            2013-01-14T02:00:00Z,-0.5,,9

            """,
            output.ToString());
    }

    private static string Csv(SurveyView view)
    {
        using var output = new StringWriter();
        EstimateReports.WriteCsv(view, output);
        return output.ToString();
    }
}
