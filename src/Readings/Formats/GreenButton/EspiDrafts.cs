using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Turns a feed that has been read into drafts of the sampled meters.</summary>
internal sealed class EspiDrafts(EspiFeed feed, FileIntake intake)
{
    public const int SeriesPerMeter = 64;

    /// <summary>A later start, in the year 5138, is in milliseconds.</summary>
    private const long LastSecond = 100_000_000_000;

    private readonly EspiLinks _links = new(feed, intake.Report.Name);
    private readonly Dictionary<int, (string Path, List<EspiSeries> Series)> _meters = [];
    private readonly SortedSet<string> _skipped = new(StringComparer.Ordinal);
    private int? _fileMeter;

    private InputSettings Input => intake.Settings.Input;

    public void Add()
    {
        intake.Report.Understood("Green Button");
        intake.Report.MeterNoun = "series";
        var owners = feed.Blocks.ConvertAll(SeriesOf);
        ReportSkipped();
        foreach (var (series, reading, start, seconds) in Placed(owners).Where(placed => placed.Start >= 0))
        {
            series.Cover(start, seconds, reading.Value);
        }

        foreach (var (_, siblings) in _meters.Values)
        {
            siblings.ForEach(series => series.Compare(siblings, Input.Flow));
        }

        foreach (var (series, reading, start, seconds) in Placed(owners))
        {
            if (series.IsOutrankedAt(start, seconds))
            {
                intake.Report.Understood("skipped series that repeat another's energy");
            }
            else
            {
                Add(series, reading, start, seconds);
            }
        }
    }

    private void Add(EspiSeries series, in EspiReading reading, long start, int seconds)
    {
        var type = series.Type;
        if (start == EspiReading.Unreadable)
        {
            intake.Report.SetAside(Fault.InvalidTime, reading.Line, default);
            return;
        }

        var isEstimated = reading.HasQuality ? reading.IsEstimated : type.IsEstimated;
        var draft = new Draft
        {
            Meter = series.Meter,
            Channel = series.Channel,
            Stamp = Stamp.At(new UnixTime(start)),
            Edge = StampEdge.Start,
            Seconds = seconds,
            Value = type.Scale(series.IsNegatedExport ? Math.Abs(reading.Value) : reading.Value),
            Unit = type.Unit ?? intake.Rules.Unit,
            Status = isEstimated ? ReadingStatus.Estimated : ReadingStatus.Actual,
            Line = reading.Line,
        };
        if (double.IsInfinity(draft.Value))
        {
            intake.Report.SetAside(Fault.InvalidValue, reading.Line, default);
            draft.Value = double.NaN;
            draft.Status = ReadingStatus.Rejected;
        }

        if (series.IsNegatedExport)
        {
            intake.Report.Understood("export is written below zero");
        }
        else if (type.Direction == FlowDirection.Net && Input.Flow == Flow.Import)
        {
            if (draft.Value < 0)
            {
                throw new InputException(
                    $"{intake.Report.Name}, line {reading.Line}: this meter exports, and has only net readings, which "
                    + "cannot give its import. Set input.flow to net.");
            }

            intake.Report.Understood("net readings that are never below zero stand in for import");
        }

        intake.Add(draft);
    }

    /// <summary>The readings of the series that are wanted, with their starts and spans.</summary>
    private IEnumerable<(EspiSeries Series, EspiReading Reading, long Start, int Seconds)> Placed(
        List<EspiSeries?> owners)
    {
        var block = -1;
        var left = 0L;
        foreach (var reading in feed.Readings())
        {
            left = left == 0 ? feed.Blocks[++block].Count : left;
            left--;
            if (owners[block] is { Channel.IsSkipped: false } series)
            {
                var seconds = reading.Seconds > 0 ? reading.Seconds : series.Type.Seconds;
                var start = reading.Start > LastSecond ? reading.Start / 1000 : reading.Start;
                var isKnown = start is not (null or EspiReading.Unreadable) && (reading.Place == 0 || seconds > 0);
                var placed = isKnown ? start!.Value + ((long)reading.Place * seconds) : EspiReading.Unreadable;
                yield return (series, reading, placed, seconds);
            }
        }
    }

    /// <summary>Null where the block is not electricity of a sampled meter.</summary>
    private EspiSeries? SeriesOf(EspiEntry block)
    {
        var (path, point) = _links.UsagePointOf(block);
        if (point is { IsOtherService: true })
        {
            _skipped.Add("a ServiceCategory other than electricity");
            return null;
        }

        var meter = MeterOf(path, point, block);
        if (meter < 0)
        {
            return null;
        }

        var type = _links.TypeOf(block);
        if (type.Direction == FlowDirection.Other)
        {
            _skipped.Add(type.Name);
            return null;
        }

        if (type.Unit is null && Input.Unit is null)
        {
            throw Refusal(block, "no ReadingType gives this block's unit. Export the whole feed, or set input.unit.");
        }

        _meters.TryAdd(meter, (path, []));
        var (knownPath, siblings) = _meters[meter];
        if (knownPath != path)
        {
            throw Refusal(
                block,
                $"{UserText.Escape(knownPath)} and {UserText.Escape(path)} are both taken for the meter "
                + $"{UserText.Quote(intake.Roster[meter])}. Give such whole paths as the sample's ids.");
        }

        if (siblings.Find(series => series.Type == type) is { } known)
        {
            return known;
        }

        siblings.Add(new EspiSeries(meter, type, intake.Rules.Channels.Stated(type.Name, type.Direction)));
        return siblings.Count <= SeriesPerMeter ? siblings[^1] : throw Refusal(
            block, $"a meter has more than the limit of {SeriesPerMeter} ReadingTypes. Export fewer kinds of reading.");
    }

    /// <summary>The sample may know a UsagePoint by its path, by the id that ends the path, or by its title.</summary>
    private int MeterOf(string path, EspiEntry? point, EspiEntry block)
    {
        if (Input.MeterFrom == MeterSource.File)
        {
            return _fileMeter ??= FileMeter.Of(new Header([], [], intake));
        }

        string[] names = [.. ((string[])[path, EspiLinks.IdOf(path), point?.Title ?? ""]).Where(id => id.Length > 0)];
        if (names.Length == 0)
        {
            throw Refusal(
                block, "no UsagePoint says whose this block is. If the file's name does, set input.meterFrom to file.");
        }

        var sampled = Array.Find(names, id => intake.Meters.Find(id) >= 0);
        return intake.FindMeter(sampled ?? (path.Length > 0 ? EspiLinks.IdOf(path) : names[0]));
    }

    private void ReportSkipped()
    {
        if (_skipped.Count == 0)
        {
            return;
        }

        var skipped = $"readings with {UserText.Some(_skipped)}";
        intake.Report.Understood($"skipped {skipped}");
        if (_meters.Count == 0)
        {
            intake.Report.LacksHeader = true;
            throw new InputException(
                $"{intake.Report.Name}: the Green Button feed has only {skipped}. Export electricity by the interval, "
                + "in Wh or W (uom 72 or 38), and not as a register.");
        }
    }

    private InputException Refusal(EspiEntry block, string problem) =>
        new($"{intake.Report.Name}, line {block.Line}: {problem}");
}
