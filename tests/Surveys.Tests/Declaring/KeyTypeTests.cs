using System.Text.Json;
using Json.Schema;

namespace StreamSurvey.Surveys.Tests;

/// <summary>Declares a key of each shape on an invented object, and reads it.</summary>
public sealed class KeyTypeTests
{
    private static readonly KeyType<IReadOnlyList<string>> _textOrList = new EitherType<IReadOnlyList<string>>(
        new TextType().Select<IReadOnlyList<string>>((_, text) => [text]),
        new ListType<string>(new TextType()) { MostItems = 2, Items = "columns" });

    private static readonly Key<Invented>[] _keys =
    [
        new Key<Invented, bool>("on", new BooleanType())
        {
            Help = "A boolean.",
            Get = owner => owner.On,
            Set = (owner, on) => owner with { On = on },
        },
        new Key<Invented, UnixTime>("from", new TimeType())
        {
            Help = "An instant.",
            Set = (owner, from) => owner with { From = from },
        },
        new Key<Invented, TimeSpan>("until", new TimeOfDayType())
        {
            Help = "A time of day.",
            Needs = new("from", "it needs from."),
            Set = (owner, until) => owner with { Until = until },
        },
        new Key<Invented, IReadOnlyList<string>>("columns", _textOrList)
        {
            Help = "Text or a list.",
            Set = (owner, columns) => owner with { Columns = columns },
        },
        new Key<Invented, IReadOnlyList<Member<double>>>("totals", new MapType<double>(new NumberType { Above = 0 }))
        {
            Help = "The user's own keys.",
            Set = (owner, totals) => owner with { Totals = [.. totals.Select(total => (total.Name, total.Value))] },
        },
    ];

    private static readonly ObjectType<Invented> _type = new(new(), _keys);
    private static readonly JsonSchema _schema = JsonSchema.FromText(_type.Schema().ToJsonString());

    [Fact]
    public void Read_EveryShape_GivesItsValue()
    {
        const string Json = """
            { "on": false, "from": "1970-01-02T01:00+01:00", "until": "24:00",
              "columns": ["a", "b"], "totals": { "y": 2, "x": 1 } }
            """;

        var read = Read(Json);

        Assert.False(read.On);
        Assert.Equal(86_400, read.From.Seconds);
        Assert.Equal(TimeSpan.FromHours(24), read.Until);
        Assert.Equal(["a", "b"], read.Columns);
        Assert.Equal([("y", 2), ("x", 1)], read.Totals);
        Assert.True(_schema.Evaluate(JsonElement.Parse(Json)).IsValid);
        Assert.Equal(["a"], Read("""{ "columns": "a" }""").Columns);
    }

    [Fact]
    public void Default_IsTheOwnersInitialValue()
    {
        Assert.True(Read("""{ "on": null }""").On);
        Assert.True((bool)_type.Schema()["properties"]!["on"]!["default"]!);
    }

    [Theory]
    [InlineData("""{ "on": "yes" }""", "on: it is 'yes', and must be true or false.")]
    [InlineData("""{ "colums": "a" }""", "colums: unknown key. Did you mean 'columns'?")]
    [InlineData("""{ "from": "2013-07-01T00:00:00" }""", "with an offset")]
    [InlineData("""{ "from": "2013-07-01T00:00Z", "until": "24:30" }""", "from 00:00 to 24:00")]
    [InlineData("""{ "until": "16:00" }""", "until: it needs from.")]
    [InlineData("""{ "columns": {} }""", "it is an object, and must be some text, or a list of up to 2 columns.")]
    [InlineData("""{ "columns": ["a", []] }""", "columns.1: it is a list, and must be some text.")]
    [InlineData("""{ "columns": ["a", "b", "c"] }""", "more columns than the limit of 2")]
    [InlineData("""{ "totals": { "x": 0 } }""", "totals.x: it is '0', and must be a number above 0.")]
    [InlineData("""{ "totals": { "x": "Infinity" } }""", "must be a number above 0")]
    public void FaultyValue_IsRefusedByParserAndSchema(string json, string expected)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Read(json)).Problems);

        Assert.Contains(expected, problem, StringComparison.Ordinal);
        Assert.False(_schema.Evaluate(JsonElement.Parse(json)).IsValid);
    }

    private static Invented Read(string json)
    {
        var problems = new Problems();
        _type.TryRead(Entry.Root(Setting.Parse("", "test.json", json), new Scope(problems)), out var read);
        problems.ThrowIfAny();
        return read!;
    }

    private sealed record Invented
    {
        public bool On { get; init; } = true;

        public UnixTime From { get; init; }

        public TimeSpan Until { get; init; }

        public IReadOnlyList<string> Columns { get; init; } = [];

        public IReadOnlyList<(string Name, double Total)> Totals { get; init; } = [];
    }
}
