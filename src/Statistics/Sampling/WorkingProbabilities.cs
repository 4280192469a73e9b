using System.Numerics;

namespace StreamSurvey.Statistics;

/// <summary>
/// Finds the Poisson probabilities p that give inclusion probabilities π once samples of any size but n are rejected.
/// </summary>
/// <remarks>
/// With S the size of a Poisson sample of the other meters, a meter's odds of inclusion are p P(S = n − 1) / ((1 − p)
/// P(S = n)). Both terms come from inverting the characteristic function Π (1 − p + p e^iθ), which is negligible at all
/// but a few dozen frequencies. A pass therefore costs O(N), where the usual recursion costs O(N n) and loses its
/// digits for π near 1.
/// </remarks>
internal static class WorkingProbabilities
{
    private const double RelativeTolerance = 1e-10;
    private const double AbsoluteTolerance = 1e-14;
    private const int MostPasses = 500;

    /// <summary>A term below e to the minus this is lost in rounding.</summary>
    private const double NegligibleExponent = 45;

    public static double[] Solve(double[] pi, int n)
    {
        // The Jacobian's eigenvalues lie near 1 when d is large, and reach 2 when two meters hold all of d: full steps
        // would oscillate.
        var step = 1 / (1 + (pi.Max(p => p * (1 - p)) / pi.Sum(p => p * (1 - p))));
        var working = (double[])pi.Clone();
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var spectrum = Spectrum(working, n);
            var solved = true;
            for (var k = 0; k < pi.Length; k++)
            {
                var p = working[k];
                var odds = InclusionOdds(p, spectrum);
                solved &= Math.Abs((odds / (1 + odds)) - pi[k]) <= (RelativeTolerance * pi[k]) + AbsoluteTolerance;
                var scaled = p * Math.Pow(pi[k] / (1 - pi[k]) / odds, step);
                working[k] = scaled / (1 - p + scaled);
            }

            if (solved)
            {
                return working;
            }
        }

        throw new ArgumentException(
            "The rejective design's working probabilities did not converge. "
            + "Raise the floor, or choose another design.");
    }

    /// <summary>
    /// Each frequency's e^iθ, and its term in P(size = n). Conjugate frequencies are folded into one.
    /// </summary>
    private static (Complex Turn, Complex Term)[] Spectrum(double[] working, int n)
    {
        var variance = working.Sum(p => p * (1 - p));

        // Sizes a period away from n are too unlikely to matter. An odd period avoids θ = π, where p = 1/2 would zero
        // the product.
        var period = ((int)(10 * Math.Sqrt(variance)) + 32) | 1;
        var spectrum = new List<(Complex, Complex)> { (Complex.One, Complex.One) };
        for (var j = 1; j <= period / 2; j++)
        {
            var turn = Complex.FromPolarCoordinates(1, Math.Tau * j / period);
            if (variance * (1 - turn.Real) > NegligibleExponent)
            {
                break;
            }

            var term = Complex.FromPolarCoordinates(2, -Math.Tau * ((long)j * n % period) / period);
            foreach (var p in working)
            {
                term += term * (p * (turn - 1));
            }

            spectrum.Add((turn, term));
        }

        return [.. spectrum];
    }

    private static double InclusionOdds(double p, (Complex Turn, Complex Term)[] spectrum)
    {
        double oneShort = 0;
        double full = 0;
        foreach (var (turn, term) in spectrum)
        {
            var own = 1 + (p * (turn - 1));
            var squaredMagnitude = (own.Real * own.Real) + (own.Imaginary * own.Imaginary);
            var others = term * Complex.Conjugate(own) * (1 / squaredMagnitude);
            oneShort += (others * turn).Real;
            full += others.Real;
        }

        return p * oneShort / ((1 - p) * full);
    }
}
