using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// Follows one wave's blackouts through the window. Once no reading is awaited, they follow from the readings alone,
/// whatever their order of arrival.
/// </summary>
internal sealed class Blackouts(SurveySettings survey, WaveLedger ledger)
{
    /// <summary>A blackout lasts while the meters that are still dark reach this share of the limits.</summary>
    private const double LastsDownTo = 0.5;

    private readonly int _lookAhead = Math.Max(survey.SlotsPerDay, GapCounts.LastingSlots);

    /// <summary>The slots that have a blackout, from the one before the window on.</summary>
    private readonly Dictionary<Slot, DarkSlot> _dark = [];

    private SlotRange _window;
    private Slot _revisedFrom = Slot.MaxValue;

    /// <summary>The first slot in which a meter was awaited, at the last <see cref="CatchUp"/>.</summary>
    private Slot _awaitedFrom = Slot.MaxValue;

    /// <summary>Made at the first slot that many meters miss, so that complete readings cost nothing.</summary>
    private BlackoutRule? _rule;

    /// <summary>The blackouts that were under way in the last slot to leave the window.</summary>
    public Blackout[] BeforeWindow => _dark.GetValueOrDefault(_window.Start - 1)?.Blackouts ?? [];

    /// <summary>The slots before the window that had a blackout, as far back as the ledger keeps readings.</summary>
    public HashSet<Slot> PastSlots { get; } = [];

    private BlackoutRule Rule => _rule ??= new(survey, ledger);

    /// <inheritdoc cref="ISilence.AbsencesAt"/>
    public ReadOnlySpan<Absence> AbsencesAt(Slot slot) => _dark.GetValueOrDefault(slot)?.Absences;

    /// <summary>Whether a slot of the window, or of the history before it, has a blackout.</summary>
    public bool Covers(Slot slot) => slot < _window.Start ? PastSlots.Contains(slot) : _dark.ContainsKey(slot);

    /// <summary>Notes that a slot's readings have changed.</summary>
    public void Revise(Slot slot) => _revisedFrom = Slot.Min(_revisedFrom, slot);

    /// <summary>Takes up what an earlier run knew of the slots before the window.</summary>
    public void Restore(Slot[] pastSlots, IEnumerable<Blackout> underWay)
    {
        PastSlots.Clear();
        PastSlots.UnionWith(pastSlots.Where(slot => slot < _window.Start));
        _dark[_window.Start - 1] = new([.. underWay.Where(blackout => blackout.Start < _window.Start)], [], []);
        Revise(_window.Start);
    }

    /// <summary>It must have caught up before the move.</summary>
    public void MoveTo(SlotRange window)
    {
        // A leap passes slots that the window never held, and a blackout may begin in the first of them.
        if (!_window.IsEmpty && window.Start > _window.End)
        {
            var (start, passed) = (_window.Start, _window.End);
            _window = new(start, passed + _lookAhead + 1);
            Revise(passed);
            CatchUp([], changed: []);
            if (window.Start > _window.End && _dark.GetValueOrDefault(_window.End - 1) is { } last)
            {
                _dark[window.Start - 1] = last;
            }
        }

        Revise(_window.IsEmpty ? window.Start : Slot.Min(_window.End, window.End));
        _window = window;
        PastSlots.RemoveWhere(slot => slot < window.Start - ledger.HistorySlots);
        foreach (var slot in _dark.Keys)
        {
            if (slot < window.Start && _dark[slot].Blackouts.Length > 0)
            {
                PastSlots.Add(slot);
            }

            if (slot < window.Start - 1 || slot >= window.End)
            {
                _dark.Remove(slot);
            }
        }
    }

    /// <summary>Works out again whatever has changed.</summary>
    /// <param name="stragglers">The meters whose readings stop before the window's end.</param>
    /// <param name="changed">Takes the slots whose absences are no longer the same.</param>
    public void CatchUp(List<Straggler> stragglers, List<Slot> changed)
    {
        var waiting = stragglers.FindAll(straggler => !straggler.MayBeDark);
        var awaitedFrom = waiting.Count == 0 ? Slot.MaxValue : waiting.Min(straggler => straggler.From);
        var from = Slot.Min(Slot.Min(_revisedFrom - _lookAhead, awaitedFrom), _awaitedFrom);
        _rule?.Gaps.Forget(_window.Start - ledger.HistorySlots, _revisedFrom);
        (_revisedFrom, _awaitedFrom) = (Slot.MaxValue, awaitedFrom);
        for (var slot = Slot.Max(from, _window.Start); slot < _window.End; slot++)
        {
            _dark.Remove(slot, out var before);
            var now = Find(slot, waiting);
            if (now is not null)
            {
                _dark[slot] = now;
            }

            if (!(before?.Absences).AsSpan().SequenceEqual(now?.Absences))
            {
                changed.Add(slot);
            }
        }
    }

    /// <summary>The blackouts of the window's last slot, taken together. Null if it has none.</summary>
    /// <param name="excused">The members in planned work, if there is any. The report is of the others.</param>
    public BlackoutReport? Report(bool[]? excused)
    {
        if (_dark.GetValueOrDefault(_window.End - 1) is not { } newest)
        {
            return null;
        }

        var unplanned = excused is null ? newest.Blackouts : Unplanned(newest, excused);
        var reported = unplanned.Length > 0 ? unplanned : newest.Blackouts;
        int[] dark = [.. reported.SelectMany(blackout => blackout.Members)];
        var darkWeight = Rule.Gaps.Count([.. newest.Blackouts.SelectMany(blackout => blackout.Members)])[0].Weight;
        var hits = Rule.DomainsHit(dark, newest.Awaited, LastsDownTo).Where(hit => hit.Domain > 0);
        return new(
            reported.Min(blackout => blackout.Start),
            dark.Length,
            Describe(Rule.DomainsHit(dark, newest.Awaited, scale: 0)[0]),
            [.. hits.OrderByDescending(hit => hit.Share).Select(Describe)],
            IsPlanned: unplanned.Length == 0);

        DarkDomain Describe(DomainHit hit) =>
            new(Rule.Gaps.Domains[hit.Domain], hit.Share, hit.Count.Weight / darkWeight);
    }

    /// <summary>Whether a member is dark in the newest slot, in a blackout that has lasted for <c>maxGap</c>.</summary>
    public bool HasLongBeenDark(int member) => _dark.GetValueOrDefault(_window.End - 1) is { } newest
        && newest.Absences[member] == Absence.Dark
        && Array.Exists(
            newest.Blackouts,
            blackout => _window.End - blackout.Start >= survey.SettlingSlots && blackout.Members.Contains(member));

    /// <summary>One that has meters in planned work must reach the limits of a new blackout without them.</summary>
    private Blackout[] Unplanned(DarkSlot slot, bool[] excused) =>
    [
        .. from blackout in slot.Blackouts
           let others = Array.FindAll(blackout.Members, member => !excused[member])
           where others.Length == blackout.Members.Length || Rule.DomainsHit(others, slot.Awaited, scale: 1).Count > 0
           select blackout with { Members = others },
    ];

    private DarkSlot? Find(Slot slot, List<Straggler> waiting)
    {
        var missing = ledger.Members.Count - (ledger.ColumnAt(slot)?.Reported ?? 0);
        if (missing < LastsDownTo * BlackoutRule.FewestMeters)
        {
            return null;
        }

        int[]? awaited = null;
        var blackouts = new List<Blackout>();
        foreach (var blackout in _dark.GetValueOrDefault(slot - 1)?.Blackouts ?? [])
        {
            var still = Array.FindAll(
                blackout.Members,
                member => Rule.Gaps.IsSilent(member, slot) && ledger.Members.IsExpected(member, slot));
            if (Rule.DomainsHit(still, Awaited(), LastsDownTo).Count > 0)
            {
                blackouts.Add(still.Length == blackout.Members.Length ? blackout : blackout with { Members = still });
            }
        }

        if (ledger.ColumnAt(slot - 1) is not null && Rule.Begin(slot, _window.End, Awaited) is { } members)
        {
            blackouts.Add(new(slot, members));
        }

        if (blackouts is [.., var latest] && slot - latest.Start <= 1)
        {
            // A cut also takes the reading that some meters had yet to send, and others send one more on a battery.
            var beside = Rule.Gaps.At(slot == latest.Start ? slot - 1 : slot, _window.End)?.Lasting.Members ?? [];
            var joining = beside.Except(blackouts.SelectMany(blackout => blackout.Members)).Except(Awaited());
            blackouts[^1] = latest with { Members = [.. latest.Members, .. joining] };
        }

        if (blackouts.Count == 0)
        {
            return null;
        }

        var absences = new Absence[ledger.Members.Count];
        foreach (var (member, from) in waiting.Where(each => each.From <= slot))
        {
            // An upload that stops just where a blackout begins has shown its meter to be in it.
            var stopsThere = blackouts.Exists(each => each.Start == from) && !Rule.Calendar.IsMidnight(from);
            absences[member] = stopsThere ? Absence.Dark : Absence.Awaited;
        }

        blackouts.ForEach(blackout => Array.ForEach(blackout.Members, member => absences[member] = Absence.Dark));
        return new([.. blackouts], Awaited(), absences);

        int[] Awaited() => awaited ??= [.. waiting.Where(each => each.From <= slot).Select(each => each.Member)];
    }

    private sealed record DarkSlot(Blackout[] Blackouts, int[] Awaited, Absence[] Absences);
}

/// <summary>Meters that fell silent together, and are silent still.</summary>
/// <param name="Start">The first slot that they missed.</param>
/// <param name="Members">Their rows in the sample.</param>
internal sealed record Blackout(Slot Start, int[] Members);

/// <summary>The blackouts that are under way, for their alert. It names no meter.</summary>
/// <param name="Start">The first slot of the earliest.</param>
/// <param name="Meters">How many sampled meters are dark.</param>
/// <param name="All">The whole population.</param>
/// <param name="Domains">The domains that are hit, the one with the largest share first.</param>
/// <param name="IsPlanned">Whether planned work explains them all.</param>
internal sealed record BlackoutReport(
    Slot Start, int Meters, DarkDomain All, IReadOnlyList<DarkDomain> Domains, bool IsPlanned);

/// <param name="Name">The domain.</param>
/// <param name="Share">Its dark meters' share of the weight of its meters that are due.</param>
/// <param name="Part">Their share of the weight of all the dark meters, with those in planned work.</param>
internal sealed record DarkDomain(string Name, double Share, double Part);
