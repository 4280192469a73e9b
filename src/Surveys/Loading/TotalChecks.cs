using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using static System.FormattableString;

namespace StreamSurvey.Surveys;

/// <summary>
/// Refuses a sample that was cut short, and what a wave states of its population if chance cannot explain it. Either
/// would pass straight into the estimates, and no band would show it.
/// </summary>
internal sealed class TotalChecks
{
    private const string SameFrame = "Check its unit and date, and that it covers the population that was sampled.";

    /// <summary>With no floor and no record of the draw, this share of meters may have had no real chance.</summary>
    private const double MostHidden = 0.3;

    private readonly Entry _owner;
    private readonly Wave _wave;
    private readonly string _file;
    private readonly DrawnAs _drawn;
    private readonly double[] _ones;
    private readonly List<Warning> _warnings = [];

    private TotalChecks(Entry owner, Wave wave, string file, DrawnAs drawn)
    {
        (_owner, _wave, _file, _drawn) = (owner, wave, file, drawn);
        _ones = [.. Enumerable.Repeat(1.0, wave.Sample.Count)];
    }

    private TotalTest Test => field ??= new(_wave.ToSampleDesign());

    /// <summary>Whether the least π is far below the usual one and has no equal, as with no floor on sizes.</summary>
    private bool LooksUnfloored => _wave.Sample.Probabilities is var all && all.Min() is var least
        && all.Count(pi => pi == least) == 1 && 1 / least > 3 * all.Average(pi => 1 / pi);

    /// <summary>Records the faults, and returns the doubts.</summary>
    /// <param name="owner">The object that holds the wave's keys.</param>
    /// <param name="wave">The wave.</param>
    /// <param name="file">The name of its sample.</param>
    /// <param name="drawn">What is on record of that sample.</param>
    public static List<Warning> Check(Entry owner, Wave wave, string file, DrawnAs drawn)
    {
        // After any other fault, the sample may not make a design.
        var checks = new TotalChecks(owner, wave, file, drawn);
        if (owner.Scope.Problems.Count == 0)
        {
            checks.CheckAll();
        }

        return checks._warnings;
    }

    private void CheckAll()
    {
        // A cut sample contradicts every total, so only its first sign is reported.
        var isAsDrawn = _drawn.IsIntact && _drawn.Counts?.AreStatedBy(_wave) == true;
        if (isAsDrawn || (CheckRows() && CheckPopulationSize() && CheckDPi()))
        {
            foreach (var domain in _wave.Domains)
            {
                CheckDomain(domain);
            }

            foreach (var variable in _wave.Totals?.Variables ?? [])
            {
                CheckCalibration(variable);
            }
        }
    }

    private static string Figure(double value) => Math.Abs(value) is >= 1000 and < 1e15
        ? UserText.Number((long)Math.Round(value))
        : Invariant($"{value:G4}");

    private bool CheckRows()
    {
        if (_drawn.Counts is not { } counts || !counts.AreStatedBy(_wave) || counts.SampleSize <= _wave.Sample.Count)
        {
            return true;
        }

        _owner["sample"].Refuse(
            $"{_file} has {UserText.Count(_wave.Sample.Count, "meter")}, but {UserText.Number(counts.SampleSize)} "
            + "were drawn, so every mean would be too low. Restore the whole file, and list meters that have left in "
            + "changes. If it is another sample, give its own dPi or none.");
        return false;
    }

    private bool CheckPopulationSize()
    {
        var recorded = _drawn.IsIntact ? _drawn.Counts?.PopulationSize : null;
        if (recorded == _wave.PopulationSize || Test.ContradictionOfPopulationSize() is not { } weights)
        {
            return true;
        }

        if (recorded is null && IsHidden(_wave.PopulationSize, weights, _ones))
        {
            _warnings.Add(new(
                "weightSum",
                $"The sample's weights (1/pi) add up to {Figure(weights)}, but populationSize is "
                + $"{Figure(_wave.PopulationSize)}. The rest are taken to be too small to draw, and to use nothing."));
            return true;
        }

        var remedy = weights < _wave.PopulationSize
            ? $"The file may be cut short at its {UserText.Count(_wave.Sample.Count, "row")}. Restore it, or correct "
                + "this key or the probabilities. Do not count meters that had next to no chance of being drawn."
            : "Correct this key or the probabilities.";
        _owner["populationSize"].Refuse(
            $"it is {Figure(_wave.PopulationSize)}, but the weights (1/pi) in {_file} add up to {Figure(weights)}, "
            + $"which chance cannot explain. {remedy}");
        return false;
    }

    /// <summary>The sum of 1 − π over the sample estimates dPi, with little error whatever the weights.</summary>
    private bool CheckDPi()
    {
        var sample = _wave.Sample;
        if (_wave.DPi is not { } stated || sample.Clusters is not null)
        {
            return true;
        }

        var terms = Array.ConvertAll(sample.Probabilities, pi => pi * (1 - pi));
        bool Holds(Entry entry, double sum, string? stratum)
        {
            var members = Enumerable.Range(0, sample.Count).Where(meter => sample.Strata![meter] == stratum);
            if (Test.Contradiction(sum, terms, stratum is null ? null : members, mayBeZero: false) is not { } near)
            {
                return true;
            }

            entry.Refuse(
                $"it comes to {Figure(sum)}, but {_file} puts it near {Figure(near)}, which chance cannot explain. "
                + "Restore the file if it was cut short. Otherwise correct this key, or remove it.");
            return false;
        }

        // Only some variance formulas use each stratum's own sum.
        var entry = _owner[DPiKeys.Name];
        var isByStratum = stated.Count > 1 && DPiKeys.IsNeededBy(_owner.Scope.Settings);
        return Holds(entry, stated.Values.Sum(), stratum: null)
            && (!isByStratum || stated.All(stratum => Holds(entry[stratum.Key], stratum.Value, stratum.Key)));
    }

    private void CheckDomain(DomainDefinition domain)
    {
        var subject = $"the domain {UserText.Quote(domain.Name)}";
        if (domain.Meters is { } meters && CountContradiction(meters, domain.Members) is { } count)
        {
            Refuse(_owner["domains"], $"the number of meters in {subject}", meters, count);
        }
        else if (domain.Size is { } size && Test.Contradiction(size, _wave.Sample.Sizes!, domain.Members) is { } sum)
        {
            Refuse(_owner["domains"], $"the size of {subject}", size, sum);
        }
    }

    private void CheckCalibration(CalibrationVariable variable)
    {
        var values = variable.Values;
        var estimate = values.All(value => value is 0 or 1)
            ? CountContradiction(variable.Total, Enumerable.Range(0, values.Count).Where(meter => values[meter] == 1))
            : Test.Contradiction(variable.Total, values);
        if (estimate is { } sum && !IsHidden(variable.Total, sum, values))
        {
            Refuse(CalibrationKeys.EntryOf(_owner), $"the total of '{variable.Name}'", variable.Total, sum);
        }
    }

    private double? CountContradiction(double meters, IEnumerable<int> members) =>
        Test.Contradiction(meters, _ones, members) is { } count && !IsHidden(meters, count, _ones) ? count : null;

    /// <summary>Whether meters too small to be drawn may hold the rest of a total other than the sizes'.</summary>
    private bool IsHidden(double total, double estimate, IReadOnlyList<double> values)
    {
        var most = MostHidden * (ReferenceEquals(values, _ones) ? _wave.PopulationSize : total);
        return estimate < total && !ReferenceEquals(values, _wave.Sample.Sizes)
            && (_drawn.IsIntact ? _drawn.HidesSmallMeters : total - estimate < most && LooksUnfloored);
    }

    private void Refuse(Entry entry, string subject, double total, double estimate) => entry.Refuse(
        $"{subject} is {Figure(total)}, but {_file} puts it near {Figure(estimate)}, which chance cannot explain. "
        + SameFrame);
}
