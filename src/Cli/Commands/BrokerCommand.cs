using System.CommandLine;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

internal static class BrokerCommand
{
    public static Command Create()
    {
        var command = new Command("broker", """
            Start the embedded broker, for trials only, and print its HOST:PORT.
            Example: streamsurvey broker > broker.txt &
            """);
        command.SetAction(_ =>
        {
            using var stop = new StopSignal();
            using var broker = new EmbeddedBroker();
            Console.WriteLine(broker.Bootstrap);
            Console.Error.WriteLine(
                "This broker keeps only the newest 5 MiB of each partition, in memory. Ctrl+C stops it.");
            stop.Token.WaitHandle.WaitOne();
        });
        return command;
    }
}
