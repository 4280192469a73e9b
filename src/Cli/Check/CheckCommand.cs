using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

internal static class CheckCommand
{
    private const int DefaultMessages = 100_000;

    public static Command Create()
    {
        var services = new ServiceOptions(needsBroker: false);
        var messages = new Option<int?>("--messages")
        {
            Description = $"How many of the feed's newest messages to try. [default: {DefaultMessages}]",
            HelpName = "N",
        };
        var command = new Command("check", """
            Check surveys and, with --bootstrap, the connection, rights, topics and feed that `run` would use.
            It changes nothing. It exits with 2 if data would be lost, and with 1 if `run` could not work.
            Example: streamsurvey check london/survey.json --bootstrap localhost:9092
            """);
        services.AddTo(command).Add(messages);
        command.SetAction(async (parsed, _) =>
        {
            var count = parsed.GetValue(messages) ?? DefaultMessages;
            if (count < 1)
            {
                throw new InputException($"{messages.Name}: not a number of messages. Give a whole number from 1 up.");
            }

            var surveys = services.Surveys(parsed);
            var host = services.HasBroker(parsed) ? services.Host(parsed, surveys) : null;
            var report = new CheckReport(Console.Out);
            report.Add(surveys.Select(Describe));
            report.Add(services.Registry.Check(parsed));
            if (host is null)
            {
                report.Add([new(Severity.Note, "Kafka", "It was not checked.", "Add --bootstrap HOST:PORT.")]);
            }
            else
            {
                await new ClusterCheck(host, report, count).RunAsync();
            }

            return report.Conclude();
        });
        return command;
    }

    private static CheckFinding Describe(Survey survey) => new(
        Severity.Ok,
        survey.Name,
        $"The survey loads: {UserText.Count(survey.Roster.Count, "meter")}, "
        + $"and a window of {UserText.Count(survey.WindowSlots, "slot")}.");
}
