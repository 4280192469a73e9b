using System.Collections.Immutable;

namespace StreamSurvey.Contracts;

/// <summary>What the topics say of each survey at present, for the page and the API. Thread-safe.</summary>
/// <param name="decorate">Applied to each view; the demo adds the true mean with it.</param>
internal sealed class SurveyBoard(Func<SurveyView, SurveyView>? decorate = null)
{
    private readonly Lock _gate = new();
    private ImmutableSortedDictionary<string, Lazy<SurveyView>> _views =
        ImmutableSortedDictionary.Create<string, Lazy<SurveyView>>(StringComparer.Ordinal);
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>By name.</summary>
    public IReadOnlyList<SurveyView> Surveys => [.. Volatile.Read(ref _views).Values.Select(view => view.Value)];

    /// <summary>Completes at the next post. Take it before reading the views, so that no post is missed.</summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

    public SurveyView? Find(string name) => Volatile.Read(ref _views).GetValueOrDefault(name)?.Value;

    public void Post(SurveyView view) => Post(view.Name, () => view);

    /// <summary>Posts a view that is made only if someone looks at it.</summary>
    public void Post(string name, Func<SurveyView> make)
    {
        lock (_gate)
        {
            Volatile.Write(ref _views, _views.SetItem(name, new(() => decorate is null ? make() : decorate(make()))));
            Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }
}
