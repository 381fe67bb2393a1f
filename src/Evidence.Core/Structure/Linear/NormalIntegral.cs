namespace Evidence.Structure;

/// <summary>
/// The exact integral over values in which the log density is quadratic: its maximum, times (2π)^(n/2) over the root of
/// the determinant. With no latent values it is the graph itself.
/// </summary>
internal sealed class NormalIntegral : Integral
{
    private readonly LaneProgram program;
    private readonly Lazy<LaneProgram> sampler;

    /// <exception cref="UntraceableException">It is over its budget, or a flat prior leaves it infinite.</exception>
    public NormalIntegral(Integrand integrand, int[] latent, Budget budget)
        : base(integrand, latent)
    {
        Node logValue = integrand.Total;
        Func<Node[], Node[]> draw = _ => [0];
        if (latent.Length > 0)
        {
            LinearSystem system = new(integrand, latent);
            SparseFactor factor = new(system.Squares, system.Count, budget);
            if (factor.Pivots.Count < latent.Length)
                throw new UntraceableException("the data do not fix every value with a flat prior");
            (Node maximum, Node[] offsets) = factor.Maximum(system.Slopes());
            logValue = maximum - 0.5 * factor.LogDeterminant() + latent.Length * StandardNormal.LogConstant;
            draw = noise =>
            {
                Node[] values = system.ValuesAt(factor.Solve(factor.Spread(offsets, noise), 1));
                Node logDensity = Node.Sum(noise.Select(Special.NormalLogDensity)) + 0.5 * factor.LogDeterminant();
                return [.. values, LogJoint(integrand, values) - logDensity - system.LogJacobian() - logValue];
            };
        }
        GraphBuilder own = new();
        GraphCopy copy = new(integrand.Graph);
        foreach (Node input in integrand.Joint.InputsAt(Outer))
            copy.Bind(input.Index, own.Input());
        Exact = new(own, copy.Of(logValue));
        program = LaneCompiler.Compile(own, [Exact.Total]);
        sampler = new(() =>
        {
            Node[] noise = integrand.Graph.Inputs(latent.Length);
            return LaneCompiler.Compile(integrand.Graph, [.. integrand.Joint.InputsAt(Outer), .. noise], draw(noise));
        });
    }

    public override double Cost => program.Cost;

    public override TracedLikelihood Exact { get; }

    public override double[] LogValues(Points outer) => program.Run(outer, null, SerialScheduler.Instance).Values;

    public override LatentDraws Draw(RandomKey key, Points outer, IScheduler scheduler)
    {
        Points noise = key.NormalPoints(outer.Count, Latent.Length, scheduler),
            drawn = sampler.Value.Run(Points.Beside(outer, noise), null, scheduler);
        return new(drawn.PickColumns(Arrays.Indices(Latent.Length)), drawn.Column(Latent.Length));
    }

    /// <summary>From the graph as it was traced, so that the weights test the whole derivation.</summary>
    private Node LogJoint(Integrand integrand, Node[] values)
    {
        JointGraph joint = integrand.Joint;
        Node total =
            integrand.Total
            + Node.Sum(
                Latent.Select(place =>
                    joint.Sites[place].Normal is (_, Node sd)
                        ? Special.NormalLogDensity(joint.Sites[place].ToNormal(joint.Inputs[place])) - Node.Log(sd)
                        : 0
                )
            );
        GraphCopy copy = GraphCopy.Within(joint.Graph, Degrees.Of(joint.Graph, joint.InputsAt(Latent)));
        for (int i = 0; i < values.Length; i++)
            copy.Bind(joint.Inputs[Latent[i]].Index, values[i]);
        return copy.Of(total);
    }
}
