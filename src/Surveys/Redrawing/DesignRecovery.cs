using System.Globalization;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>
/// Suggests the options of a sample that has no <see cref="DesignRecord"/>. A suggestion counts only once it has given
/// the sample's probabilities.
/// </summary>
internal static partial class DesignRecovery
{
    private const double DefaultFloor = 0.5;

    /// <summary>The options in the <c>design.txt</c> beside a sample, if any. It has no allocation.</summary>
    public static DesignChoice? ReadSummary(string samplePath)
    {
        var found = SummaryPattern().Match(SummaryBeside(samplePath)).Groups;
        if (!Choices.TryParse<SamplingDesign>(found["design"].Value, out var design)
            || !long.TryParse(found["seed"].Value, CultureInfo.InvariantCulture, out var seed))
        {
            return null;
        }

        var floor = NumberType.TryParse(found["floor"].Value, out var stated) ? stated : DefaultFloor;
        return new DesignChoice(design, floor, found["strata"].Success ? found["strata"].Value : null, null, [], seed);
    }

    /// <summary>The counts in the <c>design.txt</c> beside a sample, if any.</summary>
    public static DrawCounts? ReadCounts(string samplePath)
    {
        var match = CountsPattern().Match(SummaryBeside(samplePath).Replace(",", "", StringComparison.Ordinal));
        double Number(int group) => double.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        return match.Success ? new((int)Number(1), (long)Number(2), Number(3)) : null;
    }

    /// <summary>The stated options or else the defaults, with the frame's column of strata.</summary>
    public static DesignChoice Suggest(DesignChoice? stated, LastWave last, FrameSource frame)
    {
        var choice = stated ?? new(SamplingDesign.Pareto, DefaultFloor, null, null, [], Seed: 0);
        return last.Wave.Sample.Strata is null
            ? choice with { Strata = null }
            : choice with { Strata = choice.Strata ?? FindStrataColumn(last, frame) };
    }

    /// <summary>The suggestion, and then the other designs that could have given the sample's probabilities.</summary>
    /// <param name="suggested">From <see cref="Suggest"/>.</param>
    /// <param name="sample">The sample.</param>
    /// <param name="frame">Its frame.</param>
    /// <param name="members">The index in the frame of each sampled meter.</param>
    public static IEnumerable<DesignChoice> Candidates(
        DesignChoice suggested, Sample sample, Frame frame, int[] members)
    {
        var floor = ImpliedFloor(sample, frame, members);
        var bySize = suggested with { Design = SamplingDesign.Pareto };
        List<DesignChoice> designs =
        [
            suggested,
            suggested with { Design = SamplingDesign.Srs },
            bySize with { Floor = Math.Round(floor, 2) },
            bySize with { Floor = floor },
            bySize with { Floor = 0 },
        ];
        var counts = sample.Strata?.CountBy(stratum => stratum).ToDictionary();
        return designs.SelectMany(design => new[] { design, design with { Allocation = counts } }).Distinct();
    }

    /// <summary>
    /// In a stratum, π over size is the same for all meters above the floor and higher below it. So the smallest π
    /// shows the floor, if any sampled meter lies below it.
    /// </summary>
    private static double ImpliedFloor(Sample sample, Frame frame, int[] members)
    {
        var pi = sample.Probabilities;
        var meanSize = frame.Sizes.Average();
        var floors = Enumerable.Range(0, sample.Count)
            .Where(meter => pi[meter] < 1)
            .GroupBy(meter => sample.Strata?[meter])
            .Select(stratum => stratum.Min(k => pi[k]) * stratum.Max(k => frame.Sizes[members[k]] / pi[k]))
            .Select(leastSize => leastSize / meanSize)
            .Where(floor => floor > 0);
        return floors.DefaultIfEmpty(DefaultFloor).Min();
    }

    /// <summary>The one column of the frame that gives the sampled meters their strata.</summary>
    private static string FindStrataColumn(LastWave last, FrameSource frame)
    {
        var sample = last.Wave.Sample;
        var stratumOf = sample.Meters.Zip(sample.Strata!).ToDictionary();
        using var table = FrameReader.Open(frame.Path, frame.Encoding, new Problems());
        var columns = Enumerable.Range(0, table.Header.Length).ToList();
        while (table.MoveNext(int.MaxValue))
        {
            if (stratumOf.TryGetValue(table.Meter, out var stratum))
            {
                columns.RemoveAll(column => table.Label(column) != stratum);
            }
        }

        var names = columns.ConvertAll(column => table.Header[column]);
        return names switch
        {
            [var only] => only,
            _ when names.Contains("stratum") => "stratum",
            [] => throw new InputException(
                $"--previous: no column of {table.Name} has the strata of {UserText.Plain(last.SamplePath)}. "
                + "Give the frame that the last wave was drawn from, with its column of strata."),
            _ => throw new InputException(
                $"--previous: the columns {UserText.Some(names)} could each hold the strata. "
                + "Name the right one stratum, in both frames."),
        };
    }

    /// <summary>The text of a first wave's <c>design.txt</c>, or the empty string.</summary>
    private static string SummaryBeside(string samplePath)
    {
        var path = Path.Combine(Path.GetDirectoryName(samplePath) ?? "", SurveyFolderWriter.SummaryName);
        return Path.GetFileName(samplePath) == SurveyFolderWriter.SampleName && File.Exists(path)
            ? File.ReadAllText(path).ReplaceLineEndings("\n")
            : "";
    }

    /// <summary>The lines Sample and dPi of <see cref="DrawnSample.Summary"/>, once their commas are gone.</summary>
    [GeneratedRegex(@"^Sample +([0-9]+) of ([0-9]+) (?:.*\n){3}dPi +([0-9]+\.[0-9])")]
    private static partial Regex CountsPattern();

    /// <summary>The lines Design and Seed of <see cref="DrawnSample.Summary"/>, as every release writes them.</summary>
    [GeneratedRegex(
        @"^Design +(?<design>\w+)(?:, in proportion to size with a floor of (?<floor>[0-9.E+-]+))?(?: \([^)\n]*\))?"
        + @"(?:, stratified by (?<strata>.+))?\nSeed +(?<seed>-?[0-9]+)",
        RegexOptions.Multiline)]
    private static partial Regex SummaryPattern();
}
