namespace StreamSurvey.Statistics;

/// <summary>
/// A value for each place of the window's ring. It holds the ring twice over, so that any run of slots is one span.
/// </summary>
internal readonly struct Column<T>(int places)
{
    private readonly T[] _values = new T[2 * places];

    public void Set(int position, T value)
    {
        _values[position] = value;
        _values[position + (_values.Length / 2)] = value;
    }

    /// <summary>The values of consecutive slots, given the place of the first.</summary>
    public ReadOnlySpan<T> Run(int position, int length) => new(_values, position, length);

    /// <summary>The values of consecutive slots of the ring.</summary>
    public ReadOnlySpan<T> Of(ReadOnlySpan<SlotState> slots) =>
        Run(slots.IsEmpty ? 0 : slots[0].Position, slots.Length);
}
