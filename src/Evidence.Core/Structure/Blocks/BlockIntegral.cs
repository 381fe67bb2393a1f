namespace Evidence.Structure;

/// <summary>
/// The integral over values that share no term, as a product of quadratures or sums. Blocks that are alike are done
/// once.
/// </summary>
internal sealed class BlockIntegral : Integral
{
    private readonly LaneProgram setup;
    private readonly Block[] blocks;
    private readonly int slotCount;

    /// <exception cref="UntraceableException">It is over its budget, or a block has a hard edge.</exception>
    public BlockIntegral(Integrand integrand, int[] latent, Budget budget)
        : base(integrand, latent)
    {
        (JointGraph joint, GraphBuilder graph) = (integrand.Joint, integrand.Graph);
        Scopes scopes = new(joint, latent);
        Dictionary<int, List<Node>> terms = latent.ToDictionary(place => place, _ => new List<Node>());
        List<Node> rest = [];
        foreach (Term term in Terms.Of(graph, integrand.Total, scopes.Degrees))
        {
            int[] scope = scopes.Of(term);
            if (scope.Length > 1 || (scope is [int own] && joint.Sites[own].IsContinuous && HasEdge(graph, term.First)))
                throw new UntraceableException("a block is not a smooth function of one value");
            (scope.Length == 0 ? rest : terms[scope[0]]).Add(term.In(graph));
        }

        Node[] variables = graph.Inputs(Block.VariableCount),
            likelihoods = [.. latent.Select(place => Node.Sum(terms[place]))];
        GraphCopy copy = GraphCopy.Within(graph, Degrees.Of(graph, joint.InputsAt(latent)));
        Dictionary<Site, (Node Value, Node[] Outputs)> priors = [];
        Dictionary<(Site Prior, int Vertex, double Factor), (Node[] Outputs, List<int> Members)> distinct = [];
        foreach ((int i, int place) in latent.Index())
        {
            Site site = joint.Sites[place];
            if (!priors.TryGetValue(site, out (Node Value, Node[] Outputs) prior))
                priors[site] = prior = PriorOf(site, variables[0]);
            copy.Bind(joint.Inputs[place].Index, prior.Value);
            Node likelihood = copy.Of(likelihoods[i]);
            distinct.TryAdd((site, likelihood.Index, likelihood.Factor), ([likelihood, .. prior.Outputs], []));
            distinct[(site, likelihood.Index, likelihood.Factor)].Members.Add(i);
            budget.Spend(0);
        }
        Invariants unchanged = new(graph, variables);
        blocks =
        [
            .. distinct.Values.Select(alike => new Block(unchanged.Body(variables, alike.Outputs), [.. alike.Members])),
        ];
        setup = LaneCompiler.Compile(graph, joint.InputsAt(Outer), [.. unchanged.Nodes, Node.Sum(rest)]);
        slotCount = blocks.Max(block => block.SlotCount);
        Cost =
            setup.Cost + blocks.Sum(block => block.Expansion is null ? CountSum.Cost(block) : Quadrature.Cost(block));
    }

    public override double Cost { get; }

    public override double ShareOfVariance => 0.05;

    /// <summary>
    /// Values that share no term or prior, taken greedily from those with the fewest neighbours. The few that are in
    /// many terms are so left to be sampled.
    /// </summary>
    public static int[] Choose(Integrand integrand)
    {
        JointGraph joint = integrand.Joint;
        IEnumerable<Node> arguments = integrand
            .Left.Select(place => joint.Sites[place])
            .Distinct()
            .SelectMany(site => site.Arguments);
        int[] leaves = integrand.Without(
            integrand.Candidates(site => site.Vector is null && (site.IsContinuous || site.Counted(0) is not null)),
            arguments
        );
        if (leaves.Length == 0)
            return [];
        List<Term> terms = Terms.Of(joint.Graph, integrand.Total);
        Scopes scopes = new(joint, leaves);
        Dictionary<int, List<int[]>> around = leaves.ToDictionary(place => place, _ => new List<int[]>());
        foreach (int[] scope in terms.Select(scopes.Of).Distinct(Arrays.ByElements))
        foreach (int place in scope)
            around[place].Add(scope);
        (List<int> chosen, HashSet<int> barred) = ([], []);
        foreach (int place in leaves.OrderBy(place => around[place].Sum(scope => (long)scope.Length - 1)))
        {
            if (barred.Contains(place))
                continue;
            chosen.Add(place);
            barred.UnionWith(around[place].SelectMany(scope => scope));
        }
        return [.. chosen.Order()];
    }

    /// <summary>Every vertex that depends on a block is computed at each of its nodes.</summary>
    public static double LeastCost(Integrand integrand, int[] latent)
    {
        byte[] degrees = Degrees.Of(integrand.Graph, integrand.Joint.InputsAt(latent));
        int[] uses = integrand.Graph.CountUses([integrand.Total.Index]);
        return (double)Quadrature.UsualNodes * Arrays.Where(uses.Length, i => uses[i] > 0 && degrees[i] > 0).Length;
    }

    public override double[] LogValues(Points outer)
    {
        double[] totals = new double[outer.Count];
        ForEachBlock(outer, SerialScheduler.Instance, (_, block, first, logValues) =>
        {
            for (int lane = 0; lane < logValues.Length; lane++)
                totals[first + lane] += (block?.Members.Length ?? 1) * logValues[lane];
        });
        return totals;
    }

    public override LatentDraws Draw(RandomKey key, Points outer, IScheduler scheduler)
    {
        (Points values, double[] logWeights) = (new(outer.Count, Latent.Length), new double[outer.Count]);
        ForEachBlock(outer, scheduler, (rule, block, first, logValues) =>
        {
            Span<double> drawn = stackalloc double[logValues.Length],
                finer = stackalloc double[logValues.Length];
            foreach (int member in block?.Members ?? [])
            {
                rule.Draw(key.Split(first).Split(member), drawn, finer);
                values.WriteColumn(member, first, drawn);
                for (int lane = 0; lane < finer.Length; lane++)
                    logWeights[first + lane] += finer[lane] - logValues[lane];
            }
        });
        return new(values, logWeights);
    }

    /// <summary>
    /// The value at a block's variable, and the outputs that a <see cref="Block"/> needs of its prior.
    /// </summary>
    private static (Node Value, Node[] Outputs) PriorOf(Site site, Node variable)
    {
        if (site.Counted(variable) is var (mean, sd, logProbability))
            return (variable, [logProbability, mean, sd]);
        (Node value, Node logDensity) = site.Standardised(variable);
        return (value, [logDensity, value]);
    }

    /// <summary>Whether a term is −∞ on one side of a branch, which no smooth rule can follow.</summary>
    private static bool HasEdge(GraphBuilder graph, int index) =>
        graph[index] is { Operation: Operation.Select } selection
        && (
            graph.NodeAt(selection.B).Is(double.NegativeInfinity)
            || graph.NodeAt(selection.C).Is(double.NegativeInfinity)
        );

    /// <summary>Gives ln of each block's integral at a pack of points, after the terms that are in no block.</summary>
    private void ForEachBlock(
        Points outer,
        IScheduler scheduler,
        Action<IBlockRule, Block?, int, ReadOnlySpan<double>> use
    ) => scheduler.Ranges(outer.Count, Pack.Width, (first, lanes) =>
        {
            using LaneSlots known = new(setup.SlotCount),
                slots = new(slotCount);
            (Quadrature quadrature, CountSum sum) = (new(slots, lanes), new(slots, lanes));
            known.Load(outer, first, lanes);
            setup.Execute(known.Packs, lanes);
            use(quadrature, null, first, known[setup.OutputSlots[^1]][..lanes]);
            foreach (Block block in blocks)
            {
                Invariants.Pass(setup, known.Packs, block.Invariants, slots.Packs[Block.VariableCount..]);
                IBlockRule rule = block.Expansion is null ? sum : quadrature;
                use(rule, block, first, rule.LogIntegrals(block));
            }
        });
}
