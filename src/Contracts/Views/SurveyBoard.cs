using System.Collections.Immutable;

namespace StreamSurvey.Contracts;

/// <summary>The latest view of each survey: the services post, and the dashboard reads. Thread-safe.</summary>
/// <param name="decorate">Applied to each posted view; the demo adds the true mean with it.</param>
internal sealed class SurveyBoard(Func<SurveyView, SurveyView>? decorate = null)
{
    private readonly Lock _gate = new();
    private ImmutableSortedDictionary<string, SurveyView> _views = ImmutableSortedDictionary.Create<string, SurveyView>(
        StringComparer.Ordinal);
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>By name.</summary>
    public IReadOnlyList<SurveyView> Surveys => [.. Volatile.Read(ref _views).Values];

    /// <summary>Completes at the next post. Take it before reading the views, so that no post is missed.</summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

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
            Volatile.Write(ref _views, _views.SetItem(view.Name, view));
            Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }
}
