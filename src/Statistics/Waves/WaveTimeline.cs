namespace StreamSurvey.Statistics;

/// <summary>The waves that the window has not yet left behind, in time order.</summary>
internal sealed class WaveTimeline(WaveSample first)
{
    private readonly List<Wave> _waves = [new Wave(first, number: 0)];

    public int Count => _waves.Count;

    /// <summary>The earliest wave that is still held.</summary>
    public Wave Oldest => _waves[0];

    /// <exception cref="ArgumentException">The wave is out of order, or its options are another survey's.</exception>
    public void Add(WaveSample sample)
    {
        var last = _waves[^1];
        if (sample.From <= last.From)
        {
            throw new ArgumentException($"A wave from slot {sample.From} cannot follow one from slot {last.From}.");
        }

        if (!sample.Options.CanShareWindowWith(last.Options))
        {
            throw new ArgumentException("A wave must have the first wave's window, band and method.");
        }

        var wave = new Wave(sample, last.Number + 1);
        double coordination = WaveOverlap.Coordination(last.Panel.Design, sample.Design);
        var overlaps = new List<WaveOverlap> { new(last, wave, coordination) };

        // Multiplying the steps' coordinations keeps the covariance positive semi-definite.
        long earliestSlot = sample.From - sample.Options.WindowSlots + 1;
        for (int back = 0; back < last.Overlaps.Length && _waves[^(back + 1)].From > earliestSlot; back++)
        {
            overlaps.Add(new WaveOverlap(_waves[^(back + 2)], wave, last.Overlaps[back].Factor * coordination));
        }

        wave.Overlaps = [.. overlaps];
        _waves.Add(wave);
    }

    /// <inheritdoc cref="Wave.Invalidate"/>
    public void Invalidate(long slot)
    {
        foreach (var wave in _waves)
        {
            wave.Invalidate(slot);
        }
    }

    /// <summary>The wave in force at a slot, or null if it has been released.</summary>
    public Wave? At(long slot)
    {
        for (int w = _waves.Count - 1; w >= 0; w--)
        {
            if (_waves[w].From <= slot || _waves[w].Number == 0)
            {
                return _waves[w];
            }
        }

        return null;
    }

    /// <summary>The waves in force from one slot up to but not including another. There is at least one.</summary>
    public List<Wave> Between(long start, long end)
    {
        int first = (At(start) ?? Oldest).Number - Oldest.Number;
        int last = (At(end - 1) ?? Oldest).Number - Oldest.Number;
        return _waves.GetRange(first, last - first + 1);
    }

    /// <summary>Lets go of the waves that end at or before a slot. False if there is none.</summary>
    public bool ReleaseBefore(long slot)
    {
        int ended = (At(slot) ?? Oldest).Number - Oldest.Number;
        if (ended == 0)
        {
            return false;
        }

        _waves.RemoveRange(0, ended);
        for (int w = 0; w < _waves.Count; w++)
        {
            _waves[w].Overlaps = _waves[w].Overlaps[..Math.Min(w, _waves[w].Overlaps.Length)];
        }

        return true;
    }
}
