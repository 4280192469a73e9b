using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>Puts a <see cref="MissingRow"/> wherever one request's stored rows lack a slot or period.</summary>
internal sealed class GapFiller
{
    /// <summary>A mistyped year would otherwise ask for millions of empty rows.</summary>
    private const int MostSlots = 1_000_000;

    private readonly SurveySettings _survey;
    private readonly HistoryQuery _query;
    private readonly IReadOnlyList<string> _domains;

    /// <summary>Each kind of row, with the one of them that holds a slot, if any does.</summary>
    private readonly (string? Period, Func<Slot, SlotRange?> Around)[] _kinds;

    /// <summary>For each kind, the first slot at which another may start.</summary>
    private readonly Slot[] _nextStarts;

    /// <summary>Where each series' last stored row ends. One from another interval or zone may reach further.</summary>
    private readonly Dictionary<(string Domain, string? Period), DateTime> _storedUntil = [];

    /// <param name="survey">The survey as it is now.</param>
    /// <param name="query">The span and the domains.</param>
    /// <param name="periods">The kinds of period, or null for slots.</param>
    public GapFiller(Survey survey, HistoryQuery query, IEnumerable<PeriodDefinition>? periods)
    {
        var zone = new DisplayZone(survey.TimeZone);
        _survey = survey;
        _query = query;
        _domains = query.Domains ?? survey.DomainNames;
        _kinds = periods is null
            ? [(null, slot => new(slot, slot + 1))]
            : [.. periods.Select(kind => ((string?)kind.Name, GridOf(kind)))];
        _nextStarts = new Slot[_kinds.Length];

        Func<Slot, SlotRange?> GridOf(PeriodDefinition kind) =>
            new PeriodGrid(kind, slot => zone.ToLocal(survey.Grid.StartOf(slot))).PeriodOf;
    }

    /// <summary>A span with no start begins at the first stored row, and one with no end stops at the last.</summary>
    /// <param name="stored">By time, and then by domain.</param>
    /// <param name="cancellation">Gives the request up.</param>
    /// <exception cref="InputException">The span is too long. This comes before any row.</exception>
    public async IAsyncEnumerable<IRow> FillAsync(
        IAsyncEnumerable<IRow> stored, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await using var rows = stored.GetAsyncEnumerator(cancellation);
        var next = await NextAsync();
        DateTime? end = _query.To == HistoryRequest.NoEnd ? null : _query.To;
        if ((_query.From == HistoryRequest.NoStart ? next?.Start : _query.From) is not { } start)
        {
            yield break;
        }

        if (((end ?? next?.Start) - start) / _survey.Interval > MostSlots)
        {
            throw new InputException(
                $"gaps=keep fills at most {UserText.Count(MostSlots, "slot")}. Bring 'from' and 'to' closer.");
        }

        var grid = _survey.Grid;
        var slot = grid.SlotOf(start > DateTime.UnixEpoch ? start : DateTime.UnixEpoch);
        slot += grid.StartOf(slot) < start ? 1 : 0;
        List<IRow> together = [];
        while (next is not null || grid.StartOf(slot) < end)
        {
            var time = next?.Start < grid.StartOf(slot) ? next.Start : grid.StartOf(slot);
            together.Clear();
            for (; next?.Start == time; next = await NextAsync())
            {
                together.Add(rows.Current);
                _storedUntil[(next.Domain, next.Period)] = next.End;
            }

            if (time == grid.StartOf(slot))
            {
                together.AddRange(MissingAt(slot++));
            }

            foreach (var row in together.OrderBy(row => row.Domain, StringComparer.Ordinal)
                .ThenBy(row => WithoutFigures(row).Period, StringComparer.Ordinal))
            {
                yield return row;
            }
        }

        async ValueTask<MissingRow?> NextAsync() => await rows.MoveNextAsync() ? WithoutFigures(rows.Current) : null;
    }

    private static MissingRow WithoutFigures(IRow row) => row switch
    {
        SlotMessage slot => new(slot.Survey, slot.Domain, null, slot.Time, slot.Time.AddSeconds(slot.IntervalSeconds)),
        PeriodMessage period => new(period.Survey, period.Domain, period.Period, period.Start, period.End),
        _ => (MissingRow)row,
    };

    /// <summary>The rows that should start with a slot, and that no stored one covers. Call it in time order.</summary>
    private IEnumerable<MissingRow> MissingAt(Slot slot)
    {
        var start = _survey.Grid.StartOf(slot);
        for (var index = 0; index < _kinds.Length; index++)
        {
            var (period, around) = _kinds[index];
            if (slot >= _nextStarts[index] && around(slot) is { } slots)
            {
                _nextStarts[index] = slots.End;
                foreach (var domain in slots.Start == slot ? _domains : [])
                {
                    if (_storedUntil.GetValueOrDefault((domain, period)) <= start)
                    {
                        yield return new(_survey.Name, domain, period, start, _survey.Grid.StartOf(slots.End));
                    }
                }
            }
        }
    }
}
