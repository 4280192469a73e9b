using System.Text;

namespace StreamSurvey.Readings.Tests;

/// <summary>The fuzz tests' seeded damage, and what must hold for any reading that survives it.</summary>
internal static class Mangler
{
    private static readonly string[] _pieces =
        ["\"", ",", ";", "\n", "\r", "{", "}", "[", "]", ":", "\\", "\\ud800", "null", "NaN", "1e999", "-", "0", "9", "99999", ".", " ",
            "=", "/", "\0"];

    public static byte[] Mangle(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(10))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 2:
                    bytes.RemoveRange(at, length);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 4 or 5:
                    bytes[at] = (byte)('0' + random.Next(10));
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(_pieces[random.Next(_pieces.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }

    public static void AssertValid(Reading reading, Survey survey)
    {
        Assert.InRange(reading.Meter, 0, survey.Sample.Count - 1);
        Assert.InRange(reading.Start.Seconds, 0, Given.Now.ToUnixTimeSeconds() + Limits.FutureSeconds);
        var isGap = double.IsNaN(reading.Value) && !reading.Channel.IsWholeMeter && !reading.IsRegister;
        Assert.True(isGap || Math.Abs(reading.Value) <= Limits.ValueMagnitude);
        Assert.Equal(survey.Input.Cumulative, reading.IsRegister);
        Assert.True(reading.IsRegister || survey.Grid.Fits(reading.Start, reading.Seconds));
        Assert.True(reading.Seconds <= Limits.ReadingSeconds && double.IsFinite(reading.Revision));
    }
}
