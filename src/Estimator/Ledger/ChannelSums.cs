using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// One slot's readings of channels, and each meter's sum of them. Layer i holds the i-th channel that each meter sent,
/// so the memory follows the channels of one meter, however many names the feed has.
/// </summary>
internal sealed class ChannelSums(int meters)
{
    private readonly List<(Channel[] Channels, ReadingLayer Readings)> _layers = [];

    /// <summary>How many channels each meter has sent. One more than the limit means too many.</summary>
    public byte[] Counts { get; } = new byte[meters];

    /// <summary>Each meter's sum, or its reading of the whole meter where that stands. NaN is missing.</summary>
    public double[] Values { get; } = new double[meters];

    public void Clear()
    {
        Array.Clear(Counts);
        Array.Fill(Values, double.NaN);
        _layers.ForEach(layer => layer.Readings.Clear());
    }

    /// <inheritdoc cref="ReadingLayer.Put"/>
    public bool Put(in Reading reading, in Rank rank, SlotGrid grid)
    {
        var meter = reading.Meter;
        var layer = 0;
        while (layer < LayersOf(meter) && _layers[layer].Channels[meter] != reading.Channel)
        {
            layer++;
        }

        Counts[meter] = (byte)Math.Max(Counts[meter], layer + 1);
        if (layer == Limits.ChannelsPerMeter)
        {
            return true;
        }

        if (layer == _layers.Count)
        {
            _layers.Add((new Channel[meters], new ReadingLayer(meters)));
            _layers[layer].Readings.Clear();
        }

        _layers[layer].Channels[meter] = reading.Channel;
        return _layers[layer].Readings.Put(reading, rank, grid);
    }

    /// <summary>
    /// Works out a meter's value again. Its channels and a reading of the whole meter compete by rank.
    /// </summary>
    public void Update(int meter, ReadingLayer whole)
    {
        var wholeValue = whole.Values[meter];
        var sumStands = Sum(meter, out var sum, out var rank)
            && (double.IsNaN(wholeValue) || rank.Replaces(sum, wholeValue, whole.RankOf(meter)));
        Values[meter] = sumStands ? sum : double.IsFinite(wholeValue) ? wholeValue : double.NaN;
    }

    public IEnumerable<SampledReading> ReadingsOf(int meter, Slot slot, SlotGrid grid) => _layers
        .Take(LayersOf(meter))
        .SelectMany(layer => layer.Readings.ReadingsOf(meter, layer.Channels[meter], slot, grid));

    private int LayersOf(int meter) => Math.Min((int)Counts[meter], Limits.ChannelsPerMeter);

    /// <summary>
    /// False if a channel is missing or lacks a part, if all are subtracted, or if there are too many.
    /// </summary>
    private bool Sum(int meter, out double sum, out Rank rank)
    {
        Span<(uint Key, double Value)> terms = stackalloc (uint, double)[LayersOf(meter)];
        var hasAdded = false;
        rank = default;
        for (var index = 0; index < terms.Length; index++)
        {
            var (channels, readings) = _layers[index];
            var channel = channels[meter];
            terms[index] = (channel.Key, channel.IsSubtracted ? -readings.Values[meter] : readings.Values[meter]);
            rank = index == 0 ? readings.RankOf(meter) : rank.Join(readings.RankOf(meter));
            hasAdded |= !channel.IsSubtracted;
        }

        // Rounding depends on the order of three or more terms, and the order of arrival must change no bit.
        if (terms.Length > 2)
        {
            terms.Sort();
        }

        sum = 0;
        foreach (var term in terms)
        {
            sum += term.Value;
        }

        return hasAdded && double.IsFinite(sum) && Counts[meter] <= Limits.ChannelsPerMeter;
    }
}
