namespace StreamSurvey.Surveys.Tests;

public sealed class FrameReaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Frame_KeepsItsOrderAndTheColumnsAskedFor()
    {
        var frame = FrameReader.Read(
            _folder.Write("f.csv", "Frame\nLCLid;Size;Tariff;group\nB;0,5;ToU;x\n=\"0\"\"7\";0;Std;y\n"), ["tariff"]);

        Assert.Equal(["B", "0\"7"], frame.Meters);
        Assert.Equal([0.5, 0], frame.Sizes);
        Assert.Equal(["ToU", "Std"], Assert.Single(frame.Columns, column => column.Key == "tariff").Value);
        Assert.Single(frame.Columns);
    }

    [Theory]
    [InlineData("meter,kwh,tariff\nA,1,x\n", "one named size")]
    [InlineData("meter,size,tarif\nA,1,x\n", "Did you mean 'tarif'?")]
    [InlineData("meter,size,tariff\nA,1,x\nB,2.5,x\nTotal,3.5,\n", "line 4: 'Total' holds the sum")]
    [InlineData("meter,size,tariff\nA,,x\n", "line 2: size is ''")]
    [InlineData("meter,size,tariff\nA,1,x\n\nA,2,x\n", "line 4: meter 'A' is repeated from line 2")]
    public void FaultyFrame_IsRefused(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<InputException>(
            () => FrameReader.Read(_folder.Write("f.csv", text), ["tariff"])).Message, StringComparison.Ordinal);
}
