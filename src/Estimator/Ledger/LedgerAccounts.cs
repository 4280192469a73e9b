using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What the ledgers of a survey's waves share.</summary>
/// <param name="Tally">Counts each reading once, in the wave that is in force at its time.</param>
/// <param name="Overrun">The slots that were dropped for want of room.</param>
/// <param name="Revised">The slots whose values have changed since the window reached them.</param>
/// <param name="AheadLimit">How many slots ahead of the window a wave may hold.</param>
/// <param name="Dropped">Told of each reading that will not be used.</param>
internal sealed record LedgerAccounts(
    ReadingTally Tally,
    OverrunSlots Overrun,
    HashSet<Slot> Revised,
    int AheadLimit,
    ReadingDropped Dropped);

/// <summary>Is told of a reading that the ledger took, and that will not be used.</summary>
/// <param name="reading">The reading as it was understood.</param>
/// <param name="reason">The code for its dead letter.</param>
/// <param name="fault">What the judge found, if it was the judge that set it aside.</param>
internal delegate void ReadingDropped(SampledReading reading, string reason, ReadingFault fault);
