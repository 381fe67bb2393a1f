using System.CommandLine;

namespace Evidence.Cli;

/// <summary>The options that say how models are weighed against each other.</summary>
internal static class ComparisonFlags
{
    private static readonly ListOption Shared = new(
        "--shared",
        "A,B",
        "Nuisance parameters with the same prior in every model, so that an improper one cancels."
    );

    private static readonly TextOption Baseline = new(
        "--baseline",
        "NAME",
        "The model that Bayes factors are taken against, such as a null. [default: the best]"
    );

    private static readonly TextOption Kind = new(
        "--bayes-factor",
        "KIND",
        "plain, fractional, partial, intrinsic or likelihood-prior. All but plain allow improper priors. "
            + "[default: plain]"
    );

    private static readonly TextOption Fraction = new(
        "--fraction",
        "B",
        "For fractional and likelihood-prior: the power of the likelihood that makes the prior."
    );
    private static readonly TextOption Training = new(
        "--training",
        "1,2,...",
        "For partial and likelihood-prior: the observations to train on, counted from 1."
    );
    private static readonly TextOption Mean = new(
        "--mean",
        "KIND",
        "For intrinsic: geometric or arithmetic. [default: geometric]"
    );
    private static readonly TextOption Size = new(
        "--training-size",
        "N",
        "For intrinsic: the observations in a training set. [default: the least]"
    );
    private static readonly TextOption Sets = new(
        "--training-sets",
        "N",
        "For intrinsic: sample this many sets if there are more. [default: 100]"
    );
    private static readonly TextOption Priors = new(
        "--prior-probabilities",
        "P,P,...",
        "A weight for each model, in the order given. [default: equal]"
    );

    public static readonly Option[] All = [Baseline, Shared, Kind, Fraction, Training, Mean, Size, Sets, Priors];

    public static ComparisonOptions Read(ParseResult parsed) =>
        new()
        {
            BayesFactor = Factor(parsed),
            Baseline = parsed.GetValue(Baseline),
            Shared = Shared.Items(parsed) ?? [],
            PriorProbabilities = Priors.Numbers<double>(parsed, "numbers"),
        };

    private static BayesFactor Factor(ParseResult parsed)
    {
        double? fraction = Fraction.Number(parsed);
        int[]? training = Training.Numbers<int>(parsed, "whole numbers")?.Select(place => place - 1).ToArray();
        string? kind = Kind.OneOf(parsed, "plain", "fractional", "partial", "intrinsic", "likelihood-prior");
        (BayesFactor Factor, Option[] Used) choice = kind switch
        {
            "fractional" => (new BayesFactor.Fractional(fraction), [Fraction]),
            "partial" => (new BayesFactor.Partial(training), [Training]),
            "intrinsic" => (Intrinsic(parsed), [Mean, Size, Sets]),
            "likelihood-prior" => (
                new BayesFactor.LikelihoodPrior(fraction ?? 1) { Training = training },
                [Fraction, Training]
            ),
            _ => (new BayesFactor.Plain(), []),
        };
        Option[] details = [Fraction, Training, Mean, Size, Sets];
        return details.Except(choice.Used).FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray
            ? throw new EvidenceException(
                $"{stray.Name} does not go with --bayes-factor {choice.Factor.Name}. {stray.Description}"
            )
            : choice.Factor;
    }

    private static BayesFactor.Intrinsic Intrinsic(ParseResult parsed) =>
        new()
        {
            Arithmetic = Mean.OneOf(parsed, "geometric", "arithmetic") == "arithmetic",
            TrainingSize = Size.Count(parsed),
            MaxTrainingSets = Sets.Count(parsed) ?? new BayesFactor.Intrinsic().MaxTrainingSets,
        };
}
