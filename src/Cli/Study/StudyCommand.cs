using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary><c>streamsurvey study</c>.</summary>
internal sealed class StudyCommand : FrameCommand
{
    private const string About = "Draws many samples from a population whose curves are all known, "
        + "and measures the bands' coverage, "
        + "the precision and the variance estimator.\nExample: "
            + "streamsurvey study frame.csv week-2.csv.gz --n 250,500,1500 --draws 1000";

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "The readings of every meter in the frame.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<int> _draws = new("--draws")
    {
        Description = "Samples for each n.",
        HelpName = "N",
        DefaultValueFactory = _ => new StudyOptions().Draws,
    };

    private readonly Option<string> _end =
        new("--end") { Description = "Where the window ends. [default: the latest]", HelpName = "TIME" };

    private readonly ChoiceOption<Format> _format = new("--format")
    {
        Description = "The html has the figures too.",
        DefaultValueFactory = _ => SettingName.Of(Format.Table),
    };

    private readonly Option<string[]> _bands = new("--bands")
    {
        Description = "The bands to measure, which take nearly all the time. [default: both]",
        HelpName = "bootstrap,gaussian|none",
    };

    private readonly Option<string[]> _levels = new("--confidence")
    {
        Description = "The levels to measure them at. [default: 0.95]",
        HelpName = "LEVEL,...",
    };

    private readonly Option<string[]> _losses = new("--loss")
    {
        Description = $"The losses of readings to study, each one of {StudyLoss.Forms}. [default: none]",
        HelpName = "LOSS,...",
    };

    private readonly Option<string[]> _set = new("--set")
    {
        Description = "A key of survey.json, such as window=1d, variance=hajek, replicates=1000 or maxGap=0. "
            + "May be repeated.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string[]> _calibrate = new("--calibrate")
    {
        Description = "Calibrate each sample to the population's totals of these columns, such as size,tariff.",
        HelpName = "COLUMN,...",
    };

    private readonly Option<string> _ratio = new("--ratio")
    {
        Description = "Expand each sample by its ratio to the population's total of this column.",
        HelpName = "COLUMN",
    };

    private readonly Option<string> _censusError = new("--census-error")
    {
        Description = "With --set census.delay=SPAN: make the census too high by this share, such as 0.1.",
        HelpName = "SHARE",
    };

    private readonly Option<bool> _unknownTotals = new("--unknown-totals")
    {
        Description = "Estimate each --domain without its count and total size.",
    };

    public StudyCommand()
        : base("study", About, aboutN: "The sample sizes to compare, such as 250,500,1500.")
    {
        Add(_files);
        Array.ForEach<Option>([_draws, _bands, _levels, _losses, _end, _set, _format], Add);
        Array.ForEach<Option>([_calibrate, _ratio, _censusError, _unknownTotals], Add);
        SetAction(Run);
    }

    private enum Format
    {
        Table,
        Json,
        Html,
    }

    private void Run(ParseResult parsed)
    {
        var format = _format.Read(parsed);
        var request = ReadRequest(parsed, figures: format == Format.Html);
        Slot? end = parsed.GetValue(_end) is { } time ? WindowEnd.Parse(time, request.Settings) : null;
        var frame = ReadFrame(parsed, request.Design with { Auxiliaries = [.. request.Calibration?.Columns ?? []] });
        var population = PopulationReader.Read(frame, parsed.GetRequiredValue(_files), request.Settings, Console.Error);
        var losesReadings = request.Losses.Any(loss => loss.Loss is not null);
        var window = StudyWindow.Of(frame, population, request.Settings, end, losesReadings, Console.Error);
        var schedule = new StudySchedule(request, window, frame.Meters.Length);

        var progress = new ProgressBar(
            schedule.Work, Console.Error, isTerminal: !Console.IsErrorRedirected, TimeProvider.System);
        var report = schedule.Run(progress.Advance);
        Action<StudyReport, TextWriter> write = format switch
        {
            Format.Json => StudyJson.Write,
            Format.Html => StudyPage.Write,
            _ => StudyText.Write,
        };
        write(report, Console.Out);
    }

    private StudyRequest ReadRequest(ParseResult parsed, bool figures)
    {
        var overrides = parsed.GetValue(_set) ?? [];
        var settings = SurveyLoader.Settings(overrides);
        var (choice, sizes) = ReadDesign(parsed, settings.Seed);
        var options = new StudyOptions
        {
            Draws = parsed.GetValue(_draws),
            Figures = figures,
            CensusError = ReadCensusError(parsed, settings),
            DomainTotalsUnknown = parsed.GetValue(_unknownTotals),
        };
        if (options.DomainTotalsUnknown && choice.Domains.Count == 0)
        {
            throw new InputException("--unknown-totals needs --domain, to name a column of the frame.");
        }

        // Each level goes through the survey's own checks, such as having enough replicates for it.
        var levels = OptionText.List(
            parsed.GetValue(_levels), level => SurveyLoader.Settings([.. overrides, $"confidence={level}"]).Confidence);
        var setsBand = overrides.Any(assignment => assignment.Split('=')[0].Trim() == "band");
        options = options with
        {
            Confidences = levels.Length > 0 ? levels : [settings.Confidence],
            Bands = ReadBands(parsed) ?? (setsBand ? [settings.Band] : options.Bands),
        };
        var losses = OptionText.List(
            parsed.GetValue(_losses) is [_, ..] stated ? stated : [StudyCase.NoLoss],
            loss => StudyLoss.Parse(loss, settings.Grid));
        var calibration = StudyCalibration.Of(
            OptionText.List(parsed.GetValue(_calibrate), column => column), parsed.GetValue(_ratio));
        return new StudyRequest(choice, settings, sizes, losses, options, calibration);
    }

    private double ReadCensusError(ParseResult parsed, SurveySettings settings)
    {
        if (parsed.GetValue(_censusError) is not { } text)
        {
            return 0;
        }

        return settings.Census is not null
            ? OptionText.Number(_censusError.Name, text, share => share > -1, "a share above -1, such as 0.1")
            : throw new InputException("--census-error needs a census. Add --set census.delay=2d.");
    }

    /// <summary>The bands that the option lists, or null if it is not given.</summary>
    private BandKind[]? ReadBands(ParseResult parsed) => parsed.GetValue(_bands) switch
    {
        null or [] => null,
        [var only] when only.Equals("none", StringComparison.OrdinalIgnoreCase) => [],
        var names => OptionText.List(names, name => OptionText.Choice<BandKind>(_bands.Name, name)),
    };
}
