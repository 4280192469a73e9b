using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Reports;
using StreamSurvey.Results;
using static System.FormattableString;

namespace StreamSurvey.Cli;

/// <summary>The words and figures of a backtest, which the terminal and the page share.</summary>
internal sealed class BacktestTables(BacktestRecord record, IReadOnlyList<MonthlyLoad> months)
{
    private const string Absent = "-";

    private readonly Survey _survey = record.Survey;
    private readonly DisplayZone _zone = new(record.Survey.TimeZone);
    private readonly List<AlertSpell> _spells = record.Spells();

    public IEnumerable<(string Name, string Text)> Facts() =>
    [
        ("Survey", _survey.Name),
        ("Span", $"{Time(record.Start!.Value)} to {Time(record.End)}, in {_zone.Name}"),
        .. Learning().Select(sentence => ("Learning", sentence)),
        ("Messages", Messages()),
    ];

    public string Messages() =>
        $"a webhook would have had {UserText.Count(IncidentBook.NoticesOf(record.Alerts).Count, "message")}, "
        + $"for {UserText.Count(_spells.Count, "alert")}";

    /// <summary>Says how long the anomaly rules could raise no alert.</summary>
    public IEnumerable<string> Learning() =>
        from domain in record.LearningUntil
        group domain.Key by domain.Value into learners
        let verb = learners.Key < record.End ? "were learning" : "are still learning, and would be"
        select $"anomaly rules {verb} until {Time(learners.Key)}, for {UserText.Some(learners)}";

    public IEnumerable<StudyTable> Tables() =>
        new[] { Alerts(), Rules(), LoadStudy(), Warnings() }.Where(table => table.Rows.Length > 0);

    private static string Length(TimeSpan span) =>
        span.TotalHours < 72 ? Invariant($"{span.TotalHours:0.##} h") : Invariant($"{span.TotalDays:0.#} d");

    /// <summary>A figure, and its margin as a share of it.</summary>
    private static string[] Cells(Precise? figure, double unit = 1)
    {
        if (figure is null)
        {
            return [Absent, Absent];
        }

        var share = figure.Margin / Math.Abs(figure.Value);
        var value = figure.Value / unit;
        return [Figures.Number(value, value / 10), double.IsFinite(share) ? Invariant($"{share * 100:0.0}%") : Absent];
    }

    private StudyTable Alerts() => new(
        "Alerts",
        _spells.TrueForAll(spell => spell.IsResolved) ? "" : "A + marks an alert that was still firing at the end.",
        ["Fired", "Lasted", "Rule", "Domain", "Message"],
        Labels: 5,
        [
            .. _spells.Select(spell => new[]
            {
                Time(spell.Start),
                Length(spell.Length) + (spell.IsResolved ? "" : " +"),
                spell.Firing.Rule,
                spell.Firing.Domain,
                spell.Firing.Message,
            }),
        ]);

    private StudyTable Rules() => new(
        "Rules",
        "Days are the local dates on which a rule began to fire.",
        ["Rule", "Domain", "Fired", "Days", "In all", "Longest", "Of the span"],
        Labels: 2,
        [.. WatchedRules.Of(_survey).Where(rule => rule.Rule != AlertRule.StaleFeed).Select(RuleRow)]);

    private string[] RuleRow((string Domain, string Rule) key)
    {
        var spells = _spells.FindAll(spell => (spell.Firing.Domain, spell.Firing.Rule) == key);
        var total = TimeSpan.FromTicks(spells.Sum(spell => spell.Length.Ticks));
        return
        [
            key.Rule,
            key.Domain,
            Figures.Count(spells.Count),
            Figures.Count(spells.DistinctBy(spell => _zone.ToLocal(spell.Start).Date).Count()),
            spells.Count == 0 ? Absent : Length(total),
            spells.Count == 0 ? Absent : Length(spells.Max(spell => spell.Length)),
            spells.Count == 0 ? Absent : Figures.Percent(total / (record.End - record.Start!.Value)),
        ];
    }

    private StudyTable LoadStudy() => new(
        "Load study",
        $"Each ± is the precision of the figure before it, at {Figures.Percent(_survey.Confidence)} confidence. MWh is "
        + "the whole domain's energy; kWh and kW are per meter. The system peak is the whole population's. A month's "
        + "figures cover only its days with an estimate.",
        [
            "Month", "Domain", "Peak at", "Days", "MWh", "±", "Energy kWh", "±", "Peak kW", "±", "Load factor", "±",
            "kW at system peak", "±",
        ],
        Labels: 3,
        [.. months.Select(MonthRow)]);

    private string[] MonthRow(MonthlyLoad month) =>
    [
        month.Month.ToString("yyyy-MM", CultureInfo.InvariantCulture),
        month.Domain,
        _zone.ToLocal(month.PeakTime).ToString("ddd dd HH:mm", CultureInfo.InvariantCulture),
        Invariant($"{month.Covered.TotalDays:0.00}"),
        .. Cells(month.TotalEnergy, unit: 1000),
        .. Cells(month.Energy),
        .. Cells(month.Peak),
        .. Cells(month.LoadFactor),
        .. Cells(month.AtSystemPeak),
    ];

    private StudyTable Warnings() => new(
        "Warnings",
        "The times are the ends of the first and the last band with the warning.",
        ["From", "To", "Domain", "Warning"],
        Labels: 4,
        [
            .. record.Warnings.Select(warning =>
                new[]
                {
                    Time(warning.Value.First), Time(warning.Value.Last), warning.Key.Domain, warning.Value.Message,
                }),
        ]);

    private string Time(DateTime utc) =>
        _zone.ToLocal(utc).ToString("ddd yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
}
