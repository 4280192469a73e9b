using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Counts what became of one file's rows, and tells the user.</summary>
internal sealed class FileReport(InputFile file, Roster roster)
{
    private const int Examples = 5;

    private readonly List<string> _understood = [];
    private readonly List<string> _warnings = [];
    private readonly List<Pile> _setAside = [];
    private readonly List<string> _strangers = [];
    private readonly bool[] _matched = new bool[roster.Count];
    private int _meters;
    private long _used;
    private long _unsampled;
    private long _first = long.MaxValue;
    private long _end;
    private string? _zone;

    public string Name => file.Name;

    /// <summary>What holds one meter's id: a row, or a column.</summary>
    public string MeterNoun { get; set; } = "row";

    /// <summary>How the file is stored, where that says more than its encoding.</summary>
    public string? Form { get; set; }

    public static string Time(long unixSeconds) =>
        DateTime.UnixEpoch.AddTicks(unixSeconds * TimeSpan.TicksPerSecond).ToString("s", CultureInfo.InvariantCulture) + "Z";

    public void Understood(string fact)
    {
        if (!_understood.Contains(fact) && _understood.Count < 20)
        {
            _understood.Add(fact);
        }
    }

    public void Warn(string? warning)
    {
        if (warning is not null && !_warnings.Contains(warning))
        {
            _warnings.Add(warning);
        }
    }

    /// <param name="reading">It is in the spool.</param>
    /// <param name="zone">The zone that its time was read in, if it had no offset.</param>
    public void Used(in Reading reading, string? zone)
    {
        _used++;
        _meters += _matched[reading.Meter] ? 0 : 1;
        _matched[reading.Meter] = true;
        _first = Math.Min(_first, reading.Start.Seconds);
        _end = Math.Max(_end, reading.Start.Seconds + reading.Seconds);
        if (zone is not null)
        {
            _zone = zone;
        }
    }

    public void Unsampled(ReadOnlySpan<char> id)
    {
        if (_unsampled++ < 1000 && _strangers.Count < Examples && !_strangers.Contains(id.ToString()))
        {
            _strangers.Add(id.ToString());
        }
    }

    public void SetAside(Fault fault, int line, ReadOnlySpan<char> text)
    {
        var pile = PileOf(fault, line);
        pile.Description ??= fault.Describe(text);
    }

    /// <summary>For a fault that is found after the row's text is gone.</summary>
    public void SetAside(Fault fault, in Draft draft)
    {
        var pile = PileOf(fault, draft.Line);
        pile.Description ??= fault.Describe(
            fault.Field == Field.Time && draft.Stamp.Day is > -300_000 and < 2_900_000
                ? Time(draft.Stamp.Seconds).TrimEnd(draft.Stamp.Kind == StampKind.Utc ? ' ' : 'Z')
                : "");
    }

    /// <summary>Says so, with ids from both sides, if no sampled meter appears.</summary>
    public string? NoMatch() =>
        _used > 0 || _setAside.Exists(pile => !pile.BeforeMeter) ? null
        : _unsampled == 0 ? $"{Name}: there are no readings below the header."
        : $"{Name}: no sampled meter appears. The file has {UserText.Some(_strangers)}; the sample has {UserText.Some(roster.Ids)}. "
            + "Ids are compared as text, so check case and leading zeros, and that input.meter names the right column.";

    /// <summary>Where ids changed case, or a spreadsheet stripped leading zeros, only those meters drop out of the sample.</summary>
    public void WarnOfAlteredIds()
    {
        foreach (var stranger in _strangers)
        {
            if (Array.FindIndex(roster.Ids, id => id.Equals(stranger, StringComparison.OrdinalIgnoreCase)) is >= 0 and var meter
                && !_matched[meter])
            {
                Warn($"{UserText.Quote(stranger)} is not the sample's {UserText.Quote(roster[meter])}, since case counts.");
                break;
            }
        }

        if (!_strangers.Exists(id => id.All(char.IsAsciiDigit)) || _strangers.Exists(id => id is ['0', ..]))
        {
            return;
        }

        var padded = roster.Ids.Where(id => id is ['0', _, ..]).ToList();
        if (padded.Count > 0 && !roster.Ids.Where((id, meter) => id[0] == '0' && _matched[meter]).Any())
        {
            Warn($"no sampled id with a leading zero appears ({UserText.Some(padded)}). If the zeros were lost, export the ids as text.");
        }
    }

    /// <summary>Throws if the file's faults left nothing to use.</summary>
    public void ThrowIfUseless()
    {
        if (_used == 0 && _setAside.Exists(pile => pile.Fault != Fault.MissingValue && (_unsampled == 0 || !pile.BeforeMeter)))
        {
            throw new InputException([.. _setAside.Select(pile => $"{Name}: no reading can be used. {pile}")]);
        }
    }

    public void Write(TextWriter feedback)
    {
        var zone = _zone is null ? "" : $"; local times in {_zone}";
        var form = (Form ?? file.EncodingName) is { } known ? $"; {known}" : "";
        feedback.WriteLine($"{Name}: {string.Join("; ", _understood)}{zone}{form}.");
        feedback.WriteLine(
            $"  {UserText.Count(_used, "reading")} of {UserText.Number(_meters)} of {UserText.Count(roster.Count, "meter")}"
            + (_used > 0 ? $", from {Time(_first)} to {Time(_end)}" : "")
            + (_unsampled > 0 ? $"; skipped {UserText.Count(_unsampled, MeterNoun)} of meters outside the sample." : "."));
        foreach (var pile in _setAside)
        {
            feedback.WriteLine($"  {pile}");
        }

        foreach (var warning in _warnings)
        {
            feedback.WriteLine($"warning: {Name}: {warning}");
        }
    }

    private Pile PileOf(Fault fault, int line)
    {
        var index = 0;
        while (index < _setAside.Count && _setAside[index].Fault != fault)
        {
            index++;
        }

        if (index == _setAside.Count)
        {
            _setAside.Add(new Pile(fault));
        }

        _setAside[index].Add(line);
        return _setAside[index];
    }

    private sealed class Pile(Fault fault)
    {
        private readonly List<int> _lines = [];
        private long _count;
        private bool _moreLines;

        public Fault Fault => fault;

        /// <summary>Whether the fault hides whose reading it was.</summary>
        public bool BeforeMeter => fault == Fault.InvalidMeter || fault == Fault.InvalidJson || fault == Fault.NoMeterField;

        public string? Description { get; set; }

        public void Add(int line)
        {
            _count++;
            if (!_moreLines && !_lines.Contains(line))
            {
                _moreLines = _lines.Count == Examples;
                _lines.Add(line);
            }
        }

        public override string ToString() =>
            $"Set aside {UserText.Number(_count)} as {fault.Reason} (line{(_lines.Count > 1 ? "s" : "")} "
            + $"{string.Join(", ", _lines.Take(Examples))}{(_moreLines ? ", ..." : "")}). {Description}";
    }
}
