using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Annealed importance sampling (Neal, 2001) of a field, from its Laplace approximation. In variables ε that make that,
/// after a <see cref="NoiseMap"/>, standard normal, the path is φ(ε) exp(β r(ε)). Each move is one step of split
/// Hamiltonian Monte Carlo: a kick from β∇r, a rotation that is exact for φ, and another kick.
/// </summary>
internal sealed record FieldAnnealing
{
    /// <summary>The draws that a run usually needs.</summary>
    public const int UsualDraws = 2048;

    /// <summary>
    /// Laplace's tails are too light on one side, so there are always some moves. Beyond the most, the approximation
    /// is too poor to start from.
    /// </summary>
    private const int FewestSteps = 4,
        MostSteps = 2048;

    /// <summary>With log weights of this variance, the usual draws meet the usual tolerance.</summary>
    private const double WantedVariance = 0.4;

    /// <summary>Steps that mix may be multiplied by up to this without another trial.</summary>
    private const double MostGrowth = 4;

    /// <summary>The map's fit is linearised, so it is repeated.</summary>
    private const int MapRounds = 3;

    /// <summary>Below this rate of acceptance, a shorter rotation gets further.</summary>
    private const double LeastAcceptance = 0.6,
        AngleFactor = 0.7;

    /// <summary>Each latent value adds about the reciprocal of this to the steps that are needed.</summary>
    private const double ValuesPerStep = 40;

    private readonly LaneProgram setup,
        slope,
        values;
    private readonly int[] invariants;

    /// <param name="graph">The graph of all these.</param>
    /// <param name="centre">The outer values, and the variables at the mode, and the numbers of the map.</param>
    /// <param name="noise">ε.</param>
    /// <param name="logRatio">r.</param>
    /// <param name="drawn">The latent values.</param>
    public FieldAnnealing(GraphBuilder graph, Node[] centre, Node[] noise, Node logRatio, Node[] drawn)
    {
        Invariants unchanged = new(graph, noise);
        LoopBody body = unchanged.Body(noise, [logRatio, .. drawn]);
        Node[] gradient = ReverseMode.Gradient(body.Graph, body.Outputs[0], noise.Length);
        slope = LaneCompiler.Compile(body.Graph, [.. gradient, body.Outputs[0]], keepsInputs: true);
        values = LaneCompiler.Compile(body.Graph, body.Outputs[1..], keepsInputs: true);
        (invariants, setup) = (body.Invariants, LaneCompiler.Compile(graph, centre, unchanged.Nodes));
        Map = NoiseMap.Identity(noise.Length);
    }

    private NoiseMap Map { get; init; }

    /// <summary>The mean asymmetry of the centres that the map was fitted at; null until it has been.</summary>
    private double[]? UsualAsymmetry { get; init; }

    private int Steps { get; init; } = FewestSteps;

    private double Angle { get; init; } = Math.PI / 2;

    private int Count => values.OutputSlots.Length;

    public static double UsualSteps(int count) => FewestSteps + count / ValuesPerStep;

    public LatentDraws Draw(RandomKey key, Points centres, IScheduler scheduler) => Run(key, centres, scheduler).Draws;

    /// <summary>The variance is had from two runs at each point, so that it leaves out their differences.</summary>
    public FieldAnnealing? Tuned(RandomKey key, Points centres, IScheduler scheduler)
    {
        Points twice = Points.Concat(centres, centres);
        FieldAnnealing tuned = Mapped(key.Split("map"), twice, scheduler);
        for (int round = 0; tuned.Steps <= MostSteps; round++)
        {
            ((_, double[] logWeights), double acceptance) = tuned.Run(key.Split(round), twice, scheduler);
            double variance = PairedVariance(logWeights);
            if (!double.IsFinite(variance))
                return null;
            if (variance <= WantedVariance)
                return tuned;

            // The variance falls as the reciprocal of the steps, once they mix.
            bool isTooLong = acceptance < LeastAcceptance;
            tuned = tuned with
            {
                Steps = isTooLong
                    ? tuned.Steps + FewestSteps
                    : (int)Math.Ceiling(tuned.Steps * Math.Min(variance / WantedVariance, MostGrowth)),
                Angle = isTooLong ? AngleFactor * tuned.Angle : tuned.Angle,
            };
            if (tuned.Angle * MostSteps < 1)
                return null;
            if (!isTooLong && variance < WantedVariance * MostGrowth / 2)
                return tuned;
        }
        return null;
    }

    /// <summary>With more steps, for weights whose variance was small but whose tail was not.</summary>
    public FieldAnnealing? Longer() => Steps < MostSteps ? this with { Steps = (int)(MostGrowth * Steps) } : null;

    private static double PairedVariance(double[] twice) =>
        Simd.SquaredDistance(twice.AsSpan(0, twice.Length / 2), twice.AsSpan(twice.Length / 2)) / twice.Length;

    /// <summary>With the map that gave the evenest weights, before any annealing.</summary>
    private FieldAnnealing Mapped(RandomKey key, Points centres, IScheduler scheduler)
    {
        Points asymmetries = new(centres.Count, Count);
        ForEachPack(centres, scheduler, (slots, first, lanes) =>
            Asymmetries(slots, lanes).Values.CopyTo(asymmetries.Values, first * Count)
        );
        (FieldAnnealing best, FieldAnnealing trial, double least) = (this, this, double.PositiveInfinity);
        for (int round = 0; round <= MapRounds; round++)
        {
            Points noise = key.Split(round).NormalPoints(centres.Count, Count, scheduler),
                slopes = new(centres.Count, Count),
                logRatios = new(centres.Count, 1);
            trial.ForEachPack(centres, scheduler, (slots, first, lanes) =>
            {
                slots.Load(noise, first, lanes);
                slope.Execute(slots.Packs, lanes);
                slots.Store(slope.OutputSlots.AsSpan(..^1), slopes, first, lanes);
                slots.Store(slope.OutputSlots.AsSpan(^1..), logRatios, first, lanes);
            });
            double variance = PairedVariance(logRatios.Values);
            if (variance < least)
                (best, least) = (trial, variance);
            trial = trial with { Map = trial.Map.Improved(noise, slopes), UsualAsymmetry = asymmetries.Mean() };
        }
        return best;
    }

    /// <summary>
    /// Gives slots whose invariants are those of a pack of the centres. A map that was fitted where the field is skewed
    /// would give heavy weights where it is not, as at a small scale, so each centre takes it by its own asymmetry.
    /// </summary>
    private void ForEachPack(Points centres, IScheduler scheduler, Action<LaneSlots, int, int> use) =>
        scheduler.Ranges(centres.Count, Pack.Width, (first, lanes) =>
        {
            using LaneSlots known = new(setup.SlotCount),
                slots = new(Math.Max(slope.SlotCount, values.SlotCount));
            double[] strengths = new double[lanes];
            Prepare();
            if (UsualAsymmetry is { } usual)
            {
                Points own = Asymmetries(slots, lanes);
                for (int lane = 0; lane < lanes; lane++)
                    strengths[lane] = Simd.Dot(own[lane], usual) / Simd.Dot(usual, usual);
                Prepare();
            }
            use(slots, first, lanes);

            void Prepare()
            {
                known.Load(centres, first, lanes);
                Map.Write(strengths, known.Packs[centres.Dimension..]);
                setup.Execute(known.Packs, lanes);
                Invariants.Pass(setup, known.Packs, invariants, slots.Packs[Count..]);
            }
        });

    /// <summary>For each lane, the mean of ∇r at a point of signs and its opposite. It is 0 for a normal.</summary>
    private Points Asymmetries(LaneSlots slots, int lanes)
    {
        Points sums = new(lanes, Count);
        double[] signs = Array.ConvertAll(default(RandomKey).Normals(Count), normal => Math.CopySign(1, normal));
        foreach (int side in (int[])[-1, 1])
        {
            for (int i = 0; i < Count; i++)
                slots.Packs[i] = new(side * signs[i]);
            slope.Execute(slots.Packs, lanes);
            for (int i = 0; i < Count; i++)
            for (int lane = 0; lane < lanes; lane++)
                sums.Row(lane)[i] += 0.5 * NoiseMap.Clipped(slots[slope.OutputSlots[i]][lane]);
        }
        return sums;
    }

    private (LatentDraws Draws, double Acceptance) Run(RandomKey key, Points centres, IScheduler scheduler)
    {
        Points drawn = new(centres.Count, Count);
        (double[] logWeights, double[] accepted) = (new double[centres.Count], new double[centres.Count]);
        ForEachPack(centres, scheduler, (slots, first, lanes) =>
        {
            using LaneSlots state = new(3 * Count);
            Anneal(key.Split(first), slots, state, logWeights.AsSpan(first, lanes), accepted.AsSpan(first, lanes));
            state.Packs[..Count].CopyTo(slots.Packs);
            values.Execute(slots.Packs, lanes);
            slots.Store(values.OutputSlots, drawn, first, lanes);
        });
        return (new(drawn, logWeights), Simd.Sum(accepted) / centres.Count / Steps);
    }

    /// <summary>The state holds ε, ∇r there, and the momentum.</summary>
    [MethodImpl(Simd.Hot)]
    private void Anneal(RandomKey key, LaneSlots slots, LaneSlots state, Span<double> logWeights, Span<double> accepted)
    {
        int count = Count,
            lanes = logWeights.Length;
        Span<Pack> trial = slots.Packs,
            noise = state.Packs[..count],
            gradient = state.Packs[count..(2 * count)],
            momentum = state.Packs[(2 * count)..];
        Span<double> uniforms = stackalloc double[Pack.Width];
        key.Split("start").FillNormal(state.Cells[..(count * Pack.Width)]);
        noise.CopyTo(trial);
        slope.Execute(trial, lanes);
        for (int i = 0; i < count; i++)
            gradient[i] = trial[slope.OutputSlots[i]];
        Pack logRatio = trial[slope.OutputSlots[count]],
            cosine = new(Math.Cos(Angle)),
            sine = new(Math.Sin(Angle)),
            minusSine = new(-Math.Sin(Angle));
        for (int step = 1; step <= Steps; step++)
        {
            double power = (double)step / Steps;
            key.Split(2 * step).FillNormal(state.Cells[(2 * count * Pack.Width)..]);
            key.Split(2 * step + 1).FillUniform(uniforms);

            // A kick of tan(angle/2) makes the step exact where r is linear.
            Pack kick = new(power * Math.Tan(Angle / 2)),
                before = default,
                after = default,
                isAccepted = default;
            for (int i = 0; i < count; i++)
            {
                before = Pack.MultiplyAdd(noise[i], noise[i], Pack.MultiplyAdd(momentum[i], momentum[i], before));
                Pack kicked = Pack.MultiplyAdd(kick, gradient[i], momentum[i]);
                trial[i] = Pack.MultiplyAdd(cosine, noise[i], sine * kicked);
                momentum[i] = Pack.MultiplyAdd(minusSine, noise[i], cosine * kicked);
            }
            slope.Execute(trial, lanes);
            for (int i = 0; i < count; i++)
            {
                Pack kicked = Pack.MultiplyAdd(kick, trial[slope.OutputSlots[i]], momentum[i]);
                after = Pack.MultiplyAdd(trial[i], trial[i], Pack.MultiplyAdd(kicked, kicked, after));
            }
            for (int lane = 0; lane < lanes; lane++)
            {
                double now = Pack.Lanes(ref logRatio)[lane],
                    energy = 0.5 * (Pack.Lanes(ref after)[lane] - Pack.Lanes(ref before)[lane]);
                logWeights[lane] += now / Steps;
                if (Math.Log(uniforms[lane]) < power * (slots[slope.OutputSlots[count]][lane] - now) - energy)
                    (Pack.Lanes(ref isAccepted)[lane], accepted[lane]) = (1, accepted[lane] + 1);
            }
            Pack.Select(isAccepted, trial[slope.OutputSlots[count]], logRatio, out logRatio);
            for (int i = 0; i < count; i++)
            {
                Pack.Select(isAccepted, trial[i], noise[i], out noise[i]);
                Pack.Select(isAccepted, trial[slope.OutputSlots[i]], gradient[i], out gradient[i]);
            }
        }
    }
}
