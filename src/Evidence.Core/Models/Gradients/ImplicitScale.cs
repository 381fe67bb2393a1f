namespace Evidence.Models;

/// <summary>
/// The scale of a hierarchy that the user has non-centred by hand: the likelihood reads a normal vector x only as τx,
/// where ln τ = k × h, and h is an earlier value or its logarithm.
/// </summary>
/// <param name="Place">The place of that value.</param>
/// <param name="IsPositive">Whether the value is positive, so that h is its logarithm.</param>
/// <param name="Power">k, which is 1 for a standard deviation and −½ for a precision.</param>
internal sealed record ImplicitScale(int Place, bool IsPositive, double Power)
{
    /// <summary>τ, from the node of the value.</summary>
    public Node Of(Node value) => Node.Exp(Power * (IsPositive ? Node.Log(value) : value));
}
