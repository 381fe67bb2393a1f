namespace Evidence.Estimators;

public abstract partial record Method
{
    /// <summary>Every method, with its default options.</summary>
    public static IReadOnlyList<Method> All =>
        [
            new Auto(),
            new Laplace(),
            new LaplaceMetropolis(),
            new Bic(),
            new Kde(),
            new Chib(),
            new Interpolation(),
            new Naive(),
            new Importance(),
            new NormalizedImportance(),
            new HarmonicMean(),
            new ReverseImportance(),
            new SelfNormalized(),
            new Umbrella(),
            new Bridge(),
            new WarpBridge(),
            new MixtureImportance(),
            new MixtureSelfNormalized(),
            new LocalImportance(),
            new LocalReverse(),
            new MultipleImportance(),
            new TemperedImportance(),
            new ReverseLogistic(),
            new SteppingStone(),
            new GeneralizedSteppingStone(),
            new ChainedBridge(),
            new PathSampling(),
            new PowerPosterior(),
            new Annealed(),
            new Smc(),
            new Pmc(),
            new MultipleTry(),
            new Lais(),
            new Clais(),
            new RecycledLais(),
            new Nested(),
            new VerticalImportance(),
        ];

    /// <summary>The method of this name, with its default options.</summary>
    public static Method Named(string name) =>
        name == "auto"
            ? new Auto()
            : All.FirstOrDefault(method => string.Equals(method.Name, name, StringComparison.OrdinalIgnoreCase))
                ?? throw new EvidenceException(
                    $"There is no method \"{name}\".{Spelling.Suggestion(name, All.Select(method => method.Name))} "
                        + $"The methods are: {Format.Names(All.Select(method => method.Name))}."
                );
}
