using System.Buffers;
using System.Globalization;
using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Words the dead letters of readings that were valid when Ingest saw them.</summary>
internal sealed class DeadLetters(Survey survey, string feedTopic)
{
    public const string OffGrid = "offGrid";

    private readonly Roster _roster = survey.Roster;

    private static readonly ReadingEncoder Encoder = new();

    /// <summary>
    /// The original bytes are not in <c>sampled</c>, so the payload is the reading as it was understood.
    /// </summary>
    public DeadLetter For(in SampledReading sampled, string reason, ReadingFault fault, Slot? windowEnd, LateFate fate)
    {
        var reading = sampled.Reading;
        var time = reading.Start.ToDateTime();
        var window = windowEnd is { } end
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"the window ({survey.Grid.StartOf(end) - survey.Window:u} to {survey.Grid.StartOf(end):u})")
            : "the first window";
        var cause = reason switch
        {
            ReadingLedger.TooLate => $"lies before {window}. " + fate switch
            {
                LateFate.Counted => "It will count: its slot is about to be restated.",
                LateFate.Waiting => "It is kept, and counts only if its slot is restated, "
                    + "as happens once late readings carry 1% of a slot's weight.",
                _ => "Its slot cannot be restated. Widen the window, or raise the retention of the topic sampled.",
            },
            ReadingLedger.TooFarAhead => $"lies far from {window}, and no quorum followed it. Check the meter's clock.",
            ReadingLedger.NoRoomAhead =>
                $"lies ahead of {window}, and there is no room to hold more. Send backlogs in time order.",
            ReadingLedger.Implausible => $"is {fault.Finding}, so it is set aside. {fault.MeterRemedy}",
            _ when reading.IsRegister != survey.Input.Cumulative =>
                "was ingested before input.cumulative was edited. It is read again if the feed still has it.",
            _ => "does not fit the survey's present interval. Send it again on that grid.",
        };

        var payload = new ArrayBufferWriter<byte>();
        Encoder.Write(reading, JsonEncodedText.Encode(_roster[reading.Meter]), channel: default, payload);
        return new DeadLetter
        {
            Reason = reason,
            Message = string.Create(CultureInfo.InvariantCulture, $"The reading for {time:u} {cause}"),
            Topic = feedTopic,
            Partition = sampled.Origin.Partition,
            Offset = sampled.Origin.Offset,
            Survey = survey.Name,
        }.Carrying(payload.WrittenSpan);
    }
}
