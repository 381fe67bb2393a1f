using System.Text;

namespace Evidence.Foreign;

/// <summary>What an external function takes and returns, beyond one point and its log-likelihood.</summary>
internal sealed record Signature
{
    /// <summary>A block of Hamiltonian chains, so that each leapfrog step is one request.</summary>
    private const int GradientsAtOnce = 16;

    /// <summary>The most points in a call of a vectorised function; null for one that takes a single point.</summary>
    public int? BatchSize { get; init; }

    public bool HasGradient { get; init; }

    public int GradientSize => BatchSize ?? GradientsAtOnce;

    public Layout Derived { get; init; } = Layout.Empty;

    /// <summary>The body of the opening request: a role, a name and a length for each entry, each ended by 0.</summary>
    public byte[] Describe(Layout layout)
    {
        List<(string Role, string Name, int Length)> entries =
        [
            .. layout.Slots.Select(slot => (slot.IsVector ? "vector" : "number", slot.Name, slot.Length)),
            .. Derived.Slots.Select(slot => (slot.IsVector ? "derived-vector" : "derived", slot.Name, slot.Length)),
        ];
        if (HasGradient)
            entries.Add(("option", "gradient", 1));
        if (BatchSize is int size)
            entries.Add(("option", "vectorised", size));
        return Encoding.UTF8.GetBytes(
            string.Concat(entries.Select(entry => $"{entry.Role}\0{entry.Name}\0{Format.Number(entry.Length, "0")}\0"))
        );
    }
}
