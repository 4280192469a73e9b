using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>What is known of one wave's silent meters, as all of its domains' estimators ask for it.</summary>
internal sealed class WaveSilence(
    SurveySettings survey, WaveLedger ledger, SampleDesign design, Fleet fleet, LastProfiles profiles) : ISilence
{
    private readonly int _day = survey.SlotsPerDay;
    private readonly Dictionary<Slot, Dictionary<int, LastProfile>> _recalled = [];

    public WaveLedger Ledger => ledger;

    public Fleet Fleet => fleet;

    public Blackouts Blackouts { get; } = new(survey, ledger);

    public HabitWatch Habits => field ??= new(ledger, new(MakeHabitCheck), Options);

    /// <summary>The whole sample.</summary>
    public Panel Panel => field ??= new(design, members: null);

    /// <inheritdoc cref="WaveMembers.SupplyIds"/>
    public string[] SupplyIds => field ??= ledger.Members.SupplyIds;

    /// <summary>Each of those ids' row in the sample.</summary>
    public Dictionary<string, int> MemberOf => field ??= SupplyIds.Index().ToDictionary(id => id.Item, id => id.Index);

    private EstimatorOptions Options => survey.ToEstimatorOptions(ledger.Term.Wave) with { Silence = this };

    public bool HabitsDifferAt(long slot) => Habits.DifferAt(new(slot));

    public ReadOnlySpan<Absence> AbsencesAt(long slot) => Blackouts.AbsencesAt(new(slot));

    public IReadOnlyDictionary<int, LastProfile> LastProfilesAt(long slot)
    {
        if (!_recalled.TryGetValue(new(slot), out var recalled))
        {
            recalled = _recalled[new(slot)] = profiles.Recall(this, new(slot));
        }

        return recalled;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Habits.BeforeWindow.Number);
        writer.Write(Blackouts.PastSlots.Count);
        foreach (var slot in Blackouts.PastSlots.Order())
        {
            writer.Write(slot.Number);
        }

        writer.Write(Blackouts.BeforeWindow.Sum(blackout => blackout.Members.Length));
        foreach (var (start, members) in Blackouts.BeforeWindow)
        {
            foreach (var member in members)
            {
                writer.Write(start.Number);
                writer.Write(SupplyIds[member]);
            }
        }
    }

    /// <summary>Reads what <see cref="Save"/> wrote, and returns what has a wave take it up.</summary>
    public static Action<WaveSilence> Read(BinaryReader reader)
    {
        var habitsDiffered = new Slot(reader.ReadInt64());
        Slot[] past = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => new Slot(reader.ReadInt64()))];
        var dark = Enumerable.Range(0, reader.ReadInt32())
            .ToLookup(_ => new Slot(reader.ReadInt64()), _ => reader.ReadString());
        return wave =>
        {
            wave.Habits.BeforeWindow = habitsDiffered;
            wave.Blackouts.Restore(past, dark.Select(ids => new Blackout(
                ids.Key, [.. ids.Where(wave.MemberOf.ContainsKey).Select(id => wave.MemberOf[id])])));
        };
    }

    /// <summary>Notes that a slot's readings have changed.</summary>
    public void Revise(Slot slot, Slot end)
    {
        Blackouts.Revise(slot);
        Habits.Revise(slot);
        for (; _recalled.Count > 0 && slot < end; slot += _day)
        {
            _recalled.Remove(slot);
        }
    }

    public void MoveTo(SlotRange window)
    {
        Blackouts.MoveTo(window);
        Habits.MoveTo(window);
        foreach (var slot in _recalled.Keys)
        {
            if (slot < window.Start)
            {
                _recalled.Remove(slot);
            }
        }
    }

    private HabitCheck MakeHabitCheck() =>
        new(Panel, ledger.Judge, new(Panel, ledger.Members.SlotsByMember(ledger.Members.Closures)), Options);
}
