namespace StreamSurvey.Statistics;

/// <summary>
/// The whole sample's donors in one slot, by stratum, for a domain that has none of its own in a stratum.
/// Nothing is read until they are asked for.
/// </summary>
internal sealed class OutsideDonors(SampleDesign design, ICurves curves, int maxGap)
{
    private long _slot;
    private long _end;
    private DonorSums[]? _read;
    private DonorSums[]? _interpolated;

    /// <summary>Turns to a slot, and forgets the last. No slot at or after <paramref name="end"/> is read.</summary>
    public void MoveTo(long slot, long end)
    {
        _slot = slot;
        _end = end;
        _read = null;
        _interpolated = null;
    }

    /// <summary>The stratum's meters with a reading or, if none has one, those whose gap can be interpolated.</summary>
    /// <param name="stratum">A position among the design's strata.</param>
    public DonorSums In(int stratum)
    {
        _read ??= WholeSample.DonorsByStratum(design, design.Read(curves, _slot));
        if (_read[stratum].Count > 0)
        {
            return _read[stratum];
        }

        if (_interpolated is null)
        {
            using var values = new Rented<double>(design.SampleSize);
            WholeSample.ReadOrInterpolate(design, curves, _slot, _end, maxGap, values.Span);
            _interpolated = WholeSample.DonorsByStratum(design, values.Span);
        }

        return _interpolated[stratum];
    }

    /// <summary>
    /// The stratum's largest typical ratio ρ in the slots within the longest gap of this one, or 0 if none has a
    /// reading. A few donors may all read low at once, and the slots around show what they can use.
    /// </summary>
    public double LargestTypicalRatioNearby(int stratum)
    {
        double largest = 0;
        for (long near = _slot - maxGap; near <= _slot + maxGap && near < _end; near++)
        {
            var donors = WholeSample.DonorsByStratum(design, design.Read(curves, near))[stratum];
            if (donors.Count > 0)
            {
                largest = Math.Max(largest, donors.TypicalRatio);
            }
        }

        return largest;
    }
}
