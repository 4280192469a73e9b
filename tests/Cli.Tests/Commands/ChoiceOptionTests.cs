namespace StreamSurvey.Cli.Tests;

/// <summary>Every choice is read before any file, so no file here needs to exist.</summary>
public sealed class ChoiceOptionTests
{
    [Theory]
    [InlineData("estimate absent absent --format", "jsn", "json")]
    [InlineData("study absent absent --n 2 --format", "htm", "html")]
    [InlineData("study absent absent --n 2 --bands", "gausian", "gaussian")]
    [InlineData("draw absent --n 2 --out absent --design", "samford", "sampford")]
    [InlineData("run absent --bootstrap unused:1 --role", "injest", "ingest")]
    [InlineData("check absent --role", "estimat", "estimate")]
    [InlineData("backtest absent absent --format", "tabel", "table")]
    public async Task Choice_IsTakenInAnyCase_AndSuggestedWhenMistyped(string command, string mistyped, string meant)
    {
        var words = command.Split(' ');

        var refused = await ToolProcess.RunAsync([.. words, mistyped]);
        var taken = await ToolProcess.RunAsync([.. words, meant.ToUpperInvariant()]);

        Assert.Equal(2, refused.ExitCode);
        Assert.StartsWith($"error: {words[^1]}: '{mistyped}' is not one of ", refused.Error, StringComparison.Ordinal);
        Assert.EndsWith($"Did you mean '{meant}'?", refused.Error, StringComparison.Ordinal);
        Assert.Contains("no such file", taken.Error, StringComparison.Ordinal);
    }
}
