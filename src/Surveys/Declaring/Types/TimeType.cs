using System.Globalization;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>An instant from 1970 on, in ISO 8601. It needs an offset, so that no other key can move it.</summary>
internal sealed class TimeType : KeyType<UnixTime>
{
    private static readonly string[] _formats =
        ["yyyy-MM-dd'T'HH:mm:ss'Z'", "yyyy-MM-dd'T'HH:mm:sszzz", "yyyy-MM-dd'T'HH:mm'Z'", "yyyy-MM-dd'T'HH:mmzzz"];

    public TimeType() => Example = "2013-07-01T00:00:00Z";

    public override string Description => "a time with an offset, from 1970 on";

    public override JsonObject Schema() => new()
    {
        ["type"] = "string",
        ["pattern"] = "^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2})?(Z|[+-][0-9]{2}:[0-9]{2})$",
    };

    protected override bool TryParse(Entry entry, out UnixTime value)
    {
        var culture = CultureInfo.InvariantCulture;
        var styles = DateTimeStyles.AssumeUniversal;
        var isValid = DateTimeOffset.TryParseExact(entry.Text, _formats, culture, styles, out var time)
            && time >= DateTimeOffset.UnixEpoch;
        value = isValid ? UnixTime.Of(time.UtcDateTime) : default;
        return isValid;
    }
}
