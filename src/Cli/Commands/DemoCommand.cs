using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

internal static class DemoCommand
{
    public static Command Create()
    {
        var frame = new Option<string?>("--frame")
        {
            Description = "Replay real data: its frame, with meter and size.",
            HelpName = "FRAME",
        };
        var files = new Option<string[]>("--population")
        {
            Description = "The readings of every meter in that frame.",
            HelpName = "FILE...",
            AllowMultipleArgumentsPerToken = true,
        };
        var speed = new Option<double?>("--speed")
        {
            Description = "The live pace, as a multiple of real time. [default: a slot a second]",
            HelpName = "TIMES",
        };
        var feed = new Option<string?>("--feed")
        {
            Description = "Run no services: write the survey to this folder, and feed --bootstrap.",
            HelpName = "FOLDER",
        };
        var bootstrap =
            new Option<string?>("--bootstrap") { Description = "The broker for --feed.", HelpName = "HOST:PORT" };
        var set = SurveyOptions.Set();
        var http = new HttpOptions();
        var command = new Command("demo", """
            Run everything on the embedded broker, and show each estimate beside the true mean.
            Example: streamsurvey demo --frame frame.csv --population week-2.csv.gz week-3.csv.gz
            """) { frame, files, speed, set, feed, bootstrap }.With(http.All);
        command.SetAction((parsed, _) =>
        {
            var folder = parsed.GetValue(feed);
            var broker = parsed.GetValue(bootstrap);
            var framePath = parsed.GetValue(frame);
            var readings = parsed.GetValue(files) ?? [];
            var overrides = parsed.GetValue(set) ?? [];
            var settings = SurveyLoader.Settings(overrides);
            if ((framePath is null) != (readings.Length == 0) || (folder is null) != (broker is null))
            {
                throw new InputException(
                    "--frame goes with --population, and --feed with --bootstrap. Give both of a pair, or neither.");
            }

            if (framePath is null && settings.Interval != TimeSpan.FromMinutes(30))
            {
                throw new InputException(
                    "--set interval: the generated meters are half-hourly. Leave it out, or replay files.");
            }

            var times = SurveyOptions.CheckSpeed(parsed.GetValue(speed)) ?? settings.Interval.TotalSeconds;
            var pace = TimeSpan.FromMilliseconds(
                Math.Clamp(settings.Interval.TotalMilliseconds / times, 1, int.MaxValue));
            IDemoPopulation population = framePath is null
                ? new SyntheticPopulation()
                : ReadRecorded(framePath, readings, settings);
            var run = new DemoRun(population, pace, overrides);
            return folder is null
                ? run.ShowAsync(http.Read(parsed))
                : run.FeedOnlyAsync(folder, KafkaOptions.For(broker!));
        });
        return command;
    }

    private static RecordedPopulation ReadRecorded(string framePath, string[] files, SurveySettings settings)
    {
        var frame = FrameReader.Read(framePath, []);
        return new(frame, PopulationReader.Read(frame, files, settings, Console.Error), settings.WindowSlots);
    }
}
