using System.Globalization;

namespace StreamSurvey.Cli;

/// <summary>
/// Shows progress: as a bar that is redrawn on a terminal, and otherwise as a line for each tenth. Thread-safe.
/// </summary>
internal sealed class ProgressBar(long total, TextWriter output, bool isTerminal, TimeProvider time)
{
    private const int Width = 30;
    private static readonly TimeSpan RedrawEvery = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private readonly long _started = time.GetTimestamp();
    private TimeSpan _shownAt;
    private long _done;

    /// <summary>Begins each line where there is no terminal.</summary>
    public string Label { get; init; } = "study";

    public void Advance(int work)
    {
        lock (_gate)
        {
            _done += work;
            var elapsed = time.GetElapsedTime(_started);
            var isDue = isTerminal
                ? elapsed - _shownAt >= RedrawEvery || _done == total
                : 10 * _done / total > 10 * (_done - work) / total;
            if (!isDue)
            {
                return;
            }

            _shownAt = elapsed;
            var left = elapsed * ((double)(total - _done) / _done);
            var status = $"{100 * _done / total,3}%, "
                + (_done == total ? $"done in {Span(elapsed)}" : $"about {Span(left)} left");
            var bar = new string('#', (int)(Width * _done / total)).PadRight(Width, '.');
            output.Write(isTerminal ? $"\r[{bar}] {status,-32}" : $"{Label}: {status}");
            if (!isTerminal || _done == total)
            {
                output.WriteLine();
            }
        }
    }

    private static string Span(TimeSpan span) => span.TotalSeconds < 100
        ? string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(span.TotalSeconds)} s")
        : string.Create(CultureInfo.InvariantCulture, $"{span.TotalMinutes:F0} min");
}
