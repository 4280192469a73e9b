using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A domain's response rates as they are published. The library's count energy that was spread over a gap as a reading,
/// and a meter that has withdrawn as missing. Here the one counts as filled, and the other not at all.
/// </summary>
internal static class ResponseRates
{
    /// <param name="band">The domain's band.</param>
    /// <param name="waves">
    /// The waves in its window, each with the domain's members, or null for the whole sample.
    /// </param>
    public static IReadOnlyList<double> Of(BandEstimate band, IEnumerable<(WaveLedger Ledger, int[]? Members)> waves)
    {
        double[]? rates = null;
        foreach (var (ledger, members) in waves)
        {
            var withdrawals = ledger.Members.Withdrawals
                .Where(withdrawal => members is null || Array.BinarySearch(members, withdrawal.Key) >= 0)
                .Select(withdrawal => withdrawal.Value)
                .ToList();
            if (ledger.HasOnlyPlainReadings && withdrawals.Count == 0)
            {
                continue;
            }

            rates ??= [.. band.ResponseRate];
            var sampled = members?.Length ?? ledger.Members.Count;
            foreach (var column in ledger.ColumnsIn(band.Slots.Intersect(ledger.Term.InForce)))
            {
                var index = column.Slot - band.FirstSlot;
                var read = Math.Round(rates[index] * sampled) - Spread(column, members);
                rates[index] = read / Math.Max(1, sampled - withdrawals.Count(from => from <= column.Slot));
            }
        }

        return rates ?? band.ResponseRate;
    }

    private static int Spread(SlotColumn column, int[]? members)
    {
        var marks = column.Marks;
        var count = 0;
        for (var index = 0; !marks.IsEmpty && index < (members?.Length ?? marks.Length); index++)
        {
            count += marks[members?[index] ?? index].HasFlag(RegisterMarks.Spread) ? 1 : 0;
        }

        return count;
    }
}
