using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace StreamSurvey.Dashboard;

/// <summary>
/// Bounds how many costly answers are under way. A few requests may wait for a place, and any others get status 503 at
/// once. An answer whose client is slow moves to one of a second set of places, so that it holds up nobody else.
/// </summary>
/// <param name="noun">What is asked for, as in "requests for the history".</param>
/// <param name="places">How many answers are under way at once, apart from as many with slow clients.</param>
/// <param name="queue">How many places may be waited for.</param>
/// <param name="clock">Times the waits.</param>
/// <param name="stopping">Cuts off every request.</param>
internal sealed class CostlyRoute(string noun, int places, int queue, TimeProvider clock, CancellationToken stopping)
    : IDisposable
{
    /// <summary>The longest wait for a place. It outlasts <see cref="SlowAfter"/>, which frees one.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    /// <summary>A client is slow once its answer has waited this long for it in all.</summary>
    public static readonly TimeSpan SlowAfter = TimeSpan.FromSeconds(10);

    /// <summary>A slow client that takes nothing for this long is cut off.</summary>
    public static readonly TimeSpan StalledAfter = TimeSpan.FromMinutes(2);

    private readonly ConcurrencyLimiter _prompt = new(new() { PermitLimit = places, QueueLimit = queue });
    private readonly ConcurrencyLimiter _slow = new(new() { PermitLimit = places, QueueLimit = 0 });

    /// <summary>Sends a part of an answer's body. Leave whatever it throws to this class.</summary>
    public delegate Task Send(ReadOnlyMemory<byte> part);

    public int Places => places;

    /// <param name="context">The request.</param>
    /// <param name="answer">Answers it, once it has its places.</param>
    /// <param name="cost">How many places it takes.</param>
    public async Task ServeAsync(HttpContext context, Func<Send, Task> answer, int cost = 1)
    {
        await using var abortOnStop = stopping.Register(context.Abort);
        RateLimitLease? lease = null;
        var (patience, isSlow) = (SlowAfter, false);
        try
        {
            lease = await AcquireAsync(cost, context.RequestAborted);
            await (lease is { IsAcquired: true } ? answer(SendAsync) : RefuseAsync(context.Response));
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone.
        }
        catch (TimeoutException)
        {
            // Only a broken connection keeps a part of a CSV from passing for the whole.
            context.Abort();
        }
        finally
        {
            lease?.Dispose();
        }

        async Task SendAsync(ReadOnlyMemory<byte> part)
        {
            var sending = context.Response.Body.WriteAsync(part, context.RequestAborted).AsTask()
                .WaitAsync(StalledAfter, clock);
            if (!isSlow)
            {
                var began = clock.GetTimestamp();
                await sending.WaitAsync(patience, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                patience -= clock.GetElapsedTime(began);
                isSlow = !sending.IsCompleted || patience <= TimeSpan.Zero;
                if (isSlow)
                {
                    using var prompt = lease;
                    lease = _slow.AttemptAcquire(cost);
                }
            }

            await (lease!.IsAcquired ? sending : throw new TimeoutException());
        }
    }

    public void Dispose()
    {
        _prompt.Dispose();
        _slow.Dispose();
    }

    /// <summary>Null if no place came free in time.</summary>
    private async Task<RateLimitLease?> AcquireAsync(int cost, CancellationToken aborted)
    {
        using var deadline = new CancellationTokenSource(LongestWait, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, aborted);
        try
        {
            return await _prompt.AcquireAsync(cost, either.Token);
        }
        catch (OperationCanceledException) when (!aborted.IsCancellationRequested)
        {
            return null;
        }
    }

    private Task RefuseAsync(HttpResponse response)
    {
        response.Headers.RetryAfter = "5";
        return response.SendProblemAsync(
            StatusCodes.Status503ServiceUnavailable,
            $"This process is busy with other requests for the {noun}. Ask again shortly, and for fewer at once.");
    }
}
