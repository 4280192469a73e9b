using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>One survey's part of the topics, as a restatement reads them. One thread.</summary>
internal interface IStoredPast : IDisposable
{
    /// <summary>Asks for the first offset that <c>sampled</c> still has.</summary>
    SampledOffset LogStart();

    /// <summary>The survey's records of <c>sampled</c>, from one offset up to, but not at, another.</summary>
    IEnumerable<SampledRecord> Log(SampledOffset from, SampledOffset until);

    /// <summary>Every record of <c>references</c>.</summary>
    IEnumerable<ReferenceRecord> References();

    /// <summary>The latest revision of each slot and period that starts in a span, retracted or not.</summary>
    IEnumerable<IRow> Rows(TimeRange starts);

    /// <summary>The final rows that the publisher would make of slots or periods that leave a window.</summary>
    IEnumerable<IRow> RowsOf(SurveyOutput finalisation);
}
