using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>All of a roster's spans, as they are stored in tags.</summary>
internal sealed class RosterList
{
    /// <summary>Packed, so many fit beside the largest record under a broker's default size limit.</summary>
    public const int SpansPerPart = 8192;

    private const int SpanBytes = 4 * sizeof(long);

    private readonly MeterSpan[] _spans;

    public RosterList(IEnumerable<MeterSpan[]> meters)
    {
        _spans =
        [
            .. meters.SelectMany(spans => spans).OrderBy(span => (span.Wave, span.Arrival, span.Until, span.Meter)),
        ];
        Hash = HashOf(MemoryMarshal.AsBytes(_spans.AsSpan()));
    }

    /// <summary>Names the list. Two rosters that need the same readings have the same hash.</summary>
    public string Hash { get; }

    public int PartCount => (_spans.Length + SpansPerPart - 1) / SpansPerPart;

    /// <summary>The spans in parts that are in order. Null unless they make up the list with this hash.</summary>
    public static MeterSpan[]? Unpack(string hash, IEnumerable<RosterPart> parts)
    {
        using var whole = new MemoryStream();
        var buffer = new byte[SpansPerPart * SpanBytes];
        foreach (var part in parts)
        {
            if (!BrotliDecoder.TryDecompress(part.Spans, buffer, out var length))
            {
                return null;
            }

            whole.Write(buffer, 0, length);
        }

        var bytes = whole.ToArray();
        return HashOf(bytes) == hash ? MemoryMarshal.Cast<byte, MeterSpan>(bytes).ToArray() : null;
    }

    public RosterPart Part(int index)
    {
        var first = index * SpansPerPart;
        using var packed = new MemoryStream();
        using (var packer = new BrotliStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(MemoryMarshal.AsBytes(_spans.AsSpan(first, Math.Min(SpansPerPart, _spans.Length - first))));
        }

        return new(index, PartCount, packed.ToArray());
    }

    private static string HashOf(ReadOnlySpan<byte> spans) => Convert.ToHexStringLower(SHA256.HashData(spans), 0, 8);
}

/// <summary>Gathers the lists of earlier rosters from their tags, in any order.</summary>
internal sealed class RosterLists
{
    private readonly Dictionary<string, SortedDictionary<int, RosterPart>> _parts = [];
    private readonly Dictionary<string, MeterSpan[]> _whole = [];

    public void Add(RosterTag? tag)
    {
        if (tag is not { Roster: { } hash, List: { Version: RosterPart.CurrentVersion } part }
            || _whole.ContainsKey(hash))
        {
            return;
        }

        _parts.TryAdd(hash, []);
        var parts = _parts[hash];
        parts[part.Index] = part;
        if (parts.Count >= part.Count && RosterList.Unpack(hash, parts.Values) is { } spans)
        {
            _whole[hash] = spans;
            _parts.Remove(hash);
        }
    }

    /// <summary>Null if a part of that list is missing or damaged.</summary>
    public MeterSpan[]? Find(string hash) => _whole.GetValueOrDefault(hash);
}
