namespace StreamSurvey.Surveys;

/// <summary>Forecasts the precision of a design from a frame alone, to compare it with another.</summary>
internal static class AnticipatedError
{
    /// <summary>
    /// The standard error of a slot's mean, as a share of it, if each reading were its meter's size plus independent
    /// noise of that same magnitude. That is about how a household's half-hours vary.
    /// </summary>
    /// <param name="sizes">Each meter's present size.</param>
    /// <param name="probabilityOf">
    /// A meter's probability under the design, or 0 if the design does not cover it.
    /// </param>
    /// <param name="strata">Each meter's stratum, or null for none.</param>
    /// <returns>NaN if the covered meters' sizes are all zero.</returns>
    public static double Of(double[] sizes, Func<int, double> probabilityOf, string[]? strata)
    {
        Dictionary<string, Sums> sumsOf = [];
        var total = 0.0;
        for (var k = 0; k < sizes.Length; k++)
        {
            var pi = probabilityOf(k);
            if (pi == 0)
            {
                continue;
            }

            var stratum = strata?[k] ?? "";
            if (!sumsOf.TryGetValue(stratum, out var sums))
            {
                sums = new Sums();
                sumsOf.Add(stratum, sums);
            }

            sums.Add(sizes[k], pi);
            total += sizes[k];
        }

        return Math.Sqrt(sumsOf.Values.Sum(sums => sums.Variance)) / total;
    }

    /// <summary>A stratum's sums of π(1 − π) times the powers 0, 1 and 2 of size / π.</summary>
    private sealed class Sums
    {
        private double _dPi;
        private double _expanded;
        private double _squares;

        /// <summary>The noise's variance, and Hájek's variance of the sizes themselves.</summary>
        public double Variance => _dPi == 0 ? 0 : _squares + (_squares - (_expanded * _expanded / _dPi));

        public void Add(double size, double pi)
        {
            _dPi += pi * (1 - pi);
            _expanded += (1 - pi) * size;
            _squares += (1 - pi) * size * size / pi;
        }
    }
}
