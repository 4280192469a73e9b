using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// A kind of user's rule, applied to one domain's window. A kind only says what it finds in a slot. This class adds the
/// rule's <c>for</c>, which it reads off the window's earlier slots, and so needs no state.
/// </summary>
internal abstract class Condition(AlertRule rule, Survey survey)
{
    protected AlertRule Rule => rule;

    protected Survey Survey => survey;

    public static Condition Of(AlertRule rule, DomainEstimate domain, Survey survey) => rule switch
    {
        { Anomaly: not null } => new AnomalyCondition(rule, domain, survey),
        { Change: not null } => new ChangeCondition(rule, domain, survey),
        { Forecast: not null } => new ForecastCondition(rule, domain, survey),
        _ => new LimitCondition(rule, domain, survey),
    };

    /// <summary>The earliest finding that would change the rule's state, if there is one.</summary>
    /// <param name="estimate">The window.</param>
    /// <param name="last">The rule's latest message, if it has one.</param>
    public Finding? Change(WindowEstimate estimate, AlertMessage? last)
    {
        var afterLast = last is null ? default : survey.Grid.SlotOf(last.Time) + 1;
        foreach (var slot in Revisited(estimate).Where(slot => slot >= afterLast).Append(estimate.End - 1))
        {
            if (At(slot) is { Fires: { } fires } found && fires != (last?.IsFiring ?? false)
                && (!fires || HasLasted(slot)))
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>The slots before the newest that late readings can still make change the state, in order.</summary>
    protected virtual IEnumerable<Slot> Revisited(WindowEstimate estimate) => [];

    /// <summary>Null for a slot that the window has no estimate of.</summary>
    protected abstract Finding? At(Slot slot);

    private bool HasLasted(Slot slot)
    {
        var slots = (int)Math.Ceiling(rule.For / survey.Interval);
        return Enumerable.Range(1, Math.Max(0, slots - 1)).All(back => At(slot - back)?.Fires == true);
    }
}
