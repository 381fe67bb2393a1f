using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Estimators;

/// <summary>
/// Reverse logistic regression (Geyer, 1994): the constants Z(β) of a ladder are those at which a draw's likelihood
/// best tells which temperature it came from. It is the optimal bridge for more than two densities.
/// </summary>
public sealed record ReverseLogistic : LadderMethod
{
    private const int MostRounds = 50,
        Block = 1024;

    /// <summary>Newton's method squares its error, so after a step this small only rounding is left.</summary>
    private const double SettledStep = 1e-7;

    /// <summary>A block's draws say nothing of a temperature with less responsibility for them.</summary>
    private const double NegligibleSum = 1e-12;

    internal override MethodDescription Description =>
        new(
            "reverse-logistic",
            Families.ManyProposals,
            "chains that mix at every power",
            "The most that a given ladder's draws can tell.",
            Families.WalkingCap
        );

    private protected override double EssFraction => 0.6;

    /// <summary>
    /// From ln ℓ at independent runs at rising powers, by Newton's method from the stepping stones. For a path from q₂
    /// to q₁, give ln(q₁/q₂).
    /// </summary>
    public static FixedPoint Of(double[] powers, Series[] logLikelihoods)
    {
        if (!double.IsFinite(Aggregate.ChainedBridges(powers, logLikelihoods).LogValue))
            return new(new(double.NegativeInfinity, null), 0, false);
        double[] logMasses = new double[powers.Length];
        for (int k = 1; k < powers.Length; k++)
            logMasses[k] =
                logMasses[k - 1]
                + LogSpace.Mean(Aggregate.Raised(logLikelihoods[k - 1], powers[k] - powers[k - 1]).Values);

        for (int round = 1; round <= MostRounds; round++)
        {
            // The first constant is held at 1, so its row and column go.
            (Vector<double> excess, Matrix<double> information) = Score(powers, logLikelihoods, logMasses);
            Matrix<double> inverse = information.RemoveRow(0).RemoveColumn(0).Inverse();
            double[] step = [0, .. inverse * excess.SubVector(1, powers.Length - 1)];
            double size = step.Max(Math.Abs);
            if (!double.IsFinite(size))
                break;
            Simd.AddScaled(logMasses, 1 / Math.Max(1, size), step);
            if (size > SettledStep)
                continue;
            double[] sensitivities = [0, .. inverse.Row(powers.Length - 2)];
            Series[] influences = Array.ConvertAll(logLikelihoods, run =>
                Influence(run, sensitivities, powers, logLikelihoods, logMasses)
            );
            return new(Aggregate.Sum(logMasses[^1], influences), round, true);
        }
        return new(new(logMasses[^1], null), MostRounds, false);
    }

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        RunLadder(pilot, job, PowersFor(pilot), (powers, potentials) =>
        {
            FixedPoint solution = Of(powers, potentials);
            return (
                solution.Estimate,
                solution.IsConverged ? Checks.Bridges(powers, potentials) : Checks.Bridge(solution)
            );
        });

    /// <summary>
    /// Σp − N, which is zero at the solution, and Σ(diag p − ppᵀ), over all draws' vectors p of responsibilities, one
    /// for each temperature.
    /// </summary>
    private static (Vector<double> Excess, Matrix<double> Information) Score(
        double[] powers,
        Series[] runs,
        double[] logMasses
    )
    {
        Vector<double> excess = Vector<double>.Build.Dense(powers.Length, k => -runs[k].Count);
        Matrix<double> information = Matrix<double>.Build.Dense(powers.Length, powers.Length);
        foreach (double[][] responsibilities in runs.SelectMany(run => Responsibilities(run, powers, runs, logMasses)))
        {
            double[] sums = Array.ConvertAll(responsibilities, row => Simd.Sum(row));
            int[] near = Arrays.Where(powers.Length, k => sums[k] > NegligibleSum);
            foreach (int k in near)
            {
                excess[k] += sums[k];
                information[k, k] += sums[k];
                foreach (int other in near)
                    information[k, other] -= Simd.Dot(responsibilities[k], responsibilities[other]);
            }
        }
        return (excess, information);
    }

    private static Series Influence(
        Series run,
        double[] sensitivities,
        double[] powers,
        Series[] runs,
        double[] logMasses
    ) =>
        run.With([
            .. Responsibilities(run, powers, runs, logMasses)
                .SelectMany(responsibilities =>
                {
                    double[] values = new double[responsibilities[0].Length];
                    for (int k = 0; k < powers.Length; k++)
                        Simd.AddScaled(values, run.Count * sensitivities[k], responsibilities[k]);
                    return values;
                }),
        ]);

    /// <summary>
    /// For each block of a run's draws and each temperature, the probability ∝ N ℓ^β / Z(β) that the draw came from
    /// that temperature.
    /// </summary>
    private static IEnumerable<double[][]> Responsibilities(
        Series run,
        double[] powers,
        Series[] runs,
        double[] logMasses
    )
    {
        for (int start = 0; start < run.Count; start += Block)
        {
            int count = Math.Min(Block, run.Count - start);
            double[] table = new double[powers.Length * count];
            for (int k = 0; k < powers.Length; k++)
            {
                table.AsSpan(k * count, count).Fill(Math.Log(runs[k].Count) - logMasses[k]);
                if (k > 0)
                    Simd.AddScaled(
                        table.AsSpan(k * count, count),
                        powers[k] - powers[0],
                        run.Values.Slice(start, count)
                    );
            }
            LogSpace.SumRows(table, new double[count]);
            yield return [.. Enumerable.Range(0, powers.Length).Select(k => table[(k * count)..((k + 1) * count)])];
        }
    }
}
