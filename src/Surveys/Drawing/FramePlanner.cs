using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>
/// Applies a design to a frame, and refuses in the user's terms whatever the estimator could not take.
/// </summary>
internal static class FramePlanner
{
    private const int MostProblems = 50;

    /// <param name="frame">Holds the design's columns.</param>
    /// <param name="choice">The design.</param>
    /// <param name="n">The sample size; with an allocation, its total.</param>
    public static SamplingPlan Plan(Frame frame, DesignChoice choice, int n)
    {
        if (n > Limits.SampleSize)
        {
            throw new InputException(
                $"A sample may have up to {UserText.Number(Limits.SampleSize)} meters. Lower --n.");
        }

        var strata = choice.Strata is null ? null : frame.Columns[choice.Strata];
        if (strata is not null)
        {
            var cause = $"The column {UserText.Quote(choice.Strata)} is empty for";
            RefuseMeters(frame, k => strata[k].Length == 0, cause, "Give every meter a stratum.");
        }

        if (choice is { Floor: 0, Design: not SamplingDesign.Srs })
        {
            const string Remedy = "With no floor, such a meter could never be drawn. Use a --floor above 0.";
            RefuseMeters(frame, k => frame.Sizes[k] == 0, "The size is zero for", Remedy);
        }

        var plan = Checked(() => choice.Allocation is null
            ? SamplingPlan.Create(frame.Sizes, n, choice.Design, choice.Floor, strata)
            : SamplingPlan.CreateAllocated(frame.Sizes, strata!, choice.Allocation, choice.Design, choice.Floor));
        if (plan.LonelyStrata.Count == 0)
        {
            return plan;
        }

        if (strata is null)
        {
            throw new InputException($"With --n {n}, {LonelyStratum.Cause(null)}. Raise --n or --floor.");
        }

        var problems = plan.LonelyStrata.Take(MostProblems).Select(name =>
            $"With this allocation, {LonelyStratum.Cause(UserText.Quote(name))}. "
            + "Allocate more meters there, raise --floor, or merge strata.");
        throw new InputException([.. problems]);
    }

    /// <summary>
    /// Every value of the domain columns, with its meters. A meter whose cell is empty is in no domain of that column.
    /// </summary>
    /// <param name="frame">Holds the columns.</param>
    /// <param name="choice">Names them.</param>
    /// <param name="isWanted">Given a column and a value, says whether to keep it. A column may then have none.</param>
    public static List<FrameDomain> Domains(
        Frame frame, DesignChoice choice, Func<string, string, bool>? isWanted = null)
    {
        List<FrameDomain> domains = [];
        foreach (var column in choice.Domains)
        {
            var values = frame.Columns[column];
            var groups = Enumerable.Range(0, values.Length)
                .Where(k => values[k].Length > 0 && (isWanted is null || isWanted(column, values[k])))
                .ToLookup(k => values[k]);
            if ((groups.Count == 0 && isWanted is null) || domains.Count + groups.Count > Limits.Domains)
            {
                throw new InputException(
                    $"{(isWanted is null ? "--domain" : "domains")}: the column {UserText.Quote(column)} has "
                    + $"{UserText.Count(groups.Count, "value")}. "
                    + $"Choose columns with at least one each, and up to {Limits.Domains} in all.");
            }

            domains.AddRange(groups
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => new FrameDomain(column, group.Key, [.. group])));
        }

        return domains;
    }

    /// <summary>
    /// The statistics library refuses bad input with an <see cref="ArgumentException"/>, a line per problem.
    /// </summary>
    public static T Checked<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException refusal)
        {
            var problems = refusal.Message.Split('\n').Take(MostProblems);
            throw new InputException([.. problems.Select(problem => UserText.Plain(problem, longest: 400))]);
        }
    }

    private static void RefuseMeters(Frame frame, Func<int, bool> isFaulty, string cause, string remedy)
    {
        if (frame.Meters.Where((_, k) => isFaulty(k)).ToList() is [_, ..] meters)
        {
            throw new InputException(
                $"{cause} {UserText.Count(meters.Count, "meter")} of the frame: {UserText.Some(meters)}. {remedy}");
        }
    }
}

/// <summary>The meters of a frame, by ascending index, that share a value in a column.</summary>
internal sealed record FrameDomain(string Column, string Value, int[] Members)
{
    public string Name => DomainName.Of(Column, Value);
}
