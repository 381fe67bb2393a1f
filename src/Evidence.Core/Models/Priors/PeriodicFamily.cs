namespace Evidence.Models;

/// <summary>
/// Arguments: low, high. Uniform on a circle. Its map is the uniform prior's; proposals, summaries and plots join its
/// two ends.
/// </summary>
internal sealed class PeriodicFamily : UniformFamily
{
    public static new readonly PeriodicFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Periodic", prior.First, prior.Second);

    public override Circle? CircleOf(in Prior prior) => new(prior.First, prior.Second);
}
