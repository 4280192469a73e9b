using StreamSurvey.Cli;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher.Tests;

/// <summary>The anomaly rule on the shared year. Its clocks changed on 31 March and 27 October.</summary>
public sealed class LondonYearTests
{
    private const int Day = 48;

    private static readonly Lazy<Year> Replayed = new(() => new());

    [SharedFact]
    public void FewDaysHaveAnAlert_AndTheChangesOfClocksAtMostTwo()
    {
        var alerts = Replayed.Value.Alerts;

        var days = alerts.Where(alert => alert is { Rule: "odd", IsFiring: true })
            .Select(alert => Invariant($"{alert.Time:MM-dd}"))
            .ToList();
        Assert.InRange(days.Count, 2, 5);
        Assert.InRange(days.Count(day => day[..2] is "03" or "04" or "10" or "11"), 0, 2);
        Assert.Contains("12-25", days);
        Assert.DoesNotContain(alerts, alert => alert.Rule == AlertRule.Blackout);
    }

    /// <summary>The counts are those of the rule that knew only the local pattern, at these onsets.</summary>
    [SharedFact]
    public void PlantedDrops_AreCaughtInTheirFirstSlot_AsOftenAsBefore()
    {
        var year = Replayed.Value;
        var march = year.SlotOf(3, 1);
        long[] onsets = [.. Enumerable.Range(0, 2000).Select(index => march + (7 * index))];

        Assert.All([(0.15, 805), (0.2, 1530), (0.3, 1984)], ((double Drop, int Caught) before) =>
            Assert.InRange(onsets.Count(onset => year.Catches(onset, before.Drop, 1)), before.Caught, onsets.Length));
    }

    /// <summary>
    /// Easter Monday's late morning is far above a Monday's, so a drop that starts then only brings the usual load.
    /// </summary>
    [SharedFact]
    public void ADropOf30PercentOnTheDayAfterAChangeOfClocks_IsCaughtWithinAnHour()
    {
        var year = Replayed.Value;

        Assert.InRange(Enumerable.Range(0, Day).Count(at => !year.Catches(year.SlotOf(4, 1) + at, 0.3, 2)), 0, 4);
        Assert.All(Enumerable.Range(0, Day), at => Assert.True(year.Catches(year.SlotOf(10, 28) + at, 0.3, 2)));
    }

    private sealed class Year
    {
        private readonly Dictionary<long, SlotLoad> _loads = [];
        private readonly LoadBaseline _baseline;

        // The rule reads neither the band nor the window, so both are made cheap.
        private readonly Survey _survey = SurveyLoader.Load(
            Repository.Shared("data/london-year/survey.json"),
            ["window=3h", "replicates=200", "band=gaussian", """alerts=[{"name":"odd","anomaly":4.5}]"""]);

        public Year()
        {
            string[] files = [Repository.Shared("data/london-year/readings.csv.gz")];
            using var readings =
                ReadingFiles.Read(_survey, _survey.Roster, files, TimeProvider.System, TextWriter.Null);
            _baseline = new(new LocalCalendar(_survey), 4.5);
            var record = new BacktestRecord(_survey, Take, _ => { });
            new Replay(_survey, record).Run(readings.InTimeOrder(), _ => { });
            record.Finish();
            Alerts = record.Alerts;
        }

        public List<AlertMessage> Alerts { get; }

        public long SlotOf(int month, int day) => _survey.Grid.SlotOf(new DateTime(2013, month, day)).Number;

        /// <summary>Scaling all of a slot's readings scales its mean and standard error alike.</summary>
        public bool Catches(long onset, double drop, int length)
        {
            long[] slots = [.. Enumerable.Range(0, length).Select(step => onset + step)];
            Array.ForEach(slots, slot => Scale(slot, 1 - drop));
            var isCaught = slots.Select(_baseline.At)
                .Any(verdict => verdict.Phase == BaselinePhase.Anomalous && verdict.Since >= onset);
            Array.ForEach(slots, slot => Scale(slot, 1));
            return isCaught;
        }

        private void Scale(long slot, double factor)
        {
            var load = _loads[slot];
            _baseline.Set(slot, load with { Mean = factor * load.Mean, StandardError = factor * load.StandardError });
        }

        private void Take(SlotMessage row)
        {
            var slot = _survey.Grid.SlotOf(row.Time).Number;
            _baseline.Set(slot, _loads[slot] = new(row.Mean, row.StandardError, row.ResponseRate, row.Wave));
        }
    }
}
