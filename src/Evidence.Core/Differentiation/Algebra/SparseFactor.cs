using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// A sum of squares as Σ dⱼ (xⱼ + Σ rⱼₖ xₖ)² + remainder, over later k: the Cholesky factor of its matrix. It is found
/// on nodes, by Givens rotations without square roots (Gentleman, 1973). No weight is ever subtracted, so scales may
/// differ by hundreds of orders. Constants fold, so what does not depend on the inputs is done once.
/// </summary>
internal sealed class SparseFactor
{
    /// <summary>Stands for a leading coefficient that happens to be 0, which changes nothing measurable.</summary>
    private const double Tiny = 1e-60;

    /// <summary>What it costs to rotate one column, if no vertex is made.</summary>
    public const int StepsPerColumn = 2;

    private readonly Budget budget;
    private readonly int[] order;
    private readonly List<Square>?[] fronts;
    private readonly List<Square> pivots = [];
    private readonly List<Node> remainder = [];

    /// <param name="squares">The rows. Those whose weights are negative multiples must not outweigh the others.</param>
    /// <param name="count">The number of variables, which is also the number of the constant.</param>
    /// <param name="budget">The limit on the work.</param>
    public SparseFactor(IReadOnlyList<Square> squares, int count, Budget budget)
    {
        this.budget = budget;
        order = [.. MinimumDegree.Order(count, [.. squares.Select(row => row.Form.Variables)], budget), count];
        fronts = new List<Square>?[order.Length];
        int[] positions = new int[count + 1];
        for (int position = 0; position < order.Length; position++)
            positions[order[position]] = position;
        foreach (Square square in squares)
            Pass(new(square.Weight, Renumbered(square.Form, positions)));
        for (int position = 0; position < order.Length - 1; position++)
        {
            if (fronts[position] is not { } rows)
                continue;
            fronts[position] = null;
            (Node weight, (int[] columns, Node[] coefficients)) = Merged(MergedByWeight(rows));
            pivots.Add(new(weight, new(Array.ConvertAll(columns, column => order[column]), coefficients)));
        }
        Remainder = Node.Sum(remainder);
    }

    /// <summary>In order of elimination. Each begins with its own variable, whose coefficient is 1.</summary>
    public IReadOnlyList<Square> Pivots => pivots;

    /// <summary>The least value of the sum.</summary>
    public Node Remainder { get; }

    /// <summary>The columns that were rotated, each of which takes five operations unless it is constant.</summary>
    public long Rotations { get; private set; }

    public Node LogDeterminant() => Node.Sum(pivots.Select(pivot => Node.Log(pivot.Weight)));

    /// <summary>
    /// The greatest value of slopes · x − ½ (the sum), and the value of each pivot's form at that point. The slopes
    /// end with a constant, and are used up.
    /// </summary>
    public (Node Value, Node[] Offsets) Maximum(Node[] slopes)
    {
        Node[] offsets = new Node[pivots.Count];
        Node gain = 0;
        foreach ((int j, (Node weight, (int[] variables, Node[] coefficients))) in pivots.Index())
        {
            Node slope = slopes[variables[0]];
            if (slope.Is(0))
                continue;
            for (int k = 1; k < variables.Length; k++)
                slopes[variables[k]] -= slope * coefficients[k];
            offsets[j] = slope / weight;
            gain += slope * offsets[j];
        }
        return (slopes[^1] + 0.5 * (gain - Remainder), offsets);
    }

    /// <summary>Offsets whose point is a draw from the normal about the maximum, given standard normal noise.</summary>
    public Node[] Spread(Node[] offsets, Node[] noise) =>
        [.. offsets.Select((offset, j) => offset + noise[j] / Node.Sqrt(pivots[j].Weight))];

    /// <summary>The point at which each pivot's form has its offset, with this value for the constant.</summary>
    public Node[] Solve(Node[] offsets, Node constant)
    {
        Node[] values = new Node[order[^1] + 1];
        values[^1] = constant;
        for (int j = pivots.Count - 1; j >= 0; j--)
            values[pivots[j].Form.Variables[0]] = offsets[j] - pivots[j].Form.At(values, from: 1);
        return values;
    }

    [MethodImpl(Simd.Hot)]
    private static AffineForm Renumbered(AffineForm form, int[] positions)
    {
        (int[] columns, Node[] coefficients) = (new int[form.Variables.Length], new Node[form.Variables.Length]);
        int[] places = new int[columns.Length];
        for (int i = 0; i < columns.Length; i++)
            (columns[i], places[i]) = (positions[form.Variables[i]], i);
        Array.Sort(columns, places);
        for (int i = 0; i < columns.Length; i++)
            coefficients[i] = form.Coefficients[places[i]];
        return new(columns, coefficients);
    }

    /// <summary>
    /// Rows whose other columns come latest are merged first, so that what is left of them skips most fronts. Negative
    /// weights come last, so that no partial sum of weights is less than the whole.
    /// </summary>
    private static int Compare(Square left, Square right)
    {
        if (left.Weight.Factor < 0 != right.Weight.Factor < 0)
            return left.Weight.Factor < 0 ? 1 : -1;
        (int[] one, int[] other) = (left.Form.Variables, right.Form.Variables);
        int same = one.AsSpan().CommonPrefixLength(other);
        return same < one.Length && same < other.Length ? other[same] - one[same] : one.Length - other.Length;
    }

    [MethodImpl(Simd.Hot)]
    private static bool IsConstant(AffineForm form)
    {
        foreach (Node coefficient in form.Coefficients)
            if (!coefficient.IsConstant)
                return false;
        return true;
    }

    /// <summary>Puts a row in the front of its first column.</summary>
    [MethodImpl(Simd.Hot)]
    private void Pass(Square row)
    {
        if (row.Form.Variables is not [int first, ..] || row.Weight.Is(0))
            return;
        if (first < order.Length - 1)
            (fronts[first] ??= []).Add(row);
        else
            remainder.Add(row.Weight * (row.Form.Coefficients[0] * row.Form.Coefficients[0]));
    }

    /// <summary>Constant rows whose weights are multiples of one vertex stay so when they are merged.</summary>
    private List<Square> MergedByWeight(List<Square> rows)
    {
        List<Square> merged = [];
        Dictionary<long, List<Square>> classes = [];
        foreach (Square row in rows)
        {
            long kind = 2L * row.Weight.Index + (row.Weight.Factor < 0 ? 1 : 0);
            if (!IsConstant(row.Form))
                merged.Add(row);
            else if (classes.TryGetValue(kind, out List<Square>? alike))
                alike.Add(row);
            else
                classes[kind] = [row];
        }
        foreach (List<Square> alike in classes.Values)
            merged.Add(alike.Count == 1 ? alike[0] : Merged(alike));
        return merged;
    }

    /// <summary>The one row that keeps the front's column. What is left of the others is passed on.</summary>
    [MethodImpl(Simd.Hot)]
    private Square Merged(List<Square> rows)
    {
        rows.Sort(Compare);
        (Node weight, AffineForm form) = rows[0];
        Node lead = form.Coefficients[0];
        if (!lead.IsConstant)
            lead = Node.Select(Node.Equal(lead, 0), Tiny, lead);
        Node[] scaled = new Node[form.Variables.Length];
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = i == 0 ? 1 : form.Coefficients[i] / lead;
        Square pivot = new(weight * (lead * lead), form with { Coefficients = scaled });
        for (int i = 1; i < rows.Count; i++)
            pivot = Rotated(pivot, rows[i]);
        return pivot;
    }

    /// <summary>
    /// d (x + r)² + w (a x + s)² = d′ (x + (d r + w a s)/d′)² + (w d/d′) (s − a r)², where d′ = d + w a².
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Square Rotated(Square pivot, Square row)
    {
        ((int[] own, Node[] ofPivot), (int[] other, Node[] ofRow)) = (pivot.Form, row.Form);
        Node lead = ofRow[0],
            weighted = row.Weight * lead,
            weight = pivot.Weight + weighted * lead,
            kept = pivot.Weight / weight,
            taken = weighted / weight;
        int[] columns = Union(own, other),
            leftColumns = new int[columns.Length - 1];
        Node[] merged = columns == own ? ofPivot : new Node[columns.Length],
            left = new Node[columns.Length - 1];
        merged[0] = 1;
        int count = 0;
        for (int k = 1, i = 1, j = 1; k < columns.Length; k++)
        {
            Node r = i < own.Length && own[i] == columns[k] ? ofPivot[i++] : default,
                s = j < other.Length && other[j] == columns[k] ? ofRow[j++] : default,
                rest = s - lead * r;
            merged[k] = kept * r + taken * s;
            if (!rest.Is(0))
                (leftColumns[count], left[count++]) = (columns[k], rest);
        }
        Rotations += columns.Length;
        budget.Spend(StepsPerColumn * columns.Length);
        Pass(
            new(
                row.Weight * kept,
                count == left.Length ? new(leftColumns, left) : new(leftColumns[..count], left[..count])
            )
        );
        return new(weight, new(columns, merged));
    }

    /// <summary>Of two rising lists; the first itself if it holds the other.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] Union(int[] first, int[] second)
    {
        int missing = 0;
        for (int i = 0, j = 0; j < second.Length; j++)
        {
            while (i < first.Length && first[i] < second[j])
                i++;
            missing += i < first.Length && first[i] == second[j] ? 0 : 1;
        }
        if (missing == 0)
            return first;
        int[] union = new int[first.Length + missing];
        for (int k = 0, i = 0, j = 0; k < union.Length; k++)
        {
            union[k] = Math.Min(
                i < first.Length ? first[i] : int.MaxValue,
                j < second.Length ? second[j] : int.MaxValue
            );
            i += i < first.Length && first[i] == union[k] ? 1 : 0;
            j += j < second.Length && second[j] == union[k] ? 1 : 0;
        }
        return union;
    }
}
