using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

internal sealed class GroupOption : Option<string?>
{
    public GroupOption()
        : base("--group")
    {
        Description = "The stem of the consumer groups' names. [default: the prefix and a hash of the surveys' names]";
        HelpName = "STEM";
    }

    /// <summary>The settings with the stem that was given, or else the default one for these surveys.</summary>
    public KafkaSettings AddTo(KafkaSettings settings, ParseResult parsed, IEnumerable<Survey> surveys) => settings with
    {
        Group = KafkaOptions.CheckName(Name, parsed.GetValue(this))
            ?? KafkaSettings.GroupFor(settings.Topics.Prefix, surveys.Select(survey => survey.Name)),
    };
}
