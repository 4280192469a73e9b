namespace StreamSurvey.Readings;

/// <summary>The Australian market's file of interval data, as AEMO's Meter Data File Format defines it.</summary>
internal sealed class Nem12Format : IReadingFormat
{
    public bool Recognises(InputFile file) => SeparatorOf(file.HeadText) is not null;

    public void Read(InputFile file, FileIntake intake) =>
        new Nem12Reader(file.OpenText(), SeparatorOf(file.HeadText)!.Value, intake).Read();

    /// <summary>Null unless the text starts with a 100 record, or with a 200 record that a 300 follows.</summary>
    private static char? SeparatorOf(string head)
    {
        var text = head.AsSpan().TrimStart("\",; \t\r\n");
        if (!text.StartsWith("100") && !text.StartsWith("200"))
        {
            return null;
        }

        var bare = text.ToString().Replace("\"", "", StringComparison.Ordinal).Replace(" ", "", StringComparison.Ordinal);
        if (bare is not [_, _, _, (',' or ';' or '\t' or '|') and var separator, ..])
        {
            return null;
        }

        var isNem = bare[0] == '1'
            ? bare.AsSpan(4).StartsWith("NEM1", StringComparison.OrdinalIgnoreCase)
            : bare.Split('\r', '\n').Any(line => line.Split(separator) is ["300", { Length: 8 }, _, ..]);
        return isNem ? separator : null;
    }
}
