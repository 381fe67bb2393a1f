// The models of covid.csx, as `models`, for scripts that #load them. Args are the data file, then optionally a shape
// and numbers of bases.
using System.Buffers;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;
using Vector = System.Numerics.Vector;

if (Args.Count == 0)
    throw new ArgumentException("Give the data file after --, as in: evidence compare covid.csx -- deaths.csv");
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

// The coefficients are Normal(0, λ) and integrate out, which leaves y ~ Normal(0, λΨΨᵀ + σ²I). The centres are
// symmetric about the middle day, so the even and odd parts of the data are independent, each with half of the days and
// bases: a quarter of the work.
static double LogLikelihood(
    double[] y,
    Func<Lanes, Lanes> shape,
    int bases,
    double lambda,
    double bandwidth,
    double noise
)
{
    int last = y.Length - 1,
        rows = last / 2 + 1,
        columns = (bases + 1) / 2,
        width = columns / Lanes.Count + 1,
        size = (rows + columns + 1) * width + 3;
    var buffer = ArrayPool<Lanes>.Shared.Rent(2 * size);
    Span<Lanes> even = buffer.AsSpan(0, size),
        odd = buffer.AsSpan(size, size);
    buffer.AsSpan(0, 2 * size).Clear();
    for (var day = 0; day < rows; day++)
    {
        // A middle day or basis is its own mirror image, and must count once.
        double fold = 2 * day == last ? 0.5 : Sqrt(0.5),
            scale = fold * Sqrt(2 * lambda),
            rate = 1 / bandwidth;
        for (var i = 0; i < width; i++)
        {
            var centres =
                bases > 1
                    ? (Lanes.Indices + new Lanes(i * Lanes.Count)) * (last / (bases - 1.0))
                    : new Lanes(last / 2.0);
            Lanes near = shape(Vector.Abs(centres - new Lanes(day)) * rate),
                far = shape(Vector.Abs(centres - new Lanes(last - day)) * rate);
            (even[day * width + i], odd[day * width + i]) = (scale * (near + far), scale * (near - far));
        }
        Span<double> evenRow = MemoryMarshal.Cast<Lanes, double>(even[(day * width)..]),
            oddRow = MemoryMarshal.Cast<Lanes, double>(odd[(day * width)..]);
        if (bases % 2 == 1)
            evenRow[columns - 1] *= Sqrt(0.5);
        (evenRow[columns], oddRow[columns]) = (fold * (y[day] + y[last - day]), fold * (y[day] - y[last - day]));
    }
    var total =
        -0.5
        * (
            y.Length * Log(2 * PI * noise)
            + Penalty(even, rows, columns, width, noise)
            + Penalty(odd, rows, columns, width, noise)
        );
    ArrayPool<Lanes>.Shared.Return(buffer);
    return total;
}

// ln det(I + AᵀA/σ²) + yᵀ(AAᵀ + σ²I)⁻¹y, from the Cholesky factor of the Gram matrix of the table [A y]. The factor's
// rows are written below the table's: row j is Σ row[j] × row over the table, less the same over the factor so far,
// scaled by its pivot.
static double Penalty(Span<Lanes> table, int rows, int columns, int width, double noise)
{
    var cells = MemoryMarshal.Cast<Lanes, double>(table);
    double total = 0;
    for (var j = 0; j <= columns; j++)
    {
        int start = (rows + j) * width,
            first = j / Lanes.Count;
        for (var i = first; i < width; i += 4)
        {
            // Four sums at once keep the processor busy. Those past the end of the row are dropped.
            Lanes a = default,
                b = default,
                c = default,
                d = default;
            for (var at = 0; at < start; at += width)
            {
                var weight = new Lanes(at < rows * width ? cells[at * Lanes.Count + j] : -cells[at * Lanes.Count + j]);
                var part = table.Slice(at + i, 4);
                (a, b, c, d) = (a + weight * part[0], b + weight * part[1], c + weight * part[2], d + weight * part[3]);
            }
            ReadOnlySpan<Lanes> sums = [a, b, c, d];
            sums[..Min(4, width - i)].CopyTo(table[(start + i)..]);
        }
        double left = Max(cells[start * Lanes.Count + j], 0),
            pivot = 1 / Sqrt(left + noise);
        for (var i = first; i < width; i++)
            table[start + i] *= pivot;
        total += j < columns ? Log(1 + left / noise) : left / noise;
    }
    return total;
}

var models =
    from shape in shapes
    where Args.Count < 2 || Args[1] == shape.Name
    from bases in counts
    select Model
        .Named($"{shape.Name} {bases}")
        .Parameter("lambda", Prior.HalfNormal(100))
        .Parameter("bandwidth", Prior.HalfNormal(400))
        // The size of a Normal(1.5, 9) variable.
        .Parameter(
            "sigma",
            Prior.Mixture(
                (Phi(1.5 / 9), Prior.Normal(1.5, 9).Truncated(0)),
                (Phi(-1.5 / 9), Prior.Normal(-1.5, 9).Truncated(0))
            )
        )
        .LogLikelihood(p =>
            LogLikelihood(
                deaths,
                shape.Of,
                bases,
                p["lambda"],
                p["bandwidth"],
                Max(p["sigma"] * p["sigma"], LeastNoise)
            )
        );

static double Phi(double x) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, x);
