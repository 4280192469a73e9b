using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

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
        var sendTest = new Option<bool>("--send-test")
        {
            Description = "Send a test message to the webhook and to each Alertmanager. People may be paged by it.",
        };
        var command = new Command("check", """
            Check surveys and, with --bootstrap, the connection, rights, topics and feed that `run` would use.
            It changes nothing. It exits with 2 if data would be lost, and with 1 if `run` could not work.
            Example: streamsurvey check london/survey.json --bootstrap localhost:9092
            """);
        services.AddTo(command).With([messages, sendTest]);
        command.SetAction(async (parsed, _) =>
        {
            var count = parsed.GetValue(messages) ?? DefaultMessages;
            if (count < 1)
            {
                throw new InputException($"{messages.Name}: not a number of messages. Give a whole number from 1 up.");
            }

            var receivers = services.Receivers.Read(parsed);
            if (parsed.GetValue(sendTest) && receivers.Count == 0)
            {
                throw new InputException($"{sendTest.Name}: there is no receiver. Give --webhook or --alertmanager.");
            }

            var surveys = services.Surveys(parsed);
            var host = services.HasBroker(parsed) ? services.Host(parsed, surveys) : null;
            var report = new CheckReport(Console.Out);
            report.Add(surveys.Select(Describe));
            report.Add(services.Registry.Check(parsed, host?.Kafka.Topics ?? new(KafkaSettings.DefaultPrefix)));
            report.Add(parsed.GetValue(sendTest)
                ? await Task.WhenAll(receivers.Select(receiver => TestAsync(receiver, surveys)))
                : receivers.Select(receiver => new CheckFinding(
                    Severity.Note, receiver.ToString(), "It was not tried.", $"Add {sendTest.Name}.")));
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

    private static async Task<CheckFinding> TestAsync(Receiver receiver, List<Survey> surveys)
    {
        var text = $"This is a test of StreamSurvey's alerts for {UserText.Some(surveys.Select(each => each.Name))}. "
            + "Nothing is wrong.";
        return await receiver.TestAsync(text, TimeProvider.System) is { } cause
            ? new(Severity.Fails, receiver.ToString(), $"The test message failed: {cause}.", "Check its URL.")
            : new(Severity.Ok, receiver.ToString(), "It took a test message.");
    }

    private static CheckFinding Describe(Survey survey) => new(
        Severity.Ok,
        survey.Name,
        $"The survey loads: {UserText.Count(survey.Roster.Count, "meter")}, "
        + $"and a window of {UserText.Count(survey.WindowSlots, "slot")}.");
}
