using System.Buffers.Binary;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// Keeps the bounds that were first published for the whole population, until the census has had time to come and be
/// corrected. A replay cannot find them again, since they depend on when readings arrived, so it is stored. Immutable.
/// </summary>
/// <remarks>
/// Time is cut into blocks as long as the window, from the epoch. Each block is scored against the first band whose
/// window is that block, and so no slot counts in two windows.
/// </remarks>
/// <param name="IntervalSeconds">The survey's. With another interval or window, the score starts again.</param>
/// <param name="WindowSlots">The survey's.</param>
/// <param name="Settled">The score of the slots before <paramref name="Start"/>, which is final.</param>
/// <param name="Start">The number of the first slot that is still open. It starts a block.</param>
/// <param name="Bounds">
/// Four little-endian floats for each open slot: the lower and upper bound when it was first published, and then those
/// in its block's band. NaN marks bounds that were never published.
/// </param>
internal sealed record Scorecard(int IntervalSeconds, int WindowSlots, CensusScore Settled, long Start, byte[] Bounds)
{
    private const int BytesPerSlot = 4 * sizeof(float);
    private const int OfSlot = 0;
    private const int OfBlock = 2 * sizeof(float);

    /// <summary>Keeps the card, which travels with each band, near 200 kB at most.</summary>
    private const int MostOpenSlots = 7_000;

    /// <summary>All ones are NaN.</summary>
    private const byte Unpublished = 0xFF;

    private long End => Start + (Bounds.Length / BytesPerSlot);

    /// <summary>The stored card if it fits the survey, or else an empty one.</summary>
    public static Scorecard For(SurveySettings survey, Scorecard? stored) =>
        stored?.IntervalSeconds == survey.Grid.IntervalSeconds && stored.WindowSlots == survey.WindowSlots
        && stored.Bounds.Length % BytesPerSlot == 0
            ? stored
            : new(survey.Grid.IntervalSeconds, survey.WindowSlots, CensusScore.Zero, Start: 0, Bounds: []);

    /// <summary>For how many slots after its end a block stays open: the census's delay and eight days.</summary>
    public static int OpenSlotsOf(SurveySettings survey) => Math.Min(
        MostOpenSlots, survey.Grid.SlotsIn((survey.Census?.Delay ?? TimeSpan.Zero) + TimeSpan.FromDays(8)));

    /// <summary>The card without the blocks that end at or before a slot, whose score becomes final.</summary>
    public Scorecard SettledTo(Slot slot, Func<long, double> census)
    {
        var start = BlockOf(slot.Number);
        if (start <= Start || Bounds.Length == 0)
        {
            return this;
        }

        var rest = start < End ? Bounds[PlaceOf(start)..] : [];
        return this with { Settled = ScoreTo(start, census), Start = start, Bounds = rest };
    }

    /// <summary>The card with a band's new slots. A revision, or a window that comes again, changes nothing.</summary>
    public Scorecard With(BandEstimate band)
    {
        if (band.End <= End)
        {
            return this;
        }

        var first = Math.Max(End, band.Start);
        var start = Bounds.Length == 0 ? BlockOf(first) : Start;
        var next = this with { Start = start, Bounds = new byte[(band.End - start) * BytesPerSlot] };
        next.Bounds.AsSpan().Fill(Unpublished);
        Bounds.CopyTo(next.Bounds, 0);
        next.Write(band, first, OfSlot);
        if (band.End % WindowSlots == 0 && band.Mean.Count == WindowSlots && band.Start >= start)
        {
            next.Write(band, band.Start, OfBlock);
        }

        return next;
    }

    /// <summary>The settled score, and that of the open slots by the census as it now stands.</summary>
    public CensusScore Score(Func<long, double> census) => ScoreTo(End, census);

    private CensusScore ScoreTo(long end, Func<long, double> census)
    {
        var score = Settled;
        for (var block = Start; block < Math.Min(end, End); block += WindowSlots)
        {
            var slots = Count(block, OfSlot, census);
            var whole = Count(block, OfBlock, census);
            var isComplete = whole.Known > 0 && whole.Known == whole.Published;
            score += new CensusScore(
                isComplete ? 1 : 0, isComplete && whole.Held == whole.Known ? 1 : 0, slots.Known, slots.Held);
        }

        return score;
    }

    /// <summary>How many of a block's slots have bounds, have a census too, and have it within them.</summary>
    private (int Published, int Known, int Held) Count(long block, int pair, Func<long, double> census)
    {
        var published = 0;
        var known = 0;
        var held = 0;
        for (var slot = block; slot < Math.Min(block + WindowSlots, End); slot++)
        {
            var bytes = Bounds.AsSpan(PlaceOf(slot) + pair);
            var lower = BinaryPrimitives.ReadSingleLittleEndian(bytes);
            var upper = BinaryPrimitives.ReadSingleLittleEndian(bytes[sizeof(float)..]);
            if (!float.IsNaN(lower))
            {
                var mean = census(slot);
                published++;
                known += double.IsNaN(mean) ? 0 : 1;
                held += lower <= mean && mean <= upper ? 1 : 0;
            }
        }

        return (published, known, held);
    }

    /// <summary>Rounds outwards, so that a band of no width still holds the mean that it equals.</summary>
    private void Write(BandEstimate band, long first, int pair)
    {
        for (var slot = first; slot < band.End; slot++)
        {
            var bytes = Bounds.AsSpan(PlaceOf(slot) + pair);
            var index = (int)(slot - band.Start);
            BinaryPrimitives.WriteSingleLittleEndian(bytes, float.BitDecrement((float)band.Lower[index]));
            BinaryPrimitives.WriteSingleLittleEndian(
                bytes[sizeof(float)..], float.BitIncrement((float)band.Upper[index]));
        }
    }

    private long BlockOf(long slot) => slot - (slot % WindowSlots);

    private int PlaceOf(long slot) => (int)(slot - Start) * BytesPerSlot;
}
