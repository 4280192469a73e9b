using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>One sample of a frame, and all that its survey must know of the population.</summary>
internal sealed class DrawnSample
{
    private const int MostListed = 20;

    public DrawnSample(Frame frame, DesignChoice choice, int n)
    {
        Frame = frame;
        Choice = choice;
        Domains = FramePlanner.Domains(frame, choice);
        Plan = FramePlanner.Plan(frame, choice, n);
        Members = Plan.Draw(choice.Seed);
    }

    /// <summary>A sample that is already selected.</summary>
    public DrawnSample(
        Frame frame, DesignChoice choice, IReadOnlyList<FrameDomain> domains, SamplingPlan plan, int[] members)
    {
        Frame = frame;
        Choice = choice;
        Domains = domains;
        Plan = plan;
        Members = members;
    }

    public Frame Frame { get; }

    public DesignChoice Choice { get; }

    public IReadOnlyList<FrameDomain> Domains { get; }

    public SamplingPlan Plan { get; }

    /// <summary>Indices in the frame, ascending.</summary>
    public int[] Members { get; }

    /// <summary>Labels such as Std and STD are different strata or domains, which is seldom what was meant.</summary>
    public IEnumerable<string> Warnings() =>
        from column in Choice.Columns.Distinct()
        from doubt in Lookalikes.In(Frame.Columns[column])
        select $"the column {UserText.Quote(column)} has {doubt.Text}";

    /// <summary>What a reader of the survey would want on record.</summary>
    public IEnumerable<string> Summary()
    {
        var certain = Members.Count(k => Plan.Probabilities[k] == 1);
        yield return $"Sample   {UserText.Number(Members.Length)} of {UserText.Count(Frame.Meters.Length, "meter")}, "
            + $"{UserText.Number(certain)} with certainty";
        yield return $"Design   {UserText.Plain(Choice.Description)}";
        yield return string.Create(CultureInfo.InvariantCulture, $"Seed     {Choice.Seed}");
        yield return string.Create(CultureInfo.InvariantCulture, $"dPi      {Plan.DPi.Values.Sum():N1}");
        if (Choice.Totals is { } totals)
        {
            var method = totals.IsRatio ? "in ratio" : "calibrated";
            yield return $"Weights  {method} to {UserText.Plain(Choices.Join(totals.Names, "and"))}";
        }

        foreach (var column in Choice.Groupings.Distinct())
        {
            var values = Frame.Columns[column];
            var sampled = Members.CountBy(k => values[k]).ToDictionary();
            var groups = values.Where(value => value.Length > 0)
                .CountBy(value => value)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .ToList();
            var label = column == Choice.Strata ? "Stratum " : "Domain  ";
            foreach (var (value, meters) in groups.Take(MostListed))
            {
                yield return $"{label} {UserText.Plain($"{column}={value}")}: "
                    + $"{UserText.Number(sampled.GetValueOrDefault(value))} of {UserText.Number(meters)}";
            }

            if (groups.Count > MostListed)
            {
                yield return $"{label} ... and {UserText.Number(groups.Count - MostListed)} more";
            }
        }
    }
}
