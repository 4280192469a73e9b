namespace StreamSurvey.Statistics.Tests;

/// <summary>
/// The build holds the code to its two lists of public members. These tests hold the lists to release 1.0, whose own
/// list is frozen in release-1.0.txt.
/// </summary>
public class ShippedApiTests
{
    private static readonly string[] Release = Lines("tests/Statistics.Tests/PublicApi/release-1.0.txt");
    private static readonly string[] Shipped = Lines("src/Statistics/PublicAPI.Shipped.txt");
    private static readonly string[] Unshipped = Lines("src/Statistics/PublicAPI.Unshipped.txt");

    [Fact]
    public void EveryMemberOfRelease1_IsStillShipped()
    {
        Assert.Equal(285, Release.Length);
        Assert.Empty(Release.Except(Shipped));
    }

    [Fact]
    public void NoMember_IsMarkedAsRemoved() =>
        Assert.DoesNotContain(Shipped.Concat(Unshipped), line => line.Contains("*REMOVED*", StringComparison.Ordinal));

    [Fact]
    public void TheInterfaceThatUsersImplement_GainsNoAbstractMember()
    {
        var required = typeof(ICurves).GetMethods().Where(method => method.IsAbstract).Select(method => method.Name);

        Assert.Equal([nameof(ICurves.At)], required);
        Assert.Empty(typeof(ICurves).GetInterfaces());
    }

    private static string[] Lines(string path) => File.ReadAllLines(Repository.File(path));
}
