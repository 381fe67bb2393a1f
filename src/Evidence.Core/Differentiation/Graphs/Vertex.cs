namespace Evidence.Differentiation;

/// <summary>What a vertex of a graph computes from its operands a, b and c. A truth value is 0 or 1.</summary>
internal enum Operation
{
    /// <summary>The number 1. It is vertex 0 of every graph, and every constant is a multiple of it.</summary>
    One,

    /// <summary>A coordinate of the point.</summary>
    Input,

    /// <summary>The adjoint of an output, in a vector–Jacobian product.</summary>
    Seed,

    /// <summary>First × a + Second × b.</summary>
    Sum,
    Multiply,

    /// <summary>a × b, but 0 where a is 0 even if b is not finite.</summary>
    MultiplyOrZero,
    Reciprocal,
    Sqrt,
    Exp,
    Log,

    /// <summary>ln(1 + a).</summary>
    LogOnePlus,
    Sin,
    Cos,

    /// <summary>1/(1 + e⁻ᵃ).</summary>
    Logistic,

    /// <summary>ln(1 + eᵃ).</summary>
    Softplus,
    Abs,
    Max,
    Min,
    Floor,

    /// <summary>1 where a > b, ½ where they are equal, and else 0.</summary>
    Step,
    Less,
    LessOrEqual,
    Equal,

    /// <summary>b where a is not 0, and else c.</summary>
    Select,

    /// <summary>a, with its derivative taken as 0.</summary>
    Detach,

    /// <summary>A call of a <see cref="Primitive"/>. Its results are the vertices that follow it.</summary>
    Call,

    /// <summary>One result of the call a.</summary>
    Result,
}

/// <summary>One operation on earlier vertices. An operand that it does not use is 0.</summary>
internal readonly record struct Vertex(
    Operation Operation,
    int A = 0,
    int B = 0,
    int C = 0,
    double First = 0,
    double Second = 0
)
{
    /// <summary>Which input, seed, call or result this is.</summary>
    public int Number => (int)First;

    /// <summary>The value of an operation that has no coefficients, on plain numbers.</summary>
    public static double Apply(Operation operation, double a, double b, double c) =>
        operation switch
        {
            Operation.Multiply => a * b,
            Operation.MultiplyOrZero => a == 0 ? 0 : a * b,
            Operation.Reciprocal => 1 / a,
            Operation.Sqrt => Math.Sqrt(a),
            Operation.Exp => Math.Exp(a),
            Operation.Log => Math.Log(a),
            Operation.LogOnePlus => LogSpace.LogOnePlus(a),
            Operation.Sin => Math.Sin(a),
            Operation.Cos => Math.Cos(a),
            Operation.Logistic => 1 / (1 + Math.Exp(-a)),
            Operation.Softplus => LogSpace.Add(0, a),
            Operation.Abs => Math.Abs(a),
            Operation.Max => Math.Max(a, b),
            Operation.Min => Math.Min(a, b),
            Operation.Floor => Math.Floor(a),
            Operation.Step => 0.5 * (Truth(a > b) + Truth(a >= b)),
            Operation.Less => Truth(a < b),
            Operation.LessOrEqual => Truth(a <= b),
            Operation.Equal => Truth(a == b),
            Operation.Select => a != 0 ? b : c,
            Operation.Detach => a,
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    private static double Truth(bool holds) => holds ? 1 : 0;
}
