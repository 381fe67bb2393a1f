using Evidence.Estimators;
using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Comparison;

/// <summary>
/// A change of variables that makes a posterior from very few data easy to sample: x = centre + Π (σ/σ₀)^γ × L u for
/// the flat parameters x, where each σ has a reciprocal prior. A linear model's heavy-tailed funnel becomes a ball. A
/// flat prior on x is flat on u but for the Jacobian, so the integral is the same however poor the choice of centre, L
/// and γ.
/// </summary>
/// <param name="Places">Where the flat values lie in a point.</param>
/// <param name="Centre">The point of best fit, on the user's scale.</param>
/// <param name="Shape">L.</param>
/// <param name="Scales">Where each σ lies, and its γ for each flat value.</param>
internal sealed record FlatFrame(
    int[] Places,
    double[] Centre,
    Matrix<double> Shape,
    (int Place, double[] Powers)[] Scales
)
{
    /// <summary>The posterior is a third of a unit wide in u, where a flat prior's stand-in is nearly linear.</summary>
    private const double Widths = 3;

    /// <summary>A width grows at most in proportion to a scale. A larger power is noise, and is taken as 0.</summary>
    private const double LargestPower = 1.1;

    private readonly double logDeterminant = Shape.Svd(computeVectors: false).S.Sum(Math.Log);

    /// <summary>
    /// Null where there is nothing to gain, or where the priors of other parameters may be functions of the flat ones.
    /// </summary>
    public static FlatFrame? Of(Target target, Population draws)
    {
        JointPrior prior = target.Model.Prior;
        ImproperAxis[] all = ImproperAxis.Of(prior),
            flat = Array.FindAll(all, axis => axis.IsFlat);
        if (flat.Length == 0 || prior.Parameters.Any(parameter => parameter.Dependent is not null))
            return null;
        int[] axes = Array.ConvertAll(flat, axis => axis.Axis);
        FlatSlice slice = new(target, ImproperPosterior.BestOf(draws), axes);
        if (slice.Shape() is not { } shape)
            return null;

        Points top = slice.BestFit();
        double[] centre = target.ToValues(top).Values,
            widths = new FlatSlice(target, top, axes).Widths;
        return new(
            Array.ConvertAll(flat, axis => axis.Place),
            centre,
            Widths * shape,
            [.. all.Except(flat).Select(scale => (scale.Place, PowersOf(scale)))]
        );

        double[] PowersOf(ImproperAxis scale)
        {
            Points moved = top.Pick([0]);
            moved.Row(0)[scale.Axis] = Prior.Improper.Reciprocal.ToNormal(Math.E * centre[scale.Place]);
            IEnumerable<double> powers = new FlatSlice(target, moved, axes).Widths.Zip(widths, (after, before) =>
                Math.Log(after / before)
            );
            return [.. powers.Select(power => Math.Abs(power) < LargestPower ? power : 0)];
        }
    }

    /// <summary>
    /// The same method, working in this frame. Only auto, which calls nothing but the whole likelihood, is put in it.
    /// </summary>
    public Method Around(Method method) => method is Auto ? new FramedMethod(method, this) : method;

    /// <summary>The user's values for points that hold u in place of x, and ln |dx/du| at each.</summary>
    private (Points Values, double[] LogJacobians) ToUser(Points framed)
    {
        Points values = framed.Copy();
        double[] logJacobians = Arrays.Filled(framed.Count, logDeterminant),
            logScales = new double[Scales.Length];
        for (int point = 0; point < framed.Count; point++)
        {
            ReadOnlySpan<double> from = framed[point];
            for (int j = 0; j < Scales.Length; j++)
                logScales[j] = Math.Log(from[Scales[j].Place] / Centre[Scales[j].Place]);
            for (int i = 0; i < Places.Length; i++)
            {
                double logWidth = 0,
                    offset = 0;
                for (int j = 0; j < Scales.Length; j++)
                    logWidth += Scales[j].Powers[i] * logScales[j];
                for (int j = 0; j < Places.Length; j++)
                    offset += Shape.At(i, j) * from[Places[j]];
                values.Row(point)[Places[i]] = Centre[Places[i]] + Math.Exp(logWidth) * offset;
                logJacobians[point] += logWidth;
            }
        }
        return (values, logJacobians);
    }

    private Job Enter(Job job) =>
        job with
        {
            Target = new(job.Target.Model, new FramedEvaluator(job.Target, this), job.Target.Scheduler),
        };

    /// <summary>Draws in the model's own coordinates.</summary>
    private Population Leave(Target target, Population draws)
    {
        JointPrior prior = target.Model.Prior;
        (Points values, double[] logJacobians) = ToUser(target.ToValues(draws.Points));
        Points points = draws.Points.Copy();
        foreach (ImproperAxis flat in ImproperAxis.Of(prior).Where(axis => axis.IsFlat))
            points.WriteColumn(flat.Axis, 0, Array.ConvertAll(values.Column(flat.Place), Prior.Improper.Flat.ToNormal));
        return new(
            points,
            [
                .. logJacobians.Select(
                    (logJacobian, i) =>
                        draws.LogLikelihoods[i]
                        - logJacobian
                        - prior.LogImproperFactor(draws.Points[i])
                        + prior.LogImproperFactor(points[i])
                ),
            ]
        );
    }

    private sealed class FramedEvaluator(Target target, FlatFrame frame) : IEvaluator
    {
        public void CountGradients(long count, bool areUsers) => target.Evaluator.CountGradients(count, areUsers);

        public double[] Evaluate(Likelihood likelihood, Points values)
        {
            // The target raises what it gets to the model's power, which the Jacobian must escape.
            (Points user, double[] logJacobians) = frame.ToUser(values);
            double[] results = [.. target.Evaluator.Evaluate(likelihood, user)];
            Simd.AddScaled(results, 1 / target.Model.Parts.Power, logJacobians);
            return results;
        }
    }

    private sealed record FramedMethod(Method Inner, FlatFrame Frame) : Method
    {
        internal override MethodDescription Description => Inner.Description;

        internal override MethodState Start(Job job) => new FramedState(Inner.Start(Frame.Enter(job)), Frame);
    }

    private sealed record FramedState(MethodState Inner, FlatFrame Frame) : WrappedState(Inner)
    {
        public override MethodState Step(Job job) => new FramedState(Inner.Step(Frame.Enter(job)), Frame);

        public override Outcome Finish(Job job)
        {
            Outcome outcome = Inner.Finish(Frame.Enter(job));

            // The search ends in the frame's own coordinates, so that is where draws can be seen to have reached the
            // end.
            if (ImproperPosterior.AtEndOfRange(job.Target.Model, outcome) is { } finding)
                return new(null, [finding]);
            return outcome.Draws is { } draws ? outcome with { Draws = Frame.Leave(job.Target, draws) } : outcome;
        }
    }
}
