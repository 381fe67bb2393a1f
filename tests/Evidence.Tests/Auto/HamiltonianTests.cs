using Evidence.Estimators;

namespace Evidence.Tests;

public class HamiltonianTests
{
    private static readonly EstimateOptions Serial = new()
    {
        Threads = 1,
        Tolerance = 0.05,
        Method = Known.Sampling,
    };

    /// <summary>Normal group means with unit errors. Given τ they integrate out, which leaves one quadrature.</summary>
    private static (Model Model, double LogEvidence) Groups(int count, double spread, bool byElement = false)
    {
        var y = new RandomKey(count).Normals(count).Select(normal => normal * Sqrt(1 + spread * spread)).ToArray();
        var top = Model.Named("groups").Parameter("tau", Prior.LogNormal(0, 1));
        var model = (
            byElement
                ? top.Parameter("mean", count, (p, _) => Prior.Normal(0, p["tau"]))
                : top.Parameter("mean", count, p => Prior.Normal(0, p["tau"]))
        ).LogLikelihood(count, (p, i) => LogDensity.Normal(y[i], p[1 + i], 1));
        const double Step = 0.002;
        var terms = Enumerable
            .Range(-4000, 8001)
            .Select(node =>
                LogDensity.Normal(node * Step, 0, 1)
                + y.Sum(value => LogDensity.Normal(value, 0, Sqrt(1 + Exp(2 * node * Step))))
            );
        return (model, LogSpace.Sum([.. terms]) + Log(Step));
    }

    /// <summary>
    /// A mixture of two normal bells as the likelihood, the second of this width and at this place on every axis.
    /// </summary>
    private static (Model Model, double LogEvidence) Bells(int dimension, double first, double second, double width)
    {
        var model = Model
            .Named("bells")
            .Parameter("x", dimension, Prior.Normal(0, 1))
            .LogLikelihood(p =>
            {
                double one = 0,
                    other = 0;
                foreach (var x in p.Vector("x"))
                {
                    one += LogDensity.Normal(x, first, 0.3);
                    other += LogDensity.Normal(x, second, width);
                }
                return Max(one, other) + Log(1 + Exp(-Abs(one - other)));
            });
        return (
            model,
            LogSpace.Add(
                dimension * LogDensity.Normal(first, 0, Sqrt(1.09)),
                dimension * LogDensity.Normal(second, 0, Sqrt(1 + width * width))
            )
        );
    }

    [Theory]
    [InlineData(30, 0.2, false)]
    [InlineData(40, 20, true)]
    [InlineData(300, 1, false)]
    public void A_hierarchy_is_right_and_reliable_whether_its_data_are_weak_or_strong(
        int count,
        double spread,
        bool byElement
    )
    {
        var (model, truth) = Groups(count, spread, byElement);
        var result = model.Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.InRange(result.Gradients, 1, 100_000);
        Assert.InRange(result.Evaluations, 1, 100_000);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_penalised_spline_is_centred_whether_its_scale_is_in_the_prior_or_the_likelihood(bool isByHand)
    {
        const int Count = 60,
            Knots = 20;
        const double Noise = 0.05;
        double[] y = [.. new RandomKey(6).Normals(Count).Select((noise, i) => Sin(8.0 * i / Count) + Noise * noise)];
        static double Basis(int i, int knot) => Max((double)i / Count - (double)knot / Knots, 0);
        var top = Model.Named("spline").Parameter("tau", Prior.LogNormal(1, 1));
        var model = (
            isByHand
                ? top.Parameter("b", Knots, Prior.Normal(0, 1))
                : top.Parameter("b", Knots, p => Prior.Normal(0, p["tau"]))
        ).LogLikelihood(Count, (p, i) =>
        {
            var mean = 0.0;
            for (var knot = 0; knot < Knots; knot++)
                mean += p[1 + knot] * Basis(i, knot);
            return LogDensity.Normal(y[i], isByHand ? p[0] * mean : mean, Noise);
        });

        // Given τ, the data are normal with the covariance τ² B Bᵀ + noise² I.
        const double Step = 0.02;
        var gram = CovarianceMatrix.Of(Count, (i, j) => Enumerable.Range(0, Knots).Sum(k => Basis(i, k) * Basis(j, k)));
        var terms = Enumerable
            .Range(-100, 300)
            .Select(node =>
                LogDensity.Normal(node * Step, 1, 1)
                + LogDensity.MultivariateNormal(y, new double[Count], gram, Exp(node * Step), Noise)
            );

        var result = model.Estimate(Serial);
        Check.Reliable(LogSpace.Sum([.. terms]) + Log(Step), result);
        Assert.InRange(result.Gradients, 1, 60_000);
    }

    [Theory]
    [InlineData("sd", 1.0)]
    [InlineData("precision", -0.5)]
    [InlineData("logarithm", 1.0)]
    [InlineData("shift", null)]
    public void A_scale_in_the_likelihood_shows_in_the_scores(string form, double? power)
    {
        Func<double, double, double> effect = form switch
        {
            "sd" => (h, x) => h * x,
            "precision" => (h, x) => x / Sqrt(h),
            "logarithm" => (h, x) => Exp(h) * x,
            _ => (h, x) => h + x,
        };
        var model = Model
            .Named(form)
            .Parameter("mean", Prior.Normal(0, 3))
            .Parameter("h", form is "sd" or "precision" ? Prior.Gamma(3, 2) : Prior.Normal(0, 1))
            .Parameter("x", 4, Prior.Normal(0, 2))
            .LogLikelihood(4, (p, i) => LogDensity.Cauchy(i, p[0] + effect(p[1], p[2 + i]), 1));
        var points = new RandomKey(1).NormalPoints(32, 6);
        var scores = TemperedDistribution
            .Posterior(6)
            .Scores(new Target(model).WithGradient(), points, SerialScheduler.Instance);

        var scales = ImplicitScales.Find(model.Prior, new(points, scores));
        Assert.Equal(power is null ? [] : [2, 3, 4, 5], scales.Keys.Order());
        Assert.All(scales.Values, scale => Assert.Equal((1, power), (scale.Place, Round(scale.Power, 6))));
    }

    [Fact]
    public void It_gives_the_same_bits_on_any_number_of_threads_and_after_a_resume()
    {
        var model = Groups(30, 2).Model;
        var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        try
        {
            var whole = model.Estimate(Serial);
            Assert.NotEqual(
                Verdict.Reliable,
                model.Estimate(Serial with { Checkpoint = path, MaxEvaluations = 9000 }).Verdict
            );
            var resumed = model.Estimate(Serial with { Checkpoint = path, Threads = 3 });
            Assert.Equal((whole.Estimate, whole.Gradients), (resumed.Estimate, resumed.Gradients));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData(0.4, -0.4, 0.3)]
    [InlineData(0, 0, 0.03)]
    public void A_second_mode_or_a_spike_is_a_region_of_its_own(double first, double second, double width)
    {
        var (model, truth) = Bells(20, first, second, width);
        Check.Reliable(truth, model.Estimate(Serial));
    }

    [Fact]
    public void Two_modes_in_many_dimensions_are_measured_apart_and_summed()
    {
        var (model, truth) = Bells(50, 0.4, -0.3, 0.3);
        var result = model.Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.Equal(2, result.Modes.Count);
        Assert.InRange(result.Evaluations, 1, 100_000);
    }

    [Fact]
    public void Four_modes_in_many_dimensions_are_summed_and_listed()
    {
        // Each half of the axes has a free sign, so the four modes draw about as many chains each.
        const int Half = 25;
        static double Pair(ReadOnlySpan<double> x) =>
            LogDensity.LogSumExp(LogDensity.Normal(x, 0.5, 0.3), LogDensity.Normal(x, -0.5, 0.3));
        var model = Model
            .Named("two pairs")
            .Parameter("x", Half, Prior.Normal(0, 1))
            .Parameter("y", Half, Prior.Normal(0, 1))
            .LogLikelihood(p => Pair(p.Vector("x")) + Pair(p.Vector("y")));

        var result = model.Estimate(Serial);
        Check.Reliable(Log(4) + 2 * Half * LogDensity.Normal(0.5, 0, Sqrt(1.09)), result);
        Assert.Equal(4, result.Modes.Count);
        Assert.InRange(result.Evaluations, 1, 100_000);
    }

    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(0.008, 0.002)]
    public void A_narrower_mode_that_no_draw_of_the_prior_leads_to_is_found_across_the_centre(
        double mass,
        double tolerance
    )
    {
        // The wider mode holds 1. From nearly all of the prior, it is the higher.
        const int Dimension = 30;
        var centres = new RandomKey(4).NormalPoints(2, Dimension).Scaled(Arrays.Filled(Dimension, 0.7));
        double Mode(ReadOnlySpan<double> x, int mode, double sd) =>
            LogDensity.Normal(x, centres[mode], sd) - LogDensity.Normal(centres[mode], 0, double.Hypot(1, sd));
        var model = Model
            .Named("unequal")
            .Parameter("x", Dimension, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogDensity.LogSumExp(Mode(p.Vector("x"), 0, 0.3), Log(mass) + Mode(p.Vector("x"), 1, 0.22))
            );
        Check.Reliable(Log(1 + mass), model.Estimate(Serial with { Tolerance = tolerance }));
    }

    [Fact]
    public void A_spike_is_summed_in_too_many_dimensions_for_a_mixture()
    {
        var (model, truth) = Bells(260, 0, 0, 0.03);

        Check.Reliable(truth, model.Estimate(Serial));
    }

    [Fact]
    public void A_narrow_heavy_mode_that_draws_few_chains_is_kept()
    {
        const int Dimension = 60;
        var centres = new RandomKey(4).NormalPoints(2, Dimension).Scaled(Arrays.Filled(Dimension, 0.7));
        double Mode(ReadOnlySpan<double> x, int mode, double sd) =>
            LogDensity.Normal(x, centres[mode], sd) - LogDensity.Normal(centres[mode], 0, double.Hypot(1, sd));
        var model = Model
            .Named("heavy")
            .Parameter("x", Dimension, Prior.Normal(0, 1))
            .LogLikelihood(p =>
                LogDensity.LogSumExp(Mode(p.Vector("x"), 0, 0.3), Log(5) + Mode(p.Vector("x"), 1, 0.25))
            );

        Check.Reliable(Log(6), model.Estimate(Serial));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_free_sign_in_too_many_dimensions_for_tempering_gives_the_evidence_of_both_signs()
    {
        var data = Array.ConvertAll(new RandomKey(5).Normals(260), noise => 1.8 * noise);
        var model = Model
            .Named("factor")
            .Parameter("loading", Prior.Normal(0, 1))
            .Parameter("factor", data.Length, Prior.Normal(0, 1))
            .LogLikelihood(data.Length, (p, i) => LogDensity.Normal(data[i], p[0] * p[1 + i], 1));

        // The factors integrate exactly, and the positive loadings on a grid.
        const double Step = 0.002;
        var loadings = Enumerable.Range(0, 2000).Select(i => Step * (i + 0.5));
        double[] terms =
        [
            .. loadings.Select(l => LogDensity.Normal(l, 0, 1) + LogDensity.Normal(data, 0, double.Hypot(1, l))),
        ];

        var result = model.Estimate(Serial with { Tolerance = 0.1 });
        Check.Reliable(LogSpace.Sum(terms) + Log(2 * Step), result);
    }

    [Theory]
    [InlineData(2, false, 1)]
    [InlineData(2, true, 2)]
    [InlineData(20, false, 2)]
    public void Many_chains_apart_are_a_group_at_once_and_two_only_if_they_stay(int apart, bool mustPart, int groups)
    {
        const int Dimension = 20;
        var starts = new RandomKey(1).NormalPoints(64, Dimension);
        for (var i = 0; i < starts.Values.Length; i++)
            starts.Values[i] = 0.3 * starts.Values[i] + (i < apart * Dimension ? -0.6 : 0.6);
        TruncatedTarget target = new(new Target(Bells(Dimension, 0.6, -0.6, 0.3).Model).WithGradient());
        ChainStates states = new(target, TemperedDistribution.Posterior(Dimension), target.Evaluate(starts));
        var window = WarmUpChains.Of(HamiltonianKernel.OfPrior(Dimension), states).Run(new(2), 24, 8);

        var found = ChainGroups.Of(window, Arrays.Indices(64), mustPart);

        Assert.Equal(groups, found.Length);
        Assert.Equal(Enumerable.Range(0, 64).Skip(groups == 1 ? 0 : apart), found[0].Order());
    }

    [Fact]
    public void A_skew_is_undone_by_its_inverse_and_carries_scores_both_ways()
    {
        const int Dimension = 12;
        var draws = new RandomKey(1).NormalPoints(2000, Dimension);
        Simd.Exp([.. draws.Values.Select(normal => 0.4 * normal)], 0, draws.Values);
        var skew = SkewMap.Fit(draws)!;
        var scheduler = SerialScheduler.Instance;
        var y = new RandomKey(2).NormalPoints(1, Dimension);
        var (x, logJacobians) = skew.Forward(y, scheduler);

        // A standard normal over x has the score −x, and over y the slope of ln φ(x) + ln |∂x/∂y|.
        const double Step = 1e-6;
        var moved = y.Copy();
        moved.Row(0)[3] += Step;
        var (after, logAfter) = skew.Forward(moved, scheduler);
        var slope =
            (StandardNormal.LogDensity(after[0]) + logAfter[0] - StandardNormal.LogDensity(x[0]) - logJacobians[0])
            / Step;
        var scores = skew.Pullback(y, x.Scaled(Arrays.Filled(Dimension, -1)), scheduler);

        Check.Close(y[0][3], skew.Inverse(x, scheduler).Points[0][3]);
        Check.Close(slope, scores[0][3], 1e-5);
        Check.Close(-x[0][3], skew.PullbackInverse(x, scores, scheduler)[0][3]);
    }

    [Fact]
    public void A_wrong_gradient_is_named_and_does_not_change_the_answer()
    {
        var (model, truth) = Known.NormalMeans(20);
        var result = model.Gradient((_, gradient) => gradient.Fill(1)).Estimate(Serial);
        Check.Reliable(truth, result);
        Assert.Contains(result.Findings, finding => finding.Code == "no-gradient");
    }

    [Fact]
    public void Chains_that_miss_part_of_the_posterior_fail_the_check_of_the_two_directions()
    {
        // Log weights of variance 2 are N(−1, 2) forwards and N(1, 2) backwards, for Z = 1.
        var forward = Series.Independent([.. new RandomKey(1).Normals(16_000).Select(normal => Sqrt(2) * normal - 1)]);
        var backward = new RandomKey(2).Normals(16_000).Select(normal => Sqrt(2) * normal + 1).ToArray();
        Finding[] Directions(double[] kept) =>
            HamiltonianChecks.Directions(
                Series.Independent(kept),
                forward,
                Aggregate.Bridge(Series.Independent(kept), forward).Estimate.LogValue,
                0.02
            );
        Assert.Empty(Directions(backward));
        Assert.Equal(
            "directions-disagree",
            Assert.Single(Directions([.. backward.Where(logWeight => logWeight < 2.5)])).Code
        );
    }

    [Theory]
    [InlineData("stepping-stone")]
    [InlineData("annealed")]
    [InlineData("smc")]
    [InlineData("generalized-stepping-stone")]
    public void The_named_methods_take_hamiltonian_moves(string name)
    {
        var (model, truth) = Groups(6, 2);
        var method = (ChainMethod)Method.Named(name) with { Moves = MoveKind.Hamiltonian };
        var result = model.Estimate(Serial with { Method = method, MaxEvaluations = 200_000 });
        Check.Reliable(truth, result);
        Assert.InRange(result.Gradients, 1000, 200_000);
    }

    [Fact]
    public void Hamiltonian_moves_say_why_a_model_has_no_gradient() =>
        Check.Refused(
            () =>
                MethodModels.Discrete.Model.Estimate(
                    Serial with
                    {
                        Method = new Bridge { Moves = MoveKind.Hamiltonian },
                    }
                ),
            "need a gradient",
            "count"
        );

    [Fact]
    public void Chains_that_disagree_are_lengthened_only_while_their_trajectories_hold()
    {
        Assert.True(HamiltonianPolicy.MayYetMix(rHat: 1.2, relativeLength: 1, hasDiverged: false));
        Assert.False(HamiltonianPolicy.MayYetMix(rHat: 1.2, relativeLength: 1, hasDiverged: true));
        Assert.False(HamiltonianPolicy.MayYetMix(rHat: 1.2, relativeLength: 8, hasDiverged: false));
        Assert.False(HamiltonianPolicy.MayYetMix(rHat: 1.01, relativeLength: 1, hasDiverged: false));
    }

    [Fact]
    public void Adaptation_goes_on_until_chains_agree_and_refits_stop_paying()
    {
        static WindowAction Decide(WindowDiagnostics window, WindowDiagnostics? earlier) =>
            HamiltonianPolicy.Decide(window, earlier, 64, 0.02);
        Assert.Equal(WindowAction.Continue, Decide(new(8, 3, 50), null));
        Assert.Equal(WindowAction.Continue, Decide(new(32, 2.1, 50), new(16, 4, 100)));
        Assert.Equal(WindowAction.Split, Decide(new(32, 3.9, 50), new(16, 4, 100)));
        Assert.Equal(WindowAction.GiveUp, Decide(new(256, 1.3, 50), new(128, 1.5, 50)));
        Assert.Equal(WindowAction.Continue, Decide(new(16, 1.1, 10), new(8, 1.5, 50)));
        Assert.Equal(WindowAction.Measure, Decide(new(16, 1.1, 10), new(8, 1.5, 11)));
        Assert.Equal(WindowAction.Measure, Decide(new(16, 1.1, 0.1), new(8, 1.5, 50)));
    }

    [Fact]
    public void A_normal_is_recovered_exactly_from_few_draws_and_their_scores()
    {
        // The precision is I + 99uuᵀ in 200 dimensions, and there are 64 draws.
        const int Dimension = 200;
        var unit = Arrays.Filled(Dimension, 1 / Sqrt(Dimension));
        var points = new RandomKey(1).NormalPoints(64, Dimension);
        var scores = new Points(64, Dimension);
        for (var i = 0; i < points.Count; i++)
        {
            Simd.AddScaled(points.Row(i), -0.9 * Simd.Dot(points[i], unit), unit);
            Simd.AddScaled(scores.Row(i), -1, points[i]);
            Simd.AddScaled(scores.Row(i), -99 * Simd.Dot(points[i], unit), unit);
        }
        var map = AffineMap.Fit(new(2), new(points, scores), SerialScheduler.Instance);
        Assert.Equal(1, map.Rank);
        Assert.Equal(Log(0.1), map.LogDeterminant, 0.01);
    }

    [Fact]
    public void The_eigenvectors_agree_with_the_librarys_eigenvalues()
    {
        var random = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(37, 37, new RandomKey(1).Normals(37 * 37));
        var matrix = random + random.Transpose();
        var (values, vectors) = SymmetricEigen.Of(new(37, matrix.ToColumnMajorArray()));
        Assert.All(matrix.Evd().EigenValues.Select(value => value.Real).Order().Zip(values.Order()), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-11)
        );
        for (var i = 0; i < values.Length; i++)
        {
            var vector = MathNet.Numerics.LinearAlgebra.CreateVector.Dense(vectors[i].ToArray());
            Assert.Equal(1, vector.L2Norm(), 1e-12);
            Assert.Equal(0, (matrix * vector - values[i] * vector).L2Norm(), 1e-11);
        }
    }

    [Fact]
    public void A_large_model_has_a_short_table_a_small_file_and_a_best_fit_from_its_posterior()
    {
        const int Size = 60;
        var covariance = new double[Size, Size];
        for (var i = 0; i < Size * Size; i++)
            covariance[i / Size, i % Size] = Exp(-Abs(i / Size - i % Size) / 7.0);
        var y = new RandomKey(1).Normals(Size);
        var result = Model
            .Named("field")
            .Parameter("field", Prior.MultivariateNormal(new double[Size], covariance))
            .Parameter("noise", Prior.HalfNormal(1))
            .LogLikelihood(p => LogDensity.Normal(y, p.Vector("field"), p["noise"]))
            .Estimate(Serial);
        var table = Evidence.Reports.ResultText.Of(result);
        Assert.Contains("\nnoise ", table);
        Assert.Contains("and 57 more", table);
        Assert.InRange(result.Priors["field"].Length, 1, 200);

        // The likelihood has no bound as the noise falls, but at a draw it is about −n/2 (1 + ln 2πσ²) with σ near 0.9.
        Assert.InRange(result.BestLogLikelihood!.Value, -80, -30);
    }

    [Fact]
    public void A_scale_that_only_the_scores_show_is_taken_out()
    {
        // h is normal, and so is each exp(h) x, about a mean of its own.
        const int Dimension = 12;
        const double ScaleSd = 0.4,
            Sd = 0.1;
        var normals = new RandomKey(5).NormalPoints(1000, Dimension);
        Points points = normals.Copy(),
            scores = normals.Copy();
        for (var i = 0; i < points.Count; i++)
        {
            var scale = Exp(points.Row(i)[0] *= ScaleSd);
            scores.Row(i)[0] = -normals[i][0] / ScaleSd + Dimension - 1;
            for (var axis = 1; axis < Dimension; axis++)
            {
                points.Row(i)[axis] = (axis / 4.0 - 1 + Sd * normals[i][axis]) / scale;
                scores.Row(i)[axis] = -normals[i][axis] / Sd * scale;
                scores.Row(i)[0] += points[i][axis] * scores[i][axis];
            }
        }
        ScoredPoints sample = new(points, scores);

        var maps = ScaleCoupling.Fit(sample, SerialScheduler.Instance);

        var centred = sample.Before(maps, SerialScheduler.Instance);
        var left = AffineMap
            .Fit(new(6), centred, SerialScheduler.Instance)
            .Standardised(centred, SerialScheduler.Instance);
        Assert.InRange(left.Divergence() / points.Values.Length, 0, 0.01);
        var (back, logJacobians) = Assert.Single(maps).Forward(centred.Points, SerialScheduler.Instance);
        Assert.Equal(points.Values, back.Values, (one, other) => Abs(one - other) < 1e-9);
        Assert.Equal(-(Dimension - 1) * (points[0][0] - points.Mean()[0]), logJacobians[0], 0.1);
    }
}
