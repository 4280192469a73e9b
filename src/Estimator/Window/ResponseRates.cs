using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// A domain's response rates as they are published. The library's count energy that was spread over a gap as a reading,
/// and a meter that has withdrawn as missing. Here the one counts as filled, and the other not at all.
/// </summary>
internal sealed class ResponseRates
{
    /// <summary>Each wave, with those of its slots in the window whose registers left marks.</summary>
    private readonly List<(WaveInputs Wave, List<SlotColumn> Marked)> _waves = [];

    /// <summary>Serves every domain, until the window or its readings change.</summary>
    /// <param name="waves">The waves in the window.</param>
    /// <param name="window">Its slots.</param>
    public ResponseRates(List<WaveInputs> waves, SlotRange window)
    {
        foreach (var wave in waves)
        {
            var ledger = wave.Ledger;
            if (!ledger.HasOnlyPlainReadings || ledger.Members.Withdrawals.Count > 0)
            {
                var columns = ledger.ColumnsIn(window.Intersect(ledger.Term.InForce));
                _waves.Add((wave, [.. columns.Where(column => !column.Marks.IsEmpty)]));
            }
        }
    }

    /// <summary>The published rates of some of the window's slots.</summary>
    /// <param name="domain">The domain's name.</param>
    /// <param name="run">The slots.</param>
    /// <param name="counted">The library's rate for each. This very list is returned if none differs.</param>
    public IReadOnlyList<double> Of(string domain, SlotRange run, IReadOnlyList<double> counted)
    {
        double[]? rates = null;
        foreach (var (wave, marked) in _waves)
        {
            var ledger = wave.Ledger;
            var members = wave.MembersOf(domain);
            var withdrawals = WithdrawalsOf(ledger, members);
            var slots = run.Intersect(ledger.Term.InForce);
            var sampled = members?.Length ?? ledger.Members.Count;
            var columns = withdrawals.Count == 0
                ? marked.Where(column => slots.Contains(column.Slot))
                : ledger.ColumnsIn(slots);
            foreach (var column in columns)
            {
                var slot = column.Slot;
                var spread = Spread(column, ledger.Judge.At(slot.Number), members);
                var withdrawn = withdrawals.Count == 0 ? 0 : CountUpTo(withdrawals, slot);
                if (spread + withdrawn > 0)
                {
                    rates ??= [.. counted];
                    var read = Math.Round(rates[slot - run.Start] * sampled) - spread;
                    rates[slot - run.Start] = read / Math.Max(1, sampled - withdrawn);
                }
            }
        }

        return rates ?? counted;
    }

    private static int CountUpTo(List<Slot> withdrawals, Slot slot) => withdrawals.Count(from => from <= slot);

    /// <summary>The slots from which a domain's members have withdrawn. Null members are the whole sample.</summary>
    private static List<Slot> WithdrawalsOf(WaveLedger ledger, int[]? members)
    {
        var withdrawals = new List<Slot>();
        foreach (var (member, from) in ledger.Members.Withdrawals)
        {
            if (members is null || Array.BinarySearch(members, member) >= 0)
            {
                withdrawals.Add(from);
            }
        }

        return withdrawals;
    }

    /// <summary>The library has already counted a value that was set aside as missing.</summary>
    private static int Spread(SlotColumn column, ReadOnlySpan<double> standing, int[]? members)
    {
        var marks = column.Marks;
        var count = 0;
        for (var index = 0; !marks.IsEmpty && !standing.IsEmpty && index < (members?.Length ?? marks.Length); index++)
        {
            var member = members?[index] ?? index;
            count += marks[member].HasFlag(RegisterMarks.Spread) && !double.IsNaN(standing[member]) ? 1 : 0;
        }

        return count;
    }
}
