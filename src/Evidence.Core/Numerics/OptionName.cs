namespace Evidence.Numerics;

/// <summary>
/// Options as a message should name them: as code for the library's users, and as flags for the tool's. The name is
/// chosen where the message is written, so no text is ever rewritten.
/// </summary>
internal static class OptionName
{
    private const string FlagsSwitch = "Evidence.MessagesNameFlags";

    public static string MaxEvaluations => Either("MaxEvaluations", "--max-evaluations");
    public static string MaxTime => Either("MaxTime", "--max-time");
    public static string Tolerance => Either("Tolerance", "--tolerance");
    public static string Checkpoint => Either("Checkpoint", "--checkpoint");
    public static string NaNAsZero => Either("NaNAsZero", "--nan-as-zero");
    public static string OneThread => Either("Threads = 1", "--threads 1");
    public static string Effort => Either("Auto.Effort", "--effort");

    public static string Auto => Either("new Auto()", "--method auto");
    public static string Bridge => Either("new Bridge()", "--method bridge");
    public static string Laplace => Either("new Laplace()", "--method laplace");
    public static string Nested => Either("new Nested()", "--method nested");

    public static string Model => Either("FromDraws a model", "--model");
    public static string BurnIn => Either("DrawsOptions.BurnIn", "--burn-in");
    public static string Bounds => Either("DrawsOptions.Bounds", "--bounds");
    public static string Parameters => Either("DrawsOptions.Parameters", "--parameters");
    public static string Density => Either("DrawsOptions.Density", "--density");
    public static string ConstantsKept => Either("DrawsOptions.ConstantsKept", "--constants-kept");

    public static string Shared => Either("ComparisonOptions.Shared", "--shared");
    public static string Fraction => Either("BayesFactor.Fractional.Fraction", "--fraction");
    public static string TrainingSize => Either("BayesFactor.Intrinsic.TrainingSize", "--training-size");
    public static string TrainingSets => Either("BayesFactor.Intrinsic.MaxTrainingSets", "--training-sets");
    public static string Fractional =>
        Either("new BayesFactor.Fractional(B)", "--bayes-factor fractional --fraction B");
    public static string Partial => Either("new BayesFactor.Partial()", "--bayes-factor partial");
    public static string Intrinsic => Either("new BayesFactor.Intrinsic()", "--bayes-factor intrinsic");
    public static string LikelihoodPrior =>
        Either("new BayesFactor.LikelihoodPrior()", "--bayes-factor likelihood-prior");
    public static string TotalOnly => Either("PredictiveOptions.TotalOnly", "--total-only");
    public static string Observations => Either("PredictiveOptions.Observations", "--observations");

    public static string Levels => Either("FormulaOptions.Levels", "--levels");
    public static string Bernoulli => Either("ResponseFamily.Bernoulli", "--family bernoulli");

    public static string Run => Either("Estimation.Estimate", "`evidence run`");
    public static string Compare => Either("Estimation.Compare", "`evidence compare`");
    public static string Json => Either("ToJson()", "--json");

    /// <summary>For a name or phrase that only one message needs.</summary>
    public static string Either(string library, string tool) =>
        AppContext.TryGetSwitch(FlagsSwitch, out bool namesFlags) && namesFlags ? tool : library;

    /// <summary>The tool calls this once, before anything else. It changes wording only, never a number.</summary>
    public static void UseFlags() => AppContext.SetSwitch(FlagsSwitch, true);
}
