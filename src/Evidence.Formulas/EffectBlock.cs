namespace Evidence.Formulas;

/// <summary>
/// Effects with one prior: independent normal vectors of covariance unit² Σ, where Σ is inverse Wishart with scale r² I
/// and as many degrees of freedom as rows. Each variance g is then inverse gamma (½, r²/2), each effect is Cauchy with
/// scale r × unit, and no rotation of a vector changes the prior.
/// </summary>
/// <param name="Name">What its parameters are named for.</param>
/// <param name="Count">The number of vectors.</param>
/// <param name="Size">The length of each, which is 1 unless effects are correlated.</param>
/// <param name="Scale">r.</param>
/// <param name="Unit">σ, or a constant of the link.</param>
/// <param name="First">The place of its first value in a point.</param>
internal sealed record EffectBlock(string Name, int Count, int Size, double Scale, Func<Point, double> Unit, int First)
{
    /// <summary>
    /// Σ comes first, as a triangle: for each element, its variance g and its regression b on those before.
    /// </summary>
    private readonly int firstEffect = First + Size * (Size + 1) / 2;

    public int End => firstEffect + Size * Count;

    public int PlaceOf(int vector, int element) => firstEffect + element * Count + vector;

    /// <summary>
    /// Declares Σ by Bartlett's decomposition, then each element of the vectors given those before it.
    /// </summary>
    public Model AddTo(Model model, Dictionary<string, string> words, string unit)
    {
        foreach (int k in Arrays.Indices(Size))
        {
            string g = NameOf("g", k);
            model = model.Parameter(g, Prior.InverseGamma((k + 1) / 2.0, Scale * Scale / 2));
            if (k == 0)
                continue;
            model = model.Parameter(NameOf("b", k), k, p => Prior.Normal(0, Math.Sqrt(p[VarianceAt(k)]) / Scale));
            words[NameOf("b", k)] = $"Normal(0, sqrt({g}) / {Format.Number(Scale)})";
        }
        foreach (int k in Arrays.Indices(Size))
        {
            string u = NameOf("u", k);
            model =
                k == 0
                    ? model.Parameter(u, Count, p => Prior.Normal(0, Unit(p) * Math.Sqrt(p[First])))
                    : model.Parameter(u, Count, (p, i) =>
                        Prior.Normal(Mean(p, i, k), Unit(p) * Math.Sqrt(p[VarianceAt(k)]))
                    );
            words[u] = $"Normal({(k == 0 ? "0" : $"{NameOf("b", k)} · earlier u")}, {unit} × sqrt({NameOf("g", k)}))";
        }
        return model;
    }

    /// <summary>The effects, where they are independent.</summary>
    public ReadOnlySpan<double> Values(Point point) => point.Vector(NameOf("u", 0));

    /// <summary>unit² Σ.</summary>
    public double[] Covariance(Point point)
    {
        double[] factor = new double[Size * Size];
        for (int k = 0; k < Size; k++)
        {
            factor[k * Size + k] = Unit(point) * Math.Sqrt(point[VarianceAt(k)]);
            for (int j = 0; j < k; j++)
                Simd.AddScaled(factor.AsSpan(k * Size, k), point[VarianceAt(k) + 1 + j], factor.AsSpan(j * Size, k));
        }
        return Triangular.Square(factor, Size);
    }

    private string NameOf(string role, int element) => Size == 1 ? $"{role}({Name})" : $"{role}{element + 1}({Name})";

    private int VarianceAt(int element) => First + element * (element + 1) / 2;

    private double Mean(Point point, int vector, int element)
    {
        double mean = 0;
        for (int j = 0; j < element; j++)
            mean += point[VarianceAt(element) + 1 + j] * point[PlaceOf(vector, j)];
        return mean;
    }
}
