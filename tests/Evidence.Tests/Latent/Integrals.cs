using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Tests.Latent;

/// <summary>Integrals built with no regard to their cost, and the brute force that they are held to.</summary>
internal static class Integrals
{
    public static Integrand Whole(Model model) => Integrand.Of(JointGraph.Of(model)!, power: 1);

    public static Budget Ample(Integrand integrand) => new(integrand.Graph, 10_000_000);

    public static string[] Names(Model model, int[] places) =>
        [.. places.Select(place => model.Prior.Layout.ValueNames()[place]).Order(StringComparer.Ordinal)];

    public static Points Outer(Integral integral, double[] values) =>
        new(1, integral.Outer.Length, Arrays.Pick(values, integral.Outer));

    public static double[] PriorDraw(Model model, int seed) =>
        model.Prior.ToValues(new RandomKey(seed).NormalPoints(1, model.Prior.Dimension)).Values;

    /// <summary>From the real code: ln of the likelihood times the priors of the latent values.</summary>
    public static double LogJoint(Model model, Integral integral, double[] values)
    {
        Points point = new(1, values.Length, values);
        return SerialEvaluator.Instance.Evaluate(model.Likelihood, point)[0]
            + model.Prior.LogDensity(point, 0)
            - new OuterPrior(model.Prior, integral.Outer).Prior.LogDensity(Outer(integral, values), 0);
    }

    /// <summary>ln ∫ exp f for a quadratic f, whose differences are exact.</summary>
    public static double OfQuadratic(Func<double[], double> function, int count)
    {
        double At(int i, int j, double step = 1) =>
            function([.. Enumerable.Range(0, count).Select(k => step * ((k == i ? 1 : 0) + (k == j ? 1 : 0)))]);
        var origin = At(-1, -1);
        var single = Enumerable.Range(0, count).Select(i => At(i, -1)).ToArray();
        var precision = Matrix<double>.Build.Dense(count, count, (i, j) => single[i] + single[j] - origin - At(i, j));
        var slopes = Vector<double>.Build.Dense(count, i => (single[i] - At(i, -1, -1)) / 2);
        var factor = precision.Cholesky();
        return origin + 0.5 * (slopes * factor.Solve(slopes) - factor.DeterminantLn + count * Log(2 * PI));
    }

    /// <summary>ln of the mean of exp f over a prior, by the midpoint rule on its normal coordinate.</summary>
    public static double OverPrior(Prior prior, Func<double, double> function, int nodes = 4000)
    {
        const double Reach = 8;
        var step = 2 * Reach / nodes;
        var terms = Enumerable
            .Range(0, nodes)
            .Select(i => -Reach + step * (i + 0.5))
            .Select(z => StandardNormal.LogDensity(z) + function(prior.FromNormal(z)));
        return LogSpace.Sum([.. terms]) + Log(step);
    }

    public static double[] With(this double[] values, int[] places, IEnumerable<double> others)
    {
        double[] changed = [.. values];
        foreach (var (place, value) in places.Zip(others))
            changed[place] = value;
        return changed;
    }
}
