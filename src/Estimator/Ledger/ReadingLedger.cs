using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// A survey's readings by slot. Each wave keeps its own, from its first reading until the window has passed it, so the
/// memory follows the waves within reach, and no wave can change another's slots.
/// </summary>
internal sealed class ReadingLedger
{
    public const string TooLate = "tooLate";
    public const string TooFarAhead = "tooFarAhead";
    public const string NoRoomAhead = "noRoomAhead";
    public const string Implausible = "implausible";

    private readonly Survey _survey;
    private readonly SlotGrid _grid;
    private readonly Supplies _supplies;
    private readonly ReadingDropped? _dropped;
    private readonly int _aheadLimit;

    /// <summary>The waves that hold readings, in time order.</summary>
    private readonly List<OpenWave> _open = [];

    /// <summary>
    /// Each id's place in the roster. Null where the roster is just the one sample, and needs no look-up.
    /// </summary>
    private readonly Dictionary<string, int>? _rosterPlaces;

    /// <param name="survey">The survey.</param>
    /// <param name="dropped">Told of each reading that it took, and that will not be used.</param>
    public ReadingLedger(Survey survey, ReadingDropped? dropped = null)
    {
        _survey = survey;
        _grid = survey.Grid;
        _supplies = new(survey.Changes);
        _dropped = dropped;
        _aheadLimit = survey.AheadSlots;
        Timeline = new(survey);
        if (survey.LaterWaves.Count + survey.Changes.Count > 0)
        {
            _rosterPlaces = survey.Roster.Ids.Index().ToDictionary(id => id.Item, id => id.Index);
        }
        else
        {
            Of(Timeline.Terms[0]);
        }
    }

    public Timeline Timeline { get; }

    public ReadingTally Tally { get; } = new();

    public OverrunSlots Overrun { get; } = new();

    public Contradictions Contradictions { get; } = new();

    /// <summary>The slots whose values have changed since the window reached them; the reader clears it.</summary>
    public HashSet<Slot> Revised { get; } = [];

    /// <summary>The slot after the window's last, or null before the first quorum.</summary>
    public Slot? End { get; private set; }

    /// <summary>The ledgers of the waves that hold readings, in time order.</summary>
    public IEnumerable<WaveLedger> Waves => _open.Select(wave => wave.Ledger);

    /// <summary>The earliest slot ahead of the window that has its quorum.</summary>
    public SlotColumn? FirstQuorate => _open.Find(wave => wave.Ledger.QuorateSlots > 0)?.Ledger.FirstQuorate;

    public SlotColumn? LastQuorate => _open.FindLast(wave => wave.Ledger.QuorateSlots > 0)?.Ledger.LastQuorate;

    /// <summary>
    /// The share of the room ahead that is taken by slots with a quorum. Stray stamps count for nothing.
    /// </summary>
    public double RoomTaken => _open.Sum(wave => wave.Ledger.QuorateSlots) / (double)_aheadLimit;

    /// <summary>The first <c>sampled</c> record that holds a reading kept here.</summary>
    public SampledOffset FirstOffset => Waves.Select(wave => wave.FirstOffset).Append(SampledOffset.MaxValue).Min();

    /// <inheritdoc cref="WaveLedger.NeededOffset"/>
    public SampledOffset NeededOffset => Waves.Select(wave => wave.NeededOffset).Append(SampledOffset.MaxValue).Min();

    /// <summary>Whether a reading is of the kind that the survey takes today, and fits its grid.</summary>
    public bool Fits(in Reading reading) =>
        _survey.Input.Cumulative && !reading.IsObjection
            ? reading.IsRegister
            : _grid.Fits(reading.Start, reading.Seconds);

    /// <summary>A wave's own ledger. The window must not have passed the wave.</summary>
    public WaveLedger Of(WaveTerm term) => Open(term).Ledger;

    /// <summary>Returns false, and counts nothing, for a reading that lies wholly before the window.</summary>
    /// <param name="sampled">A reading that <see cref="Fits"/>, of a meter in the roster.</param>
    /// <param name="offset">Its <c>sampled</c> record.</param>
    /// <param name="marks">That record's marks.</param>
    public bool TryPut(in SampledReading sampled, SampledOffset offset, FeedMark[] marks) => _rosterPlaces is null
        ? _open[0].Ledger.TryPut(sampled, generation: 0, offset, marks)
        : TryRoute(sampled, offset, marks);

    /// <summary>
    /// Puts some of the next readings at once, as <see cref="TryPut"/> would with no marks, and returns how many. It
    /// takes only those that differ from the last in nothing but meter and value, and may take none.
    /// </summary>
    /// <param name="last">The reading that was just put. The others get its origin.</param>
    /// <param name="readings">Those that follow it.</param>
    public int PutAlike(in SampledReading last, ReadOnlySpan<Reading> readings) =>
        _rosterPlaces is null ? _open[0].Ledger.PutAlike(last, readings) : 0;

    /// <summary>
    /// Moves the window's end forward, and returns the first offset of the slots that were forgotten.
    /// </summary>
    public SampledOffset MoveTo(Slot end)
    {
        End = end;
        var forgottenFrom = SampledOffset.MaxValue;
        foreach (var wave in _open)
        {
            forgottenFrom = SampledOffset.Min(forgottenFrom, wave.Ledger.MoveTo(end));
            if (HasPassed(wave.Ledger.Term))
            {
                forgottenFrom = SampledOffset.Min(forgottenFrom, wave.Ledger.FirstOffset);
            }
        }

        _open.RemoveAll(wave => HasPassed(wave.Ledger.Term));
        Contradictions.ForgetBefore(end - _survey.WindowSlots);
        return forgottenFrom;
    }

    /// <summary>Brings the verdicts up to date with the late readings, which may revise further slots.</summary>
    public void Judge() => _open.ForEach(wave => wave.Ledger.Judge.CatchUp());

    /// <summary>Those of some kept slots that the wave in force there finds misread, in time order.</summary>
    public List<MisreadSlot> MisreadIn(SlotRange slots)
    {
        var misread = new List<MisreadSlot>();
        foreach (var (ledger, _) in _open)
        {
            var own = ledger.Judge.HasVerdicts ? slots.Intersect(ledger.Term.InForce) : default;
            for (var slot = own.Start; slot < own.End; slot++)
            {
                if (ledger.Judge.VerdictsAt(slot) is { FeedFault: not ReadingFault.None and var fault })
                {
                    misread.Add(new(slot, fault));
                }
            }
        }

        return misread;
    }

    /// <summary>Gives up on the slots more than so far beyond every quorum: they come from a wrong clock.</summary>
    public void DropBeyond(int horizonSlots)
    {
        if ((LastQuorate?.Slot ?? End) is { } furthest)
        {
            _open.ForEach(wave => wave.Ledger.DropAfter(furthest + horizonSlots));
        }
    }

    /// <summary>
    /// Gives a reading to each wave that samples its meter and needs its time. The wave in force counts it.
    /// </summary>
    private bool TryRoute(in SampledReading sampled, SampledOffset offset, FeedMark[] marks)
    {
        var reading = sampled.Reading;
        var slots = _grid.SlotsOf(reading);
        var reach = reading.IsRegister ? (Limits.RegisterReachSeconds / _grid.IntervalSeconds) + 1 : 0;
        var owner = Timeline.At(slots.End - 1);
        bool? isTaken = HasPassed(owner) ? false : null;
        for (var index = 0; index < Timeline.Terms.Count; index++)
        {
            var term = Timeline.Terms[index];
            if (!term.Needs.Overlaps(new(slots.Start - reach, slots.End + reach)) || HasPassed(term))
            {
                continue;
            }

            var (ledger, members) = Open(term);
            if (!members.TryGetValue(reading.Meter, out var found))
            {
                continue;
            }

            var isOwner = term.Number == owner.Number;
            if (ledger.Members.IsInService(found.Member, found.Generation, reading))
            {
                var own = sampled with { Reading = reading with { Meter = found.Member } };
                var taken = ledger.TryPut(own, found.Generation, offset, marks);
                isTaken = isOwner ? taken : isTaken;
            }
            else if (isOwner && !reading.IsObjection)
            {
                NoteContradiction(reading, slots.End - 1, ledger.Members.Closures.ContainsKey(found.Member));
                isTaken = true;
            }
        }

        Tally.Skipped += isTaken is null && !reading.IsObjection ? 1 : 0;
        return isTaken ?? true;
    }

    private void NoteContradiction(in Reading reading, Slot slot, bool hasClosed)
    {
        if (hasClosed && reading.Value == 0)
        {
            // A closed supply that reports nothing used agrees with its closure.
            Tally.Skipped++;
            return;
        }

        Tally.Contradicted++;
        if (!(slot < End - _survey.WindowSlots) && Contradictions.Add(slot, reading.Meter) && slot < End)
        {
            Revised.Add(slot);
        }
    }

    private bool HasPassed(WaveTerm term) => term.InForce.End <= End - _survey.WindowSlots;

    private OpenWave Open(WaveTerm term)
    {
        var index = 0;
        while (index < _open.Count && _open[index].Ledger.Term.Number < term.Number)
        {
            index++;
        }

        if (index == _open.Count || _open[index].Ledger.Term.Number != term.Number)
        {
            _open.Insert(index, Create(term));
        }

        return _open[index];
    }

    private OpenWave Create(WaveTerm term)
    {
        var members = new WaveMembers(term.Wave.Sample, _supplies, _grid);
        var places = new Dictionary<int, (int Member, int Generation)>();
        for (var member = 0; _rosterPlaces is not null && member < members.Count; member++)
        {
            foreach (var (generation, id) in members.IdsOf(member).Index())
            {
                if (_rosterPlaces.TryGetValue(id, out var place))
                {
                    places[place] = (member, generation);
                }
            }
        }

        var ledger = new WaveLedger(_survey, term, members, new(Tally, Overrun, Revised, _aheadLimit, Dropped));
        if (End is { } end)
        {
            ledger.MoveTo(end);
        }

        return new(ledger, places);

        void Dropped(SampledReading sampled, string reason, ReadingFault fault)
        {
            var reading = sampled.Reading;
            var place = _rosterPlaces?[members.IdAt(reading.Meter, reading.Start)] ?? reading.Meter;
            _dropped?.Invoke(sampled with { Reading = reading with { Meter = place } }, reason, fault);
        }
    }

    /// <param name="Ledger">The wave's readings.</param>
    /// <param name="Members">
    /// For each place in the roster that the wave samples, the member and which of its ids it is.
    /// </param>
    private sealed record OpenWave(WaveLedger Ledger, Dictionary<int, (int Member, int Generation)> Members);
}
