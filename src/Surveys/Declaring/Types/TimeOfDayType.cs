using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>A time on the clock, as the span since midnight. <c>24:00</c> is the end of the day.</summary>
internal sealed class TimeOfDayType : KeyType<TimeSpan>
{
    public override string Description => "a time of day from 00:00 to 24:00";

    public override JsonObject Schema() => new()
    {
        ["type"] = "string",
        ["pattern"] = "^(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)$",
    };

    protected override bool TryParse(Entry entry, out TimeSpan value)
    {
        value = TimeSpan.FromDays(1);
        return entry.Text == "24:00"
            || TimeSpan.TryParseExact(entry.Text, @"h\:mm", CultureInfo.InvariantCulture, out value);
    }
}
