using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>The option <c>--encoding</c> of the commands that read frames.</summary>
internal sealed class EncodingOption : Option<string?>
{
    public EncodingOption()
        : base("--encoding")
    {
        Description = "The frame's encoding, such as windows-1251. [default: UTF-8]";
        HelpName = "NAME";
    }

    /// <summary>The encoding's name, or null if the option is not given.</summary>
    /// <exception cref="InputException">There is no such encoding.</exception>
    public string? Read(ParseResult parsed)
    {
        var encoding = parsed.GetValue(this);
        return encoding is null || TextEncodings.Named(encoding) is not null
            ? encoding
            : throw new InputException(
                $"{Name}: {UserText.Quote(encoding)} is not an encoding such as windows-1251, gbk or cp932.");
    }
}
