namespace StreamSurvey.Statistics.Tests;

internal static class Near
{
    public static void Equal(double expected, double actual, double relative = 1e-9) =>
        Assert.True(
            Math.Abs(actual - expected) <= relative * Math.Abs(expected),
            $"Expected {expected:R} within {relative}, but got {actual:R}.");

    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double relative = 1e-9)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (wanted, found) in expected.Zip(actual))
        {
            Equal(wanted, found, relative);
        }
    }
}
