using System.CommandLine;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

internal static class SendCommand
{
    public static Command Create()
    {
        var path = SurveyOptions.Survey();
        var files = SurveyOptions.Files();
        var set = SurveyOptions.Set();
        var kafka = new KafkaOptions();
        var speed = new Option<double?>("--speed")
        {
            Description = "Send at this multiple of real time. [default: at once]",
            HelpName = "TIMES",
        };
        var command = new Command("send", """
            Send the sampled meters' readings from files to Kafka, in time order.
            Example: streamsurvey send london/survey.json week-2.csv.gz --bootstrap localhost:9092 --speed 1800
            """) { path, files, speed, set }.With(kafka.All);
        command.SetAction(async (parsed, cancellation) =>
        {
            var settings = kafka.Read(parsed);
            var times = SurveyOptions.CheckSpeed(parsed.GetValue(speed));
            var survey = SurveyOptions.Load(parsed.GetRequiredValue(path), parsed.GetValue(set));
            using var readings = ReadingFiles.Read(
                survey, survey.Roster, parsed.GetRequiredValue(files), TimeProvider.System, Console.Error);
            using var logs = LoggerFactory.Create(ServiceHost.ToStandardError(LogLevel.Information));
            using var cluster = await ConnectAsync(settings, logs);
            using var sender =
                new ReadingSender(cluster, survey, survey.Roster, readings.Channels, Console.Error, cancellation);
            await sender.SendAllAsync(readings.InTimeOrder(), times, TimeProvider.System);
            Console.Error.WriteLine($"Sent {readings.Count:N0} readings to {settings.Topics.Readings}.");
        });
        return command;
    }

    /// <summary>Connects as a sender, which does not wait for an absent broker.</summary>
    public static async Task<KafkaCluster> ConnectAsync(KafkaSettings settings, ILoggerFactory logs)
    {
        try
        {
            var topics = TopicPlan.ForSender(settings.Topics);
            return await KafkaCluster.ConnectAsync(settings, topics, logs.CreateLogger<KafkaCluster>());
        }
        catch (KafkaException silence)
        {
            throw new IOException($"Nothing was sent to {settings.Bootstrap}. {silence.Error.Reason}");
        }
    }
}
