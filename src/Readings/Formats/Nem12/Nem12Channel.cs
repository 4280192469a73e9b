using System.Globalization;

namespace StreamSurvey.Readings;

/// <summary>What a 200 record says of the days below it.</summary>
/// <param name="Template">Has the meter, channel, unit and span. Its meter is -1 where the days are of no use.</param>
/// <param name="Id">The meter's id, where that is outside the sample.</param>
/// <param name="Fault">Why its days are set aside, if they are.</param>
/// <param name="FaultText">The cell at fault.</param>
internal sealed record Nem12Channel(Draft Template, string? Id = null, Fault? Fault = null, string FaultText = "")
{
    private const int MinutesPerDay = 1440;

    /// <summary>The length of an NMI without its check digit.</summary>
    private const int NmiLength = 10;

    private static readonly Fault NoChannel = new(
        "invalidRecord",
        Field.None,
        "No valid 200 record above the day gives its meter, suffix and interval length. Export the file again.");

    public static Nem12Channel Unknown { get; } = new(new Draft { Meter = -1 }, Fault: NoChannel);

    public static Nem12Channel Of(DelimitedRows record, FileIntake intake)
    {
        string CellAt(int index) => index < record.Width ? Cell.Clean(record[index]).ToString() : "";

        var id = CellAt(1);
        var suffix = CellAt(4).ToUpperInvariant();
        if (id.Length == 0 || suffix.Length is 0 or > 4
            || !int.TryParse(CellAt(8), NumberStyles.None, CultureInfo.InvariantCulture, out var minutes)
            || minutes == 0 || MinutesPerDay % minutes != 0)
        {
            return Unknown;
        }

        var meter = intake.Meters.Find(id);
        meter = meter < 0 && id.Length == NmiLength + 1 ? intake.Meters.Find(id.AsSpan(0, NmiLength)) : meter;
        if (meter < 0)
        {
            return new Nem12Channel(new Draft { Meter = -1 }, id);
        }

        var unitText = CellAt(7);
        var unit = Unit.Parse(unitText.Length > 0 ? unitText.ToUpperInvariant() : intake.Settings.Input.Unit);
        var channel = intake.Rules.Channels.Stated(suffix, DirectionOf(suffix));
        if (channel.IsSkipped || (unit is null && DirectionOf(suffix) == FlowDirection.Other))
        {
            return new Nem12Channel(new Draft { Meter = -1 });
        }

        var template = new Draft
        {
            Meter = meter,
            Channel = channel,
            Unit = unit ?? default,
            Seconds = 60 * minutes,
            Edge = StampEdge.Start,
        };
        return new Nem12Channel(template, Fault: unit is null ? Readings.Fault.UnknownUnit : null, FaultText: unitText);
    }

    /// <summary>
    /// The other letters are reactive energy, voltage, or check meters that would count energy twice.
    /// </summary>
    private static FlowDirection DirectionOf(string suffix) => suffix[0] switch
    {
        'E' => FlowDirection.Import,
        'B' => FlowDirection.Export,
        _ => FlowDirection.Other,
    };
}
