namespace StreamSurvey.Contracts;

/// <summary>
/// A slot of a <see cref="SlotGrid"/>, by its number from the Unix epoch. Adding and subtracting work in slots.
/// </summary>
internal readonly record struct Slot(long Number) : IComparable<Slot>
{
    /// <summary>Later than any real slot. Use it only to compare.</summary>
    public static Slot MaxValue => new(long.MaxValue);

    public static Slot operator +(Slot slot, long slots) => new(slot.Number + slots);

    public static Slot operator -(Slot slot, long slots) => new(slot.Number - slots);

    public static long operator -(Slot later, Slot earlier) => later.Number - earlier.Number;

    public static Slot operator ++(Slot slot) => slot + 1;

    public static Slot operator --(Slot slot) => slot - 1;

    public static bool operator <(Slot left, Slot right) => left.Number < right.Number;

    public static bool operator >(Slot left, Slot right) => left.Number > right.Number;

    public static bool operator <=(Slot left, Slot right) => left.Number <= right.Number;

    public static bool operator >=(Slot left, Slot right) => left.Number >= right.Number;

    public static Slot Min(Slot left, Slot right) => left < right ? left : right;

    public static Slot Max(Slot left, Slot right) => left > right ? left : right;

    public int CompareTo(Slot other) => Number.CompareTo(other.Number);
}
