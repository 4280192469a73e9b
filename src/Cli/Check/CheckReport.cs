using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>Prints findings as they come, and turns the worst into an exit code.</summary>
internal sealed class CheckReport(TextWriter output)
{
    private const int LabelWidth = 9;

    private Severity _worst;

    public void Add(IEnumerable<CheckFinding> findings)
    {
        foreach (var finding in findings)
        {
            _worst = finding.Severity > _worst ? finding.Severity : _worst;
            WriteLine(LabelOf(finding.Severity), $"{finding.Subject}: {finding.Text}");
            if (finding.Remedy.Length > 0)
            {
                WriteLine("", finding.Remedy);
            }
        }
    }

    /// <summary>Prints the verdict, and returns the exit code.</summary>
    public int Conclude()
    {
        var (verdict, exitCode) = _worst switch
        {
            >= Severity.Risks => ("Data would be lost. Mend the findings marked LOSS first.", 2),
            Severity.Fails => ("`streamsurvey run` could not work. Mend the findings marked FAIL first.", 1),
            Severity.Warning => ("Nothing found would lose data, but read the warnings.", 0),
            _ => ("Nothing amiss was found.", 0),
        };
        output.WriteLine();
        output.WriteLine(verdict);
        return exitCode;
    }

    private static string LabelOf(Severity severity) => severity switch
    {
        Severity.Ok => "ok",
        Severity.Note => "note",
        Severity.Warning => "warning",
        Severity.Fails => "FAIL",
        _ => "LOSS",
    };

    private void WriteLine(string label, string text) =>
        output.WriteLine(label.PadRight(LabelWidth) + UserText.Escape(text));
}
