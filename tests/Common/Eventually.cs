using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace StreamSurvey.Testing;

/// <summary>Waits on a condition. The limit only ends a hung test; it measures nothing.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        True(() => Task.FromResult(condition()), what);

    public static Task True(
        Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        Until(condition, () => what);

    /// <summary>Describes the state at the moment of giving up.</summary>
    public static Task True(Func<bool> condition, Func<string> describe) =>
        Until(() => Task.FromResult(condition()), describe);

    private static async Task Until(Func<Task<bool>> condition, Func<string> describe)
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            if (waited.Elapsed > Patience)
            {
                Assert.Fail($"Never came true: {describe()}");
            }

            await Task.Delay(20);
        }
    }
}
