using System.CommandLine;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>
/// The arguments that describe a deployment, so that <c>check</c> looks at just what <c>run</c> would use.
/// </summary>
/// <param name="needsBroker">Whether <c>--bootstrap</c> is required.</param>
internal sealed class ServiceOptions(bool needsBroker)
{
    private readonly Argument<string[]> _paths = SurveyOptions.Surveys();

    private readonly ChoiceOption<Role> _role = new("--role")
    {
        Description = "Take one role only, to scale them apart. [default: both]",
    };

    private readonly GroupOption _group = new();

    private readonly Option<bool> _allowCompacted = new("--allow-compacted-readings")
    {
        Description = "Accept a compacted feed, because each of its readings has a key of its own.",
    };

    private readonly Option<string[]> _set = SurveyOptions.Set();
    private readonly KafkaOptions _kafka = new(needsBroker);

    public RegistryOption Registry { get; } = new();

    public ReceiverOptions Receivers { get; } = new();

    public Command AddTo(Command command)
    {
        command.Add(_paths);
        return command.With([_role, _set, .. _kafka.All, _group, _allowCompacted, Registry.Option, .. Receivers.All]);
    }

    public bool HasBroker(ParseResult parsed) => _kafka.IsGiven(parsed);

    /// <summary>Loads the surveys, and lists the problems of all of them at once.</summary>
    public List<Survey> Surveys(ParseResult parsed) => Watch(parsed).ConvertAll(watched => watched.Survey);

    /// <summary>The same, with the means to notice their edits.</summary>
    public List<WatchedSurvey> Watch(ParseResult parsed) =>
        Watch(parsed.GetRequiredValue(_paths), parsed.GetValue(_set) ?? []);

    /// <inheritdoc cref="Surveys"/>
    public static List<WatchedSurvey> Watch(string[] paths, string[] overrides)
    {
        var surveys = new List<WatchedSurvey>();
        var problems = new List<string>();
        foreach (var path in paths)
        {
            try
            {
                var watched = new WatchedSurvey(path, overrides, TimeProvider.System);
                var survey = SurveyOptions.ShowWarnings(watched.Survey);
                if (surveys.Exists(other => other.Survey.Name == survey.Name))
                {
                    problems.Add(
                        $"{path}: name: another survey is called \"{survey.Name}\" too. Give each its own name.");
                }

                surveys.Add(watched);
            }
            catch (InputException refusal)
            {
                problems.AddRange(refusal.Problems);
            }
        }

        return problems.Count == 0 ? surveys : throw new InputException(problems);
    }

    /// <summary>The host that these arguments describe. It is not started.</summary>
    public ServiceHost Host(ParseResult parsed, IReadOnlyList<Survey> surveys)
    {
        var settings = _group.AddTo(_kafka.Read(parsed), parsed, surveys);
        return new(surveys, settings, _role.Read(parsed))
        {
            AllowCompactedReadings = parsed.GetValue(_allowCompacted),
            Schemas = Registry.Open(parsed, settings.Topics),
            Receivers = Receivers.Read(parsed),
            PublicUrl = Receivers.PublicUrl(parsed),
        };
    }
}
