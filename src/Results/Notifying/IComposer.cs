namespace StreamSurvey.Results;

/// <summary>Turns one partition's jumps into what one kind of receiver takes. One thread calls it.</summary>
internal interface IComposer
{
    /// <summary>Takes every jump from the topic's start, and returns what to send for one that is news.</summary>
    IEnumerable<Post> Take(Jump jump);

    /// <summary>What to send again, if anything, now that there is nothing else to send.</summary>
    Post? Reminder(DateTimeOffset now) => null;
}

/// <summary>A request to a receiver.</summary>
/// <param name="Body">Makes its JSON, given the time. Each attempt calls it, on any thread.</param>
/// <param name="Delivered">Is called with the time, on the composer's thread, once the receiver has taken it.</param>
internal sealed record Post(Func<DateTimeOffset, string> Body, Action<DateTimeOffset>? Delivered = null);
