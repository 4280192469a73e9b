namespace StreamSurvey.Contracts;

/// <summary>The surveys that a process runs, as last loaded. The services look here for edits. Thread-safe.</summary>
internal sealed class SurveyCatalog(IReadOnlyList<Survey> surveys)
{
    private readonly Lock _gate = new();
    private volatile IReadOnlyList<Survey> _current = surveys;

    /// <summary>
    /// An edit makes this another list, in which the surveys that were not edited are the same objects.
    /// </summary>
    public IReadOnlyList<Survey> Current => _current;

    /// <summary>Puts a survey in the place of the one with its name.</summary>
    public void Replace(Survey edited)
    {
        lock (_gate)
        {
            _current = [.. _current.Select(survey => survey.Name == edited.Name ? edited : survey)];
        }
    }
}
