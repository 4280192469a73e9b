using System.Globalization;
using System.Text;

namespace StreamSurvey.Contracts;

/// <summary>
/// The header that gives an alert's jump: the moves that a window makes without coming to rest. A live window jumps
/// one slot at a time, and one with a backlog jumps many. A survey's jumps have rising numbers.
/// </summary>
internal static class JumpHeader
{
    /// <summary>Its name holds the format's version.</summary>
    public const string Name = "streamsurvey-jump-1";

    /// <summary>The jump of a survey's first start, over whatever the feed already held.</summary>
    public const long First = -1;

    public static byte[] ToBytes(long jump) => Encoding.UTF8.GetBytes(jump.ToString(CultureInfo.InvariantCulture));

    /// <summary>Null for an alert of releases 1.0 and 1.1, which have none.</summary>
    public static long? Read(ReadOnlySpan<byte> header) =>
        long.TryParse(header, CultureInfo.InvariantCulture, out var jump) ? jump : null;
}
