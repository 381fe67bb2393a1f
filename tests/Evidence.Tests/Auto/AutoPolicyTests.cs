using Evidence.Estimators;

namespace Evidence.Tests;

public class AutoPolicyTests
{
    private static readonly AttemptDiagnostics Good = new()
    {
        Checks = CheckStatus.Passed,
        Draws = 4096,
        EffectiveSize = 3000,
        RelativeError = 0.3,
        RelativeCost = 0.1,
    };

    private static readonly AttemptDiagnostics Failed = Good with { Checks = CheckStatus.Failed, EffectiveSize = 40 };

    private static void Decides(NextAction expected, AttemptDiagnostics attempt) =>
        Assert.Equal(expected, AutoPolicy.Decide(attempt));

    [Fact]
    public void It_stops_only_when_checked_and_precise()
    {
        Decides(NextAction.Stop, Good);
        Decides(NextAction.Continue, Good with { Checks = CheckStatus.NotRun });
        Decides(NextAction.Continue, Good with { RelativeError = 1.01 });
        Decides(NextAction.Continue, Good with { RelativeError = double.PositiveInfinity });
        Decides(NextAction.Continue, Good with { RelativeTailError = 0.6 });
        Decides(NextAction.Continue, Good with { EffectiveSize = 1500 });
        Decides(NextAction.Continue, Good with { Modes = 18 });
    }

    [Fact]
    public void A_first_failure_is_refitted_at_once_and_a_later_one_when_it_is_convincing()
    {
        Decides(NextAction.Refit, Failed);
        Decides(NextAction.Continue, Failed with { Attempt = 1 });
        Decides(NextAction.Refit, Failed with { Attempt = 1, EffectiveSize = 600 });
        Decides(NextAction.Refit, Failed with { Attempt = 1, RelativeCost = 0.3 });
    }

    [Fact]
    public void Unclimbed_peaks_call_for_more_draws_and_not_for_a_refit()
    {
        var rugged = Good with { HasUnclimbedPeaks = true };
        Decides(NextAction.Continue, rugged);
        Decides(NextAction.Stop, rugged with { RelativeCost = 0.2 });
        Decides(NextAction.Continue, rugged with { Checks = CheckStatus.Uneven, RelativeCost = 1 });
        Decides(NextAction.Refit, rugged with { Checks = CheckStatus.Uneven, RelativeCost = 2 });
        Decides(NextAction.Refit, rugged with { Checks = CheckStatus.Failed });
    }

    [Fact]
    public void A_rare_large_weight_calls_for_a_longer_measurement_or_with_a_surrogate_a_repair()
    {
        var skewed = Good with { LargestWeight = 50 };
        Decides(NextAction.Refit, skewed with { IsScreened = true });
        Decides(NextAction.Continue, skewed);
        Decides(NextAction.Stop, skewed with { RelativeCost = 0.25 });
        Decides(NextAction.Stop, skewed with { Checking = 0.25 });
    }

    [Fact]
    public void Screened_draws_may_be_fewer_while_their_weights_are_even()
    {
        var few = Good with { IsScreened = true, EffectiveSize = 1500, LargestWeight = 2 };
        Decides(NextAction.Stop, few);
        Decides(NextAction.Continue, few with { LargestWeight = 5 });
    }

    [Fact]
    public void A_tail_that_only_the_held_out_draws_have_met_calls_for_more_draws()
    {
        Decides(NextAction.Stop, Good);
        Decides(NextAction.Continue, Good with { Inflation = 10 });
    }

    [Fact]
    public void A_tail_on_nearly_even_weights_gets_more_draws_before_a_refit()
    {
        var uneven = Good with { Checks = CheckStatus.Uneven };
        Decides(NextAction.Continue, uneven);
        Decides(NextAction.Refit, uneven with { RelativeCost = 0.5 });
        Decides(NextAction.Refit, uneven with { EffectiveSize = 1000 });
    }

    [Fact]
    public void It_anneals_once_refits_stop_paying_unless_they_found_a_mode()
    {
        var stuck = Failed with { Attempt = 1, RelativeCost = 1, EarlierEfficiency = 0.01 };
        Decides(NextAction.Anneal, stuck);
        Decides(NextAction.Refit, stuck with { HasNewModes = true });
        Decides(NextAction.Anneal, stuck with { HasNewModes = true, Attempt = 3 });
        Decides(NextAction.Anneal, stuck with { HasNewModes = true, AnnealingSteps = 24 });
        Assert.Equal(72, AutoPolicy.AnnealingSteps(stuck with { AnnealingSteps = AutoPolicy.AnnealingSteps(stuck) }));
    }

    [Fact]
    public void A_poor_proposal_that_passes_is_refitted_while_that_pays_and_then_drawn_from_for_long()
    {
        var poor = Good with { EffectiveSize = 200 };
        Decides(NextAction.Refit, poor);
        Decides(NextAction.Continue, poor with { Attempt = 1, EarlierEfficiency = 0.04 });
        var drawn = poor with { Attempt = 1, Draws = 100_000, EffectiveSize = 5000 };
        Decides(NextAction.Continue, drawn);
        Decides(NextAction.Stop, drawn with { RelativeCost = 0.5 });
    }

    [Fact]
    public void The_last_attempt_stops_with_its_failures() =>
        Decides(NextAction.Stop, Failed with { Attempt = 8, AnnealingSteps = 2000, RelativeCost = 1 });
}
