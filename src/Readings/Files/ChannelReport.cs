using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Tells which of the files' channels were used, so that a mistyped name cannot lose energy unseen.</summary>
internal static class ChannelReport
{
    private const int NamesListed = 8;

    public static void Write(
        InputSettings input, IReadOnlyList<NamedChannel> channels, TextWriter feedback, FileWarnings warnings)
    {
        var counted = channels.Where(channel => !channel.Id.IsZero).ToList();
        var uses = counted.GroupBy(UseOf).Select(use => $"{use.Key} {Names(use)}");
        feedback.WriteLine($"Channels: {string.Join("; ", uses.DefaultIfEmpty("none is wanted"))}.");

        // A name that matches nothing is suspect only if some channel is left over that it may have been meant for.
        var unlisted = counted.FindAll(
            channel => channel.Direction == FlowDirection.Other && ChannelNames.IsActiveEnergy(channel.Name));
        IEnumerable<string> wanted =
        [
            .. input.Flow != Flow.Export ? input.Channel?.Import ?? [] : [],
            .. input.Flow != Flow.Import ? input.Channel?.Export ?? [] : [],
        ];
        var unmatched =
            wanted.Where(pattern => !counted.Exists(channel => Wildcard.Matches(pattern, channel.Name))).ToList();
        if (unmatched.Count > 0 && unlisted.Count > 0)
        {
            throw new InputException(
                $"input.channel names {UserText.Some(unmatched)}, which no file has, while {Names(unlisted)} is "
                + "skipped. Mend the spelling. If there is no such channel, remove the name, and any input.flow that "
                + "needs it.");
        }

        if (input.Flow == Flow.Export && !counted.Exists(channel => !channel.Id.IsSkipped))
        {
            var message = "input.flow is export, but no file has an export channel, so every reading is 0.";
            warnings.Add(null, new Warning(Doubts.MissingChannel, message));
        }
    }

    /// <summary>What to say where every channel that the files have is skipped; otherwise null.</summary>
    public static string? NoneWanted(List<NamedChannel> channels) =>
        channels.Count > 0 && channels.TrueForAll(channel => channel.Id.IsSkipped)
            ? $"There are no readings: the files have only the channels {Names(channels)}, which are all skipped. "
                + "Check input.channel and input.flow."
            : null;

    private static string UseOf(NamedChannel channel) => channel.Id switch
    {
        { IsSkipped: true } => "skipped",
        { Channel.IsSubtracted: true } => "subtracted",
        _ => "added",
    };

    private static string Names(IEnumerable<NamedChannel> channels) =>
        UserText.Some(channels.Select(channel => channel.Name).Distinct(), NamesListed);
}
