using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.ExceptionServices;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>Explains on standard error why a command failed. Each report returns the exit code.</summary>
internal static class Failures
{
    private const int Failed = 1;
    private const int BadInput = 2;

    private static readonly Lock _memoryReport = new();
    private static bool _memoryReported;

    /// <summary>Makes a thread that runs out of memory with nobody to catch it end the process with one line.</summary>
    public static void WatchOtherThreads() => ExceptionHandling.SetUnhandledExceptionHandler(failure =>
    {
        if (MemoryShortage.Caused(failure))
        {
            Environment.Exit(ReportMemoryShortage());
        }

        return false;
    });

    public static int ReportUsage(ParseResult parsed) =>
        Report(BadInput, parsed.Errors.Select(error => Describe(error, HelpFor(parsed))));

    public static int ReportUsage(ParseResult parsed, string problem) =>
        Report(BadInput, [$"{problem} See `{HelpFor(parsed)}`."]);

    public static int Report(Exception failure) =>
        MemoryShortage.Caused(failure) ? ReportMemoryShortage() : ReportOther(failure);

    private static string HelpFor(ParseResult parsed) => parsed.CommandResult.Command is RootCommand
        ? "streamsurvey --help"
        : $"streamsurvey {parsed.CommandResult.Command.Name} --help";

    private static string Describe(ParseError error, string help) => error.SymbolResult switch
    {
        OptionResult { Option: IChoiceOption, Tokens: [_] } => error.Message,
        ArgumentResult { Tokens: [], Parent: CommandResult } absent =>
            $"{absent.Argument.Name} is missing. See `{help}`.",
        _ => $"{error.Message} See `{help}`.",
    };

    /// <summary>Several threads may run out at once, and only the first one says so.</summary>
    private static int ReportMemoryShortage()
    {
        lock (_memoryReport)
        {
            if (!_memoryReported)
            {
                Console.Error.WriteLine("error: " + MemoryShortage.Message);
                _memoryReported = true;
            }
        }

        return Failed;
    }

    /// <summary>Compiling this method loads the Kafka client, so it stands apart from the others.</summary>
    private static int ReportOther(Exception failure) => failure switch
    {
        InputException refusal => Report(BadInput, refusal.Problems),
        KafkaSettingsException => Report(BadInput, failure.Message.Split('\n')),
        BrokerRefusedException or KafkaException or AllSurveysFailedException => Report(Failed, [failure.Message]),
        IOException or UnauthorizedAccessException => Report(Failed, [failure.Message]),
        _ => Report(Failed, [failure.ToString()]),
    };

    private static int Report(int exitCode, IEnumerable<string> problems)
    {
        foreach (var problem in problems)
        {
            Console.Error.WriteLine($"error: {problem}");
        }

        return exitCode;
    }
}
