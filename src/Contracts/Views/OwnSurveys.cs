using System.Collections.Concurrent;

namespace StreamSurvey.Contracts;

/// <summary>
/// What this process itself knows of each survey, whether or not the broker has taken it. The probes, the metrics and
/// the lists that name meters read it. Thread-safe.
/// </summary>
internal sealed class OwnSurveys
{
    private readonly ConcurrentDictionary<string, SurveyView> _views = [];
    private readonly ConcurrentDictionary<string, IReadOnlyList<string>> _refusedEdits = [];

    /// <summary>A process that only ingests has none.</summary>
    public IEnumerable<SurveyView> Surveys => _views.Select(entry => entry.Value);

    /// <summary>What is wrong with each survey's latest edit, if it was refused, as plain text.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> RefusedEdits => _refusedEdits;

    public SurveyView? Find(string name) => _views.GetValueOrDefault(name);

    public void Post(SurveyView view) => _views[view.Name] = view;

    /// <summary>Puts surveys in a state that has no band.</summary>
    public void Clear(IEnumerable<Survey> surveys, SurveyState state)
    {
        foreach (var survey in surveys)
        {
            Post(new() { Name = survey.Name, State = state });
        }
    }

    public void RefuseEdit(string survey, IReadOnlyList<string> problems) => _refusedEdits[survey] = problems;

    public void AcceptEdit(string survey) => _refusedEdits.TryRemove(survey, out _);
}
