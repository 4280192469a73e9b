using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;

namespace StreamSurvey.Cli;

/// <summary>One value of the option <c>--loss</c>.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Loss">Null for none.</param>
internal sealed record StudyLoss(string Name, ReadingLoss? Loss)
{
    public const string Forms = "none, readings=RATE, meter-days=RATE, newest=RATE, by-size=RATE or by-habit=RATE";

    /// <summary>Reads <c>KIND=RATE</c> or, for all kinds but single readings, <c>KIND=RATE:SPAN</c>.</summary>
    public static StudyLoss Parse(string text, SlotGrid grid)
    {
        if (text == StudyCase.NoLoss)
        {
            return new StudyLoss(text, null);
        }

        InputException Refusal(string remedy) => new($"--loss: {UserText.Quote(text)} {remedy}");
        var parts = text.Split(['=', ':'], 3);
        var (kind, span) = parts switch
        {
            ["readings", _] => (LossKind.Readings, TimeSpan.Zero),
            ["meter-days", _, ..] => (LossKind.Outages, TimeSpan.FromDays(1)),
            ["newest", _, ..] => (LossKind.Newest, TimeSpan.FromHours(6)),
            ["by-size", _, ..] => (LossKind.OutagesBySize, TimeSpan.FromDays(1)),
            ["by-habit", _, ..] => (LossKind.ByHabit, TimeSpan.FromDays(2)),
            _ => throw Refusal($"is not a loss. Write {Forms}."),
        };
        if (!double.TryParse(parts[1], NumberStyles.Float, CultureInfo.InvariantCulture, out var rate)
            || rate is not (>= 0 and < 1))
        {
            throw Refusal("needs a rate from 0 up to but not including 1, such as 0.1 for 10%.");
        }

        if (parts is [_, _, var stated] && (!Durations.TryParse(stated, out span) || grid.SlotsIn(span) < 1))
        {
            throw Refusal("needs a span of at least one slot after the colon, such as 6h.");
        }

        return new StudyLoss(text, new ReadingLoss(kind, rate, Math.Max(1, grid.SlotsIn(span))));
    }
}
