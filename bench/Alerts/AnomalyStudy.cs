using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Alerts;

/// <summary>
/// Plants drops in a survey's real slots, and counts how many the baseline catches. Scaling all of a slot's readings
/// scales its mean and standard error alike, so the readings are estimated only once.
/// </summary>
internal sealed class AnomalyStudy
{
    private const double Threshold = 4.5;

    /// <summary>Drops are planted after so many days, which is 1 March in a calendar year.</summary>
    private const int FirstDay = 59;

    /// <summary>How many quiet spans of each length are tried.</summary>
    private const int Spans = 300;

    private readonly Dictionary<long, SlotLoad> _loads = [];
    private readonly LoadBaseline _baseline;
    private readonly LocalCalendar _calendar;
    private readonly int _day;

    private AnomalyStudy(Survey survey, string[] files)
    {
        _calendar = new(survey);
        _day = _calendar.SlotsPerDay;
        _baseline = new(_calendar, Threshold);
        var record = new BacktestRecord(survey, Take, finalPeriod: _ => { });
        using var readings = ReadingFiles.Read(survey, survey.Roster, files, TimeProvider.System, TextWriter.Null);
        new Replay(survey, record).Run(readings.InTimeOrder(), advance: _ => { });
        record.Finish();

        void Take(SlotMessage row)
        {
            if (row.Domain == DomainDefinition.All)
            {
                var slot = survey.Grid.SlotOf(row.Time).Number;
                _loads[slot] = new(row.Mean, row.StandardError, row.ResponseRate, row.Wave);
                _baseline.Set(slot, _loads[slot]);
            }
        }
    }

    public static void Run(int trials, string surveyPath, string[] files)
    {
        var survey = SurveyLoader.Load(surveyPath, ["window=1d", "replicates=200", "alerts=[]"]);
        new AnomalyStudy(survey, files).Report(trials);
    }

    private void Report(int trials)
    {
        var random = new Random(1);
        var first = _loads.Keys.Min() + (FirstDay * _day);
        var last = _loads.Keys.Max() - (8 * _day);
        var onsets = Enumerable.Range(0, trials).Select(_ => random.NextInt64(first, last)).Order().ToList();
        var hours = _day / 8;
        foreach (var drop in new[] { 0.15, 0.2, 0.3 })
        {
            Show($"sudden {drop:0%}, caught in its first slot", onset => Changes(onset, [drop], 1).Count > 0);
        }

        double[] ramp = [.. Enumerable.Range(1, hours).Select(step => 0.3 * step / hours)];
        Show("a fall to 30% over three hours, caught within them", onset => Changes(onset, ramp, hours).Count > 0);

        double[] outage = [.. Enumerable.Repeat(0.3, hours)];
        Show(
            "30% for three hours, fired and resolved once in six",
            onset => Changes(onset, outage, 2 * hours).Count == 2);
        Show("the same, with a new alert at that time a day or a week later", onset => Echoes(onset, outage));

        foreach (var length in new[] { _day / 4, 3 * _day, 14 * _day })
        {
            var outcomes = Enumerable.Range(0, Spans)
                .Select(_ => AfterSpan(random.NextInt64(first, last - length), length, hours))
                .ToList();
            Console.WriteLine(
                $"after a quiet span of {(double)length / _day} days: a false alert in two days "
                + $"{outcomes.Average(each => each.Fires ? 1 : 0):0.0%}, 30% for three hours caught "
                + $"{outcomes.Average(each => each.Catches ? 1 : 0):0.0%}");
        }

        void Show(string scenario, Func<long, bool> trial) =>
            Console.WriteLine($"{scenario,-62} {(double)onsets.Count(trial) / trials,6:0.0%}");
    }

    /// <summary>Whether the real load fires in the two days after a span, and whether a drop at its end does.</summary>
    private (bool Fires, bool Catches) AfterSpan(long start, int length, int dropSlots)
    {
        var end = start + length;
        var baseline = new LoadBaseline(
            _calendar, Threshold, slot => slot >= start && slot < end ? QuietKind.Span : QuietKind.None);
        for (var slot = end - (LoadBaseline.MemoryDays * _day); slot < end + (2 * _day); slot++)
        {
            baseline.Set(slot, Dropped(slot, 0));
        }

        var fires = FiresWithin(2 * _day);
        for (var slot = end; slot < end + dropSlots; slot++)
        {
            baseline.Set(slot, Dropped(slot, 0.3));
        }

        return (fires, FiresWithin(dropSlots));

        bool FiresWithin(int slots) =>
            Enumerable.Range(0, slots).Any(step => baseline.At(end + step).Phase == BaselinePhase.Anomalous);
    }

    private bool Echoes(long onset, double[] drops)
    {
        var later = Enumerable.Range(0, 2 * drops.Length)
            .SelectMany(step => new[] { onset + _day + step, onset + (7 * _day) + step })
            .Where(slot => !IsOn(slot))
            .ToList();
        return With(onset, drops, () => later.Exists(IsOn));
    }

    /// <summary>The slots in which the state changes. A drop that falls into a real anomaly counts as missed.</summary>
    private List<long> Changes(long onset, double[] drops, int slots) => IsOn(onset - 1) ? [] : With(onset, drops, () =>
        Enumerable.Range(0, slots).Select(step => onset + step).Where(slot => IsOn(slot) != IsOn(slot - 1)).ToList());

    private bool IsOn(long slot) => _baseline.At(slot).Phase is BaselinePhase.Anomalous or BaselinePhase.Easing;

    private T With<T>(long onset, double[] drops, Func<T> look)
    {
        Plant(onset, drops);
        var seen = look();
        Plant(onset, new double[drops.Length]);
        return seen;
    }

    private void Plant(long onset, double[] drops)
    {
        foreach (var (step, drop) in drops.Index())
        {
            _baseline.Set(onset + step, Dropped(onset + step, drop));
        }
    }

    private SlotLoad Dropped(long slot, double drop)
    {
        var load = _loads.GetValueOrDefault(slot, SlotLoad.Unknown);
        return load with { Mean = (1 - drop) * load.Mean, StandardError = (1 - drop) * load.StandardError };
    }
}
