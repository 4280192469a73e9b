using System.Globalization;
using NodaTime;

namespace StreamSurvey.Readings.Tests;

/// <summary>
/// Invented exports in the shapes that utilities use. Each holds meter A's load over three local days, of which the
/// second is the one on which the clocks go back. The load is known, so every shape must give the same energy.
/// </summary>
internal static class Exports
{
    private const int Hours = 73;

    public static readonly Dictionary<string, Export> All = new()
    {
        ["Enedis"] = new("Europe/Paris", ["input.meterFrom=title", "input.stamp=end", "input.interval=auto"], Enedis),
        ["ESB"] = new("Europe/Dublin", [Channels("Read Type", "Active Import*", "Active Export*")], Esb),
        ["Engie"] = new("Europe/Amsterdam", [Channels("Type", "Elektriciteit", "Teruglevering")], Engie),
        ["Fluvius"] =
            new("Europe/Brussels", ["input.meter=EAN-code", Channels("Register", "Afname*", "Injectie*")], Fluvius),
        ["Spain"] = new("Europe/Madrid", ["input.interval=1h", Channels(null, "AE_kWh", "AS_kWh")], Spain),
        ["Spain by end"] = new("Europe/Madrid", ["input.interval=1h", "input.stamp=end"], SpainByEnd),
        ["E-REDES"] = new("Europe/Lisbon", ["input.meterFrom=title", "input.stamp=end"], ERedes),
        ["Octopus"] = new("Europe/London", ["input.meterFrom=file"], Octopus),
        ["e-distribuzione"] = new("Europe/Rome", ["input.meterFrom=file"], EDistribuzione),
        ["Home logger"] = new("Europe/Amsterdam", ["input.meterFrom=file", "input.interval=15m", Channels(
            null, "Import*", "Export*")], Logger),
        ["Settlement by day"] = new("Europe/London", [], SettlementByDay),
        ["Settlement by period"] = new("Europe/London", [], SettlementByPeriod),
        ["Inclusive ends"] = new("Europe/London", ["input.meterFrom=title"], InclusiveEnds),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    /// <summary>
    /// The true kWh of each hour. Mean power is steady within an hour, and every fifth hour is empty.
    /// </summary>
    public static double[] Import { get; } = [.. Enumerable.Range(0, Hours).Select(hour => hour * 7 % 5 * 0.4)];

    public static double[] Exported { get; } = [.. Enumerable.Range(0, Hours).Select(hour => hour * 3 % 4 * 0.2)];

    private static string Channels(string? column, string import, string export) =>
        $$"""input.channel={"column": {{(column is null ? "null" : $"\"{column}\"")}}, "import": ["{{import}}"], "export": ["{{export}}"]}""";

    private static string Rows(IEnumerable<Span> spans, Func<Span, FormattableString> row, bool decimalComma = false)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = decimalComma ? "," : ".";
        return string.Concat(spans.Select(span => row(span).ToString(culture) + "\n"));
    }

    private static string Enedis(Export export) =>
        "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Grandeur physique;Unite;Pas en minutes\n"
        + "A;Courbe de charge;26/10/2024;29/10/2024;Energie active;W;\nHorodate;Valeur\n"
        + Rows(
            [.. export.Spans(60).Take(10), .. export.Spans(30).Skip(20).Take(60), .. export.Spans(10).Skip(240)],
            span => $"{span.End:uuuu-MM-dd'T'HH:mm:sso<m>};{span.Kilowatts * 1000:0}");

    private static string Esb(Export export) =>
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time\n" + Rows(
        export.Spans(30).Reverse(),
        span => $"""
            A,S1,{span.Kilowatts:0.000},Active Import Interval (kW),{span.End:dd-MM-uuuu HH:mm}
            A,S1,{span.Export * 2:0.000},Active Export Interval (kW),{span.End:dd-MM-uuuu HH:mm}
            """);

    private static string Engie(Export export) => "EAN;Type;Van;Tot;Verbruik;Eenheid\n" + Rows(
        export.Spans(60),
        span => $"""
            A;Gas;{span.Start:dd-MM-uuuu HH:mm};{span.End:dd-MM-uuuu HH:mm};0,35;m3
            A;Elektriciteit;{span.Start:dd-MM-uuuu HH:mm};{span.End:dd-MM-uuuu HH:mm};{span.Import:0.00};kWh
            A;Teruglevering;{span.Start:dd-MM-uuuu HH:mm};{span.End:dd-MM-uuuu HH:mm};{span.Export:0.00};kWh
            """,
        decimalComma: true);

    private static string Fluvius(Export export)
    {
        static FormattableString Row(Span span, string direction, double value) =>
            $"{span.Start:dd-MM-uuuu';'HH:mm:ss};{span.End:dd-MM-uuuu';'HH:mm:ss};=\"A\";1SAG1;Digitale meter;{direction} {(span.Start.Hour is >= 7 and < 22 ? "Dag" : "Nacht")};{value:0.000;;''};kWh;{(value == 0 ? "Geen verbruik" : "Uitgelezen")};";
        return "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Meter;Metertype;Register;Volume;Eenheid;"
            + "Validatiestatus;Omschrijving\n"
            + Rows(
                export.Spans(15).OrderBy(span => span.Start.LocalDateTime),
                span => $"{Row(span, "Afname", span.Import)}\n{Row(span, "Injectie", span.Export)}",
                decimalComma: true);
    }

    private static string Spain(Export export) =>
        "CUPS;Fecha;Hora;AE_kWh;AS_kWh;AE_AUTOCONS_kWh;REAL/ESTIMADO\n" + Rows(
        export.Spans(60),
        span => $"A;{span.Start:dd/MM/uuuu};{span.Period};{span.Import:0.000};{span.Export:0.000};9,5;R",
        decimalComma: true);

    private static string SpainByEnd(Export export) => "cups;fecha;hora;consumo_kWh;metodoObtencion\n" + Rows(
        export.Spans(60),
        span => $"A;{span.Start:uuuu/MM/dd};{span.Start.Hour + 1:00}:00;{span.Import:0.000};Real",
        decimalComma: true);

    private static string ERedes(Export export) =>
        "Dados Gerais\n\nCPE;A\nFunções;Consumo registado\nMês/Ano;outubro 2024\nIntervalo:;15 min\n\n"
        + "Data;Hora;Consumo registado (kW);Estado\n"
        + Rows(
            export.Spans(15), span => $"{span.End:uuuu/MM/dd';'HH:mm};{span.Kilowatts:0.000};Real", decimalComma: true);

    private static string Octopus(Export export) =>
        "Consumption (kWh), Estimated Cost Inc. Tax (p), Start, End\n" + Rows(
        export.Spans(30),
        span =>
            $"{span.Import:0.000}, 3.1, {span.Start:uuuu-MM-dd'T'HH:mm:sso<m>}, {span.End:uuuu-MM-dd'T'HH:mm:sso<m>}");

    /// <summary>Its 96 columns cannot hold the long day, so it has 100, by number.</summary>
    private static string EDistribuzione(Export export) => ByDay(export.Spans(15), "Giorno", "", ';', 100, "Q");

    private static string SettlementByDay(Export export) => ByDay(export.Spans(30), "MPAN,Date", "A,", ',', 50, "HH");

    private static string ByDay(
        IEnumerable<Span> spans, string head, string meter, char separator, int periods, string prefix) =>
        $"{head}{string.Concat(Enumerable.Range(1, periods).Select(period => $"{separator}{prefix}{period:00}"))}\n"
        + string.Concat(spans.GroupBy(span => span.Start.Date).Select(day =>
            FormattableString.Invariant($"{meter}{day.Key:dd/MM/uuuu}")
            + string.Concat(day.Select(span => FormattableString.Invariant($"{separator}{span.Import:0.00}")))
            + new string(separator, periods - day.Count()) + "\n"));

    private static string Logger(Export export) => "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,L1 max W\n" + Rows(
        export.Spans(15),
        span =>
            $"{span.Start:uuuu-MM-dd HH:mm},{span.Import * 0.25:0.000},{span.Import * 0.75:0.000},{span.Export:0.000},900");

    private static string SettlementByPeriod(Export export) => "MPAN,Settlement Date,Settlement Period,kWh\n"
        + Rows(export.Spans(30), span => $"A,{span.Start:uuuu-MM-dd},{span.Period},{span.Import:0.00}");

    private static string InclusiveEnds(Export export) =>
        "Name,Sample Home\nAccount Number,A\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,NOTES\n" + Rows(
            export.Spans(15),
            span =>
                $"Electric usage,{span.Start:uuuu-MM-dd,HH:mm},{span.Start.PlusMinutes(14):HH:mm},{span.Import:0.00},kWh,");

    /// <summary>One reading, with its number within its day, its kWh each way, and its mean import.</summary>
    internal sealed record Span(
        OffsetDateTime Start, OffsetDateTime End, int Period, double Import, double Export, double Kilowatts);

    /// <param name="Zone">Where the meter is.</param>
    /// <param name="Needs">The fewest settings, beside the zone, with which it reads right.</param>
    /// <param name="Write">Gives the file's text.</param>
    internal sealed record Export(string Zone, string[] Needs, Func<Export, string> Write)
    {
        public string Text => Write(this);

        public string[] Settings => [$"timeZone={Zone}", .. Needs];

        public bool HasExport => Needs.Any(setting => setting.StartsWith("input.channel", StringComparison.Ordinal));

        public Instant Start => DateTimeZoneProviders.Tzdb[Zone].AtStartOfDay(new LocalDate(2024, 10, 26)).ToInstant();

        public IEnumerable<Span> Spans(int minutes)
        {
            var zone = DateTimeZoneProviders.Tzdb[Zone];
            for (var minute = 0; minute < Hours * 60; minute += minutes)
            {
                var start = (Start + Duration.FromMinutes(minute)).InZone(zone);
                var period =
                    (int)(start.ToInstant() - zone.AtStartOfDay(start.Date).ToInstant()).TotalMinutes / minutes;
                yield return new Span(
                    start.ToOffsetDateTime(),
                    start.PlusMinutes(minutes).ToOffsetDateTime(),
                    period + 1,
                    Import[minute / 60] * minutes / 60,
                    Exported[minute / 60] * minutes / 60,
                    Import[minute / 60]);
            }
        }
    }
}
