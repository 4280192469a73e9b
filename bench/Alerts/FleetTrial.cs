using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Alerts;

/// <summary>One sample's half-hours, as a mixed fleet sends them, through the production window and rules.</summary>
/// <param name="Survey">The survey.</param>
/// <param name="First">The slot of the first row, which is a midnight.</param>
/// <param name="Rows">kWh by slot and sampled meter. NaN is never sent.</param>
internal sealed record FleetTrial(Survey Survey, Slot First, double[][] Rows)
{
    public const int Day = 48;

    /// <summary>Whether each meter sends yesterday's readings at once, at its own time from 02:00 to 06:00.</summary>
    public bool[] IsDaily { get; init; } = new bool[Survey.Sample.Count];

    /// <summary>The window as it reaches the last row, with just a quorum of that row's readings.</summary>
    public WindowEstimate FirstPublished()
    {
        var window = new SurveyWindow(Survey);
        var (reader, end) = (new SampledReader(Survey.Roster), First + Rows.Length);
        foreach (var record in Records(readingsInLast: 10))
        {
            reader.Read(record);
            foreach (var sampled in reader.Readings)
            {
                window.Ledger.TryPut(sampled, offset: default, reader.Marks);
            }

            window.Silence.Note(reader, UnixTime.MaxValue, hasBacklog: false);
            while (window.Ledger.FirstQuorate is { } next)
            {
                window.MoveTo(next.Slot + 1);
            }

            if (window.Ledger.End == end)
            {
                break;
            }
        }

        return window.Estimate();
    }

    /// <summary>Every change of an alert's state.</summary>
    public List<AlertMessage> Alerts()
    {
        var (book, alerts, never) = (new AlertBook(Survey, []), new List<AlertMessage>(), DateTimeOffset.MaxValue);
        var stream = new SurveyStream(Survey with { PublishEvery = TimeSpan.Zero }, new(), Judge, "feed", never);
        foreach (var (offset, record) in Records(readingsInLast: int.MaxValue).Index())
        {
            stream.Apply(record, new(offset), never, never);
        }

        return alerts;

        void Judge(SurveyOutput output) =>
            alerts.AddRange(output is Publication publication ? book.Judge(publication.Estimate, revision: 0) : []);
    }

    /// <summary>One for each row, with the uploads since the row before. The last row may take more.</summary>
    private IEnumerable<byte[]> Records(int readingsInLast)
    {
        var writer = new SampledWriter(Survey.Roster);
        var meters = Enumerable.Range(0, Survey.Sample.Count).ToArray();
        new Random(1).Shuffle(meters);
        for (var row = 0; row < Rows.Length; row++)
        {
            var today = row - (row % Day);
            var uploads = meters.Where(meter => IsDaily[meter] && today > 0 && row - today == 4 + (meter % 8))
                .SelectMany(meter => Enumerable.Range(today - Day, Day).Select(past => ReadingOf(meter, past)));
            var readings = uploads.Concat(meters.Where(meter => !IsDaily[meter]).Select(meter => ReadingOf(meter, row)))
                .Where(sampled => !double.IsNaN(sampled.Reading.Value));
            foreach (var part in readings.Chunk(row == Rows.Length - 1 ? readingsInLast : int.MaxValue))
            {
                yield return writer.Write([new(0, 0)], part);
            }
        }
    }

    private SampledReading ReadingOf(int meter, int row) =>
        new(new(meter, Survey.Grid.TimeOf(First + row), Survey.Grid.IntervalSeconds, Rows[row][meter]), default);
}
