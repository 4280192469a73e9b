using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What the ledgers of a survey's waves share.</summary>
/// <param name="Tally">Counts each reading once, in the wave that is in force at its time.</param>
/// <param name="Overrun">The slots that were dropped for want of room.</param>
/// <param name="Revised">The slots whose values have changed since the window reached them.</param>
/// <param name="AheadLimit">How many slots ahead of the window a wave may hold.</param>
/// <param name="Dropped">Told of each held reading that will never be used, with the reason's code.</param>
internal sealed record LedgerAccounts(
    ReadingTally Tally,
    OverrunSlots Overrun,
    HashSet<Slot> Revised,
    int AheadLimit,
    Action<SampledReading, string> Dropped);
