using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The valid readings that have come for final slots since the last restatement.</summary>
internal sealed class LateReadings
{
    /// <summary>The share of one slot's weight that calls for a restatement.</summary>
    public const double Threshold = 0.01;

    /// <summary>A restatement waits until none has come for this long, so that it takes an upload whole.</summary>
    public static readonly TimeSpan Quiet = TimeSpan.FromSeconds(15);

    /// <summary>After a burst, there is one in this time. A trickle that never pauses waits no longer either.</summary>
    public static readonly TimeSpan Every = TimeSpan.FromMinutes(20);

    /// <summary>How many restatements may follow each other with no rest.</summary>
    private const int Burst = 3;

    /// <summary>By the Unix second at which a slot starts, the share of its weight that they carry.</summary>
    public Dictionary<long, double> Shares { get; set; } = [];

    /// <summary>The same for slots from before the survey began, until the window has moved by a day.</summary>
    public Dictionary<long, double> Strays { get; set; } = [];

    /// <summary>When they first reached the threshold. Null if they have not.</summary>
    public DateTimeOffset? DueSince { get; set; }

    public DateTimeOffset LastAt { get; set; }

    /// <summary>Each restatement puts this later by <see cref="Every"/>, from the present at least.</summary>
    public DateTimeOffset RestedAt { get; set; }

    /// <summary>The start of the earliest slot that has any.</summary>
    public UnixTime? Earliest => Shares.Count == 0 ? null : new(Shares.Keys.Min());

    public void Add(UnixTime slotStart, double share, DateTimeOffset now)
    {
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(Shares, slotStart.Seconds, out _);
        sum += share;
        LastAt = now;

        // One meter in a hundred reaches it, whatever the rounding.
        DueSince ??= sum >= Threshold - 1e-12 ? now : null;
    }

    /// <summary>Returns the slot's share so far.</summary>
    public double AddStray(UnixTime slotStart, double share) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Strays, slotStart.Seconds, out _) += share;

    /// <summary>Forgets the strays, and the slots that can no longer be restated.</summary>
    public void ForgetBefore(UnixTime floor)
    {
        Strays.Clear();
        Shares = Shares.Where(slot => slot.Key >= floor.Seconds).ToDictionary();
    }

    public bool IsDue(DateTimeOffset now) =>
        DueSince is { } since && (now - LastAt >= Quiet || now - since >= Every)
        && RestedAt - now <= (Burst - 1) * Every;

    /// <summary>What is left once a restatement that starts now has taken them all in.</summary>
    public LateReadings After(DateTimeOffset now) =>
        new() { RestedAt = DueSince is null ? RestedAt : (RestedAt > now ? RestedAt : now) + Every };
}
