using System.Text.Json;

namespace StreamSurvey.BandPublisher.Tests;

/// <summary>The serializer's own text for an array of numbers is the reference.</summary>
public sealed class CurveJsonTests
{
    private const int Draws = 100_000;

    public static TheoryData<string> Kinds => [.. Generators.Keys];

    private static Dictionary<string, Func<Random, double>> Generators => new()
    {
        ["any bits"] = random => BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48)),
        ["everyday magnitudes"] = random => Math.Pow(10, (random.NextDouble() * 19) - 6),
        ["few digits"] = random => random.Next(1, 100_000) / Math.Pow(10, random.Next(10)),
        ["few bits"] = random => Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(60)),
        ["beside a short number"] = random =>
            Beside(random.Next(1, 1000) * Math.Pow(10, random.Next(-7, 13)), random.Next(-2, 3)),
        ["beside a power of two"] = random => Beside(Math.ScaleB(1, random.Next(-16, 44)), random.Next(-2, 3)),
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Curve_IsWrittenAndRead_AsTheSerializerDoesAnArray(string kind)
    {
        var random = new Random(16);
        var draw = Generators[kind];
        double?[] values = [.. Enumerable.Range(0, Draws).Select(_ => draw(random) * ((2 * random.Next(2)) - 1))];
        values[random.Next(Draws)] = null;
        Curve curve = [.. values];

        var json = JsonSerializer.Serialize(curve);

        Assert.Equal(JsonSerializer.Serialize(values), json);
        Assert.Equal(JsonSerializer.Deserialize<double?[]>(json)!, JsonSerializer.Deserialize<Curve>(json)!);
    }

    [Fact]
    public void CurveWithNoSlots_IsAnEmptyArray() => Assert.Equal("[]", JsonSerializer.Serialize<Curve>([]));

    [Fact]
    public void Infinity_OrAResponseRateThatIsNoNumber_IsNeverWritten()
    {
        var band = Estimate(Equal(), Loads(10, 0, 2));

        Assert.Throws<ArgumentException>(() => Content(band with { Mean = [1, double.PositiveInfinity] }));
        Assert.Throws<ArgumentException>(() => Content(band with { ResponseRate = [1, double.NaN] }));
    }

    private static double Beside(double value, int steps) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) + steps);
}
