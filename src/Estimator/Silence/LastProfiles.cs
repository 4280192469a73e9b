using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// Keeps each silent meter's last profile for as long as it is silent, through every wave that samples it. At each time
/// of day, that is the profile that it had in the first slot that it missed. It follows from the readings alone.
/// </summary>
/// <param name="survey">The survey.</param>
/// <param name="waveAt">Gives the wave in force in a slot of the window.</param>
internal sealed class LastProfiles(SurveySettings survey, Func<Slot, WaveSilence?> waveAt)
{
    /// <summary>With less of the sample's load left to compare with, a profile is taken as it was.</summary>
    private const double LeastLiveShare = 0.1;

    private static readonly Dictionary<string, Kept> None = [];

    private readonly int _day = survey.SlotsPerDay;

    /// <summary>By time of day, and then by a supply's first id, as of the last slots to leave the window.</summary>
    private readonly Dictionary<long, Dictionary<string, Kept>> _final = [];

    /// <summary>The same as of those slots of the window that were asked for. None is ever changed.</summary>
    private readonly Dictionary<Slot, Dictionary<string, Kept>> _open = [];

    private SlotRange _window;

    /// <summary>Notes that a slot's readings have changed.</summary>
    public void Revise(Slot slot)
    {
        for (; _open.Count > 0 && slot < _window.End; slot += _day)
        {
            _open.Remove(slot);
        }
    }

    /// <summary>Call it while the ledger still holds the slots that leave.</summary>
    public void MoveTo(SlotRange window)
    {
        // In a leap, every meter has fallen silent within a day of the last window.
        var until = _window.IsEmpty ? _window.Start : Slot.Min(window.Start, _window.End + _day);
        for (var slot = _window.Start; slot < until; slot++)
        {
            _final[slot.Number % _day] = At(slot);
            _open.Remove(slot);
            _window = _window with { Start = slot + 1 };
        }

        _window = window;
    }

    /// <inheritdoc cref="ISilence.LastProfilesAt"/>
    public Dictionary<int, LastProfile> Recall(WaveSilence wave, Slot slot)
    {
        var recalled = new Dictionary<int, LastProfile>();
        if (!_window.IsEmpty && At(slot) is { Count: > 0 } kept)
        {
            var (means, _, level) = ProfilesAt(wave, slot, kept);
            foreach (var (id, last) in kept)
            {
                if (wave.MemberOf.TryGetValue(id, out var member) && double.IsNaN(means[member]) && last.From <= slot)
                {
                    var growth = level / last.Level is var ratio && double.IsFinite(ratio) ? ratio : 1;
                    var days = (int)((slot - last.From) / _day) + 1;
                    recalled[member] = new(growth * last.Mean, growth * last.Magnitude, days);
                }
            }
        }

        return recalled;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_window.Start.Number);
        writer.Write(_final.Values.Sum(kept => kept.Count));
        foreach (var (id, last) in _final.Values.SelectMany(kept => kept))
        {
            writer.Write(id);
            writer.Write(last.From.Number);
            writer.Write(last.Mean);
            writer.Write(last.Magnitude);
            writer.Write(last.Level);
        }
    }

    /// <summary>
    /// Takes up what was saved, in place of what a short replay has shown. If an edit has moved the window's start,
    /// the replay is a long one, and only lacks the profiles from before its log. None is used before its time.
    /// </summary>
    public void Restore(BinaryReader reader)
    {
        var isSameStart = new Slot(reader.ReadInt64()) == _window.Start;
        var replayed = isSameStart ? [] : _final.Values.SelectMany(kept => kept).ToList();
        var saved = Enumerable.Range(0, reader.ReadInt32()).Select(_ => KeyValuePair.Create(
            reader.ReadString(),
            new Kept(new(reader.ReadInt64()), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble())));
        _final.Clear();
        _open.Clear();
        foreach (var (id, last) in saved.Concat(replayed))
        {
            _final.TryAdd(last.From.Number % _day, []);
            _final[last.From.Number % _day][id] = last;
        }
    }

    private Dictionary<string, Kept> At(Slot slot)
    {
        if (slot < _window.Start)
        {
            return _final.GetValueOrDefault(slot.Number % _day, None);
        }

        if (!_open.TryGetValue(slot, out var kept))
        {
            kept = At(slot - _day);
            kept = _open[slot] = waveAt(slot) is { } wave ? After(kept, wave, slot) : kept;
        }

        return kept;
    }

    /// <summary>Adds the meters that miss a slot but had it a day before, and drops those that are back.</summary>
    private Dictionary<string, Kept> After(Dictionary<string, Kept> before, WaveSilence wave, Slot slot)
    {
        var members = wave.Ledger.Members;
        var yesterday = wave.Ledger.Judge.At(slot.Number - _day);
        var today = wave.Ledger.Judge.At(slot.Number);
        if (yesterday.IsEmpty || (before.Count == 0 && Vectors.CountFinite(today) == members.Count))
        {
            return before;
        }

        var kept = new Dictionary<string, Kept>(before);
        foreach (var id in before.Keys)
        {
            // Two days of readings make a profile again.
            if (!wave.MemberOf.TryGetValue(id, out var member)
                || slot >= members.Closures.GetValueOrDefault(member, Slot.MaxValue)
                || (!today.IsEmpty && double.IsFinite(yesterday[member] + today[member])))
            {
                kept.Remove(id);
            }
        }

        (double[] Means, double[] Magnitudes, double Level)? now = null;
        for (var member = 0; member < members.Count; member++)
        {
            if ((today.IsEmpty || double.IsNaN(today[member])) && !double.IsNaN(yesterday[member])
                && slot < members.Closures.GetValueOrDefault(member, Slot.MaxValue))
            {
                var (means, magnitudes, level) = now ??= ProfilesAt(wave, slot, before);
                if (double.IsFinite(means[member]))
                {
                    kept[wave.SupplyIds[member]] = new(slot, means[member], magnitudes[member], level);
                }
            }
        }

        return kept;
    }

    /// <summary>
    /// Each member's recent profile, and the sample's load per unit of size. The silent meters keep the share of that
    /// load that they last had, so it does not fall when heavy users go dark. It is NaN if too few are left.
    /// </summary>
    private (double[] Means, double[] Magnitudes, double Level) ProfilesAt(
        WaveSilence wave, Slot slot, Dictionary<string, Kept> kept)
    {
        var panel = wave.Panel;
        using var found = new Rented<double>(2 * panel.Count);
        var span = new ProfileSpan(slot.Number, _day, survey.HistoryDays, SlotProfile.FewestDays);
        DailyProfile.Find(panel, wave.Ledger.Judge, span, found.Span[..panel.Count], found.Span[panel.Count..]);
        var (means, magnitudes) = (new double[panel.Count], new double[panel.Count]);
        var (liveLoad, liveSize, size) = (0.0, 0.0, 0.0);
        for (var k = 0; k < panel.Count; k++)
        {
            var (member, weight) = (panel.Meters[k], panel.Weights[k]);
            (means[member], magnitudes[member]) = (found.Span[k], found.Span[panel.Count + k]);
            size += weight * panel.Predictors[k];
            if (double.IsFinite(means[member]))
            {
                liveLoad += weight * magnitudes[member];
                liveSize += weight * panel.Predictors[k];
            }
            else if (kept.TryGetValue(wave.SupplyIds[member], out var last) && last.Level > 0 && last.From <= slot)
            {
                liveSize += weight * (panel.Predictors[k] - (last.Magnitude / last.Level));
            }
        }

        var isKnown = liveLoad > 0 && liveSize >= LeastLiveShare * size;
        return (means, magnitudes, isKnown ? liveLoad / liveSize : double.NaN);
    }

    /// <param name="From">The first slot that the meter missed at this time of day.</param>
    /// <param name="Mean">Its profile there, in kWh.</param>
    /// <param name="Magnitude">The same of its readings' absolute values.</param>
    /// <param name="Level">The sample's load per unit of size then, or NaN.</param>
    private readonly record struct Kept(Slot From, double Mean, double Magnitude, double Level);
}
