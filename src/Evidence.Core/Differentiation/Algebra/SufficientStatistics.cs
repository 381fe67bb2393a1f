using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Does once the sums over rows that do not depend on the inputs. Squares with one weight, of constant combinations of
/// a few vertices, become the rows of their triangular factor.
/// </summary>
internal sealed class SufficientStatistics
{
    /// <summary>A shared sum of more terms than this is a state in a recursion, and stays one column.</summary>
    private const int LongestShared = 32;

    /// <summary>A factor replaces its rows if it has under this fraction of their entries.</summary>
    private const double Worthwhile = 0.5;

    private readonly GraphBuilder graph;
    private readonly int[] uses;
    private readonly byte[] lengths;
    private readonly FormBuilder builder = new();
    private readonly Stack<(int Vertex, Node Factor)> pending = [];

    // The vertices that are combined, numbered from 1 as they are met. The constant is 0 until all are known.
    private readonly Dictionary<int, int> columns = [];
    private readonly List<Node> atoms = [];

    private SufficientStatistics(GraphBuilder graph, Node total)
    {
        (this.graph, uses, lengths) = (graph, graph.CountUses([total.Index]), new byte[graph.Count]);
        CountLengths();
    }

    /// <summary>The same total with fewer operations; null if there is nothing to gain.</summary>
    public static Node? Shortened(GraphBuilder graph, Node total, Budget budget)
    {
        SufficientStatistics statistics = new(graph, total);
        List<Term> others = [];
        Dictionary<int, List<Term>> byWeight = [];
        foreach (Term term in Terms.Of(graph, total))
        {
            if (term.First != term.Second || term.First == 0)
                others.Add(term);
            else if (byWeight.TryGetValue(term.Coefficient.Index, out List<Term>? alike))
                alike.Add(term);
            else
                byWeight[term.Coefficient.Index] = [term];
        }
        List<Node> shortened = [];
        foreach (List<Term> alike in byWeight.Values)
        {
            if (alike.Count > 1 / Worthwhile && statistics.Factored(alike, budget) is Node sum)
                shortened.Add(sum);
            else
                others.AddRange(alike);
        }
        return shortened.Count == 0 ? null : Node.Sum([.. others.Select(term => term.In(graph)), .. shortened]);
    }

    [MethodImpl(Simd.Hot)]
    private void CountLengths()
    {
        for (int i = 0; i < lengths.Length; i++)
            lengths[i] = (byte)(
                graph[i].Operation == Operation.Sum
                    ? Math.Min(lengths[graph[i].A] + lengths[graph[i].B], LongestShared + 1)
                    : 1
            );
    }

    [MethodImpl(Simd.Hot)]
    private Node? Factored(List<Term> terms, Budget budget)
    {
        columns.Clear();
        atoms.Clear();
        double sign = Math.Sign(terms[0].Coefficient.Factor);
        List<Square> rows = [];
        long entries = 0;
        foreach (Term term in terms)
        {
            rows.Add(new(sign * term.Coefficient.Factor, FormOf(term.First)));
            entries += rows[^1].Form.Variables.Length;
            if (atoms.Count > Worthwhile * terms.Count || !(rows[^1].Weight.Factor > 0))
                return null;
        }
        foreach (Square row in rows)
        foreach (ref int column in row.Form.Variables.AsSpan())
            column = column == 0 ? atoms.Count : column - 1;

        SparseFactor factor;
        try
        {
            factor = new(rows, atoms.Count, budget);
        }
        catch (UntraceableException)
        {
            return null;
        }
        if (factor.Pivots.Sum(pivot => (long)pivot.Form.Variables.Length) > Worthwhile * entries)
            return null;
        Node[] values = [.. atoms, 1];
        Node sum = factor.Remainder;
        foreach ((Node weight, AffineForm form) in factor.Pivots)
        {
            Node residual = form.At(values);
            sum += weight * (residual * residual);
        }
        return sign * terms[0].Coefficient.Unscaled * sum;
    }

    /// <summary>A product is opened where a common factor multiplies a row's own sum.</summary>
    [MethodImpl(Simd.Hot)]
    private AffineForm FormOf(int root)
    {
        pending.Push((root, 1));
        while (pending.TryPop(out (int Vertex, Node Factor) next))
        {
            (int index, Node factor) = next;
            Vertex vertex = graph[index];
            (int rarer, int commoner) = uses[vertex.A] < uses[vertex.B] ? (vertex.A, vertex.B) : (vertex.B, vertex.A);
            if (vertex.Operation == Operation.Sum && (index == root || IsOpened(index)))
            {
                pending.Push((vertex.A, vertex.First * factor));
                pending.Push((vertex.B, vertex.Second * factor));
            }
            else if (vertex.Operation == Operation.Multiply && uses[rarer] < uses[commoner] && IsOpened(rarer))
                pending.Push((rarer, factor * graph.NodeAt(commoner)));
            else
                Add(factor * graph.NodeAt(index));
        }
        return builder.Take();
    }

    private bool IsOpened(int index) =>
        graph[index].Operation == Operation.Sum && (uses[index] == 1 || lengths[index] <= LongestShared);

    [MethodImpl(Simd.Hot)]
    private void Add(Node term)
    {
        int column = 0;
        if (!term.IsConstant && !columns.TryGetValue(term.Index, out column))
        {
            atoms.Add(term.Unscaled);
            columns[term.Index] = column = atoms.Count;
        }
        builder.Add(column, term.Factor);
    }
}
