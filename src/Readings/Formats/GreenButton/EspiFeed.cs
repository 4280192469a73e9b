using System.Globalization;
using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// A feed's entries, read in one pass. A block may come before the entries that say whose it is and in what unit, so
/// its readings wait in a temporary file.
/// </summary>
internal sealed class EspiFeed : IDisposable
{
    /// <summary>The most entries and runs of blocks that are kept.</summary>
    public const int EntryLimit = 500_000;

    /// <summary>The most characters in their links.</summary>
    public const int LinkCharacters = 64_000_000;

    private const int LinksPerEntry = 10_000;
    private const int ReadingsInMemory = 1 << 14;

    private readonly BoundedXml _xml;
    private readonly SpillFile<EspiReading> _spilled = new();
    private readonly List<EspiReading> _recent = [];
    private int _kept;
    private long _characters;

    public EspiFeed(BoundedXml xml)
    {
        _xml = xml;
        try
        {
            ReadEntries();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Whether anything in the XML is Green Button's.</summary>
    public bool IsEspi { get; private set; }

    public List<EspiEntry> UsagePoints { get; } = [];

    public List<EspiEntry> MeterReadings { get; } = [];

    public List<EspiEntry> ReadingTypes { get; } = [];

    /// <summary>The entries that hold readings, in order. Neighbours of one collection are joined.</summary>
    public List<EspiEntry> Blocks { get; } = [];

    /// <summary>Every reading in order, so that each of <see cref="Blocks"/> has the next so many.</summary>
    public IEnumerable<EspiReading> Readings()
    {
        var batch = new EspiReading[Math.Min(_spilled.Count, ReadingsInMemory)];
        for (var first = 0L; first < _spilled.Count; first += batch.Length)
        {
            _spilled.Read(first, batch);
            foreach (var reading in batch)
            {
                yield return reading;
            }
        }

        foreach (var reading in _recent)
        {
            yield return reading;
        }
    }

    public void Dispose() => _spilled.Dispose();

    private void ReadEntries()
    {
        // Blocks outside any entry, as in a bare IntervalBlock document, belong to this one.
        var loose = new EspiEntry();
        while (_xml.NextElement())
        {
            if (_xml.Name != "entry")
            {
                ReadResource(loose);
                continue;
            }

            Keep(loose);
            loose = new EspiEntry();
            var entry = new EspiEntry { Line = _xml.Line };
            for (var element = _xml.Enter(); _xml.NextWithin(element);)
            {
                ReadResource(entry);
            }

            Keep(entry);
        }

        Keep(loose);
    }

    private void ReadResource(EspiEntry entry)
    {
        switch (_xml.Name)
        {
            case "link" when _xml["href"] is { Length: <= TypedCell.Longest } href
                && entry.Related.Count < LinksPerEntry:
                entry.AddLink(_xml["rel"], href);
                break;
            case "title":
                entry.Title = _xml.Text(Limits.MeterIdLength).Trim();
                break;
            case "UsagePoint":
                entry.IsUsagePoint = true;
                break;
            case "ServiceCategory":
                entry.IsOtherService = Numbers().GetValueOrDefault("kind") != 0;
                break;
            case "MeterReading":
                entry.IsMeterReading = true;
                break;
            case "ReadingType":
                var type = EspiReadingType.Of(Numbers());
                entry.Type = entry.Type is null || entry.Type == type ? type : EspiReadingType.Conflicting;
                break;
            case "IntervalBlock":
                ReadBlock(entry);
                break;
            case var name:
                IsEspi |= name is "Customer" or "CustomerAccount" or "UsageSummary" or "ElectricPowerUsageSummary";
                break;
        }
    }

    private void ReadBlock(EspiEntry entry)
    {
        IsEspi = true;
        long? blockStart = null;
        var place = 0;
        for (var block = _xml.Enter(); _xml.NextChild(block);)
        {
            if (_xml.Name == "interval")
            {
                blockStart = Numbers().TryGetValue("start", out var start) ? start : null;
            }
            else if (_xml.Name == "IntervalReading")
            {
                var reading = ReadReading();
                reading = reading.Start is null ? reading with { Start = blockStart, Place = place } : reading;
                place++;
                entry.Count++;
                _recent.Add(reading);
                if (_recent.Count == ReadingsInMemory)
                {
                    _spilled.Append(CollectionsMarshal.AsSpan(_recent));
                    _recent.Clear();
                }
            }
        }
    }

    private EspiReading ReadReading()
    {
        var reading = new EspiReading { Line = _xml.Line, Value = double.NaN };
        for (var element = _xml.Enter(); _xml.NextWithin(element);)
        {
            switch (_xml.Name)
            {
                case "start":
                    reading.Start = Whole(_xml.Text()) ?? EspiReading.Unreadable;
                    break;
                case "duration":
                    reading.Seconds = Whole(_xml.Text()) is >= 0 and < int.MaxValue and var span
                        ? (int)span
                        : int.MaxValue;
                    break;
                case "value" when _xml.Text().Trim() is [_, ..] text:
                    reading.Value = Number(text) ?? double.PositiveInfinity;
                    break;
                case "quality":
                    reading.HasQuality = true;
                    reading.IsEstimated |= EspiReadingType.IsEstimate(Whole(_xml.Text()) ?? 0);
                    break;
            }
        }

        return reading;
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;

    private static long? Whole(string text) => Number(text) is { } number and > -1e15 and < 1e15 ? (long)number : null;

    /// <summary>The current element's children, by name. One that is empty is left out.</summary>
    private Dictionary<string, long> Numbers()
    {
        Dictionary<string, long> numbers = [];
        for (var element = _xml.Enter(); _xml.NextChild(element);)
        {
            var name = _xml.Name;
            if (_xml.Text().Trim() is [_, ..] text)
            {
                numbers[name] = Whole(text) ?? EspiReading.Unreadable;
            }
        }

        return numbers;
    }

    private void Keep(EspiEntry entry)
    {
        var before = _kept;
        void KeepIn(List<EspiEntry> entries, bool belongs)
        {
            if (belongs)
            {
                entries.Add(entry);
                _kept++;
            }
        }

        KeepIn(UsagePoints, entry.IsUsagePoint);
        KeepIn(MeterReadings, entry.IsMeterReading);
        KeepIn(ReadingTypes, entry.Type is not null);
        KeepIn(Blocks, entry.Count > 0 && !(Blocks.Count > 0 && Blocks[^1].TryJoin(entry)));
        if (_kept == before)
        {
            return;
        }

        IsEspi = true;
        _characters += entry.Characters;
        if (_kept > EntryLimit || _characters > LinkCharacters)
        {
            throw _xml.Refusal(
                $"the feed has more than the limit of {UserText.Number(EntryLimit)} entries, or of "
                + $"{UserText.Number(LinkCharacters)} characters in their links. Export fewer meters in each file.");
        }
    }
}
