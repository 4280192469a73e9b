using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The parts in which most readings differ, in 16 bytes. Unsigned Unix seconds last until 2106.</summary>
internal readonly record struct SpooledReading(double Value, uint Start, int Meter)
{
    /// <summary>Puts readings together again.</summary>
    /// <param name="packed">The readings.</param>
    /// <param name="details">One for each reading, or one for all.</param>
    /// <param name="readings">Takes them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(
        ReadOnlySpan<SpooledReading> packed, ReadOnlySpan<ReadingDetails> details, Span<Reading> readings)
    {
        var step = details.Length == 1 ? 0 : 1;
        for (var index = 0; index < packed.Length; index++)
        {
            var (value, start, meter) = packed[index];
            var (revision, seconds, estimated, channel) = details[index * step];
            readings[index] = new Reading(meter, new UnixTime(start), seconds, value, revision, estimated, channel);
        }
    }
}

/// <summary>The rest of a reading, which is mostly the same for all.</summary>
internal readonly record struct ReadingDetails(double Revision, int Seconds, bool Estimated, Channel Channel);
