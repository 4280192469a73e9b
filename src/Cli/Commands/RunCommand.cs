using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var paths = new Argument<string[]>("SURVEY")
        {
            Description = "The path of each survey.json.",
            Arity = ArgumentArity.OneOrMore,
        };
        var role = new ChoiceOption<Role>("--role")
        {
            Description = "Take one role only, to scale them apart. [default: both]",
        };
        var group = new Option<string?>("--group")
        {
            Description = "The stem of the consumer groups' names. "
                + "[default: the prefix and a hash of the surveys' names]",
            HelpName = "STEM",
        };
        var set = SurveyOptions.Set();
        var kafka = new KafkaOptions();
        var http = new HttpOptions();
        var command = new Command("run", """
            Consume readings from Kafka, publish bands, slots and alerts, and serve the dashboard.
            Example: streamsurvey run london/survey.json --bootstrap localhost:9092
            """) { paths, role, set }.With([.. kafka.All, group, .. http.All]);
        command.SetAction(async (parsed, _) =>
        {
            var onlyRole = role.Read(parsed);
            var surveys = LoadAll(parsed.GetRequiredValue(paths), parsed.GetValue(set));
            var settings = kafka.Read(parsed);
            settings = settings with
            {
                Group = KafkaOptions.CheckName(group.Name, parsed.GetValue(group))
                    ?? KafkaSettings.GroupFor(settings.Topics.Prefix, surveys.Select(survey => survey.Name)),
            };
            var host = new ServiceHost(surveys, settings, onlyRole);
            await using var app = await host.StartAsync(http.Read(parsed));
            Console.Error.WriteLine($"Listening on {string.Join(' ', app.Urls)}");
            await ServiceHost.WaitAsync(app);
        });
        return command;
    }

    /// <summary>Lists the problems of every survey at once.</summary>
    private static List<Survey> LoadAll(string[] paths, string[]? overrides)
    {
        var surveys = new List<Survey>();
        var problems = new List<string>();
        foreach (var path in paths)
        {
            try
            {
                var survey = SurveyOptions.Load(path, overrides);
                if (surveys.Exists(other => other.Name == survey.Name))
                {
                    problems.Add(
                        $"{path}: name: another survey is called \"{survey.Name}\" too. Give each its own name.");
                }

                surveys.Add(survey);
            }
            catch (InputException refusal)
            {
                problems.AddRange(refusal.Problems);
            }
        }

        return problems.Count == 0 ? surveys : throw new InputException(problems);
    }
}
