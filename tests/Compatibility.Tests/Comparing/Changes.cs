namespace StreamSurvey.Compatibility.Tests;

internal static class Changes
{
    private const int MostShown = 20;

    public static string[] Lines(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Fails with the changes in full, which <c>Assert.Empty</c> would cut short.</summary>
    public static void AssertNone(IEnumerable<string> changes)
    {
        var found = changes.ToList();
        Assert.True(found.Count == 0, $"{found.Count} changes:\n{string.Join('\n', found.Take(MostShown))}");
    }
}
