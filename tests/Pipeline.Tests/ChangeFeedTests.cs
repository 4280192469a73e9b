using System.Text;
using System.Text.Json;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>A change feed must give what its table's last state gives as plain readings.</summary>
public sealed class ChangeFeedTests
{
    private const int Meters = 10;
    private const int Slots = 16;

    [Theory]
    [InlineData("plain")]
    [InlineData("parts")]
    [InlineData("channels")]
    [InlineData("registers")]
    public void RandomChanges_InAFileOrAStream_ThroughReplaysAndRestarts_GiveTheTablesLastState(string kind)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var survey = SurveyOf(kind, windowSlots: 2 * Slots);
            var (events, table) = Story(kind, random, changes: 40);
            var driver = new Driver(survey);
            foreach (var some in events.Chunk(15))
            {
                Write(driver, some);
                driver.RewindIngest(random.Next(3) * 9);
                driver.Drain();
                Action[] upsets = [driver.Stop, driver.Commit, () => { }];
                upsets[random.Next(3)]();
                driver.Restart();
            }

            driver.Pass(TimeSpan.FromMinutes(1));
            var expected = FromFile(survey, table.Select(row => Event("r", null, row)));
            var clean = new Driver(survey);
            Write(clean, table.Select(row => Event("r", null, row)));
            clean.Pass(TimeSpan.FromMinutes(1));

            Assert.Equal(expected, FromFile(survey, events));
            Assert.NotEqual(expected, FromFile(survey, events.Take(Table(kind, random).Count)));
            Assert.Equal(clean.Band.Mean, driver.Band.Mean);
            Assert.Equal(clean.Band.ResponseRate, driver.Band.ResponseRate);
            Assert.Empty(driver.Letters);
        }
    }

    [Fact]
    public void ChangesToFinalSlots_AreRestated_AndSurviveASecondPassOverTheFeed()
    {
        var driver = new Driver(SurveyOf("plain", windowSlots: 4));
        var rows = Table("plain", new Random(1));
        foreach (var slot in rows.GroupBy(row => row.Time))
        {
            Write(driver, slot.Select(row => Event("c", null, row)));
        }

        var (deleted, old) = (rows[(2 * Meters) + 3], rows[(5 * Meters) + 4]);
        var corrected = old with { Value = 0.9, Quality = "estimated" };
        Write(driver, [Event("d", deleted, null), Event("u", old, corrected)]);
        var standing = rows.Except([deleted, old]).Append(corrected).OrderBy(row => row.Time).Select(row => new Reading(
            Array.IndexOf(driver.Survey.Roster.Ids, row.Meter), new(row.Time), HalfHour, row.Value)).ToList();

        Assert.Equal(["tooLate", "tooLate"], driver.Letters.Select(letter => letter.Reason));
        Assert.True(driver.Restate());
        var restated = driver.Standing();
        var plain = new Driver(Equal(Meters, windowSlots: 4));
        plain.Play(standing);
        Assert.Equal(
            plain.Standing().Select(row => (row.Mean, row.ResponseRate)),
            restated.Select(row => (row.Mean, row.ResponseRate)));
        Assert.Equal(0.9, restated[2].ResponseRate, 1e-9);

        driver.Restart();
        driver.Command(Epoch);
        Assert.True(driver.Restate());
        Assert.Equal(restated.Select(row => row.Mean), driver.Standing().Select(row => row.Mean));
    }

    private static Survey SurveyOf(string kind, int windowSlots) => Equal(Meters, windowSlots: windowSlots) with
    {
        Input = new()
        {
            Meter = "after.meter",
            Value = "after.value",
            Cumulative = kind == "registers",
            Interval = kind == "parts" ? TimeSpan.FromMinutes(15) : null,
            Channel = kind == "channels" ? new() { Column = "after.register", Import = ["day", "night"] } : null,
        },
    };

    private static List<Row> Table(string kind, Random random) =>
    [
        .. from slot in Enumerable.Range(0, Slots)
           from meter in Enumerable.Range(0, Meters)
           from part in Enumerable.Range(0, kind is "parts" or "channels" ? 2 : 1)
           let time = At(meter, slot, 0).Start.Seconds + (kind == "parts" ? 900 * part : 0)
           let value = (kind == "registers" ? 100 + slot : 0.5) + (random.Next(300) / 1000.0)
           select new Row(Id(meter), time, kind == "channels" && part == 1 ? "night" : "day", value, "actual"),
    ];

    /// <summary>Each change is to a slot in the middle, so that the window ends at the same place.</summary>
    private static (List<string> Events, List<Row> Table) Story(string kind, Random random, int changes)
    {
        var table = Table(kind, random);
        var events = table.ConvertAll(row => Event("r", null, row));
        var free = new List<Row>();
        for (var change = 0; change < changes; change++)
        {
            var row = table[random.Next(table.Count)];
            var gone = free.Count > 0 ? free[random.Next(free.Count)] : null;
            if (row.Time < At(0, 2, 0).Start.Seconds || row.Time >= At(0, Slots - 2, 0).Start.Seconds)
            {
                continue;
            }

            var edited = row with { Value = row.Value + 0.01, Quality = random.Next(2) == 0 ? "estimated" : "actual" };
            (Row? Before, Row? After)[] choices =
            [
                (row, null), (row, null), (row, edited), (row, edited),
                gone is null ? (row, null) : (null, gone with { Quality = "estimated" }),
                gone is null ? (row, null) : (row, gone),
            ];
            var (before, after) = random.GetItems(choices, 1)[0];
            var isKeyKept = after == edited;
            var op = before is null ? "c" : after is null ? "d" : "u";
            events.Add(Event(op, isKeyKept && random.Next(2) == 0 ? null : before, after));
            table.Remove(before!);
            table.AddRange(after is null ? [] : [after]);
            free.Remove(after is null || isKeyKept ? null! : gone!);
            free.AddRange(before is null || isKeyKept ? [] : [before]);
        }

        // A channel that was deleted is known to be missing, so its meter's other one counts for nothing.
        table.RemoveAll(
            row => kind == "channels" && free.Exists(gone => (gone.Meter, gone.Time) == (row.Meter, row.Time)));
        return (events, [.. table.OrderBy(row => row.Time)]);
    }

    private static string Event(string op, Row? before, Row? after) =>
        JsonSerializer.Serialize(new { before, after, op }, JsonSerializerOptions.Web);

    private static void Write(Driver driver, IEnumerable<string> events)
    {
        foreach (var json in events)
        {
            driver.Write(0, Encoding.UTF8.GetBytes(json));
        }

        driver.Drain();
    }

    /// <summary>Each meter's kWh in each slot, as the ledger has them.</summary>
    private static List<double> FromFile(Survey survey, IEnumerable<string> events)
    {
        using var folder = new TempFolder();
        folder.Write("feed.jsonl", string.Join('\n', events));
        string[] paths = [folder.PathOf("feed.jsonl")];
        using var spool = ReadingFiles.Read(survey, survey.Roster, paths, TimeProvider.System, TextWriter.Null);
        Assert.Empty(spool.Warnings);
        var values = new List<double>();
        FileWindow.Settle(survey, spool.InTimeOrder(), (wave, slot) => values.AddRange(wave.ColumnAt(slot)!.Values));
        return values;
    }

    private sealed record Row(string Meter, long Time, string Register, double Value, string Quality);
}
