using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace StreamSurvey.Testing;

/// <summary>Waits on a condition. The limit only ends a hung test; it measures nothing.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        True(() => Task.FromResult(condition()), what);

    public static async Task True(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Patience, $"Never came true: {what}");
            await Task.Delay(20);
        }
    }
}
