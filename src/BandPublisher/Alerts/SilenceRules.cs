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

    /// <summary>
    /// Looks at the newest slot that has had time to fill up. A misread one has an alert of its own. A slot's response
    /// only grows, so a later one that is already full enough resolves the alert.
    /// </summary>
    /// <param name="survey">The survey.</param>
    /// <param name="estimate">The window.</param>
    /// <param name="last">The rule's latest message, if it has one.</param>
    public static Finding? LowResponse(Survey survey, WindowEstimate estimate, AlertMessage? last)
    {
        var all = estimate.Domains[0];
        var index = all.ResponseRate.Count - 1 - Math.Min(survey.SettlingSlots, survey.WindowSlots - 1);
        if (index < 0 || all.Band.FirstSlot + index < estimate.MisreadUntil
            || (last is { IsFiring: false } && survey.Grid.StartOf(all.Band.FirstSlot + index) < last.Time))
        {
            return null;
        }

        var (due, excused, minimum) = (all.Due, all.Quiet.ExcusedShare, survey.MinResponse);
        var enough = Math.Min(minimum + ResponseMargin, (1 + minimum) / 2);
        var awaited = (double)due.Awaited / Math.Max(1, due.Expected);
        if (last is { IsFiring: true })
        {
            index = Enumerable.Range(index, all.ResponseRate.Count - index)
                .FirstOrDefault(later => all.ResponseRate[later] + awaited >= enough, index);
        }

        var (ofAll, ofPrompt) = (Math.Min(1, all.ResponseRate[index] + awaited), PromptResponse(due));
        var rate = Math.Min(ofAll, ofPrompt);
        var who = ofPrompt < ofAll ? "prompt meters reported"
            : due.Awaited > 0 ? "sampled meters reported, or are not yet due"
            : "sampled meters reported";
        var verdict = Finding.Between(
            fires: rate < minimum && (ofAll + excused < minimum || PromptResponse(Unexcused(all)) < minimum),
            resolves: rate >= enough);

        // The slots that await uploads have a low response anyway, so they cannot show where the shortfall began.
        var first = index;
        while (verdict == true && due.Awaited == 0 && first > 0 && all.ResponseRate[first - 1] < minimum
            && all.Band.FirstSlot + first > estimate.MisreadUntil)
        {
            first--;
        }

        return new(verdict, all.Band.FirstSlot + index, () => new(
            Invariant($"{rate * 100:0.#}% of the {who}; the minimum is {minimum * 100:0.#}%."),
            new() { ["responseRate"] = rate, ["minResponse"] = minimum }))
        {
            Since = all.Band.FirstSlot + first,
        };
    }

    /// <summary>A domain that is too small for an estimate never fires, since that would tell of its meters.</summary>
    public static Finding SilentDomain(Survey survey, WindowEstimate estimate, DomainEstimate domain)
    {
        var due = domain.Due;
        var (silent, meters, left) = SilenceOf(due, survey);
        if (left > SilentAt || SilenceOf(Unexcused(domain), survey).Left > SilentAt)
        {
            return new(
                left >= HeardAgainAt ? false : null,
                estimate.End - 1,
                () => new($"{domain.Name} is reporting again.", []));
        }

        var kind = meters == due.Expected ? "sampled" : "prompt";
        var part = estimate.Blackout?.Domains.FirstOrDefault(hit => hit.Name == domain.Name)?.Part ?? double.NaN;
        var slot = Slot.Max(due.SilentSince, estimate.End - 1 - survey.SettlingSlots);
        return new(true, slot, () => WithLoadAtStake(
            Invariant($"{domain.Name} has gone silent: {silent} of its {meters} {kind} meters are overdue."),
            new() { ["overdueMeters"] = silent, ["meters"] = meters },
            part * MegawattsAtStake(survey, estimate)))
        {
            Since = due.SilentSince,
        };
    }

    /// <summary>It waits for <c>maxGap</c>, since readings that are only late often come within that.</summary>
    public static Finding? Blackout(Survey survey, WindowEstimate estimate)
    {
        if (estimate.Blackout is not { } blackout)
        {
            return new(false, estimate.End - 1, () => new("The meters of the blackout have reported.", []));
        }

        return blackout.IsPlanned || estimate.End - blackout.Start < survey.SettlingSlots
            ? null
            : new(true, blackout.Start, () => Explain(blackout, survey, estimate));
    }

    private static DueReadings Unexcused(DomainEstimate domain) =>
        domain.Quiet.ExcusedShare > 0 ? domain.Quiet.OthersDue : domain.Due;

    private static double PromptResponse(DueReadings due) =>
        due.Awaited > 0 && due.Prompt >= FewestPrompt ? Left(due.PromptOverdue, due.Prompt) : 1;

    /// <summary>Of all the meters or of the prompt ones, whichever have the smaller share left.</summary>
    private static (int Silent, int Meters, double Left) SilenceOf(DueReadings due, Survey survey)
    {
        var (silent, meters) = due.PromptSilent >= FewestSilent
            && Left(due.PromptSilent, due.Prompt) < Left(due.Silent, due.Expected)
                ? (due.PromptSilent, due.Prompt)
                : (due.Silent, due.Expected);
        return (silent, meters, silent < FewestSilent || due.Expected < survey.MinMeters ? 1 : Left(silent, meters));
    }

    private static double Left(int overdue, int meters) => 1 - ((double)overdue / meters);

    private static Explanation Explain(BlackoutReport blackout, Survey survey, WindowEstimate estimate)
    {
        var figures = new Dictionary<string, double> { ["meters"] = blackout.Meters, ["share"] = blackout.All.Share };
        var shares = blackout.Domains.Take(DomainsNamed).Prepend(blackout.All with { Name = "the population" })
            .Select(hit => Invariant($"{hit.Share * 100:0}% of {hit.Name}"));
        var others = blackout.Domains.Count - DomainsNamed;
        var start = survey.Grid.StartOf(blackout.Start);
        var message = Invariant($"{blackout.Meters} sampled meters have been silent since {start:u}. ")
            + $"The silence covers {string.Join(", ", shares)}"
            + (others > 0 ? $", and part of {UserText.Count(others, "more domain")}." : ".");
        return WithLoadAtStake(message, figures, blackout.All.Part * MegawattsAtStake(survey, estimate));
    }

    /// <summary>NaN if the newest slot has no estimate.</summary>
    private static double MegawattsAtStake(Survey survey, WindowEstimate estimate) =>
        estimate.Domains[0].Band is { NewestAtStake: not double.NaN } band
            ? band.NewestAtStake * Megawatts.PerKwh(band, estimate.End - 1, survey)
            : double.NaN;

    private static Explanation WithLoadAtStake(string message, Dictionary<string, double> figures, double megawatts) =>
        double.IsFinite(megawatts)
            ? new(
                $"{message} If they have lost their power, {Megawatts.Amount(megawatts)} is off.",
                new(figures) { ["atStakeMw"] = megawatts })
            : new(message, figures);
}
