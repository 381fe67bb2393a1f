using MathNet.Numerics;

namespace Evidence.Tests;

/// <summary>Models that trouble samplers, each with ln Z in closed form or by one-dimensional quadrature.</summary>
internal static class HardModels
{
    public static readonly Dictionary<string, Func<(Model Model, double LogEvidence)>> All = new()
    {
        ["change-point"] = ChangePoint,
        ["indicators-12"] = () => Indicators(12),
        ["boundary-8"] = () => Boundary(8),
        ["signs-3"] = () => Signs(3),
        ["signs-10"] = () => Signs(10),
        ["permutations-4"] = () => Permutations(4),
        ["cauchy-6"] = () => CauchyAxes(6),
        ["student-10"] = () => StudentBall(10),
        ["narrow-modes-2"] = () => ScatteredModes(2, 60, 0.002),
        ["narrow-modes-6"] = () => ScatteredModes(6, 20, 0.01),
        ["needle-8"] = () => Needle(8, 0.02),
        ["needle-3"] = () => Needle(3, 0.003),
        ["flat-spike-6"] = () => FlatSpike(6),
        ["extreme-scales"] = ExtremeScales,
        ["huge-data"] = () => NormalGamma(1e10, 0.5, 2, 1),
        ["vague-gamma"] = () => NormalGamma(30, 0.001, 0.001, 1e-4),
        ["far-tail"] = FarTail,
        ["long-tail"] = LongTail,
        ["multinomial"] = Multinomial,
        ["groups-30"] = () => Groups(30, 0.1),
        ["groups-60"] = () => Groups(60, 1),
        ["funnel-6"] = () => Funnel(6),
        ["tilted-funnel-8"] = () => TiltedFunnel(8),
        ["sphere-4"] = () => Sphere(4, 0.01),
        ["twisted-6"] = () => Twisted(6),
        ["ripples-6"] = () => Ripples(6),
        ["tilted-ripples-7"] = () => Ripples(7, isTilted: true),
        ["two-widths-12"] = () => Needle(12, 0.025),
        ["bananas-8"] = () => Bananas(8),
        ["ridge-5"] = () => Ridge(5),
        ["ring"] = () => Sphere(2, 0.001),
        ["small-support"] = SmallSupport,
        ["regression-20"] = () => Regression(20, 200),
        ["normal-200"] = () => Independent(200),
    };

    private static double LogSum(IEnumerable<double> terms) => LogSpace.Sum(terms.ToArray());

    /// <summary>ln ∫ exp(f), by the midpoint rule.</summary>
    private static double LogIntegral(Func<double, double> logValue, double low, double high, int cells = 200_000) =>
        LogSum(Enumerable.Range(0, cells).Select(i => logValue(low + (i + 0.5) * (high - low) / cells)))
        + Log((high - low) / cells);

    private static double Ball(ReadOnlySpan<double> point, ReadOnlySpan<double> centre, double sd) =>
        LogDensity.Normal(point, centre, sd);

    private static double LogBallVolume(int dimension, double radius) =>
        dimension * Log(Sqrt(PI) * radius) - SpecialFunctions.GammaLn(dimension / 2.0 + 1);

    /// <summary>A discrete parameter: the year in which a Poisson rate changed.</summary>
    private static (Model, double) ChangePoint()
    {
        var counts = new RandomKey(1).Uniforms(80).Select((u, i) => Floor(u * (i < 30 ? 7 : 3))).ToArray();
        var before = Enumerable.Range(0, 81).Select(k => counts[..k].Sum()).ToArray();
        static double Segment(double total, double years) =>
            SpecialFunctions.GammaLn(2 + total) - (2 + total) * Log(1 + years);
        return (
            Model
                .Named("change-point")
                .Parameter("year", Prior.DiscreteUniform(1, 79))
                .Parameter("rate", 2, Prior.Gamma(2, 1))
                .LogLikelihood(p =>
                    before[(int)p[0]] * Log(p[1])
                    - p[0] * p[1]
                    + (before[80] - before[(int)p[0]]) * Log(p[2])
                    - (80 - p[0]) * p[2]
                ),
            LogSum(Enumerable.Range(1, 79).Select(k => Segment(before[k], k) + Segment(before[80] - before[k], 80 - k)))
                - Log(79)
        );
    }

    /// <summary>Variable selection: each effect is switched on or off.</summary>
    private static (Model, double) Indicators(int count)
    {
        var seen = Enumerable.Range(0, count).Select(i => 0.15 * i).ToArray();
        return (
            Model
                .Named("indicators")
                .Parameter("on", count, Prior.DiscreteUniform(0, 1))
                .Parameter("effect", count, Prior.Normal(0, 2))
                .LogLikelihood(count, (p, i) => LogDensity.Normal(seen[i], p[i] * p[count + i], 0.3)),
            seen.Sum(y => LogSpace.Add(LogDensity.Normal(y, 0, 0.3), LogDensity.Normal(y, 0, Sqrt(4.09))) - Log(2))
        );
    }

    /// <summary>All the mass is pressed into one corner of the prior.</summary>
    private static (Model, double) Boundary(int count) =>
        (
            Model
                .Named("boundary")
                .Parameter("x", count, Prior.Uniform(0, 1))
                .LogLikelihood(count, (p, i) => -1e4 * (i % 2 == 0 ? p[i] : 1 - p[i])),
            -count * Log(1e4)
        );

    /// <summary>Only sizes are seen, so there are 2ⁿ modes.</summary>
    private static (Model, double) Signs(int count) =>
        (
            Model
                .Named("signs")
                .Parameter("x", count, Prior.Normal(0, 2))
                .LogLikelihood(count, (p, i) => LogDensity.Normal(Abs(p[i]), 1.5, 0.1)),
            count * (Log(2) + LogDensity.Normal(1.5, 0, Sqrt(4.01)))
        );

    /// <summary>Label switching: only the sorted values are seen, so there are n! modes.</summary>
    private static (Model, double) Permutations(int count) =>
        (
            Model
                .Named("permutations")
                .Parameter("x", count, Prior.Normal(0, 3))
                .LogLikelihood(p =>
                {
                    Span<double> sorted = stackalloc double[count];
                    p.Vector("x").CopyTo(sorted);
                    sorted.Sort();
                    double total = 0;
                    for (var i = 0; i < count; i++)
                        total += LogDensity.Normal(sorted[i], 1.5 * i - 2, 0.08);
                    return total;
                }),
            SpecialFunctions.FactorialLn(count)
                + Enumerable.Range(0, count).Sum(i => LogDensity.Normal(1.5 * i - 2, 0, Sqrt(9.0064)))
        );

    /// <summary>Cauchy priors and errors, in mild conflict.</summary>
    private static (Model, double) CauchyAxes(int count) =>
        (
            Model
                .Named("cauchy")
                .Parameter("x", count, Prior.Cauchy(0, 5))
                .LogLikelihood(count, (p, i) => LogDensity.Cauchy(4 * i, p[i], 0.1)),
            Enumerable.Range(0, count).Sum(i => LogDensity.Cauchy(4 * i, 0, 5.1))
        );

    /// <summary>A multivariate t on two degrees of freedom, in a box that holds all but 1e-7 of it.</summary>
    private static (Model, double) StudentBall(int count) =>
        (
            Model
                .Named("student")
                .Parameter("x", count, Prior.Uniform(-1e4, 1e4))
                .LogLikelihood(p =>
                    SpecialFunctions.GammaLn(1 + count / 2.0)
                    - count / 2.0 * Log(2 * PI)
                    - (1 + count / 2.0) * Log(1 + Simd.Dot(p.Vector("x"), p.Vector("x")) / 2)
                ),
            -count * Log(2e4)
        );

    /// <summary>Narrow modes of unequal widths and equal mass, at random places.</summary>
    private static (Model, double) ScatteredModes(int dimension, int modes, double sd)
    {
        var centres = new RandomKey(2).Uniforms(dimension * modes).Select(u => 0.1 + 0.8 * u).ToArray();
        return (
            Model
                .Named("scattered")
                .Parameter("x", dimension, Prior.Uniform(0, 1))
                .LogLikelihood(p =>
                {
                    Span<double> terms = stackalloc double[modes];
                    for (var i = 0; i < modes; i++)
                        terms[i] = Ball(
                            p.Vector("x"),
                            centres.AsSpan(i * dimension, dimension),
                            sd * (0.6 + 0.2 * (i % 5))
                        );
                    return LogSpace.Sum(terms);
                }),
            Log(modes)
        );
    }

    /// <summary>A broad mode, and a narrow one of three times its mass that tempering leaves behind.</summary>
    public static (Model, double) Needle(int dimension, double sd)
    {
        double[] broad = Arrays.Filled(dimension, -0.4),
            narrow = Arrays.Filled(dimension, 0.5);
        return (
            Model
                .Named("needle")
                .Parameter("x", dimension, Prior.Uniform(-1, 1))
                .LogLikelihood(p =>
                    LogSpace.Add(Ball(p.Vector("x"), broad, 0.05), Log(3) + Ball(p.Vector("x"), narrow, sd))
                ),
            Log(4) - dimension * Log(2)
        );
    }

    /// <summary>A small flat-topped spike on a smooth hill, with twice the hill's mass.</summary>
    private static (Model, double) FlatSpike(int dimension)
    {
        double[] hill = Arrays.Filled(dimension, 0.2),
            spike = Arrays.Filled(dimension, 0.203);
        return (
            Model
                .Named("flat-spike")
                .Parameter("x", dimension, Prior.Uniform(-1, 1))
                .LogLikelihood(p =>
                    LogSpace.Add(
                        Ball(p.Vector("x"), hill, 0.1),
                        Simd.SquaredDistance(p.Vector("x"), spike) < 1e-4
                            ? Log(2) - LogBallVolume(dimension, 0.01)
                            : double.NegativeInfinity
                    )
                ),
            Log(3) - dimension * Log(2)
        );
    }

    private static (Model, double) ExtremeScales() =>
        (
            Model
                .Named("extreme-scales")
                .Parameter("tiny", Prior.LogUniform(1e-40, 1e-10))
                .Parameter("huge", Prior.Normal(0, 1e30))
                .Parameter("sharp", Prior.Uniform(0, 1e6))
                .LogLikelihood(p =>
                    LogDensity.Normal(Log(p[0]), -60, 1e-3)
                    + LogDensity.Normal(p[1], 1e30, 1e22)
                    + LogDensity.Normal(p[2], 123456.789, 1e-3)
                    - 1e6
                ),
            -Log(Log(1e30)) + LogDensity.Normal(1e30, 0, 1e30) - Log(1e6) - 1e6
        );

    /// <summary>
    /// A normal sample of mean 1.3 and variance 4, through its sufficient statistics, under the conjugate prior.
    /// </summary>
    private static (Model, double) NormalGamma(double count, double shape, double rate, double strength)
    {
        double after = shape + count / 2,
            rateAfter = rate + 2 * count + 0.5 * strength * count * 1.69 / (strength + count);
        return (
            Model
                .Named("normal-gamma")
                .Parameter("precision", Prior.Gamma(shape, rate))
                .Parameter("mean", p => Prior.Normal(0, 1 / Sqrt(strength * p[0])))
                .LogLikelihood(p => 0.5 * count * (Log(p[0] / (2 * PI)) - p[0] * (4 + Pow(p[1] - 1.3, 2)))),
            SpecialFunctions.GammaLn(after)
                - SpecialFunctions.GammaLn(shape)
                + shape * Log(rate)
                - after * Log(rateAfter)
                + 0.5 * Log(strength / (strength + count))
                - 0.5 * count * Log(2 * PI)
        );
    }

    /// <summary>The posterior is 40 sd out in a normal prior's tail, and e⁻²⁰⁰ out in an exponential's.</summary>
    private static (Model, double) FarTail() =>
        (
            Model
                .Named("far-tail")
                .Parameter("x", Prior.Normal(0, 1))
                .Parameter("y", Prior.Exponential(1))
                .LogLikelihood(p => LogDensity.Normal(40, p[0], 0.1) + LogDensity.Normal(200, p[1], 0.5)),
            LogDensity.Normal(40, 0, Sqrt(1.01)) - 200 + 0.125
        );

    /// <summary>
    /// The likelihood all but cancels the prior's tail, so the posterior stretches over 25 of the prior's sds.
    /// </summary>
    private static (Model, double) LongTail() =>
        (Model.Named("long-tail").Parameter("x", Prior.Exponential(1)).LogLikelihood(p => 0.98 * p[0]), -Log(0.02));

    /// <summary>Sparse counts under a Dirichlet prior with spikes at its edges.</summary>
    private static (Model, double) Multinomial()
    {
        double[] counts = [0, 500, 3, 0, 41, 1];
        return (
            Model
                .Named("multinomial")
                .Parameter("share", Prior.Dirichlet(Arrays.Filled(6, 0.1)))
                .LogLikelihood(6, (p, i) => counts[i] * Log(p[i])),
            counts.Sum(count => SpecialFunctions.GammaLn(0.1 + count) - SpecialFunctions.GammaLn(0.1))
                + SpecialFunctions.GammaLn(0.6)
                - SpecialFunctions.GammaLn(0.6 + counts.Sum())
        );
    }

    /// <summary>
    /// A hierarchy. Small errors pin each group down, which bends the non-centred posterior into a thin sheet.
    /// </summary>
    private static (Model, double) Groups(int count, double error)
    {
        var seen = new RandomKey(3).Normals(count).Select(z => 1 + 2 * z).ToArray();
        double mean = seen.Average(),
            squares = seen.Sum(y => Pow(y - mean, 2));
        double Given(double spread)
        {
            var variance = spread * spread + error * error;
            return -0.5 * ((count - 1) * Log(2 * PI * variance) + Log(count) + squares / variance)
                + LogDensity.Normal(mean, 0, Sqrt(25 + variance / count));
        }
        return (
            Model
                .Named("groups")
                .Parameter("mean", Prior.Normal(0, 5))
                .Parameter("spread", Prior.HalfCauchy(2))
                .Parameter("group", count, p => Prior.Normal(p[0], p[1]))
                .LogLikelihood(p => LogDensity.Normal(seen, p.Vector("group"), error)),
            LogIntegral(spread => Given(spread) + Log(2) + LogDensity.Cauchy(spread, 0, 2), 0, 30)
        );
    }

    /// <summary>Neal's funnel inside the likelihood, with its scale declared last.</summary>
    private static (Model, double) Funnel(int dimension) =>
        (
            Model
                .Named("funnel")
                .Parameter("x", dimension - 1, Prior.Normal(0, 20))
                .Parameter("v", Prior.Normal(0, 2.5))
                .LogLikelihood(p => LogDensity.Normal(p.Vector("x"), 1, Exp(p["v"] / 2))),
            LogIntegral(
                v => LogDensity.Normal(v, 0, 2.5) + (dimension - 1) * LogDensity.Normal(1, 0, Sqrt(400 + Exp(v))),
                -20,
                20
            )
        );

    /// <summary>
    /// A funnel that is reflected to lie along no axis, under a prior that the reflection leaves as it is.
    /// </summary>
    private static (Model, double) TiltedFunnel(int dimension) =>
        (
            Model
                .Named("tilted-funnel")
                .Parameter("x", dimension, Prior.Normal(0, 10))
                .LogLikelihood(p =>
                {
                    double along = 2 * Simd.Sum(p.Vector("x")) / dimension,
                        v = p[0] - along,
                        total = LogDensity.Normal(v, 0, 2.5);
                    for (var i = 1; i < dimension; i++)
                        total += LogDensity.Normal(p[i] - along, 0, Exp(v / 2));
                    return total;
                }),
            LogIntegral(
                v =>
                    LogDensity.Normal(v, 0, 10)
                    + LogDensity.Normal(v, 0, 2.5)
                    + (dimension - 1) * LogDensity.Normal(0, 0, Sqrt(100 + Exp(v))),
                -20,
                20
            )
        );

    /// <summary>
    /// Bananas that are reflected to lie along no axes, so that no proposal fits and the run must anneal.
    /// </summary>
    private static (Model, double) Twisted(int dimension) =>
        (
            Model
                .Named("twisted")
                .Parameter("x", dimension, Prior.Normal(0, 3))
                .LogLikelihood(p =>
                {
                    double along = 2 * Simd.Sum(p.Vector("x")) / dimension,
                        total = 0;
                    for (var i = 0; i < dimension; i += 2)
                        total +=
                            LogDensity.Normal(p[i] - along, 0.5, 1)
                            + LogDensity.Normal(p[i + 1] - along, Pow(p[i] - along, 2), 0.1);
                    return total;
                }),
            Bananas(dimension).Item2
        );

    /// <summary>
    /// Fine ripples, along the axes or reflected off them, where no fitted proposal follows them. Each direction gives
    /// the mean of e^(2 cos φ) over a uniform phase, which is I₀(2).
    /// </summary>
    private static (Model, double) Ripples(int dimension, bool isTilted = false) =>
        (
            Model
                .Named("ripples")
                .Parameter("x", dimension, Prior.Normal(0, 1))
                .LogLikelihood(dimension, (p, i) =>
                    2 * Cos(50 * (p[i] - (isTilted ? 2 * p.Vector("x").ToArray().Average() : 0)))
                ),
            dimension * Log(SpecialFunctions.BesselI0(2))
        );

    /// <summary>Pairs of parameters on thin parabolas.</summary>
    private static (Model, double) Bananas(int dimension) =>
        (
            Model
                .Named("bananas")
                .Parameter("x", dimension, Prior.Normal(0, 3))
                .LogLikelihood(dimension / 2, (p, i) =>
                    LogDensity.Normal(p[2 * i], 0.5, 1) + LogDensity.Normal(p[2 * i + 1], p[2 * i] * p[2 * i], 0.1)
                ),
            dimension
                / 2
                * LogIntegral(
                    x =>
                        LogDensity.Normal(x, 0, 3)
                        + LogDensity.Normal(x, 0.5, 1)
                        + LogDensity.Normal(x * x, 0, Sqrt(9.01)),
                    -10,
                    10
                )
        );

    /// <summary>Only a sum is seen: a flat sheet across a box, whose density is Irwin and Hall's.</summary>
    private static (Model, double) Ridge(int dimension) =>
        (
            Model
                .Named("ridge")
                .Parameter("x", dimension, Prior.Uniform(0, 1))
                .LogLikelihood(p => LogDensity.Normal(1.7, Simd.Sum(p.Vector("x")), 1e-3)),
            Log(
                (Pow(1.7, dimension - 1) - dimension * Pow(0.7, dimension - 1))
                    / SpecialFunctions.Factorial(dimension - 1)
            )
        );

    /// <summary>A thin shell around the unit sphere.</summary>
    private static (Model, double) Sphere(int dimension, double sd) =>
        (
            Model
                .Named("sphere")
                .Parameter("x", dimension, Prior.Uniform(-2, 2))
                .LogLikelihood(p => LogDensity.Normal(Sqrt(Simd.Dot(p.Vector("x"), p.Vector("x"))), 1, sd)),
            LogIntegral(
                radius => LogDensity.Normal(radius, 1, sd) + LogBallVolume(dimension, radius) + Log(dimension / radius),
                0,
                2
            )
                - dimension * Log(4)
        );

    /// <summary>The likelihood is zero but on two balls that fill a ten-thousandth of the prior.</summary>
    private static (Model, double) SmallSupport()
    {
        double[] first = [0.3, 0.3, 0.3],
            second = [0.7, 0.6, 0.2];
        return (
            Model
                .Named("small-support")
                .Parameter("x", 3, Prior.Uniform(0, 1))
                .LogLikelihood(p =>
                    Simd.SquaredDistance(p.Vector("x"), first) < 0.025 * 0.025 ? 0
                    : Simd.SquaredDistance(p.Vector("x"), second) < 0.02 * 0.02 ? 1
                    : double.NegativeInfinity
                ),
            LogSpace.Add(LogBallVolume(3, 0.025), 1 + LogBallVolume(3, 0.02))
        );
    }

    /// <summary>Conjugate regression on correlated covariates. Its ln Z is a multivariate t density.</summary>
    public static (Model, double) Regression(int slopes, int rows, long seed = 4)
    {
        var noise = new RandomKey(seed).Normals(rows * (slopes + 2));
        var design = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(rows, slopes, (i, j) =>
            noise[i * (slopes + 2) + j] + 2 * noise[i * (slopes + 2) + slopes]
        );
        var seen =
            design.RowSums() / 3
            + MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(rows, i =>
                0.5 * noise[i * (slopes + 2) + slopes + 1]
            );
        var spread = (
            100 * design * design.Transpose() + MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseIdentity(rows)
        ).Cholesky();
        double[] gram = design.TransposeThisAndMultiply(design).ToRowMajorArray(),
            cross = design.TransposeThisAndMultiply(seen).ToArray();
        var total = seen * seen;
        return (
            Model
                .Named("regression")
                .Parameter("variance", Prior.InverseGamma(2, 1))
                .Parameter("slope", slopes, p => Prior.Normal(0, 10 * Sqrt(p[0])))
                .LogLikelihood(p =>
                {
                    var slope = p.Vector("slope");
                    var squares = total;
                    for (var j = 0; j < slopes; j++)
                        squares += slope[j] * (Simd.Dot(slope, gram.AsSpan(j * slopes)) - 2 * cross[j]);
                    return -0.5 * (rows * Log(2 * PI * p[0]) + squares / p[0]);
                }),
            SpecialFunctions.GammaLn(2 + rows / 2.0)
                - (2 + rows / 2.0) * Log(1 + 0.5 * (seen * spread.Solve(seen)))
                - 0.5 * (rows * Log(2 * PI) + spread.DeterminantLn)
        );
    }

    private static (Model, double) Independent(int count) =>
        (
            Model
                .Named("independent")
                .Parameter("x", count, Prior.Normal(0, 2))
                .LogLikelihood(p => LogDensity.Normal(p.Vector("x"), 1, 0.5)),
            count * LogDensity.Normal(1, 0, Sqrt(4.25))
        );
}
