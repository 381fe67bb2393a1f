using Evidence.Estimators;
using Evidence.Stages;

namespace Evidence;

/// <summary>
/// Signs that an improper prior has left the posterior with infinite mass. No finite run can prove the contrary, so
/// there are several tests: two of the draws, and two that call the likelihood where a sampler does not go.
/// </summary>
internal static class ImproperPosterior
{
    private const string Code = "improper-posterior";

    /// <summary>A level this far below the best is a floor put there to stand for zero.</summary>
    private const double Floor = 500;

    public static bool IsFound(EvidenceResult result) => result.Findings.Any(finding => finding.Code == Code);

    /// <summary>Draws that reach the end of the prior's stand-in, or that are spread over very many orders of magnitude.</summary>
    public static Finding? FromDraws(Model model, Posterior? posterior)
    {
        if (posterior?.Source is not { } source) return null;
        Finding? doubt = null;
        foreach ((Parameter parameter, int axis) in Axes(model))
        {
            double[] range = Statistics.Quantiles(source.Draws.Points.Column(axis), posterior.Shares, 0.002, 0.998);
            if (Math.Max(-range[0], range[1]) > ImproperFamily.Reach - 0.5)
                return Found($"the draws of \"{parameter.Name}\" run to the end of the range searched, sizes from 1e-43 to 1e43");

            double[] sizes = Array.ConvertAll(posterior.Values.Column(parameter.Slot.Offset + axis - parameter.Axis), value => Math.Log10(Math.Abs(value)));
            range = Statistics.Quantiles(sizes, posterior.Shares, 0.05, 0.95);
            if (range[1] - range[0] > 12)
            {
                doubt = Finding.Suspect(
                    "barely-proper",
                    $"The draws of \"{parameter.Name}\" span {Format.Number(range[1] - range[0], "F0")} orders of magnitude, so the posterior may be improper. "
                    + "Give it a proper prior, or use more data.");
            }
        }
        return doubt;
    }

    /// <summary>Follows each improper axis to both ends, and looks for a straight ridge. It keeps within the calls that are left.</summary>
    public static IEnumerable<Finding> Probe(Job job, Outcome outcome)
    {
        (Parameter Parameter, int Axis)[] axes = [.. Axes(job.Target.Model)];
        if (axes.Length == 0 || outcome.Draws is not { Count: > 0 } draws || job.Remaining < 4 * axes.Length) return [];
        double[] logTargets = draws.LogTargets();
        Population best = draws.Slice(Array.IndexOf(logTargets, Simd.Max(logTargets)), 1);
        try
        {
            return LevelTail(job.Target, best, axes) is { } finding ? [finding] : [];
        }
        catch (EvidenceException)
        {
            // A likelihood need not be defined at sizes that no draw comes near.
            return [];
        }
    }

    /// <summary>The mass in each order of magnitude must fall towards both ends of an axis.</summary>
    private static Finding? LevelTail(Target target, Population best, (Parameter Parameter, int Axis)[] axes)
    {
        const double Far = ImproperFamily.Reach - 0.1, Near = Far - 1;
        ReadOnlySpan<double> places = [-Near, -Far, Near, Far];
        Points points = best.Points.Pick(new int[places.Length * axes.Length]);
        for (int i = 0; i < points.Count; i++) points.Row(i)[axes[i / places.Length].Axis] = places[i % places.Length];
        double[] levels = target.Evaluate(points).LogTargets();
        double floor = best.LogTargets()[0] - Floor;
        for (int i = 0; i < levels.Length; i += 2)
        {
            if (!(levels[i + 1] > floor && levels[i + 1] > levels[i] - 1e-6)) continue;
            Parameter parameter = axes[i / places.Length].Parameter;
            string end = places[i % places.Length] > 0 ? "+∞" : parameter.Prior.Family is FlatFamily ? "−∞" : "0";
            return Found($"the likelihood does not fall fast enough as \"{parameter.Name}\" goes to {end}");
        }
        return null;
    }

    private static IEnumerable<(Parameter Parameter, int Axis)> Axes(Model model) =>
        model.Prior.Improper.SelectMany(parameter => Enumerable.Range(parameter.Axis, parameter.Copies).Select(axis => (parameter, axis)));

    private static Finding Found(string sign) => Finding.Failed(Code, $"The posterior is improper, so Z is infinite: {sign}. Use a proper prior there, or more data.");
}
