using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>
/// The inverse of the standard normal distribution function, by Wichura's (1988) rational fits, AS 241.
/// </summary>
internal static class NormalQuantile
{
    private static ReadOnlySpan<double> CentreAbove =>
        [
            2509.0809287301226727,
            33430.575583588128105,
            67265.770927008700853,
            45921.953931549871457,
            13731.693765509461125,
            1971.5909503065514427,
            133.14166789178437745,
            3.387132872796366608,
        ];

    private static ReadOnlySpan<double> CentreBelow =>
        [
            5226.495278852545925,
            28729.085735721942674,
            39307.89580009271061,
            21213.794301586595867,
            5394.1960214247511077,
            687.1870074920579083,
            42.313330701600911252,
            1,
        ];

    private static ReadOnlySpan<double> TailAbove =>
        [
            7.7454501427834140764e-4,
            0.0227238449892691845833,
            0.24178072517745061177,
            1.27045825245236838258,
            3.64784832476320460504,
            5.7694972214606914055,
            4.6303378461565452959,
            1.42343711074968357734,
        ];

    private static ReadOnlySpan<double> TailBelow =>
        [
            1.05075007164441684324e-9,
            5.475938084995344946e-4,
            0.0151986665636164571966,
            0.14810397642748007459,
            0.68976733498510000455,
            1.6763848301838038494,
            2.05319162663775882187,
            1,
        ];

    public static double Of(double probability) =>
        Math.Abs(probability - 0.5) <= 0.425 ? Centre(probability - 0.5)
        : probability < 0.5 ? Tail(Math.Log(probability))
        : -Tail(Math.Log(1 - probability));

    /// <summary>The quantile at ½ + offset, for an offset of at most 0.425 in size.</summary>
    public static double Centre(double offset) => offset * Ratio(0.180625 - offset * offset, CentreAbove, CentreBelow);

    /// <summary>The z with ln Pr(Z ≤ z) given.</summary>
    public static double OfLog(double logProbability) =>
        logProbability < -2.6 ? Tail(logProbability)
        : logProbability > -0.077 ? -Tail(LogSpace.Complement(logProbability))
        : Of(Math.Exp(logProbability));

    /// <summary>The z with the given log tails, read from the smaller and so more accurate one.</summary>
    public static double OfTails(double logBelow, double logAbove) =>
        logBelow <= logAbove ? OfLog(logBelow) : -OfLog(logAbove);

    public static void Of(ReadOnlySpan<double> probabilities, Span<double> results) =>
        Simd.Map(probabilities, results, default(Lanes));

    private static double Tail(double logProbability)
    {
        double depth = Math.Sqrt(-logProbability);
        if (depth <= 5 || double.IsNaN(depth))
            return -Ratio(depth - 1.6, TailAbove, TailBelow);
        if (double.IsInfinity(depth))
            return double.NegativeInfinity;

        // Newton on ln Pr(Z ≤ z), whose slope is |z| + 1/|z| to the accuracy that a step needs.
        double value = -Math.Sqrt(-2 * (logProbability + StandardNormal.LogConstant + Math.Log(Math.Sqrt(2) * depth)));
        for (int step = 0; step < 5; step++)
            value += (StandardNormal.LogBelow(value) - logProbability) / (value + 1 / value);
        return value;
    }

    private static double Ratio(double value, ReadOnlySpan<double> above, ReadOnlySpan<double> below)
    {
        double numerator = 0,
            denominator = 0;
        for (int i = 0; i < above.Length; i++)
        {
            numerator = numerator * value + above[i];
            denominator = denominator * value + below[i];
        }
        return numerator / denominator;
    }

    private readonly struct Lanes : ILaneFunction
    {
        [MethodImpl(Simd.Inline)]
        public Vector<double> Apply(Vector<double> value)
        {
            Vector<double> offset = value - new Vector<double>(0.5),
                nearer = Vector.MinNative(value, Vector<double>.One - value);
            if (Vector.LessThanAny(nearer, new Vector<double>(2e-11)))
                return OneByOne(value);

            Vector<double> square = new Vector<double>(0.180625) - offset * offset;
            Vector<double> depth = Vector.SquareRoot(-Vector.Log(nearer)) - new Vector<double>(1.6);
            Vector<long> isCentral = Vector.GreaterThanOrEqual(square, Vector<double>.Zero);
            Vector<double> above = Vector.ConditionalSelect(
                isCentral,
                offset * Simd.Polynomial(square, CentreAbove),
                Vector.CopySign(Simd.Polynomial(depth, TailAbove), offset)
            );
            return above
                / Vector.ConditionalSelect(
                    isCentral,
                    Simd.Polynomial(square, CentreBelow),
                    Simd.Polynomial(depth, TailBelow)
                );
        }

        private static Vector<double> OneByOne(Vector<double> value)
        {
            for (int lane = 0; lane < Simd.Width; lane++)
                value = value.WithElement(lane, Of(value[lane]));
            return value;
        }
    }
}
