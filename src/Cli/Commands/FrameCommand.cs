using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>A command that takes a frame and the options of a design.</summary>
internal abstract partial class FrameCommand : Command
{
    private readonly Argument<string> _frame = new("FRAME")
    {
        Description = "A CSV file with a row per meter: meter, size and any other columns.",
    };

    private readonly Option<string[]> _n = new("--n") { HelpName = "N" };

    private readonly ChoiceOption<SamplingDesign> _design = new("--design")
    {
        Description = "Pareto's inclusion probabilities are approximate; srs ignores the sizes.",
        DefaultValueFactory = _ => SettingName.Of(SamplingDesign.Cube),
    };

    private readonly Option<string> _floor = new("--floor")
    {
        Description = "Sizes below this share of the mean size are raised to it.",
        HelpName = "SHARE",
        DefaultValueFactory = _ => "0.5",
    };

    private readonly Option<string> _strata =
        new("--strata") { Description = "The frame's column of strata.", HelpName = "COLUMN" };

    private readonly Option<string[]> _allocation = new("--allocation")
    {
        Description = "Each stratum's sample size, in place of --n. By default, n is shared in proportion to size.",
        HelpName = "STRATUM=N,...",
    };

    private readonly Option<string[]> _domains = new("--domain")
    {
        Description = "A column whose values each get a band of their own. May be repeated.",
        HelpName = "COLUMN",
    };

    private readonly Option<long> _seed = new("--seed")
    {
        Description = "The same frame, options and seed give the same result. [default: 0]",
        HelpName = "N",
    };

    private readonly EncodingOption _encoding = new();

    protected FrameCommand(string name, string description, string aboutN)
        : base(name, description)
    {
        _n.Description = aboutN;
        Add(_frame);
        Array.ForEach<Option>([_n, _design, _floor, _strata, _allocation, _domains, _seed, _encoding], Add);
    }

    /// <summary>Each stratum's sample size, from the values of <c>--allocation</c>.</summary>
    public static Dictionary<string, int> ReadAllocation(string[] values)
    {
        var text = string.Join(',', values);
        var groups = AllocationPattern().Match(text).Groups;
        string[] names = [.. groups["name"].Captures.Select(name => name.Value.Trim())];
        if (names.Length == 0 || names.Distinct().Count() < names.Length)
        {
            throw new InputException(
                $"--allocation: {UserText.Quote(text)} is not like North=60,South=120. Name each stratum once.");
        }

        var counts = groups["count"].Captures.Select(count => int.Parse(count.Value, CultureInfo.InvariantCulture));
        return names.Zip(counts).ToDictionary();
    }

    protected Frame ReadFrame(ParseResult parsed, DesignChoice choice)
    {
        var encoding = _encoding.Read(parsed);
        return FrameReader.Read(parsed.GetRequiredValue(_frame), choice.Columns, choice.Domains, encoding).ToDrawFrom();
    }

    protected (DesignChoice Choice, int[] SampleSizes) ReadDesign(ParseResult parsed, long defaultSeed = 0)
    {
        var choice = new DesignChoice(
            _design.Read(parsed)!.Value,
            OptionText.Number(
                "--floor",
                parsed.GetRequiredValue(_floor),
                floor => floor >= 0,
                "a share of the mean size from 0 up, such as 0.5"),
            parsed.GetValue(_strata),
            parsed.GetValue(_allocation) is [_, ..] stated ? ReadAllocation(stated) : null,
            [.. (parsed.GetValue(_domains) ?? []).Distinct()],
            parsed.GetResult(_seed) is null ? defaultSeed : parsed.GetValue(_seed));
        var sizes = OptionText.List(parsed.GetValue(_n), OptionText.SampleSize);
        if (choice.Allocation is null)
        {
            return sizes.Length > 0
                ? (choice, sizes)
                : throw new InputException("Give the sample size with --n, or each stratum's with --allocation.");
        }

        if (choice.Strata is null)
        {
            throw new InputException("--allocation needs --strata, to name the frame's column of strata.");
        }

        var total = (int)Math.Min(choice.Allocation.Values.Sum(count => (long)count), int.MaxValue);
        return sizes.All(n => n == total)
            ? (choice, [total])
            : throw new InputException($"--allocation adds up to {total}, not to --n. Leave --n out.");
    }

    /// <summary>A stratum's name may itself hold commas and equals signs.</summary>
    [GeneratedRegex(@"^(?>(?<name>.+?)=\s*(?<count>[0-9]{1,9})\s*(?:,|$))+$")]
    private static partial Regex AllocationPattern();
}
