using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary><c>streamsurvey draw</c>.</summary>
internal sealed class DrawCommand : FrameCommand
{
    private const string About = "Draws a sample from a frame, and writes a survey folder for run and estimate.\n"
        + "Example: streamsurvey draw frame.csv --n 1500 --domain tariff --out london";

    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder to write. It names the survey.",
        HelpName = "FOLDER",
        Required = true,
    };

    private readonly Option<bool> _force =
        new("--force") { Description = "Replace a survey that is already in the folder." };

    private readonly Option<string[]> _calibrate = new("--calibrate")
    {
        Description = "Calibrate the weights to a column's total, or to its categories' counts. May be repeated.",
        HelpName = "COLUMN",
    };

    private readonly Option<string?> _ratio = new("--ratio")
    {
        Description = "Expand the sample by the combined ratio to a column's total.",
        HelpName = "COLUMN",
    };

    public DrawCommand()
        : base("draw", About, aboutN: "How many meters to sample.")
    {
        Options.Insert(1, _out);
        this.With([_calibrate, _ratio, _force]);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var (choice, sizes) = ReadDesign(parsed);
        if (sizes is not [var n])
        {
            throw new InputException("--n: draw takes one sample size. To compare several, use study.");
        }

        choice = choice with { Totals = TotalsChoice.Of(parsed.GetValue(_calibrate) ?? [], parsed.GetValue(_ratio)) };
        var folder = new SurveyFolderWriter(parsed.GetRequiredValue(_out), choice, parsed.GetValue(_force));
        var drawn = new DrawnSample(ReadFrame(parsed, choice), choice, n);
        var survey = folder.Write(drawn);
        foreach (var line in drawn.Summary().Append($"Survey   {UserText.Plain(folder.SurveyPath)}"))
        {
            Console.WriteLine(line);
        }

        foreach (var warning in drawn.Warnings().Concat(survey.FirstWave.Warnings.Select(warning => warning.Message)))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }
    }
}
