using System.Buffers.Binary;

namespace StreamSurvey.Contracts;

/// <summary>
/// The header that carries what the page draws beside a band. It is little-endian: the number of provisional slots as
/// 32 bits, and then last week's curve in single precision, unless that has no value.
/// </summary>
internal static class ViewHeader
{
    /// <summary>Its name holds the format's version.</summary>
    public const string Name = "streamsurvey-view-1";

    private const int FieldBytes = 4;

    public static byte[] ToBytes(DomainView view)
    {
        var lastWeek = view.LastWeek.Values.ContainsAnyExcept(double.NaN) ? view.LastWeek.Values : [];
        var header = new byte[FieldBytes * (1 + lastWeek.Length)];
        BinaryPrimitives.WriteInt32LittleEndian(header, view.ProvisionalSlots);
        for (var slot = 0; slot < lastWeek.Length; slot++)
        {
            BinaryPrimitives.WriteSingleLittleEndian(header.AsSpan(FieldBytes * (1 + slot)), (float)lastWeek[slot]);
        }

        return header;
    }

    /// <param name="band">The record's value.</param>
    /// <param name="header">Empty for a band of releases 1.0 and 1.1.</param>
    public static DomainView Read(BandMessage band, ReadOnlySpan<byte> header)
    {
        var lastWeek = new double[band.Mean.Length];
        for (var slot = 0; slot < lastWeek.Length; slot++)
        {
            lastWeek[slot] = header.Length == FieldBytes * (1 + lastWeek.Length)
                ? BinaryPrimitives.ReadSingleLittleEndian(header[(FieldBytes * (1 + slot))..])
                : double.NaN;
        }

        var provisional = header.Length < FieldBytes ? 0 : BinaryPrimitives.ReadInt32LittleEndian(header);
        return new(band, new(lastWeek), Math.Clamp(provisional, 0, lastWeek.Length));
    }
}
