using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// The conditions on overdue readings that every survey watches. Null means that the window has nothing to judge.
/// </summary>
internal static class SilenceRules
{
    /// <summary>How far above the minimum the response must climb to resolve.</summary>
    private const double ResponseMargin = 0.02;

    /// <summary>The prompt meters are judged by themselves too, if there are so many.</summary>
    private const int FewestPrompt = 30;

    /// <summary>A domain is silent once so many meters are overdue, and no more than this share are left.</summary>
    private const int FewestSilent = 5;
    private const double SilentAt = 0.2;
    private const double HeardAgainAt = 0.5;

    private const int DomainsNamed = 5;

    /// <summary>Looks at the newest slot that has had time to fill up. A misread one has an alert of its own.</summary>
    public static Finding? LowResponse(Survey survey, WindowEstimate estimate)
    {
        var all = estimate.Domains[0];
        var index = all.ResponseRate.Count - 1 - Math.Min(survey.SettlingSlots, survey.WindowSlots - 1);
        if (index < 0 || all.Band.FirstSlot + index < estimate.MisreadUntil)
        {
            return null;
        }

        var due = all.Due;
        var ofAll = Math.Min(1, all.ResponseRate[index] + ((double)due.Awaited / Math.Max(1, due.Expected)));
        var ofPrompt = due.Awaited > 0 && due.Prompt >= FewestPrompt ? Left(due.PromptOverdue, due.Prompt) : 1;
        var (rate, minimum) = (Math.Min(ofAll, ofPrompt), survey.MinResponse);
        var who = ofPrompt < ofAll ? "prompt meters reported"
            : due.Awaited > 0 ? "sampled meters reported, or are not yet due"
            : "sampled meters reported";
        var verdict = Finding.Between(
            fires: rate < minimum, resolves: rate >= Math.Min(minimum + ResponseMargin, (1 + minimum) / 2));
        return new(verdict, all.Band.FirstSlot + index, () => new(
            Invariant($"{rate * 100:0.#}% of the {who}; the minimum is {minimum * 100:0.#}%."),
            new() { ["responseRate"] = rate, ["minResponse"] = minimum }));
    }

    /// <summary>A domain that is too small for an estimate never fires, since that would tell of its meters.</summary>
    public static Finding SilentDomain(Survey survey, DomainEstimate domain)
    {
        var due = domain.Due;
        var (overdue, meters) = due.PromptOverdue >= FewestSilent
            && Left(due.PromptOverdue, due.Prompt) < Left(due.Overdue, due.Expected)
                ? (due.PromptOverdue, due.Prompt)
                : (due.Overdue, due.Expected);
        var left = overdue < FewestSilent || due.Expected < survey.MinMeters ? 1 : Left(overdue, meters);
        var kind = meters == due.Expected ? "sampled" : "prompt";
        var slot = domain.Band.EndSlot - 1 - (left <= SilentAt ? survey.SettlingSlots : 0);
        return new(Finding.Between(left <= SilentAt, resolves: left >= HeardAgainAt), slot, () =>
            left <= SilentAt
                ? new(
                    Invariant($"{domain.Name} has gone silent: {overdue} of its {meters} {kind} meters are overdue."),
                    new() { ["overdueMeters"] = overdue, ["meters"] = meters })
                : new($"{domain.Name} is reporting again.", []));
    }

    /// <summary>It waits for <c>maxGap</c>, since readings that are only late often come within that.</summary>
    public static Finding? Blackout(Survey survey, WindowEstimate estimate)
    {
        if (estimate.Blackout is not { } blackout)
        {
            return new(false, estimate.End - 1, () => new("The meters of the blackout have reported.", []));
        }

        return estimate.End - blackout.Start < survey.SettlingSlots
            ? null
            : new(true, blackout.Start, () => Explain(blackout, survey, estimate.Domains[0]));
    }

    private static double Left(int overdue, int meters) => 1 - ((double)overdue / meters);

    private static Explanation Explain(BlackoutReport blackout, Survey survey, DomainEstimate all)
    {
        var figures = new Dictionary<string, double> { ["meters"] = blackout.Meters, ["share"] = blackout.Share };
        var shares = blackout.Domains.Take(DomainsNamed).Prepend((Name: "the population", blackout.Share))
            .Select(hit => Invariant($"{hit.Share * 100:0}% of {hit.Name}"));
        var others = blackout.Domains.Count - DomainsNamed;
        var start = survey.Grid.StartOf(blackout.Start);
        var message = Invariant($"{blackout.Meters} sampled meters have been silent since {start:u}. ")
            + $"The silence covers {string.Join(", ", shares)}"
            + (others > 0 ? $", and part of {UserText.Count(others, "more domain")}." : ".");
        if (all.Band.NewestAtStake * Megawatts.PerKwh(all.Band, survey) is var atStake && double.IsFinite(atStake))
        {
            figures["atStakeMw"] = atStake;
            message += $" If they have lost their power, {Megawatts.Amount(atStake)} is off.";
        }

        return new(message, figures);
    }
}
