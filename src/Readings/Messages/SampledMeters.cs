using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Every meter that any survey samples, and for each the surveys that do.</summary>
internal sealed class SampledMeters
{
    private readonly IdTable _ids;
    private readonly SurveyMeter[][] _members;

    /// <param name="surveys">With their indices, in the order in which to list a meter's surveys.</param>
    public SampledMeters(IEnumerable<(int Index, Survey Item)> surveys)
    {
        var members = new Dictionary<string, SurveyMeter[]>();
        foreach (var (index, survey) in surveys)
        {
            foreach (var (meter, id) in survey.Roster.Ids.Index())
            {
                members[id] = [.. members.GetValueOrDefault(id, []), new SurveyMeter(index, meter)];
            }
        }

        _ids = new IdTable([.. members.Keys], utf8: true);
        _members = [.. members.Values];
    }

    /// <summary>Empty for a meter in no sample.</summary>
    public ReadOnlySpan<SurveyMeter> Of(ReadOnlySpan<byte> id) => _ids.Find(id) is >= 0 and var at ? _members[at] : [];

    /// <summary>
    /// Those of the first sampled id that is the record's key, or any value in it. That shows a wrong
    /// <c>input.meter</c>, but is too weak to say whose reading it is.
    /// </summary>
    /// <param name="json">A valid object.</param>
    /// <param name="key">The Kafka key.</param>
    public ReadOnlySpan<SurveyMeter> MentionedIn(ReadOnlySpan<byte> json, ReadOnlySpan<byte> key)
    {
        var members = Of(key.Trim((byte)'"'));
        for (var reader = new Utf8JsonReader(json); members.IsEmpty && reader.Read();)
        {
            members = reader.TokenType is JsonTokenType.String or JsonTokenType.Number ? Of(reader.ValueSpan) : [];
        }

        return members;
    }
}

/// <summary>A survey's index, and a meter's place in its roster.</summary>
internal readonly record struct SurveyMeter(int Survey, int Meter);
