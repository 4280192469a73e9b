using StreamSurvey.Contracts;
using StreamSurvey.Reports;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>What the user asked of <c>study</c>. It has a case for each sample size, loss and domain.</summary>
/// <param name="Design">How samples are drawn.</param>
/// <param name="Settings">The estimator's settings.</param>
/// <param name="SampleSizes">Each n.</param>
/// <param name="Losses">Each loss.</param>
/// <param name="Options">What every case measures.</param>
/// <param name="Calibration">How each sample is calibrated, or null if none is.</param>
internal sealed record StudyRequest(
    DesignChoice Design,
    SurveySettings Settings,
    IReadOnlyList<int> SampleSizes,
    IReadOnlyList<StudyLoss> Losses,
    StudyOptions Options,
    StudyCalibration? Calibration);

/// <summary>A request's cases. All are checked before the first one runs, since a study can take an hour.</summary>
internal sealed class StudySchedule
{
    private readonly List<(SamplingPlan Plan, string Loss, string Domain, Study Study)> _cases = [];
    private readonly StudyReport _heading;

    public StudySchedule(StudyRequest request, StudyWindow window, int frameSize)
    {
        var design = request.Design;
        var settings = request.Settings;
        var frame = window.Frame;
        _heading = new StudyReport(
            design,
            settings,
            frame.Meters.Length,
            frameSize - frame.Meters.Length,
            window.Start,
            window.Slots.Length,
            [])
        {
            HistorySlots = window.History.Length,
            Calibration = request.Calibration?.Description,
            CensusError = request.Options.CensusError,
            DomainTotalsUnknown = request.Options.DomainTotalsUnknown,
        };
        var calibrate = request.Calibration?.For(frame);
        var midnight = MidnightOf(window, settings);
        FrameDomain?[] domains = [null, .. FramePlanner.Domains(frame, design)];
        foreach (var n in request.SampleSizes)
        {
            var plan = FramePlanner.Plan(frame, design, n);
            var estimator = settings.ToEstimatorOptions(n);
            foreach (var (loss, domain) in request.Losses.SelectMany(_ => domains, (loss, domain) => (loss, domain)))
            {
                var options = request.Options with
                {
                    Seed = design.Seed,
                    Estimator = estimator,
                    Loss = loss.Loss is null ? null : loss.Loss with { Midnight = midnight },
                    History = window.History,
                    Calibrate = calibrate,
                    Domain = domain?.Members,
                };
                var study = FramePlanner.Checked(() => new Study(window.Slots, frame.Sizes, plan, options));
                _cases.Add((plan, loss.Name, domain?.Name ?? DomainDefinition.All, study));
                Work += (long)options.Draws * n;
            }
        }
    }

    /// <summary>Sampled meters over all the draws, which the time taken roughly follows.</summary>
    public long Work { get; }

    /// <param name="advance">Hears each draw's part of <see cref="Work"/>, from any thread.</param>
    public StudyReport Run(Action<int> advance) => _heading with
    {
        Cases =
        [
            .. _cases.Select(each => new StudyCase(
                each.Plan.SampleSize,
                each.Plan.DPi.Values.Sum(),
                each.Loss,
                each.Domain,
                each.Study.Run(() => advance(each.Plan.SampleSize)))),
        ],
    };

    /// <summary>The slot of the local midnight at or before the window's start, counted from that start.</summary>
    private static int MidnightOf(StudyWindow window, SurveySettings settings) =>
        -settings.Grid.SlotsIn(new DisplayZone(settings.TimeZone).ToLocal(window.Start).TimeOfDay);
}
