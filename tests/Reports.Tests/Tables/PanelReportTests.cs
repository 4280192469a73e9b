namespace StreamSurvey.Reports.Tests;

public sealed class PanelReportTests
{
    [Theory]
    [InlineData("MAC000123", "MAC000123")]
    [InlineData("12345678901", "12345678901")]
    [InlineData("0", "0")]
    [InlineData("007", "'007")]
    [InlineData("541448820000000017", "'541448820000000017")]
    [InlineData("12E5", "'12E5")]
    [InlineData("3-12", "'3-12")]
    [InlineData("-5", "'-5")]
    [InlineData("1,50", "\"'1,50\"")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("a\nb", "a\\u000ab")]
    public void SilentList_KeepsAnIdAsText(string id, string cell) => Assert.EndsWith(
        $"\ntown,2,{cell},,2,silent,\n",
        CsvReport.SilentMeters("town", Views.Panel() with { Silent = [new(id, null, 2)] }));

    [Fact]
    public void Table_OfAWornSecondWave_GivesItsHealth() => Assert.Contains(
        """
        Panel
          Wave      2, 3 days old
          Changed   to wave 2 on Thu 17 Jan 2013 12:00
          Silent    2 of 1,500 meters for 2 days or more, with 1.3% of the weight (--silent FILE lists them)
          Left      4 closed, 1 withdrawn
        """,
        Table(Views.TwoWaves()));

    [Fact]
    public void Table_OfAHealthyFirstWave_HasNoMoreToSay()
    {
        var healthy = Views.Panel() with { Wave = 1, Silent = [], Closed = 0, Withdrawn = 0 };

        Assert.Equal(Table(Views.Small()), Table(Views.Small() with { Panel = healthy }));
    }

    private static string Table(SurveyView view)
    {
        using var output = new StringWriter { NewLine = "\n" };
        EstimateReports.WriteTable(view, output);
        return output.ToString();
    }
}
