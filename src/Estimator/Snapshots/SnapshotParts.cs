using System.Globalization;
using System.Text;
using Confluent.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// A snapshot as records of the <c>snapshots</c> topic. Their keys count down to <c>survey/0</c>, which is written
/// last, so a snapshot counts only once all of it is stored. Compaction keeps the latest record of each key.
/// </summary>
internal static class SnapshotParts
{
    /// <summary>A record stays under a broker's default limit.</summary>
    public const int PartBytes = 900_000;

    /// <summary>After so many damaged ones, an older one would save little.</summary>
    private const int MostTried = 3;

    public static IEnumerable<(string Key, byte[] Value)> Of(
        string survey, Snapshot snapshot, int partBytes = PartBytes)
    {
        var parts = SnapshotFormat.Write(snapshot).Chunk(partBytes).ToList();
        return parts.Select((part, index) => (KeyOf(survey, parts.Count - 1 - index), part));
    }

    /// <summary>The survey's latest snapshot that is whole, or null.</summary>
    /// <param name="survey">Its name.</param>
    /// <param name="newestFirst">The records of its partition.</param>
    public static Snapshot? Find(string survey, IEnumerable<Message<byte[]?, byte[]?>> newestFirst)
    {
        List<byte[]> parts = [];
        var tried = 0;
        foreach (var record in newestFirst)
        {
            var key = Encoding.UTF8.GetString(record.Key ?? []);
            if (key == KeyOf(survey, 0))
            {
                parts.Clear();
                if (++tried > MostTried)
                {
                    break;
                }
            }

            if (key == KeyOf(survey, parts.Count) && record.Value is [var first, ..] part)
            {
                // Only the checksum can tell that this is the first part, and so only one that starts as such is tried.
                parts.Insert(0, part);
                if (SnapshotFormat.IsKnown(first)
                    && SnapshotFormat.Read([.. parts.SelectMany(each => each)]) is { } found)
                {
                    return found;
                }
            }
        }

        return null;
    }

    private static string KeyOf(string survey, int partsToCome) =>
        string.Create(CultureInfo.InvariantCulture, $"{survey}/{partsToCome}");
}
