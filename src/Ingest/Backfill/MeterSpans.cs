using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>A time for which a survey needs one id's readings: a run of waves that all sample its supply.</summary>
/// <param name="Meter">The id's <see cref="MeterSpans.KeyOf">key</see>.</param>
/// <param name="Wave">The start of the run's first wave.</param>
/// <param name="Arrival">The exchange that brought the id in, or the epoch.</param>
/// <param name="Until">No reading that starts at this time or later is needed.</param>
/// <remarks>A list stores these four numbers as they lie in memory, so their order must not change.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct MeterSpan(long Meter, UnixTime Wave, UnixTime Arrival, UnixTime Until)
{
    /// <summary>The time from which readings are needed, if a wave reads so many seconds of its past.</summary>
    public UnixTime From(long historySeconds) => UnixTime.Max(Arrival, Wave - historySeconds);
}

/// <summary>Works out which readings a survey needs. The order of its rows and lines has no effect on that.</summary>
internal static class MeterSpans
{
    /// <summary>The first eight bytes of the id's SHA-256, so that every id takes the same room in a list.</summary>
    public static long KeyOf(string id) =>
        BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(id)));

    /// <summary>How far before its start a wave needs readings.</summary>
    public static long HistorySeconds(Survey survey) =>
        (long)(survey.HistorySlots * survey.Interval).TotalSeconds + ReachOf(survey);

    /// <summary>For each meter of the roster, its spans in time order.</summary>
    public static MeterSpan[][] Of(Survey survey)
    {
        var waves = survey.Waves;
        var supplies = new Supplies(survey.Changes);
        var margin = (long)survey.MaxGap.TotalSeconds + ReachOf(survey);
        var sampled = waves.Select(wave => wave.Sample.Meters.Select(supplies.FirstIdOf).ToHashSet()).ToList();
        var arrivals = survey.Changes.Where(change => change.Replacement is not null)
            .ToDictionary(change => change.Replacement!, change => change.From);
        return Array.ConvertAll(survey.Roster.Ids, id => SpansOf(id).ToArray());

        IEnumerable<MeterSpan> SpansOf(string id)
        {
            var supply = supplies.FirstIdOf(id);
            UnixTime? runStart = null;
            for (var index = 0; index <= waves.Count; index++)
            {
                if (index < waves.Count && sampled[index].Contains(supply))
                {
                    runStart ??= waves[index].From;
                }
                else if (runStart is { } start)
                {
                    var until = index < waves.Count ? waves[index].From + margin : UnixTime.MaxValue;
                    yield return new(KeyOf(id), start, arrivals.GetValueOrDefault(id), until);
                    runStart = null;
                }
            }
        }
    }

    private static int ReachOf(Survey survey) => survey.Input.Cumulative ? Limits.RegisterReachSeconds : 0;
}
