using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace StreamSurvey.Surveys;

/// <summary>Adds a wave to a <c>survey.json</c>, and keeps its comments, layout, line ends and encoding.</summary>
internal static partial class SurveyEdit
{
    private static readonly JsonReaderOptions _tolerant =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <summary>The encodings that a byte-order mark shows. UTF-32's mark begins with UTF-16's.</summary>
    private static readonly Encoding[] _marked =
        [Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <exception cref="JsonException">The file is not a JSON object, in an encoding that can be kept.</exception>
    public static byte[] AddWave(byte[] file, JsonObject wave)
    {
        var marked = Array.Find(_marked, encoding => file.AsSpan().StartsWith(encoding.Preamble));
        var mark = marked?.GetPreamble() ?? [];
        var json = TextWriting.Json(wave);

        // Latin-1 keeps every byte of a file in a legacy code page, and ASCII reads the same in all of those.
        var encoding = marked ?? (Utf8.IsValid(file) ? Encoding.UTF8 : Encoding.Latin1);
        if (encoding == Encoding.Latin1)
        {
            json = string.Concat(json.Select(unit => char.IsAscii(unit) ? $"{unit}" : $"\\u{(int)unit:X4}"));
        }

        return [.. mark, .. encoding.GetBytes(AddWave(encoding.GetString(file.AsSpan(mark.Length)), json))];
    }

    private static string AddWave(string text, string wave)
    {
        var step = FirstIndent().Match(text) is { Success: true } first ? first.Groups[1].Value : "  ";
        var layout = new Layout(step, text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n");
        var list = $"[\n  {wave.Replace("\n", "\n  ", StringComparison.Ordinal)}\n]";
        var survey = Container.At(text, 0);
        if (survey.Members.Find(member => member.Name == TimelineKeys.Waves) is not { } waves)
        {
            return Append(text, survey, $"\"{TimelineKeys.Waves}\": {list}", layout, depth: 1);
        }

        return text[waves.Start] == '['
            ? Append(text, Container.At(text, waves.Start), wave, layout, depth: 2)
            : text[..waves.Start] + layout.Indent(list, depth: 1) + text[waves.End..];
    }

    /// <summary>Puts a member on lines of its own, after the last member and any comment that follows it.</summary>
    private static string Append(string text, Container container, string member, Layout layout, int depth)
    {
        var lastEnd = container.Members.Count > 0 ? container.Members[^1].End : container.Close;
        var tail = text[lastEnd..container.Close];
        var needsComma = container.Members.Count > 0 && !Comments().Replace(tail, "").Contains(',');
        var head = (text[..lastEnd] + (needsComma ? "," : "") + tail).TrimEnd();
        var space = text[text.AsSpan(0, container.Close).TrimEnd().Length..container.Close];
        var closing = space.Contains('\n') ? space : layout.Indent("\n", depth - 1);
        return head + layout.Indent($"\n{member}", depth) + closing + text[container.Close..];
    }

    [GeneratedRegex(@"^([ \t]+)""", RegexOptions.Multiline)]
    private static partial Regex FirstIndent();

    [GeneratedRegex(@"/\*.*?\*/|//[^\r\n]*", RegexOptions.Singleline)]
    private static partial Regex Comments();

    [GeneratedRegex(@"\n((?:  )*)")]
    private static partial Regex LineStart();

    /// <summary>The file's own step of indentation, and its line end.</summary>
    private sealed record Layout(string Step, string LineEnd)
    {
        /// <summary>Lays out text that has line feeds and steps of two spaces, so many steps further in.</summary>
        public string Indent(string text, int depth) => LineStart().Replace(
            text, line => LineEnd + string.Concat(Enumerable.Repeat(Step, depth + (line.Groups[1].Length / 2))));
    }

    /// <summary>Where a member's value starts and ends in the text. An item of a list has no name.</summary>
    private sealed record Place(string? Name, int Start, int End);

    /// <summary>An object or a list: its members, and the position of its closing bracket.</summary>
    private sealed record Container(List<Place> Members, int Close)
    {
        public static Container At(string text, int start)
        {
            var bytes = Encoding.UTF8.GetBytes(text[start..]);
            int Position(long offset) => start + Encoding.UTF8.GetCharCount(bytes, 0, (int)offset);

            var reader = new Utf8JsonReader(bytes, _tolerant);
            List<Place> members = [];
            reader.Read();
            while (reader.Read() && reader.CurrentDepth > 0)
            {
                string? name = null;
                if (reader.TokenType == JsonTokenType.PropertyName)
                {
                    name = reader.GetString()!.Trim();
                    reader.Read();
                }

                var valueStart = Position(reader.TokenStartIndex);
                reader.Skip();
                members.Add(new Place(name, valueStart, Position(reader.BytesConsumed)));
            }

            return new Container(members, Position(reader.TokenStartIndex));
        }
    }
}
