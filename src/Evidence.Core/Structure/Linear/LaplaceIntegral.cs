using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Laplace's approximation to the integral over a normal field under log-concave terms, which has one mode. Newton's
/// method finds it, with a sparse factor at each step. Draws are annealed from the normal there, which corrects it.
/// </summary>
internal sealed class LaplaceIntegral : Integral
{
    /// <summary>
    /// Newton's method has ended when it expects to gain less than this, and this fraction of the value.
    /// </summary>
    private const double LeastGain = 1e-7,
        RelativeGain = 1e-13;

    /// <summary>
    /// Near the posterior it takes about the first number of steps. Far from it, precision is not needed.
    /// </summary>
    private const int UsualSteps = 7,
        MostSteps = 40;

    /// <summary>At a true mode one more step changes nothing. On an endless slope it raises ln m by about ½.</summary>
    private const double MostDrift = 0.05;

    private const double CostPerRotation = 5;

    /// <summary>A step that did not gain is cut to this fraction.</summary>
    private const double Backtrack = 0.25;

    /// <summary>
    /// A step is at most this many times the largest variable, or 1. Where a term is nearly linear, Newton's step would
    /// go so far that only rounding is left of its value.
    /// </summary>
    private const double LongestStep = 4;

    /// <summary>Concavity is tested on each side of the mode, at distances of two to these powers.</summary>
    private const int NearestPower = -10,
        FarthestPower = 20;

    /// <summary>Between each two are this many steps, since curvature hides a small jump in a long one.</summary>
    private const int StepsPerPower = 3;

    private readonly LaneProgram setup,
        step,
        latentValues;
    private readonly int[] invariants;

    /// <summary>Where each climb starts: the mode at the centre of the prior, or 0 if there is none.</summary>
    private readonly double[] start;
    private readonly Lazy<LaneProgram> convexity;
    private readonly Lazy<FieldAnnealing> annealing;

    /// <exception cref="UntraceableException">It is over its budget.</exception>
    public LaplaceIntegral(Integrand integrand, int[] latent, LinearSystem system, Budget budget)
        : base(integrand, latent)
    {
        GraphBuilder graph = integrand.Graph;
        Node[] outer = integrand.Joint.InputsAt(Outer),
            state = integrand.Joint.InputsAt(latent),
            variables = [.. integrand.Joint.Inputs, 1],
            predictors = PredictorsAt(variables),
            slopes = system.Slopes();
        PredictorFunctions functions = new(graph, state, system.Functions);
        (Node[] values, Node[] first, Node[] second) = functions.Expansions(predictors);
        List<Square> squares = [.. system.Squares];
        FormBuilder builder = new();
        foreach ((int i, LinearSystem.Function function) in system.Functions.Index())
        {
            builder.Add(function.Form, 1);
            builder.Add(system.Count, -predictors[i]);
            AffineForm change = builder.Take();
            squares.Add(new(Node.Max(-second[i], LinearSystem.LeastWeight), change));
            LinearSystem.AddTo(
                slopes,
                change with
                {
                    Coefficients = [.. change.Coefficients.Select(c => first[i] * c)],
                }
            );
        }
        SparseFactor factor = new(squares, system.Count, budget);
        (Node maximum, Node[] offsets) = factor.Maximum(slopes);
        Node quadratic = system.QuadraticAt(variables),
            value = quadratic + Node.Sum(values),
            logValue = value - 0.5 * factor.LogDeterminant() + latent.Length * StandardNormal.LogConstant;
        Node[] next = factor.Solve(offsets, 1),
            outputs = [.. latent.Select(place => next[place]), value, maximum - quadratic, logValue];

        Invariants unchanged = new(graph, state);
        LoopBody body = unchanged.Body(state, outputs);
        (invariants, step) = (body.Invariants, LaneCompiler.Compile(body.Graph, body.Outputs, keepsInputs: true));
        setup = LaneCompiler.Compile(graph, outer, unchanged.Nodes);
        start = new double[latent.Length];
        Centre = new(1, Outer.Length, Arrays.Pick(integrand.Joint.Prior.Central(), Outer));
        double[] ahead = Search(Centre, SerialScheduler.Instance, Arrays.Indices(2 * latent.Length + 1)).Values;
        start = [.. ahead[..latent.Length].Zip(ahead[latent.Length..^1], (best, newton) => best + newton)];
        HasMode =
            !latent.Any(place => integrand.Joint.Sites[place].IsFlat)
            || !(Math.Abs(LogValues(Centre)[0] - ahead[^1]) > MostDrift);
        start = ahead[..latent.Length];
        convexity = new(() =>
        {
            Node[] shifts = graph.Inputs(2);
            Node count = functions.CountConvex(Shifted(shifts[0]), Shifted(shifts[1]));
            return LaneCompiler.Compile(graph, [.. outer, .. state, .. shifts], [count]);
        });
        latentValues = LaneCompiler.Compile(graph, [.. outer, .. state], system.ValuesAt(variables));
        annealing = new(() =>
        {
            Node[] noise = graph.Inputs(latent.Length),
                shape = graph.Inputs(NoiseMap.Numbers * latent.Length);
            (Node[] skewed, Node logJacobian) = NoiseMap.At(shape, noise);
            Node[] drawn = factor.Solve(factor.Spread(offsets, skewed), 1);
            Node logRatio =
                system.QuadraticAt(drawn)
                + Node.Sum(functions.Values(PredictorsAt(drawn)))
                + 0.5 * Node.Sum(noise.Select(each => each * each))
                + logJacobian
                - value;
            return new(graph, [.. outer, .. state, .. shape], noise, logRatio, system.ValuesAt(drawn));
        });

        Node[] PredictorsAt(Node[] point) => [.. system.Functions.Select(function => function.Form.At(point))];

        Node[] Shifted(Node shift) => [.. predictors.Select(predictor => predictor + shift)];
    }

    public override double Cost => setup.Cost + (double)UsualSteps * step.Cost;

    public override double CostOfCorrection => CorrectionFor(Latent.Length, Cost);

    public override double ShareOfVariance => 0.75;

    /// <summary>
    /// False where flat priors let the density rise for ever, as when a predictor separates outcomes.
    /// </summary>
    public bool HasMode { get; }

    /// <summary>Whether its terms seem concave, as far as one point shows.</summary>
    public bool IsConcave =>
        IsConcaveAbout(Points.Beside(Centre, new(1, start.Length, start)), SerialScheduler.Instance);

    private Points Centre { get; }

    private FieldAnnealing? Annealing { get; set; }

    /// <summary>
    /// The cost at a point, from a factor of the same pattern whose entries are all constants, which builds nothing.
    /// </summary>
    /// <exception cref="UntraceableException">It is more than the most.</exception>
    public static double LeastCost(GraphBuilder graph, LinearSystem system, double most)
    {
        RandomKey key = default;
        long count = 0;
        Square[] pattern =
        [
            .. system
                .Functions.Select(function => function.Form)
                .Concat(system.Squares.Select(square => square.Form))
                .Select(form => new Square(
                    1,
                    form with
                    {
                        Coefficients = [.. key.Split(count++).Uniforms(form.Variables.Length)],
                    }
                )),
        ];
        const double PerRotation = UsualSteps * CostPerRotation;
        Budget budget = new(
            graph,
            long.MaxValue,
            (long)Math.Min(SparseFactor.StepsPerColumn * most / PerRotation, 1e15)
        );
        return PerRotation * new SparseFactor(pattern, system.Count, budget).Rotations;
    }

    /// <summary>Each draw finds its mode again, and each of its steps costs about as much as one of Newton's.</summary>
    public static double CorrectionFor(int count, double cost) =>
        FieldAnnealing.UsualDraws * cost * (1 + FieldAnnealing.UsualSteps(count) / UsualSteps);

    public override double[] LogValues(Points outer) =>
        Search(outer, SerialScheduler.Instance, [2 * Latent.Length]).Values;

    /// <summary>The latent values at the mode, for each point.</summary>
    public Points LatentModes(Points outer) =>
        latentValues.Run(Centres(outer, SerialScheduler.Instance), null, SerialScheduler.Instance);

    public override LatentDraws Draw(RandomKey key, Points outer, IScheduler scheduler) =>
        (Annealing ?? annealing.Value).Draw(key, Centres(outer, scheduler), scheduler);

    public override Integral? Tuned(RandomKey key, Points outer, IScheduler scheduler)
    {
        Points centres = Centres(outer, scheduler);
        if (!IsConcaveAbout(centres.Slice(0, Math.Min(outer.Count, Pack.Width)), scheduler))
            return null;
        LaplaceIntegral tuned = (LaplaceIntegral)MemberwiseClone();
        tuned.Annealing = annealing.Value.Tuned(key, centres, scheduler);
        return tuned.Annealing is null ? null : tuned;
    }

    public override Integral? Refined()
    {
        LaplaceIntegral refined = (LaplaceIntegral)MemberwiseClone();
        refined.Annealing = Annealing?.Longer();
        return refined.Annealing is null ? null : refined;
    }

    private bool IsConcaveAbout(Points centres, IScheduler scheduler)
    {
        double[] distances =

            [
                .. Enumerable
                    .Range(0, StepsPerPower * (FarthestPower - NearestPower) + 1)
                    .Select(k => Math.Pow(2, NearestPower + (double)k / StepsPerPower)),
            ],
            shifts = [.. distances.Reverse().Select(distance => -distance), .. distances];
        Points pairs = Points.OfColumns([shifts[..^1], shifts[1..]]);
        return Enumerable
            .Range(0, centres.Count)
            .Select(i => Points.Beside(centres.Pick([.. Enumerable.Repeat(i, pairs.Count)]), pairs))
            .All(points => !convexity.Value.Run(points, null, scheduler).Values.Any(count => count > 0));
    }

    /// <summary>Each point, and beside it the variables at its mode.</summary>
    private Points Centres(Points outer, IScheduler scheduler) =>
        Points.Beside(outer, Search(outer, scheduler, Arrays.Indices(Latent.Length)));

    /// <summary>Some of the slots that <see cref="Climb"/> fills, for each point.</summary>
    private Points Search(Points outer, IScheduler scheduler, int[] wanted)
    {
        int count = Latent.Length;
        Points results = new(outer.Count, wanted.Length);
        scheduler.Ranges(outer.Count, Pack.Width, (first, lanes) =>
        {
            using LaneSlots known = new(setup.SlotCount),
                slots = new(step.SlotCount),
                search = new(2 * count + 1);
            known.Load(outer, first, lanes);
            setup.Execute(known.Packs, lanes);
            Invariants.Pass(setup, known.Packs, invariants, slots.Packs[count..]);
            Climb(slots, search, lanes);
            search.Store(wanted, results, first, lanes);
        });
        return results;
    }

    /// <summary>The largest magnitude in each lane.</summary>
    [MethodImpl(Simd.Hot)]
    private static Pack Largest(Span<Pack> packs)
    {
        Pack largest = default;
        foreach (ref Pack pack in packs)
            for (int lane = 0; lane < Pack.Width; lane += Simd.Width)
            {
                Span<double> own = Pack.Lanes(ref largest);
                Simd.Store(
                    Vector.Max(Simd.Load(own, lane), Vector.Abs(Simd.Load(Pack.Lanes(ref pack), lane))),
                    own,
                    lane
                );
            }
        return largest;
    }

    /// <summary>
    /// The search holds the best point, Newton's step from it, and ln of the integral there. A lane that has ended
    /// keeps them, whatever the others do.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Climb(LaneSlots slots, LaneSlots search, int lanes)
    {
        int count = Latent.Length;
        Span<Pack> trial = slots.Packs,
            best = search.Packs;
        Span<double> values = stackalloc double[Pack.Width],
            logValues = search[2 * count];
        Pack isBetter = default,
            lengths = new(1);
        for (int i = 0; i < count; i++)
            trial[i] = new(start[i]);
        best.Clear();
        values.Fill(double.NegativeInfinity);
        logValues.Fill(double.NaN);
        for (int steps = 0, climbing = lanes; steps < MostSteps && climbing > 0; steps++)
        {
            step.Execute(trial, lanes);
            isBetter = default;
            for (int lane = 0; lane < lanes; lane++)
            {
                ref double length = ref Pack.Lanes(ref lengths)[lane];
                if (length == 0)
                    continue;
                double value = slots[step.OutputSlots[count]][lane],
                    gain = slots[step.OutputSlots[count + 1]][lane],
                    rounding = LeastGain + RelativeGain * Math.Abs(value);
                if (value >= values[lane] - rounding && double.IsFinite(value + gain))
                {
                    (values[lane], logValues[lane]) = (value, slots[step.OutputSlots[count + 2]][lane]);
                    (Pack.Lanes(ref isBetter)[lane], length) = (1, gain < rounding ? 0 : 1);
                }
                else
                    length *= steps == 0 ? 0 : Backtrack;
                climbing -= length == 0 ? 1 : 0;
            }
            for (int i = 0; i < count; i++)
            {
                Pack.Select(isBetter, trial[i], best[i], out best[i]);
                Pack newton = Pack.MultiplyAdd(new(-1), trial[i], trial[step.OutputSlots[i]]);
                Pack.Select(isBetter, newton, best[count + i], out best[count + i]);
            }
            Pack sizes = Largest(best[..count]),
                strides = Largest(best[count..(2 * count)]);
            for (int lane = 0; lane < lanes; lane++)
            {
                double longest = LongestStep * Math.Max(1, Pack.Lanes(ref sizes)[lane]) / Pack.Lanes(ref strides)[lane];
                Pack.Lanes(ref lengths)[lane] = double.MinNumber(Pack.Lanes(ref lengths)[lane], longest);
            }
            for (int i = 0; i < count; i++)
                trial[i] = Pack.MultiplyAdd(lengths, best[count + i], best[i]);
        }
    }
}
