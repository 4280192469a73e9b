namespace StreamSurvey.Statistics;

/// <summary>A set of the ring's places, in no order.</summary>
internal sealed class PlaceSet(int places)
{
    private readonly bool[] _isMember = new bool[places];
    private readonly int[] _members = new int[places];
    private int _count;

    public ReadOnlySpan<int> Members => _members.AsSpan(0, _count);

    public bool Contains(int position) => _isMember[position];

    public void Add(int position)
    {
        if (!_isMember[position])
        {
            _isMember[position] = true;
            _members[_count++] = position;
        }
    }

    public void Clear()
    {
        foreach (int position in Members)
        {
            _isMember[position] = false;
        }

        _count = 0;
    }
}
