using System.Collections.Concurrent;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Takes the dashboard's requests for a covariance to the threads that own the windows. Such a thread only takes a
/// snapshot between two records. The matrix is computed on the asker's side, so a request holds up no band.
/// </summary>
internal sealed class CovarianceRequests : ICovarianceSource
{
    private readonly ConcurrentDictionary<string, Inbox> _inboxes = [];

    public async Task<CovarianceView?> FetchAsync(string survey, string domain, CancellationToken cancellation)
    {
        if (!_inboxes.TryGetValue(survey, out var inbox))
        {
            return null;
        }

        var snapshot = await inbox.AskAsync(domain).WaitAsync(cancellation);
        return snapshot is null ? null : await Task.Run(snapshot.ToView, cancellation);
    }

    /// <summary>The survey's requests go to this inbox from now on.</summary>
    public Inbox Open(string survey) => _inboxes[survey] = new();

    /// <summary>One survey's waiting requests. Once it is closed, every request is answered with null.</summary>
    internal sealed class Inbox
    {
        private readonly ConcurrentQueue<(string Domain, TaskCompletionSource<WindowCovariance?> Answer)> _waiting =
            new();
        private readonly TaskCompletionSource<WindowCovariance?> _closed = NewAnswer();

        public Task<WindowCovariance?> AskAsync(string domain)
        {
            if (_closed.Task.IsCompleted)
            {
                return _closed.Task;
            }

            var answer = NewAnswer();
            _waiting.Enqueue((domain, answer));
            return Task.WhenAny(answer.Task, _closed.Task).Unwrap();
        }

        /// <summary>Call it on the thread that owns the stream.</summary>
        public void AnswerFrom(SurveyStream stream, DateTimeOffset now)
        {
            while (_waiting.TryDequeue(out var request))
            {
                request.Answer.SetResult(stream.Covariance(request.Domain, now));
            }
        }

        public void Close() => _closed.TrySetResult(null);

        private static TaskCompletionSource<WindowCovariance?> NewAnswer() =>
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
