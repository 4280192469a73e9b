using System.Text;

namespace StreamSurvey.Kafka;

/// <summary>
/// Puts all of a survey's records in one partition of a topic. Stored data depends on this, so it must never change.
/// </summary>
internal static class Placement
{
    public static int PartitionOf(string survey, int partitions) =>
        (int)((ulong)Hash(survey) * (uint)partitions >> 32);

    /// <summary>FNV-1a of the UTF-8 text. MurmurHash3's finaliser then spreads names that differ in a digit.</summary>
    public static uint Hash(string text)
    {
        var hash = 2166136261;
        foreach (var unit in Encoding.UTF8.GetBytes(text))
        {
            hash = (hash ^ unit) * 16777619;
        }

        hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
        hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
        return hash ^ (hash >> 16);
    }
}
