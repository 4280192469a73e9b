using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using Confluent.Kafka;
using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

const int failed = 1;
const int badInput = 2;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var root = new RootCommand("Estimates a population's mean load curve, with a simultaneous confidence band, from a sample of its meters.")
{
    DemoCommand.Create(),
    RunCommand.Create(),
    BrokerCommand.Create(),
    SendCommand.Create(),
    EstimateCommand.Create(),
    new DrawCommand(),
    new StudyCommand(),
};

// A file may be named @anything, and the hosts handle signals themselves, with time to drain.
var parsed = root.Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    var help = parsed.CommandResult.Command == root ? "streamsurvey --help" : $"streamsurvey {parsed.CommandResult.Command.Name} --help";
    return Report(badInput, parsed.Errors.Select(error => error.SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } absent
        ? $"{absent.Argument.Name} is missing. See `{help}`."
        : $"{error.Message} See `{help}`."));
}

try
{
    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception failure)
{
    return Explain(failure);
}

// A function of its own, so that a run with no error never loads the Kafka client to compile it.
static int Explain(Exception failure) => failure switch
{
    InputException refusal => Report(badInput, refusal.Problems),
    KafkaSettingsException => Report(badInput, failure.Message.Split('\n')),
    BrokerRefusedException or KafkaException or IOException or UnauthorizedAccessException => Report(failed, [failure.Message]),
    _ => Report(failed, [failure.ToString()]),
};

static int Report(int exitCode, IEnumerable<string> problems)
{
    foreach (var problem in problems)
    {
        Console.Error.WriteLine($"error: {problem}");
    }

    return exitCode;
}
