namespace StreamSurvey.Surveys.Tests;

/// <summary>Holds the checked-in schema and tables to the declarations. <c>UPDATE_KEYS=1</c> rewrites them.</summary>
public sealed class KeyReferenceTests
{
    [Fact]
    public void Schema_IsWhatTheDeclarationsGive() =>
        AssertCurrent("schemas/survey.schema.json", KeyReference.Schema());

    [Fact]
    public void Tables_AreWhatTheDeclarationsGive() =>
        Assert.All(KeyReference.Pages, page => AssertCurrent(page, KeyReference.Page(page)));

    private static void AssertCurrent(string file, string generated)
    {
        var path = Repository.File(file);
        if (Environment.GetEnvironmentVariable("UPDATE_KEYS") == "1" && File.ReadAllText(path) != generated)
        {
            File.WriteAllText(path, generated);
        }

        Assert.True(
            File.ReadAllText(path) == generated,
            $"{file} is out of date. Run: UPDATE_KEYS=1 dotnet test tests/Surveys.Tests --filter KeyReference");
    }
}
