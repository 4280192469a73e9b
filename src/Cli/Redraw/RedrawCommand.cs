using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary><c>streamsurvey redraw</c>.</summary>
internal sealed class RedrawCommand : Command
{
    private const string About = "Adds a survey's next wave from a new frame, and keeps as many meters as it can.\n"
        + "Example: streamsurvey redraw london july.csv --previous frame.csv --from 2013-07-01T00:00:00Z";

    private readonly Argument<string> _survey = SurveyOptions.Survey();

    private readonly Argument<string> _frame = new("FRAME")
    {
        Description = "The new frame: meter, size, and the columns of the survey's strata and domains.",
    };

    private readonly Option<string> _previous = new("--previous")
    {
        Description = "The frame that the last wave was drawn from.",
        HelpName = "OLD_FRAME",
        Required = true,
    };

    private readonly Option<string> _from = new("--from")
    {
        Description = "Where the new wave takes over: the start of a slot.",
        HelpName = "TIME",
        Required = true,
    };

    private readonly Option<string> _n =
        new("--n") { Description = "How many meters to sample. [default: as the last wave]", HelpName = "N" };

    private readonly Option<string[]> _allocation = new("--allocation")
    {
        Description = "Each stratum's sample size, in place of --n.",
        HelpName = "STRATUM=N,...",
    };

    private readonly Option<string> _rotate = new("--rotate")
    {
        Description = "Retires about this share of the meters that would have stayed.",
        HelpName = "SHARE",
        DefaultValueFactory = _ => "0",
    };

    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "The same survey, frames, options and seed give the same wave. [default: the last wave's]",
        HelpName = "N",
    };

    private readonly EncodingOption _encoding = new();

    public RedrawCommand()
        : base("redraw", About)
    {
        Add(_survey);
        Add(_frame);
        this.With([_previous, _from, _n, _allocation, _rotate, _seed, _encoding]);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var last = new LastWave(parsed.GetRequiredValue(_survey));
        var request = ReadRequest(parsed, last.Survey);
        var writer = new WaveWriter(last);
        var next = Redrawer.Draw(last, request);

        // Whatever could fail comes before the folder changes.
        List<string> lines =
        [
            .. next.Summary(),
            $"Connect  {UserText.Count(next.Connect.Count, "meter")}: {UserText.Plain(writer.ConnectPath)}",
            $"Release  {UserText.Count(next.Release.Count, "meter")}: {UserText.Plain(writer.ReleasePath)}",
            $"Survey   {UserText.Plain(last.SurveyPath)}",
        ];
        List<string> warnings = [.. next.Warnings()];
        var survey = writer.Write(next);
        lines.ForEach(Console.WriteLine);
        foreach (var warning in warnings.Concat(survey.LaterWaves[^1].Warnings.Select(warning => warning.Message)))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }
    }

    private RedrawRequest ReadRequest(ParseResult parsed, Survey survey)
    {
        var from = survey.Grid.TimeOf(WindowEnd.Parse(_from.Name, parsed.GetRequiredValue(_from), survey));
        var encoding = _encoding.Read(parsed);
        var frame = new FrameSource(parsed.GetRequiredValue(_frame), encoding);
        var previous = new FrameSource(parsed.GetRequiredValue(_previous), encoding);
        return new RedrawRequest(frame, previous, from)
        {
            SampleSize = parsed.GetValue(_n) is { } n ? OptionText.SampleSize(n) : null,
            Allocation = parsed.GetValue(_allocation) is [_, ..] stated ? FrameCommand.ReadAllocation(stated) : null,
            Rotate = OptionText.Number(
                _rotate.Name,
                parsed.GetRequiredValue(_rotate),
                share => share is >= 0 and <= 1,
                "a share from 0 to 1, such as 0.25"),
            Seed = parsed.GetValue(_seed),
        };
    }
}
