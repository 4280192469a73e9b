using System.Collections;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>
/// A value for each slot of a window, or null where there is none. It is immutable, and equal to a curve with the same
/// values. In JSON it is an array.
/// </summary>
[CollectionBuilder(typeof(Curve), nameof(Create))]
[JsonConverter(typeof(CurveJson))]
internal sealed class Curve : IReadOnlyList<double?>, IEquatable<Curve>
{
    private readonly ArraySegment<double> _values;

    /// <param name="values">
    /// NaN where there is no value. An array, or a segment of one, is not copied, so it must never change.
    /// </param>
    public Curve(IReadOnlyList<double> values) =>
        _values = values is ArraySegment<double> segment ? segment : new(values as double[] ?? [.. values]);

    public int Length => _values.Count;

    /// <summary>NaN where there is no value.</summary>
    public ReadOnlySpan<double> Values => _values;

    int IReadOnlyCollection<double?>.Count => Length;

    public double? this[int index] => double.IsNaN(_values[index]) ? null : _values[index];

    public static Curve Create(ReadOnlySpan<double?> values) =>
        new(Array.ConvertAll(values.ToArray(), value => value ?? double.NaN));

    public bool Equals(Curve? other) => other is not null && Values.SequenceEqual(other.Values);

    public override bool Equals(object? obj) => Equals(obj as Curve);

    public override int GetHashCode() => Length;

    public IEnumerator<double?> GetEnumerator()
    {
        for (var index = 0; index < Length; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
