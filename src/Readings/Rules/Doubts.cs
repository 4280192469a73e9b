using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Doubts about input that is still used, which end as warnings of the result. It keeps the first of each code.
/// docs/input.md lists the codes.
/// </summary>
internal sealed class Doubts
{
    public const string AlteredIds = "alteredIds";
    public const string ConflictingRows = "conflictingRows";
    public const string DoubtfulInput = "doubtfulInput";
    public const string DoubtfulSpacing = "doubtfulSpacing";
    public const string DoubtfulStamp = "doubtfulStamp";
    public const string DoubtfulStatus = "doubtfulStatus";
    public const string DoubtfulUnit = "doubtfulUnit";
    public const string DoubtfulValues = "doubtfulValues";
    public const string MissingChannel = "missingChannel";
    public const string OtherValueColumn = "otherValueColumn";
    public const string RowsSetAside = "rowsSetAside";
    public const string SkippedFile = "skippedFile";

    private readonly List<Warning> _warnings = [];

    public int Count => _warnings.Count;

    public Warning this[int index] => _warnings[index];

    public void Add(Warning warning)
    {
        foreach (var held in _warnings)
        {
            if (held.Code == warning.Code)
            {
                return;
            }
        }

        _warnings.Add(warning);
    }

    public void Add(string code, string message) => Add(new Warning(code, message));

    public void Clear() => _warnings.Clear();
}
