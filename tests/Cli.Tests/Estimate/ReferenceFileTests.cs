using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli.Tests;

public sealed class ReferenceFileTests : IDisposable
{
    private static readonly Survey Survey = new()
    {
        PopulationSize = 20,
        Sample = new(["a", "b"], [0.1, 0.1]),
        Domains = [new("tariff=ToU", [0])],
        TimeZone = "Europe/Paris",
        Input = new() { Cumulative = true },
    };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void LocalTimesDecimalCommasAndBlanks_AreRead()
    {
        var slot = Survey.Grid.SlotOf(new DateTime(2013, 1, 14, 0, 0, 0, DateTimeKind.Utc));

        var references = Read(
            Survey, "Time;Mean;Domain;Kind\n2013-01-14 01:00;0,25;;\n2013-01-14T00:30:00Z;;tariff=ToU;Forecast\n");

        Assert.Equal(
            [
                new("all", ReferenceKind.Census, slot, 0.25),
                new("tariff=ToU", ReferenceKind.Forecast, slot + 1, double.NaN),
            ],
            references);
    }

    [Fact]
    public void FileWithNoKind_IsOfTheKindThatTheSurveyUses()
    {
        const string Text = "time,mean\n2013-01-14T00:00:00Z,1\n";
        var forecasting = Survey with { Alerts = [new() { Name = "miss", Forecast = 0.05 }] };

        Assert.Equal(ReferenceKind.Forecast, Read(forecasting, Text)[0].Kind);
        Assert.Contains(
            "Add a column kind",
            Assert.Throws<InputException>(() => Read(forecasting with { Census = new() }, Text)).Message);
    }

    [Theory]
    [InlineData("time,value\n2013-01-14T00:00:00Z,1", "line 1: the header of references needs")]
    [InlineData("time,mean\n", "no row below the header")]
    [InlineData("time,mean\n2013-01-14T00:00:00Z,0,25", "line 2: the row has more cells")]
    [InlineData("time,mean\n2013-01-14T00:00:00Z,high", "line 2: mean is 'high'")]
    [InlineData("time,mean\n2013-01-14T00:15:00Z,1", "not where a slot of 30m starts")]
    [InlineData("time,mean\n2013-10-27 02:30,1", "not one instant")]
    [InlineData("time,mean\n01/02/2013 00:00,1", "does not name one instant")]
    [InlineData("time,mean,domain\n2013-01-14T00:00:00Z,1,tariff=tou", "Did you mean 'tariff=ToU'")]
    [InlineData("time;mean\n2013-01-14T00:00:00Z;1,234", "nothing shows whether the mark")]
    public void Fault_IsRefusedByLine(string text, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Read(Survey, text)).Message);

    private List<Reference> Read(Survey survey, string text) =>
        ReferenceFile.Read(survey, _folder.Write("r.csv", text));
}
