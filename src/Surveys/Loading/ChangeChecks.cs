using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Checks that the changes, with the waves, give each supply one history and each id one supply.</summary>
internal sealed class ChangeChecks
{
    private readonly ChangesFile _file;

    /// <summary>Each id's own change.</summary>
    private readonly Dictionary<string, ChangeRow> _changeOf = [];

    /// <summary>The exchange that brought in each replacement.</summary>
    private readonly Dictionary<string, ChangeRow> _arrivalOf = [];

    /// <summary>The first id of the supply, for each id that a change names. An id in a cycle has none.</summary>
    private readonly Dictionary<string, string> _firstIdOf = [];

    private ChangeChecks(ChangesFile file) => _file = file;

    /// <summary>The changes by time and then meter, so that the order of the rows changes no result.</summary>
    public static IReadOnlyList<MeterChange> Check(ChangesFile file, IReadOnlyList<Wave> waves)
    {
        var checks = new ChangeChecks(file);
        file.Rows.ForEach(checks.Index);
        checks.FollowExchanges();
        if (file.IsAllRead)
        {
            checks.RefuseUnknownMeters(waves);
            foreach (var wave in waves)
            {
                checks.CheckReplacements(wave);
            }
        }

        var changes = checks._changeOf.Values.Select(row => row.Change);
        return [.. changes.OrderBy(change => change.From).ThenBy(change => change.Meter, StringComparer.Ordinal)];
    }

    private static string NameOf(Wave wave) =>
        wave.From == UnixTime.Epoch ? "the first wave" : $"the wave from {wave.From}";

    private void Index(ChangeRow row)
    {
        var change = row.Change;
        if (_changeOf.TryGetValue(change.Meter, out var first))
        {
            _file.Refuse(
                row,
                $"meter {UserText.Quote(change.Meter)} has a change on line {first.Line} already. "
                + "Keep one. After an exchange, give later changes under the new id.");
        }
        else if (change.Replacement is { } replacement && !_arrivalOf.TryAdd(replacement, row))
        {
            _file.Refuse(
                row,
                $"{UserText.Quote(replacement)} replaces another meter on line {_arrivalOf[replacement].Line}. "
                + "An id can stand for only one supply.");
        }
        else
        {
            _changeOf.Add(change.Meter, row);
        }
    }

    /// <summary>Walks each supply's ids from its first. The rows that no walk reaches form cycles.</summary>
    private void FollowExchanges()
    {
        foreach (var firstId in _changeOf.Keys.Where(id => !_arrivalOf.ContainsKey(id)))
        {
            for (var id = firstId; id is not null; id = _changeOf.GetValueOrDefault(id)?.Change.Replacement)
            {
                _firstIdOf.Add(id, firstId);
            }
        }

        foreach (var (id, row) in _changeOf)
        {
            if (!_firstIdOf.ContainsKey(id))
            {
                _file.Refuse(
                    row, $"the exchanges of {UserText.Quote(id)} lead back to that id. A replacement needs a new id.");
            }
            else if (_arrivalOf.TryGetValue(id, out var arrival) && row.Change.From <= arrival.Change.From)
            {
                _file.Refuse(
                    row,
                    $"{UserText.Quote(id)} begins to report at {arrival.Change.From}, on line {arrival.Line}, "
                    + "so its own change must come later. Correct one of the times.");
            }
        }
    }

    private void RefuseUnknownMeters(IReadOnlyList<Wave> waves)
    {
        var sampled = waves.SelectMany(wave => wave.Sample.Meters).Where(_changeOf.ContainsKey).ToHashSet();
        foreach (var (id, row) in _changeOf)
        {
            if (!sampled.Contains(id) && !_arrivalOf.ContainsKey(id))
            {
                _file.Refuse(
                    row,
                    $"meter {UserText.Quote(id)} is in no wave's sample, and replaces no meter. "
                    + "Correct the id, or remove the row.");
            }
        }
    }

    /// <summary>A wave may list a supply under any one id that the supply has had by the wave's start.</summary>
    private void CheckReplacements(Wave wave)
    {
        Dictionary<string, string> listedAs = [];
        foreach (var id in wave.Sample.Meters)
        {
            if (!_firstIdOf.TryGetValue(id, out var supply))
            {
                continue;
            }

            var arrival = _arrivalOf.GetValueOrDefault(id);
            if (arrival?.Change.From > wave.From)
            {
                _file.Refuse(
                    arrival,
                    $"the replacement {UserText.Quote(id)} is sampled in {NameOf(wave)}, before this exchange, "
                    + "so it is another supply. Correct the id or the time.");
            }
            else if (!listedAs.TryAdd(supply, id) && listedAs[supply] != id)
            {
                _file.Refuse(
                    arrival ?? _arrivalOf[listedAs[supply]],
                    $"{UserText.Quote(listedAs[supply])} and {UserText.Quote(id)} are one supply, "
                    + $"and {NameOf(wave)} lists both. Keep one in its sample, or correct the id here.");
            }
        }
    }
}
