using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>An order of elimination that keeps a sparse problem sparse (Tinney and Walker, 1967).</summary>
internal static class MinimumDegree
{
    /// <summary>
    /// A variable in more than this many times √n scopes is dense, and goes last, as in COLAMD. It would otherwise be
    /// updated at almost every step.
    /// </summary>
    private const double Dense = 10;

    /// <summary>What it costs to link two variables.</summary>
    private const int StepsPerLink = 2;

    /// <summary>
    /// The variables below a count that are in any scope, each with the fewest neighbours at its turn.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int[] Order(int count, IReadOnlyList<int[]> scopes, Budget budget)
    {
        int[] uses = new int[count + 1];
        foreach (int[] scope in scopes)
        foreach (int variable in scope)
            uses[variable]++;
        int[] present = Arrays.Where(count, variable => uses[variable] > 0);
        double mostUses = Dense * Math.Sqrt(present.Length);
        HashSet<int>?[] neighbours = new HashSet<int>?[count + 1];
        foreach (int variable in present)
            neighbours[variable] = uses[variable] > mostUses ? null : [];

        List<int> clique = [];
        foreach (int[] scope in scopes)
        {
            clique.Clear();
            foreach (int variable in scope)
                if (neighbours[variable] is not null)
                    clique.Add(variable);
            Link(clique, neighbours, budget);
        }

        PriorityQueue<int, long> queue = new();
        foreach (int variable in present)
            if (neighbours[variable] is not null)
                queue.Enqueue(variable, Rank(variable));
        List<int> order = [];
        while (queue.TryDequeue(out int next, out long rank))
        {
            if (neighbours[next] is not { } around || rank != Rank(next))
                continue;
            order.Add(next);
            neighbours[next] = null;
            clique = [.. around];
            // A clique stays one, so its factor is known to take a third of its size cubed.
            budget.Expect(Math.Pow(clique.Count, 3) / 3);
            Link(clique, neighbours, budget);
            foreach (int other in clique)
            {
                neighbours[other]!.Remove(next);
                queue.Enqueue(other, Rank(other));
            }
        }
        int[] dense = Array.FindAll(present, variable => uses[variable] > mostUses);
        foreach (int place in Arrays.Order(Array.ConvertAll(dense, variable => (double)uses[variable])))
            order.Add(dense[place]);
        return [.. order];

        long Rank(int variable) => (long)neighbours[variable]!.Count * count + variable;
    }

    [MethodImpl(Simd.Hot)]
    private static void Link(List<int> clique, HashSet<int>?[] neighbours, Budget budget)
    {
        budget.Spend((long)StepsPerLink * clique.Count * clique.Count);
        foreach (int one in clique)
        foreach (int other in clique)
            if (one != other)
                neighbours[one]!.Add(other);
    }
}
