namespace Evidence.Structure;

/// <summary>
/// The log density of data and latent values, over variables x in which it is sparse: slopes · x − ½ Σ squares + Σ
/// functions of one predictor each.
/// </summary>
internal sealed class LinearSystem
{
    /// <summary>A weight that a branch can set to 0 is raised by this, so that no pivot is 0.</summary>
    public const double LeastWeight = 1e-100;

    private readonly AffineForms forms;
    private readonly int[] latent;
    private readonly Node[] slopes;

    public LinearSystem(Integrand integrand, int[] latent)
    {
        (GraphBuilder graph, Site[] sites) = (integrand.Graph, integrand.Joint.Sites);
        (this.latent, slopes) = (latent, new Node[sites.Length + 1]);
        byte[] degrees = Degrees.Of(graph, integrand.Joint.InputsAt(latent));
        List<Term> terms = Terms.Of(graph, integrand.Total, degrees);
        int[] predictors = Predictors.Of(graph, degrees);
        Dictionary<int, List<Term>> others = [];
        HashSet<int> roots = [.. latent.Select(place => sites[place].Normal?.Location.Index ?? 0)];
        foreach (Term term in terms)
        {
            if (IsQuadratic(term))
                roots.UnionWith([term.First, term.Second]);
            else if (roots.Add(predictors[term.First]) | !others.ContainsKey(predictors[term.First]))
                others[predictors[term.First]] = [term];
            else
                others[predictors[term.First]].Add(term);
        }
        forms = new(graph, degrees, roots, sites.Length);

        List<Node> constants = [];
        foreach (Term term in terms.Where(IsQuadratic))
        {
            if (degrees[term.First] == 0)
                constants.Add(term.In(graph));
            else if (term.Second == 0)
                AddTo(slopes, forms.Of(graph.NodeAt(term.First), term.Coefficient));
            else
                AddProduct(-2 * term.Coefficient, graph.NodeAt(term.First), graph.NodeAt(term.Second));
        }
        foreach (int place in latent)
            constants.Add(AddPrior(sites[place], forms.ChangeOf(place)));
        slopes[^1] += Node.Sum(constants);
        Functions =
        [
            .. others.Select(other => new Function(
                graph.NodeAt(other.Key),
                forms.Of(graph.NodeAt(other.Key), 1),
                Node.Sum(other.Value.Select(term => term.In(graph)))
            )),
        ];

        bool IsQuadratic(Term term) => degrees[term.First] <= Degrees.Affine && degrees[term.Second] <= Degrees.Affine;
    }

    public List<Square> Squares { get; } = [];

    public Function[] Functions { get; }

    /// <summary>The number of the constant.</summary>
    public int Count => slopes.Length - 1;

    private FormBuilder Builder { get; } = new();

    public static void AddTo(Node[] slopes, AffineForm form)
    {
        for (int i = 0; i < form.Variables.Length; i++)
            slopes[form.Variables[i]] += form.Coefficients[i];
    }

    /// <summary>A copy of the slopes, which end with the constant.</summary>
    public Node[] Slopes() => [.. slopes];

    /// <summary>slopes · x − ½ Σ squares. The variables end with 1.</summary>
    public Node QuadraticAt(Node[] variables) =>
        Node.Sum([
            slopes[^1],
            .. latent.Select(place => slopes[place] * variables[place]),
            .. Squares.Select(square => -0.5 * square.Weight * Node.Pow(square.Form.At(variables), 2)),
        ]);

    /// <summary>The latent values at these variables.</summary>
    public Node[] ValuesAt(Node[] variables) =>
        [.. latent.Select(forms.ChangeOf).Select(change => change.Numerator.At(variables) / change.Divisor)];

    /// <summary>ln |∂ variables/∂ values|.</summary>
    public Node LogJacobian() => Node.Sum(latent.Select(place => Node.Log(Node.Abs(forms.ChangeOf(place).Divisor))));

    /// <summary>A product of two forms is ½ ((a + b)² − a² − b²).</summary>
    private void AddProduct(Node weight, Node first, Node second)
    {
        Node gate = weight.MayVanish() ? Node.Not(Node.Equal(weight, 0)) : 1;
        weight = gate.IsConstant ? weight : weight + LeastWeight;
        AffineForm one = forms.Of(first, gate);
        if (first.IsSameAs(second))
        {
            Squares.Add(new(weight, one));
            return;
        }
        AffineForm other = forms.Of(second, gate);
        Builder.Add(one, 1);
        Builder.Add(other, 1);
        Squares.AddRange([new(0.5 * weight, Builder.Take()), new(-0.5 * weight, one), new(-0.5 * weight, other)]);
    }

    /// <summary>
    /// Adds the square of a value's prior, and returns its constant with that of the change of variable.
    /// </summary>
    private Node AddPrior(Site site, AffineForms.Change change)
    {
        if (site.Normal is not (Node mean, Node sd))
            return -Node.Log(Node.Abs(change.Divisor));
        AffineForm ofMean = forms.Of(mean, 1);
        Builder.Add(change.Numerator, 1);
        Builder.Add(ofMean, -change.Divisor);
        Node scale = Node.Abs(change.Divisor) * sd;
        Squares.Add(new(Node.Pow(1 / scale, 2), Builder.Take()));
        return -Node.Log(scale) - StandardNormal.LogConstant;
    }

    /// <summary>The terms that depend on the latent values only through one predictor.</summary>
    internal sealed record Function(Node Predictor, AffineForm Form, Node Value);
}
