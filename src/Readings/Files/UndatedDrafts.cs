namespace StreamSurvey.Readings;

/// <summary>Holds drafts in file order, from the first date like 01/02/2024 until one like 13/02/2024.</summary>
internal sealed class UndatedDrafts(int firstLine) : IDisposable
{
    private const int InMemory = 1 << 14;

    private readonly SpillFile<Draft> _spilled = new();
    private readonly List<Draft> _held = [];

    public int FirstLine => firstLine;

    public void Add(in Draft draft)
    {
        if (_held.Count == InMemory)
        {
            _spilled.Append(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_held));
            _held.Clear();
        }

        _held.Add(draft);
    }

    public IEnumerable<Draft> InFileOrder()
    {
        var batch = new Draft[Math.Min(_spilled.Count, InMemory)];
        for (var first = 0L; first < _spilled.Count; first += batch.Length)
        {
            _spilled.Read(first, batch);
            foreach (var draft in batch)
            {
                yield return draft;
            }
        }

        foreach (var draft in _held)
        {
            yield return draft;
        }
    }

    public void Dispose() => _spilled.Dispose();
}
