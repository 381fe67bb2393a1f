using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Shifts, scales and skews each standard normal variable of a Laplace approximation, as m + s (ε + a h(ε)). Here h is
/// ε² near 0 and linear far out, so that the map rises. Skewness is most of what the approximation lacks.
/// </summary>
/// <param name="Values">m, s and a, for each variable in turn.</param>
internal sealed record NoiseMap(double[] Values)
{
    public const int Numbers = 3;

    /// <summary>h turns linear about this many standard deviations out, with a slope of twice as much.</summary>
    private const double Reach = 3;

    /// <summary>The map's slope then stays above a tenth of s.</summary>
    private const double MostSkew = 0.9 / (2 * Reach);

    /// <summary>No change is larger than this, since a slope has rare, huge values.</summary>
    private const double LongestStep = 0.5;

    /// <summary>
    /// Slopes count up to this. One draw beside a wall would else shrink the map until it left out that whole side.
    /// </summary>
    private const double SteepestSlope = 4;

    /// <summary>A centre that is more skewed than the usual takes the map up to this many times over.</summary>
    private const double MostStrength = 1.5;

    public static NoiseMap Identity(int count) =>
        new([.. Enumerable.Range(0, Numbers * count).Select(i => i % Numbers == 1 ? 1.0 : 0)]);

    /// <summary>The mapped variables, and ln of the Jacobian.</summary>
    public static (Node[] Mapped, Node LogJacobian) At(Node[] numbers, Node[] noise)
    {
        (Node[] mapped, Node[] logSlopes) = (new Node[noise.Length], new Node[noise.Length]);
        foreach ((int i, Node each) in noise.Index())
        {
            (Node shift, Node scale, Node skew) = (
                numbers[Numbers * i],
                numbers[Numbers * i + 1],
                numbers[Numbers * i + 2]
            );
            Node root = Node.Sqrt(1 + each * each / (Reach * Reach));
            mapped[i] = shift + scale * (each + 2 * Reach * Reach * skew * (root - 1));
            logSlopes[i] = Node.Log(scale * (1 + 2 * skew * each / root));
        }
        return (mapped, Node.Sum(logSlopes));
    }

    /// <summary>
    /// One step towards a constant log weight r, from its gradients at standard normal points. To first order, adding
    /// c Heₖ(ε) to ε lowers ∂r/∂ε by (k + 1) c Heₖ(ε), for the Hermite polynomials Heₖ.
    /// </summary>
    public NoiseMap Improved(Points noise, Points slopes)
    {
        double[] values = [.. Values];
        for (int i = 0; i < noise.Dimension; i++)
        {
            (double[] at, double[] slope) = (noise.Column(i), Array.ConvertAll(slopes.Column(i), Clipped));
            double scale = Values[Numbers * i + 1],
                skew = Math.Clamp(Values[Numbers * i + 2] + Step(x => (x * x - 1) / 6), -MostSkew, MostSkew);
            values[Numbers * i] += scale * (Step(_ => 1) - (skew - Values[Numbers * i + 2]));
            values[Numbers * i + 1] *= Math.Exp(Step(x => x / 2));
            values[Numbers * i + 2] = skew;

            double Step(Func<double, double> basis) =>
                Math.Clamp(at.Zip(slope, (x, g) => basis(x) * g).Average(), -LongestStep, LongestStep);
        }
        return new(values);
    }

    public static double Clipped(double slope) =>
        double.IsNaN(slope) ? 0 : Math.Clamp(slope, -SteepestSlope, SteepestSlope);

    /// <summary>Writes its numbers for each lane, at a strength that is 0 for the identity and 1 for itself.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(double[] strengths, Span<Pack> numbers)
    {
        for (int lane = 0; lane < strengths.Length; lane++)
        {
            double strength = Math.Min(double.MaxNumber(strengths[lane], 0), MostStrength);
            for (int i = 0; i < Values.Length; i += Numbers)
            {
                Pack.Lanes(ref numbers[i])[lane] = strength * Values[i];
                Pack.Lanes(ref numbers[i + 1])[lane] = Math.Pow(Values[i + 1], strength);
                Pack.Lanes(ref numbers[i + 2])[lane] = Math.Clamp(strength * Values[i + 2], -MostSkew, MostSkew);
            }
        }
    }
}
