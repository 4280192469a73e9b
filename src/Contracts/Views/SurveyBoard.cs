using System.Collections.Immutable;

namespace StreamSurvey.Contracts;

/// <summary>The latest view of each survey: the services post, and the dashboard reads. Thread-safe.</summary>
/// <param name="decorate">Applied to each posted view; the demo adds the true mean with it.</param>
internal sealed class SurveyBoard(Func<SurveyView, SurveyView>? decorate = null)
{
    private readonly Lock _gate = new();
    private ImmutableSortedDictionary<string, SurveyView> _views = ImmutableSortedDictionary.Create<string, SurveyView>(
        StringComparer.Ordinal);
    private ImmutableDictionary<string, IReadOnlyList<string>> _refusedEdits = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>By name.</summary>
    public IReadOnlyList<SurveyView> Surveys => [.. Volatile.Read(ref _views).Values];

    /// <summary>Completes at the next post. Take it before reading the views, so that no post is missed.</summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

    /// <summary>The surveys whose latest edit was refused. A process that only ingests has no view of them.</summary>
    public IEnumerable<string> WithRefusedEdit => Volatile.Read(ref _refusedEdits).Keys;

    public SurveyView? Find(string name) => Volatile.Read(ref _views).GetValueOrDefault(name);

    /// <summary>Shows surveys in a state that has no band.</summary>
    public void Clear(IEnumerable<Survey> surveys, SurveyState state)
    {
        foreach (var survey in surveys)
        {
            Post(new() { Name = survey.Name, TimeZone = survey.TimeZone, State = state });
        }
    }

    public void Post(SurveyView view)
    {
        view = decorate?.Invoke(view) ?? view;
        lock (_gate)
        {
            Show(view);
        }
    }

    /// <summary>Marks the survey's present view, and every later one, until it is called with no problems.</summary>
    /// <param name="survey">The name of the survey that runs on.</param>
    /// <param name="problems">What is wrong with the edit, as plain text. Null or none clears the mark.</param>
    public void RefuseEdit(string survey, IReadOnlyList<string>? problems)
    {
        lock (_gate)
        {
            Volatile.Write(
                ref _refusedEdits,
                problems is [_, ..] ? _refusedEdits.SetItem(survey, [.. problems]) : _refusedEdits.Remove(survey));
            if (Find(survey) is { } view)
            {
                Show(view);
            }
        }
    }

    /// <summary>The caller holds the gate.</summary>
    private void Show(SurveyView view)
    {
        var problems = _refusedEdits.GetValueOrDefault(view.Name);
        var marked = ReferenceEquals(problems, view.RefusedEdit) ? view : view with { RefusedEdit = problems };
        Volatile.Write(ref _views, _views.SetItem(view.Name, marked));
        Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }
}
