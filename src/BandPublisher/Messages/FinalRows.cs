using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Makes the final rows of a finalisation with no memory of earlier rows, as a restatement needs.</summary>
internal static class FinalRows
{
    /// <summary>None for any other output. They have no revision yet.</summary>
    public static IEnumerable<IRow> Of(Survey survey, SurveyOutput output)
    {
        if (output is PeriodFinalisation closing)
        {
            foreach (var (domain, period) in closing.Periods)
            {
                yield return PeriodRows.RowOf(survey, domain, period) with { Final = true };
            }
        }
        else if (output is Finalisation(var slots, var estimate, _))
        {
            for (var slot = slots.Start; slot < slots.End; slot++)
            {
                foreach (var domain in estimate.Domains)
                {
                    if (SlotRows.RowOf(survey, slot, estimate, domain, ExpectedCurve.Of(survey, domain)) is { } row)
                    {
                        yield return row with { Final = true };
                    }
                }
            }
        }
    }
}
