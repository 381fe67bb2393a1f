namespace Evidence.Tests;

public class RareConstraintTests
{
    [Fact]
    public void An_order_that_no_draw_of_the_prior_meets_is_reached_in_stages()
    {
        // The likelihood is the same in every order, so the constraint, with its mass of 1/11!, leaves Z as it is.
        const int Count = 11;
        var model = Model
            .Named("rising")
            .Parameter("x", Count, Prior.Normal(0, 1))
            .Constraint(p => Enumerable.Range(1, Count - 1).All(k => p[k - 1] < p[k]))
            .LogLikelihood(p => LogDensity.Normal(p.Vector("x"), 0.3, 0.7));

        var result = model.Estimate(new() { Threads = 1, Tolerance = 0.05 });

        Check.Reliable(Count * LogDensity.Normal(0.3, 0, Sqrt(1.49)), result);
        Assert.All(result.Posterior!.Summary.Zip(result.Posterior.Summary.Skip(1)), pair =>
            Assert.True(pair.First.Mean < pair.Second.Mean)
        );
    }

    [Fact]
    public void Only_the_comparisons_that_must_hold_have_margins()
    {
        var model = Model
            .Named("either")
            .Parameter("x", 4, Prior.Normal(0, 1))
            .Constraint(p => (p[0] > 1 || p[1] > 1) && !(p[2] > p[3]));

        var margins = ConstraintMargins.Of(new(1), model)!(new(4, [0, 0, 1, 0, 0, 0, 0, 1]));

        Assert.Equal([1, -1], margins.Values.Select(margin => Sign(margin)));
    }
}
