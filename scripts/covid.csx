// The COVID-19 experiment of Llorente, Martino, Delgado and López-Santiago: daily deaths as a sum of M local bases, for four
// shapes of basis and every M up to the number of days. For their 140 days that is 560 models.
//   evidence compare scripts/covid.csx --tolerance 0.1 -- /path/to/deaths.csv [SHAPE [M ...]]
// The file needs a column "deaths" with a row for each day.
using System.Numerics;

if (Args.Count == 0) throw new ArgumentException("Give the data file after --, as in: evidence compare covid.csx -- /path/to/deaths.csv");
double[] deaths = Table.Read(Args[0])["deaths"];

// Each is a function of the distance from its centre, in bandwidths. The Gaussian ends where it is below rounding.
(string Name, Func<double, double> Of)[] shapes =
[
    ("gaussian", a => a < 9 ? Exp(-0.5 * a * a) : 0),
    ("laplacian", a => a < 40 ? Exp(-a) : 0),
    ("rectangular", a => a <= 1 ? 1 : 0),
    ("triangular", a => Max(1 - a, 0)),
];
var counts = Args.Count > 2 ? Args.Skip(2).Select(int.Parse) : Enumerable.Range(1, deaths.Length);

// The coefficients are Normal(0, lambda) and integrate out, which leaves y ~ Normal(0, λΨΨᵀ + σ²I).
// The centres are symmetric about the middle day, so the even and odd parts of the data are independent, each with half
// of the days and half of the bases: a quarter of the work.
static double LogLikelihood(double[] y, Func<double, double> shape, int bases, double lambda, double bandwidth, double noise)
{
    int days = y.Length, rows = (days + 1) / 2, columns = (bases + 1) / 2;
    double middle = (days - 1) / 2.0, spacing = bases > 1 ? (days - 1.0) / (bases - 1) : 0;
    var buffer = System.Buffers.ArrayPool<double>.Shared.Rent(2 * (columns + 1) * rows);
    Span<double> even = buffer.AsSpan(0, (columns + 1) * rows), odd = buffer.AsSpan(even.Length, even.Length);
    for (var day = 0; day < rows; day++)
    {
        // A middle day or basis is its own mirror image, and must count once.
        double fold = day == middle ? 0.5 : Sqrt(0.5);
        for (var basis = 0; basis < columns; basis++)
        {
            double centre = bases > 1 ? basis * spacing : middle, scale = fold * (2 * basis + 1 == bases ? Sqrt(0.5) : 1) * Sqrt(2 * lambda);
            double near = shape(Abs(day - centre) / bandwidth), far = shape(Abs(days - 1 - day - centre) / bandwidth);
            (even[basis * rows + day], odd[basis * rows + day]) = (scale * (near + far), scale * (near - far));
        }
        (even[columns * rows + day], odd[columns * rows + day]) = (fold * (y[day] + y[days - 1 - day]), fold * (y[day] - y[days - 1 - day]));
    }
    var total = -0.5 * (days * Log(2 * PI * noise) + Penalty(even, rows, columns, noise) + Penalty(odd, rows, columns, noise));
    System.Buffers.ArrayPool<double>.Shared.Return(buffer);
    return total;
}

// ln det(I + AᵀA/σ²) + yᵀ(AAᵀ + σ²I)⁻¹y, from the Cholesky factor of the Gram matrix of [A y].
static double Penalty(Span<double> table, int rows, int columns, double noise)
{
    Span<double> factor = stackalloc double[(columns + 1) * (columns + 2) / 2];
    double total = 0;
    for (var i = 0; i <= columns; i++)
    {
        Span<double> column = table.Slice(i * rows, rows), row = factor.Slice(i * (i + 1) / 2, i + 1);
        for (var j = 0; j < i; j++)
        {
            var earlier = factor.Slice(j * (j + 1) / 2, j + 1);
            row[j] = (Dot(column, table.Slice(j * rows, rows)) - Dot(row[..j], earlier)) / earlier[j];
        }
        var left = Max(Dot(column, column) - Dot(row[..i], row), 0);
        row[i] = Sqrt(left + noise);
        total += i < columns ? Log(1 + left / noise) : left / noise;
    }
    return total;
}

[System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
{
    var (sums, width, i) = (Vector<double>.Zero, Vector<double>.Count, 0);
    for (; i + width <= left.Length; i += width) sums += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
    var sum = Vector.Sum(sums);
    for (; i < left.Length; i++) sum += left[i] * right[i];
    return sum;
}

return
    from shape in shapes
    where Args.Count < 2 || Args[1] == shape.Name
    from bases in counts
    select Model.Named($"{shape.Name} {bases}")
        .Parameter("lambda", Prior.HalfNormal(100))
        .Parameter("bandwidth", Prior.HalfNormal(400))
        // The size of a Normal(1.5, 9) variable.
        .Parameter("sigma", Prior.Mixture((Phi(1.5 / 9), Prior.Normal(1.5, 9).Truncated(0)), (Phi(-1.5 / 9), Prior.Normal(-1.5, 9).Truncated(0))))
        .LogLikelihood(p => LogLikelihood(deaths, shape.Of, bases, p["lambda"], p["bandwidth"], p["sigma"] * p["sigma"]));

static double Phi(double x) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, x);
