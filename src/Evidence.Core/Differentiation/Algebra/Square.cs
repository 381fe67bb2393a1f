using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Σ coefficient × variable. The variables are numbered, and the last number stands for the constant 1.
/// </summary>
internal readonly record struct AffineForm(int[] Variables, Node[] Coefficients)
{
    /// <summary>Its value, given that of each variable.</summary>
    [MethodImpl(Simd.Hot)]
    public Node At(ReadOnlySpan<Node> values, int from = 0)
    {
        Node total = 0;
        for (int i = from; i < Variables.Length; i++)
            total += Coefficients[i] * values[Variables[i]];
        return total;
    }
}

/// <summary>Weight × Form²: a row of a weighted least-squares problem.</summary>
internal readonly record struct Square(Node Weight, AffineForm Form);

/// <summary>Scratch in which an <see cref="AffineForm"/> is summed.</summary>
internal sealed class FormBuilder
{
    private readonly List<int> touched = [];
    private Node[] sums = [];

    [MethodImpl(Simd.Hot)]
    public void Add(int variable, Node coefficient)
    {
        if (variable >= sums.Length)
            Array.Resize(ref sums, 2 * variable + 1);
        if (sums[variable].Is(0))
            touched.Add(variable);
        sums[variable] += coefficient;
    }

    public void Add(AffineForm form, Node factor)
    {
        for (int i = 0; i < form.Variables.Length; i++)
            Add(form.Variables[i], factor * form.Coefficients[i]);
    }

    /// <summary>The sum so far, after which it starts again.</summary>
    [MethodImpl(Simd.Hot)]
    public AffineForm Take()
    {
        (int[] variables, Node[] coefficients, int count) = (new int[touched.Count], new Node[touched.Count], 0);
        foreach (int variable in touched)
        {
            if (!sums[variable].Is(0))
                (variables[count], coefficients[count++], sums[variable]) = (variable, sums[variable], 0);
        }
        touched.Clear();
        return count == variables.Length
            ? new(variables, coefficients)
            : new(variables[..count], coefficients[..count]);
    }
}
