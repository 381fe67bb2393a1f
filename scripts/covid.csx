// The COVID-19 experiment of Llorente, Martino, Delgado and López-Santiago: daily deaths as a sum of M local bases, for four
// shapes of basis and every M up to the number of days. For their 140 days that is 560 models.
//   evidence compare scripts/covid.csx --tolerance 0.1 -- /path/to/deaths.csv [SHAPE [M ...]]
// The file needs a column "deaths" with a row for each day.
using System.Buffers;
using System.Runtime.InteropServices;
using Vector = System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

if (Args.Count == 0) throw new ArgumentException("Give the data file after --, as in: evidence compare covid.csx -- /path/to/deaths.csv");
double[] deaths = Table.Read(Args[0])["deaths"];
var counts = Args.Count > 2 ? Args.Skip(2).Select(int.Parse) : Enumerable.Range(1, deaths.Length);

// Each is a function of the distance from its centre, in bandwidths. Tails are held at e⁻⁴⁰, since underflow is slow.
(string Name, Func<Lanes, Lanes> Of)[] shapes =
[
    ("gaussian", a => Vector.Exp(Vector.MaxNative(-0.5 * a * a, new Lanes(-40)))),
    ("laplacian", a => Vector.Exp(Vector.MaxNative(-a, new Lanes(-40)))),
    ("rectangular", a => Vector.ConditionalSelect(Vector.LessThanOrEqual(a, Lanes.One), Lanes.One, Lanes.Zero)),
    ("triangular", a => Vector.MaxNative(Lanes.One - a, Lanes.Zero)),
];

// Below this variance the factorisation would be all rounding. The prior has 0.01 % of its mass there.
const double LeastNoise = 1e-6;

// The centres are symmetric about the middle day, so the even and odd parts of the data are independent, each with half of
// the days and half of the bases: a quarter of the work. A middle day is its own mirror image, and must count once.
int last = deaths.Length - 1, height = last / 2 / Lanes.Count + 1;
Lanes[] Folded(Func<int, double> value) => MemoryMarshal.Cast<double, Lanes>(
    Enumerable.Range(0, height * Lanes.Count).Select(day => 2 * day > last ? 0 : (2 * day == last ? 0.5 : Sqrt(0.5)) * value(day)).ToArray().AsSpan()).ToArray();
Lanes[] folds = Folded(_ => 1), evenData = Folded(day => deaths[day] + deaths[last - day]), oddData = Folded(day => deaths[day] - deaths[last - day]);

// The coefficients are Normal(0, λ) and integrate out, which leaves y ~ Normal(0, λΨΨᵀ + σ²I).
double LogLikelihood(Func<Lanes, Lanes> shape, int bases, double lambda, double bandwidth, double noise)
{
    int columns = (bases + 1) / 2, size = (columns + 1) * height;
    var buffer = ArrayPool<Lanes>.Shared.Rent(2 * size);
    Span<Lanes> even = buffer.AsSpan(0, size), odd = buffer.AsSpan(size, size);
    for (var basis = 0; basis < columns; basis++)
    {
        double centre = bases > 1 ? basis * (double)last / (bases - 1) : last / 2.0, scale = Sqrt(lambda * (2 * basis + 1 == bases ? 1 : 2));
        for (var i = 0; i < height; i++)
        {
            var days = Lanes.Indices + new Lanes(i * Lanes.Count);
            Lanes near = shape(Vector.Abs(days - new Lanes(centre)) / bandwidth), far = shape(Vector.Abs(days - new Lanes(last - centre)) / bandwidth);
            (even[basis * height + i], odd[basis * height + i]) = (scale * folds[i] * (near + far), scale * folds[i] * (near - far));
        }
    }
    evenData.CopyTo(even[^height..]);
    oddData.CopyTo(odd[^height..]);
    var total = -0.5 * (deaths.Length * Log(2 * PI * noise) + Penalty(even, columns, height, noise) + Penalty(odd, columns, height, noise));
    ArrayPool<Lanes>.Shared.Return(buffer);
    return total;
}

// ln det(I + AᵀA/σ²) + yᵀ(AAᵀ + σ²I)⁻¹y, from the Cholesky factor of the Gram matrix of the table [A y], a column at a time.
static double Penalty(Span<Lanes> table, int columns, int height, double noise)
{
    var width = columns / Lanes.Count + 1;
    Span<Lanes> factor = stackalloc Lanes[(columns + 1) * width];
    var cells = MemoryMarshal.Cast<Lanes, double>(factor);
    double total = 0, pivot = 0;
    for (var j = 0; j <= columns; j++)
    {
        ReadOnlySpan<Lanes> column = table.Slice(j * height, height), row = factor.Slice(j * width, (j + Lanes.Count - 1) / Lanes.Count);
        for (var i = j; i <= columns; i++)
        {
            var left = Vector.Sum(Dot(column, table[(i * height)..]) - Dot(row, factor[(i * width)..]));
            if (i > j) cells[i * width * Lanes.Count + j] = left * pivot;
            else (total, pivot) = (total + (j < columns ? Log(1 + Max(left, 0) / noise) : Max(left, 0) / noise), 1 / Sqrt(Max(left, 0) + noise));
        }
    }
    return total;
}

[System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
static Lanes Dot(ReadOnlySpan<Lanes> left, ReadOnlySpan<Lanes> right)
{
    var sums = Lanes.Zero;
    right = right[..left.Length];
    for (var i = 0; i < left.Length; i++) sums = Vector.MultiplyAddEstimate(left[i], right[i], sums);
    return sums;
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
        .LogLikelihood(p => LogLikelihood(shape.Of, bases, p["lambda"], p["bandwidth"], Max(p["sigma"] * p["sigma"], LeastNoise)));

static double Phi(double x) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, x);
