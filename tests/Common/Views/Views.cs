namespace StreamSurvey.Testing;

/// <summary>Made-up views: one small enough to check by eye, and a week that looks like a real feed.</summary>
internal static class Views
{
    public const string Markup =
        "<img src=x onerror=\"window.injected=1\"><script>window.injected=1<\\script> {{data}} & 'é' %2F #?";
    public const string ClosingTag = "kind=</script><b>bold</b>";

    public static readonly DateTime Monday = new(2013, 1, 14, 0, 0, 0, DateTimeKind.Utc);
    public static readonly DateTimeOffset Now = new(2024, 5, 1, 12, 0, 0, TimeSpan.Zero);

    /// <summary>A band of 0.05 below and 0.1 above the mean, in half-hours from <see cref="Monday"/>.</summary>
    public static BandMessage Band(
        double?[] mean, string survey = "town", string domain = "all", DateTime? start = null) => new()
        {
            Survey = survey,
            Domain = domain,
            Revision = 7,
            Start = start ?? Monday,
            End = (start ?? Monday).AddMinutes(30 * mean.Length),
            IntervalSeconds = 1800,
            PopulationSize = 4000,
            SampleSize = 1500,
            Confidence = 0.95,
            Band = "bootstrap",
            Variance = "deville",
            Critical = new(3.3, 4.5),
            Mean = [.. mean],
            StandardError = [.. mean.Select(value => value is null ? (double?)null : 0.02)],
            Lower = [.. mean.Select(value => value - 0.05)],
            Upper = [.. mean.Select(value => value + 0.1)],
            ResponseRate = [.. mean.Select(value => value is null ? 0 : 0.9)],
            Total = mean.Contains(null)
            ? null
            : new(4000 * mean.Sum()!.Value, 30, 3900 * mean.Sum()!.Value, 4100 * mean.Sum()!.Value),
            Peak = mean.Max() is { } peak
            ? new((start ?? Monday).AddMinutes(30 * Array.IndexOf(mean, peak)), peak, peak - 0.05, peak + 0.1)
            : null,
            Warnings = [],
        };

    public static SurveyView Of(params BandMessage[] bands) => new()
    {
        Name = bands[0].Survey,
        State = SurveyState.Live,
        MovedAt = Now,
        Domains = [.. bands.Select(band => new DomainView(band, [.. new double?[band.Mean.Length]], 0))],
    };

    /// <summary>Three slots, for the whole population and for <c>tariff=ToU</c>.</summary>
    public static SurveyView Small(string name = "town", string domain = "tariff=ToU") =>
        Of(Band([0.25, 0.75, 0.5], name), Band([0.125, null, 0.375], name, domain));

    /// <summary>A second wave with two silent meters, of which one was never heard.</summary>
    public static PanelHealth Panel() => new()
    {
        Wave = 2,
        AgeDays = 3.5,
        SampleSize = 1500,
        Closed = 4,
        Withdrawn = 1,
        Silent = [new("=cmd()", null, 40.5), new("MAC000123", Monday, 9.5)],
        SilentWeightShare = 0.0125,
    };

    /// <summary><see cref="Week"/>, with a second wave from Thursday noon.</summary>
    public static SurveyView TwoWaves()
    {
        var week = Week();
        BandWave[] waves = [new(1, null, 3000, 1400), new(2, Monday.AddDays(3.5), 4000, 1500)];
        return week with
        {
            Panel = Panel(),
            Populations =
            [
                new("all", 1, DateTime.UnixEpoch, 3000, IsEstimated: false),
                new("tariff=ToU", 1, DateTime.UnixEpoch, 600, IsEstimated: true),
                new("all", 2, Monday.AddDays(3.5), 4000, IsEstimated: false),
                new("tariff=ToU", 2, Monday.AddDays(3.5), 900, IsEstimated: true),
            ],
            Domains = [.. week.Domains.Select(domain => domain with { Band = domain.Band with { Waves = waves } })],
        };
    }

    /// <summary>A stored half-hour, counted from <see cref="Monday"/>, with bounds at 5% of its mean.</summary>
    public static SlotMessage Row(int slot, string domain = "all", double? mean = null)
    {
        var value = mean ?? Load(((slot % 336) + 336) % 336) * (domain == "all" ? 1 : 0.8);
        return new()
        {
            Survey = "town",
            Domain = domain,
            Time = Monday.AddMinutes(30.0 * slot),
            Revision = 7,
            IntervalSeconds = 1800,
            Mean = value,
            StandardError = 0.02,
            ResponseRate = 0.9,
            Confidence = 0.95,
            Lower = 0.95 * value,
            Upper = 1.05 * value,
        };
    }

    public static AlertMessage Alert(
        string rule,
        string state = AlertMessage.Firing,
        string domain = "all",
        int slot = 1,
        string message = "Too high.") => new()
        {
            Survey = "town",
            Domain = domain,
            Rule = rule,
            State = state,
            Time = Monday.AddMinutes(30 * slot),
            Revision = 7,
            Message = message,
            Figures = new Dictionary<string, double> { ["limit"] = 0.4 },
        };

    /// <summary>
    /// A week with a gap, an outage, provisional slots, alerts and a warning, rolled on by some slots.
    /// </summary>
    public static SurveyView Week(int rolled = 0)
    {
        int[] slots = [.. Enumerable.Range(rolled, 336)];
        double Response(int slot) => slot >= rolled + 333 || slot is > 200 and < 230 ? 0.7 : 0.985;
        DomainView Domain(string name, double level)
        {
            Curve Curve(Func<int, double?> load) => [.. slots.Select(slot => level * load(slot))];
            var mean = Curve(slot => IsGap(slot) ? null : Load(slot) * (1 + (0.02 * Math.Sin(slot * 2.1))));
            var band = Band([.. mean], domain: name, start: Monday.AddMinutes(30 * rolled)) with
            {
                Lower = [.. mean.Select(value => value * 0.93)],
                Upper = [.. mean.Select(value => value * 1.1)],
                ResponseRate = [.. slots.Select(slot => IsGap(slot) ? 0 : Response(slot))],
                Warnings = [new("gap", "11 slots have no estimate, so the window has no total.")],
            };
            return new(band, Curve(slot => 0.94 * Load(slot - 336)), ProvisionalSlots: 3, Curve(slot => Load(slot)));
        }

        return Small() with
        {
            TimeZone = "Europe/London",
            Domains = [Domain("all", 1), Domain("tariff=ToU", 0.8)],
            Rules = [("all", "peak"), ("all", "lowResponse"), ("tariff=ToU", "peak")],
            Alerts =
            [
                Alert("lowResponse", AlertMessage.Resolved, slot: 230, message: "The response rate is back at 98.5%."),
                Alert("peak", slot: 324, message: "The band lies wholly above 0.35 kWh."),
            ],
        };
    }

    private static bool IsGap(int slot) => slot is >= 100 and < 112 and not 106;

    private static double Load(int slot)
    {
        var hour = (slot + 336) % 48 / 2.0;
        double Bump(double at, double width) => Math.Exp(-Math.Pow((hour - at) / width, 2));
        var daily = 0.13 + (0.1 * Bump(8.5, 2)) + (0.09 * Bump(13, 3)) + (0.26 * Bump(19, 3.2));
        return daily * (1 + (0.06 * Math.Sin(slot / 37.0)));
    }
}
