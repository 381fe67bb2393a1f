using System.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using static Evidence.Differentiation.Node;

namespace Evidence.Differentiation;

/// <summary>The special functions of MathNet and of this library, on nodes.</summary>
internal static class SpecialIntrinsics
{
    private static readonly double RootTwo = Math.Sqrt(2);

    public static Intrinsic? Find(MethodBase method)
    {
        Type type = method.DeclaringType!;
        if (type == typeof(SpecialFunctions) && method is MethodInfo function)
            return OfMathNet(method.Name) ?? WholeCalls.ByDifferences(function);
        return (type.Name, method.Name) switch
        {
            (nameof(LogSpace), nameof(LogSpace.Add)) => (_, a) => Value.Real(LogSumExp(a[0].Node, a[1].Node)),
            (nameof(LogSpace), nameof(LogSpace.Sum)) => (t, a) => Value.Real(LogSumExp(t.Memory.Numbers(a[0]))),
            (nameof(LogSpace), nameof(LogSpace.LogOnePlus)) => Of(x => Node.LogOnePlus(x)),
            (nameof(LogSpace), nameof(LogSpace.ExpMinusOne)) => Of(x => Special.ExpMinusOne.Of(x)),
            (nameof(StandardNormal), nameof(StandardNormal.Below)) => Of(Special.NormalBelow),
            (nameof(StandardNormal), nameof(StandardNormal.LogBelow)) => Of(x => Special.NormalLogBelow.Of(x)),
            ("LogDensity", "LogFactorial") => Of(x => Special.LogGamma.Of(x + 1)),
            (nameof(ManagedLinearAlgebraProvider), nameof(ManagedLinearAlgebraProvider.LUFactor))
                when Intrinsics.ParameterType(method, 0) == typeof(double[]) => (t, a) =>
                Array.Exists(t.Memory.Elements(a[1]), entry => entry.IsSymbolic)
                    ? t.Call(((Delegate)FactorWithoutPivots).Method, a[1..])
                    : null,
            (nameof(Simd), nameof(Simd.Exp) or nameof(Simd.Log)) when method.GetParameters().Length == 1 =>
                VectorIntrinsics.Find(method),
            _ => null,
        };
    }

    private static Intrinsic? OfMathNet(string name) =>
        name switch
        {
            "GammaLn" => Of(x => Special.LogGamma.Of(x)),
            "DiGamma" => Of(x => Special.Digamma.Of(x)),
            "BetaLn" => (_, a) => Value.Real(Special.LogBeta(a[0].Node, a[1].Node)),
            "Beta" => (_, a) => Value.Real(Exp(Special.LogBeta(a[0].Node, a[1].Node))),
            "Erf" => Of(x => 2 * Special.NormalBelow(RootTwo * x) - 1),
            "Erfc" => Of(x => 2 * Special.NormalBelow(-RootTwo * x)),
            "ErfInv" => Of(x => Special.NormalQuantile.Of(0.5 + 0.5 * x) / RootTwo),
            "ErfcInv" => Of(x => -Special.NormalQuantile.Of(0.5 * x) / RootTwo),
            "Hypotenuse" => (_, a) =>
                a[0].IsNumber ? Value.Real(Sqrt(a[0].Node * a[0].Node + a[1].Node * a[1].Node)) : null,
            "Logistic" => Of(Logistic),
            "Logit" => Of(x => Log(x) - Log(1 - x)),
            "Log1p" => Of(x => Node.LogOnePlus(x)),
            "Expm1" or "ExponentialMinusOne" => Of(x => Special.ExpMinusOne.Of(x)),
            _ => null,
        };

    /// <summary>
    /// Traced in place of MathNet's LU factorisation, whose pivots would depend on the parameters. It serves any matrix
    /// with nonzero leading minors, such as a covariance. The matrix is held column after column.
    /// </summary>
    private static void FactorWithoutPivots(double[] matrix, int size, int[] pivots)
    {
        for (int step = 0; step < size; step++)
        {
            pivots[step] = step;
            for (int row = step + 1; row < size; row++)
            {
                double multiple = matrix[step * size + row] /= matrix[step * size + step];
                for (int column = step + 1; column < size; column++)
                    matrix[column * size + row] -= multiple * matrix[column * size + step];
            }
        }
    }

    private static Intrinsic Of(Func<Node, Node> function) => (_, arguments) => Value.Real(function(arguments[0].Node));
}
