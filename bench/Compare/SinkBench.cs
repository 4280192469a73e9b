using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Results;
using StreamSurvey.Testing;

namespace StreamSurvey.Compare;

/// <summary>Loads a year through the sink, beside psql's own COPY, and then asks for a week of it.</summary>
internal sealed class SinkBench(PackedTool tool)
{
    private const int Domains = 21;
    private const int Week = 7 * 48;
    private const int Year = 365 * 48;

    public void Run()
    {
        using var server = new PostgresServer(isDurable: true);
        using var feed = Feed.OnRealBroker(meters: 1);
        Load("compacted", server, feed, withOpenRows: false);
        Report.Row("", "", $"psql's COPY: {Year * Domains / CopyWithPsql(server, "compacted"):N0} rows/s");
        Load("revised", server, feed, withOpenRows: true);

        using var source = PostgresAddress.Parse(server.UrlOf("revised")).CreateSource();
        using var database = source.OpenConnection();
        Expect(database.Scalar<long>("select count(*) from streamsurvey.superseded_slots"), (Year - Week) * Domains);
        var week = $"survey = 'bench' and time >= '{TimeOf(9000):O}' and time < '{TimeOf(9000 + Week):O}'";
        foreach (var (name, table) in new[] { ("slots", "slots"), ("slots_as_of", $"slots_as_of('{TimeOf(9500):O}')") })
        {
            var sql = $"select * from streamsurvey.{table} where {week}";
            var (one, all) = (Time(database, $"{sql} and domain = 'all'", Week), Time(database, sql, Week * Domains));
            Report.Row($"A week of {name}", $"one domain: {one:0.0} ms", $"all {Domains}: {all:0.0} ms", "", "50 ms");
        }
    }

    private static DateTime TimeOf(int slot) => new UnixTime((Feed.FirstSlot + slot) * Feed.HalfHour).ToDateTime();

    private static void Expect(long rows, long expected)
    {
        if (rows != expected)
        {
            throw new InvalidOperationException($"There are {rows} rows, and not {expected}.");
        }
    }

    /// <summary>The median in milliseconds, with all rows fetched and with no statistics gathered by hand.</summary>
    private static double Time(NpgsqlConnection database, string sql, int rows) => Enumerable.Range(0, 21).Select(_ =>
    {
        var clock = Stopwatch.StartNew();
        Expect(database.Query(sql).Count(), rows);
        return clock.Elapsed.TotalMilliseconds;
    }).Median();

    /// <summary>The seconds that it takes to fill a table like <c>slots</c> from a file of the same rows.</summary>
    private static double CopyWithPsql(PostgresServer server, string database)
    {
        server.Psql(database, @"\copy streamsurvey.slots to slots.csv csv");
        server.Psql(database, "create table baseline (like streamsurvey.slots including all)");
        var clock = Stopwatch.StartNew();
        server.Psql(database, @"\copy baseline from slots.csv csv");
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Each row is stamped as it would have been live. Returns how many records there are.</summary>
    private static int Publish(KafkaSettings kafka, bool withOpenRows)
    {
        // The topic must neither compact nor expire what the sink is to read.
        var plan = TopicPlan.ForServices(kafka.Topics, new()).Select(topic => topic.Keeping("delete", null));
        using var cluster = KafkaCluster.ConnectAsync(kafka, [.. plan], NullLogger.Instance).GetAwaiter().GetResult();
        using var producer = cluster.Clients.Producer(lingerMilliseconds: 20);
        var place = cluster.PlaceOf("bench", kafka.Topics.Slots);
        var records = 0;

        // The sink reads no header, but its client copies each. This one is as long as a bookmark.
        Confluent.Kafka.Headers bookmark = new() { { "streamsurvey-bookmark", new byte[170] } };
        for (var now = 0; now < Year; now++)
        {
            if (now >= Week)
            {
                Send(now - Week, now, isFinal: true);
            }

            if (withOpenRows || now >= Year - Week)
            {
                Send(now, now, isFinal: false);
            }
        }

        producer.Settle(default);
        return records;

        void Send(int slot, int now, bool isFinal)
        {
            for (var domain = 0; domain < Domains; domain++, records++)
            {
                var row = RowOf(slot, domain) with { Revision = 1000L * now, Final = isFinal };
                var record = new Confluent.Kafka.Message<byte[]?, byte[]>
                {
                    Key = Encoding.UTF8.GetBytes($"{row.Survey}/{row.Domain}/{row.Time:s}Z"),
                    Value = JsonSerializer.SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage),
                    Timestamp = new(TimeOf(now + 1)),
                    Headers = bookmark,
                };
                producer.Send(place, record, default);
            }
        }
    }

    private static SlotMessage RowOf(int slot, int domain)
    {
        var mean = (Feed.ReadingOf(domain, slot).Value / 3) + (slot / 7e5);
        return new()
        {
            Survey = "bench",
            Domain = domain == 0 ? DomainDefinition.All : $"area={domain - 1}",
            Time = TimeOf(slot),
            Revision = 0,
            IntervalSeconds = Feed.HalfHour,
            Mean = mean,
            StandardError = mean / 30,
            ResponseRate = 1499 / 1500.0,
            Confidence = 0.95,
            Lower = 0.94 * mean,
            Upper = 1.07 * mean,
            PopulationSize = 7500,
            Mw = 15 * mean,
            LowerMw = 14.1 * mean,
            UpperMw = 16.05 * mean,
        };
    }

    /// <summary>Times the whole process, from its start until it is ready, which it is once all is committed.</summary>
    private void Load(string name, PostgresServer server, Feed feed, bool withOpenRows)
    {
        var kafka = feed.NewDeployment();
        var records = Publish(kafka, withOpenRows);
        server.Psql("postgres", $"create database {name}");
        Environment.SetEnvironmentVariable(PostgresAddress.Variable, server.UrlOf(name));
        using var sink = new RunningTool(tool.Command, "sink", [tool.WriteSurvey("bench", Domains - 1)], kafka);
        sink.AwaitReady();
        Report.Row(
            $"A year, {name}: {records:N0} records",
            $"{records / sink.Seconds:N0}/s, {sink.PeakMebibytes:0} MiB",
            $"({sink.Seconds:0.0} s, {sink.CpuSeconds:0.0} s of the sink's CPU)",
            "",
            "50,000/s, 200 MiB");

        using var source = PostgresAddress.Parse(server.UrlOf(name)).CreateSource();
        using var database = source.OpenConnection();
        Expect(database.Scalar<long>("select count(*) from streamsurvey.slots"), Year * Domains);
        Report.Row("", $"{database.Scalar<long>("select pg_database_size(current_database())") >> 20} MiB on disk");
    }
}
