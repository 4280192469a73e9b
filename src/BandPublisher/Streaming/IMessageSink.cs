using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Where a survey's messages go.</summary>
internal interface IMessageSink
{
    void Send(DomainView domain, Publication source);

    void Send(SlotMessage row, Bookmark source);

    void Send(PeriodMessage row, Bookmark source);

    void Send(AlertMessage alert);

    void Send(DeadLetter letter);

    void Send(string survey, Snapshot snapshot);
}
