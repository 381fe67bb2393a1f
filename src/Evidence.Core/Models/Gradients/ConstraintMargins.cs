namespace Evidence.Models;

/// <summary>
/// The comparisons that a constraint cannot hold without, read from its graph, as margins that are positive where they
/// fail. A constraint that holds in a tiny part of the prior is reached in stages, by tempering on them.
/// </summary>
internal sealed class ConstraintMargins
{
    /// <summary>The draws of the prior that give each margin its scale.</summary>
    private const int ScaleDraws = 256;

    /// <summary>The work that finding those comparisons may take, in vertices copied.</summary>
    private const long MostWork = 200_000_000;

    private readonly GraphBuilder graph = new();
    private readonly Dictionary<(int, double), bool> known = [];
    private long work;

    private ConstraintMargins() { }

    /// <summary>
    /// The margins at some values, in units of their spread in the prior; null if there are none, or no graph.
    /// </summary>
    public static Func<Points, Points>? Of(RandomKey key, Model model)
    {
        try
        {
            return new ConstraintMargins().Build(key, model.Prior, model.Parts.Constraint!);
        }
        catch (UntraceableException)
        {
            return null;
        }
    }

    private Func<Points, Points>? Build(RandomKey key, JointPrior prior, Func<Point, bool> constraint)
    {
        (Node[] inputs, Node[] values) = TracedLikelihood.ValuesOf(graph, prior);
        // No draw of the prior gets far through a loop of comparisons, so none can show where it ends.
        Tracer tracer = new(graph, ModelIntrinsics.Find) { Probes = null };
        Node truth = tracer.Trace(constraint, ModelIntrinsics.PointOf(tracer.Memory, prior.Layout, values)).Node;
        // A comparison a < b that must hold has the margin a − b, and one that must fail has b − a.
        Node[] margins =
        [
            .. from comparison in Comparisons(truth)
            from outcome in (int[])[0, 1]
            where !MayHold(Given(truth, comparison, outcome))
            select (1 - 2 * outcome) * (graph.NodeAt(graph[comparison].A) - graph.NodeAt(graph[comparison].B)),
        ];
        if (margins.Length == 0)
            return null;
        Points draws = prior.ToValues(key.NormalPoints(ScaleDraws, prior.Dimension));
        LaneProgram program = LaneCompiler.Compile(graph, inputs, margins);
        double[] units =
        [
            .. program
                .Run(draws, null, SerialScheduler.Instance)
                .Columns()
                .Select(column => 1 / Arrays.Sorted([.. column.Select(Math.Abs)])[ScaleDraws * 3 / 4]),
        ];
        return at => program.Run(at, null, SerialScheduler.Instance).Scaled(units);
    }

    private bool IsComparison(int index) => graph[index].Operation is Operation.Less or Operation.LessOrEqual;

    /// <summary>Those that a truth value is made of, in the order of the code.</summary>
    private List<int> Comparisons(Node truth)
    {
        (HashSet<int> seen, Stack<int> pending) = ([0], new([truth.Index]));
        while (pending.TryPop(out int index))
            if (seen.Add(index) && !IsComparison(index))
                graph.PushOperands(index, pending);
        return [.. seen.Where(IsComparison).Order()];
    }

    private Node Given(Node truth, int comparison, int outcome)
    {
        work += graph.Count;
        return new GraphCopy(graph, index => index == comparison ? outcome
            : IsComparison(index) || graph[index].Operation == Operation.Input ? graph.NodeAt(index)
            : null).Of(truth);
    }

    /// <summary>Whether any outcomes of its comparisons make it true. In doubt, it may.</summary>
    private bool MayHold(Node truth)
    {
        if (truth.IsConstant)
            return !truth.Is(0);
        if (!known.TryGetValue((truth.Index, truth.Factor), out bool mayHold))
            known[(truth.Index, truth.Factor)] = mayHold =
                work > MostWork
                || Comparisons(truth) is not [int first, ..]
                || MayHold(Given(truth, first, 1))
                || MayHold(Given(truth, first, 0));
        return mayHold;
    }
}
