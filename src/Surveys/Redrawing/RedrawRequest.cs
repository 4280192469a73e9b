using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>What <c>redraw</c> is asked for. A design option that is null is taken from the last wave.</summary>
/// <param name="Frame">The new frame.</param>
/// <param name="Previous">The frame of the last wave.</param>
/// <param name="From">Where the new wave takes over, at the start of a slot.</param>
internal sealed record RedrawRequest(FrameSource Frame, FrameSource Previous, UnixTime From)
{
    public int? SampleSize { get; init; }

    public IReadOnlyDictionary<string, int>? Allocation { get; init; }

    /// <summary>The share to retire of the meters that would have stayed.</summary>
    public double Rotate { get; init; }

    public long? Seed { get; init; }
}
