namespace StreamSurvey.Readings;

/// <inheritdoc cref="JsonLines"/>
internal sealed class JsonLinesFormat : IReadingFormat
{
    public bool Recognises(InputFile file) =>
        file.HeadText.AsSpan().TrimStart("[ \t") is ['{', ..] || file.HeadText is ['['] or ['[', '\r' or '\n', ..];

    public void Read(InputFile file, FileIntake intake) => new JsonLines(file.OpenText(), intake).Read();
}
