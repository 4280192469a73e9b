using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The readings of one file that were set aside for one fault.</summary>
internal sealed class SetAsideRows(Fault fault, string description)
{
    private const int LinesListed = 5;

    private readonly List<int> _lines = [];
    private long _count;
    private bool _hasMoreLines;

    public Fault Fault => fault;

    /// <summary>Whether the fault hides whose reading it was.</summary>
    public bool HidesMeter => fault == Fault.InvalidMeter || fault == Fault.InvalidJson || fault == Fault.NoMeterField;

    public void Add(int line)
    {
        _count++;
        if (!_hasMoreLines && !_lines.Contains(line))
        {
            _hasMoreLines = _lines.Count == LinesListed;
            _lines.Add(line);
        }
    }

    public override string ToString() =>
        $"Set aside {UserText.Number(_count)} as {fault.Reason} (line{(_lines.Count > 1 ? "s" : "")} "
        + $"{string.Join(", ", _lines.Take(LinesListed))}{(_hasMoreLines ? ", ..." : "")}). {description}";
}
