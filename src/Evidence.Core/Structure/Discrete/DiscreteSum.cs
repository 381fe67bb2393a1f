namespace Evidence.Structure;

/// <summary>
/// Sums discrete values out, one at a time (variable elimination; Dechter, 1999). For independent labels that is
/// enumeration, and for a chain the forward recursion. The sum is a node, so other values can be integrated from it.
/// </summary>
internal sealed class DiscreteSum
{
    /// <summary>A table of two labels with the most levels.</summary>
    private const int MostCells = Site.MostLevels * Site.MostLevels;

    private readonly JointGraph joint;
    private readonly Budget budget;

    /// <summary>For each value in turn, the table from which it was summed. Its own level varies fastest.</summary>
    private readonly List<Table> steps = [];

    private DiscreteSum(Integrand integrand, int[] latent, Budget budget)
    {
        (joint, this.budget, Latent) = (integrand.Joint, budget, latent);
        Node total = integrand.Total + Node.Sum(latent.Select(LogProbability));
        Scopes scopes = new(joint, latent);
        Dictionary<int[], List<Node>> byScope = new(Arrays.ByElements);
        foreach (Term term in Terms.Of(joint.Graph, total, scopes.Degrees))
        {
            int[] scope = scopes.Of(term);
            byScope.TryAdd(scope, []);
            byScope[scope].Add(term.In(joint.Graph));
        }
        (int[] Scope, Node Sum)[] parts = [.. byScope.Select(part => (part.Key, Node.Sum(part.Value)))];
        GraphCopy copy = GraphCopy.Within(joint.Graph, Degrees.Of(joint.Graph, joint.InputsAt(latent)));
        int[] order = MinimumDegree.Order(
                joint.Count,
                [.. byScope.Keys, .. latent.Select(place => new[] { place })],
                budget
            ),
            positions = new int[joint.Count];
        List<Table>[] buckets = [.. Enumerable.Range(0, order.Length + 1).Select(_ => new List<Table>())];
        foreach ((int position, int place) in order.Index())
            positions[place] = position;
        foreach ((int[] scope, Node sum) in parts)
            Pass(Tabulated(copy, scope, sum));
        foreach ((int position, int place) in order.Index())
            Pass(SummedOver(place, buckets[position]));
        Rest = new(joint, Node.Sum(buckets[^1].Select(table => table.Cells[0])), [.. integrand.Left.Except(latent)]);

        void Pass(Table table) =>
            buckets[table.Scope.Length == 0 ? order.Length : table.Scope.Min(place => positions[place])].Add(table);
    }

    public int[] Latent { get; }

    /// <summary>What is left to integrate.</summary>
    public Integrand Rest { get; }

    /// <summary>Null if there are no values to sum. Those in a term with too many others are left.</summary>
    /// <exception cref="UntraceableException">It is over its budget.</exception>
    public static DiscreteSum? Of(Integrand integrand, Budget budget)
    {
        JointGraph joint = integrand.Joint;
        int[] latent = integrand.Candidates(site => site.Levels is not null);
        if (latent.Length == 0)
            return null;
        List<Term> terms = Terms.Of(joint.Graph, integrand.Total);
        Scopes scopes = new(joint, latent);
        int[] coupled =
        [
            .. terms.Select(scopes.Of).Where(scope => CellsOf(joint, scope) > MostCells).SelectMany(scope => scope),
        ];
        latent = integrand.Without(latent, joint.InputsAt(coupled));
        return latent.Length == 0 ? null : new(integrand, latent, budget);
    }

    /// <summary>A draw of each value given the data, last summed first, from a uniform number for each.</summary>
    public Node[] Draw(Node[] uniforms)
    {
        Dictionary<int, Node> drawn = [];
        foreach ((Table table, Node uniform) in Enumerable.Reverse(steps).Zip(uniforms))
        {
            double[] levels = LevelsOf(table.Scope[0]);
            Node[] logWeights = new Node[levels.Length];
            for (int start = 0; start < table.Cells.Length; start += levels.Length)
            {
                Node isCell = 1;
                foreach ((int place, int level) in table.Scope.Zip(LevelsAt(table.Scope, start)).Skip(1))
                    isCell *= Node.Equal(drawn[place], LevelsOf(place)[level]);
                for (int k = 0; k < levels.Length; k++)
                    logWeights[k] = Node.Select(isCell, table.Cells[start + k], logWeights[k]);
            }
            (Node logTotal, Node below, Node value) = (Node.LogSumExp(logWeights), 0, levels[0]);
            for (int k = 1; k < levels.Length; k++)
            {
                below += Node.Exp(logWeights[k - 1] - logTotal);
                value = Node.Select(Node.Less(below, uniform), levels[k], value);
            }
            drawn[table.Scope[0]] = value;
        }
        return [.. Latent.Select(place => drawn[place])];
    }

    private static double CellsOf(JointGraph joint, int[] scope) =>
        scope.Aggregate(1.0, (cells, place) => cells * joint.Sites[place].Levels!.Length);

    private double[] LevelsOf(int place) => joint.Sites[place].Levels!;

    private Node LogProbability(int place)
    {
        double[] levels = LevelsOf(place);
        Node chosen = joint.Sites[place].LogProbability(levels[0]);
        foreach (double level in levels.AsSpan(1))
            chosen = Node.Select(
                Node.Equal(joint.Inputs[place], level),
                joint.Sites[place].LogProbability(level),
                chosen
            );
        return chosen;
    }

    private Node[] NewCells(int[] scope) =>
        CellsOf(joint, scope) is <= MostCells and double cells
            ? new Node[(int)cells]
            : throw new UntraceableException("its discrete values are too closely coupled");

    /// <summary>The number of each value's level in a cell.</summary>
    private int[] LevelsAt(int[] scope, int cell)
    {
        int[] levels = new int[scope.Length];
        for (int i = 0; i < scope.Length; i++)
            (cell, levels[i]) = Math.DivRem(cell, LevelsOf(scope[i]).Length);
        return levels;
    }

    private Table Tabulated(GraphCopy copy, int[] scope, Node sum)
    {
        Node[] cells = NewCells(scope);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            copy.Clear();
            foreach ((int place, int level) in scope.Zip(LevelsAt(scope, cell)))
                copy.Bind(joint.Inputs[place].Index, LevelsOf(place)[level]);
            cells[cell] = copy.Of(sum);
            budget.Spend(scope.Length);
        }
        return new(scope, cells);
    }

    private Table SummedOver(int place, List<Table> tables)
    {
        int[] scope = [.. tables.SelectMany(table => table.Scope).Prepend(place).Distinct()];
        Node[] cells = NewCells(scope);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            int[] levels = LevelsAt(scope, cell);
            foreach (Table table in tables)
            {
                int own = 0;
                for (int i = table.Scope.Length - 1; i >= 0; i--)
                    own = own * LevelsOf(table.Scope[i]).Length + levels[Array.IndexOf(scope, table.Scope[i])];
                cells[cell] += table.Cells[own];
            }
            budget.Spend(tables.Count);
        }
        steps.Add(new(scope, cells));
        return new(scope[1..], [.. cells.Chunk(LevelsOf(place).Length).Select(each => Node.LogSumExp(each))]);
    }

    /// <summary>A log weight for each combination of levels, with the first value's varying fastest.</summary>
    private sealed record Table(int[] Scope, Node[] Cells);
}
