namespace Evidence;

/// <summary>A prior and a likelihood. A model is immutable: each method returns a new one.</summary>
public sealed partial class Model
{
    private Model(ModelParts parts) => Parts = parts;

    /// <summary>The name shown in results.</summary>
    public string Name => Parts.Name;

    internal ModelParts Parts { get; }

    internal JointPrior Prior => Parts.Prior;

    internal Likelihood Likelihood =>
        Parts.Likelihood
        ?? throw new EvidenceException($"The model \"{Name}\" has no likelihood. Add .LogLikelihood(p => ...).");

    /// <summary>Starts a model with no parameters.</summary>
    public static Model Named(string name) =>
        string.IsNullOrWhiteSpace(name)
            ? throw new EvidenceException("A model needs a name.")
            : new(new ModelParts(name, JointPrior.Empty));

    /// <summary>Adds a parameter: one number, or a vector if the prior is one of vectors.</summary>
    public Model Parameter(string name, Prior prior) => Capturing(prior).With(Prior.Add(name, null, prior));

    /// <summary>
    /// Adds a vector of independent values with the same prior. For a prior of vectors, the length is its own or a
    /// multiple.
    /// </summary>
    public Model Parameter(string name, int length, Prior prior) =>
        Capturing(prior).With(Prior.Add(name, length, prior));

    /// <summary>Adds a parameter whose prior depends on the parameters before it.</summary>
    public Model Parameter(string name, Func<Point, Prior> prior) =>
        Capturing(prior).With(Prior.Add(name, null, prior));

    /// <summary>Adds a vector whose values are independent given the parameters before it.</summary>
    public Model Parameter(string name, int length, Func<Point, Prior> prior) =>
        Capturing(prior).With(Prior.Add(name, length, prior));

    /// <summary>
    /// Sets the natural logarithm of the likelihood, with every constant kept. It is called from several threads at
    /// once, and must give the same value for the same point. −∞ is legal.
    /// </summary>
    public Model LogLikelihood(Func<Point, double> total)
    {
        ArgumentNullException.ThrowIfNull(total);
        return Capturing(total).With(new Likelihood(Prior.Layout) { Total = total });
    }

    /// <summary>
    /// Sets the log-likelihood as the sum of one term for each independent observation, counted from 0. This form
    /// also allows data tempering, partial Bayes factors and leave-one-out.
    /// </summary>
    public Model LogLikelihood(int count, Func<Point, int, double> term)
    {
        ArgumentNullException.ThrowIfNull(term);
        return count < 0
            ? throw new EvidenceException(
                $"LogLikelihood: the count of observations cannot be negative, but is {count}."
            )
            : Capturing(term).With(new Likelihood(Prior.Layout) { Term = term, Count = count });
    }

    /// <summary>The model's name.</summary>
    public override string ToString() => Name;

    internal static Model From(ModelParts parts) => new(parts);

    /// <summary>The same model with only these observations. Such a variant serves only for its ln Z.</summary>
    internal Model Observing(int[] observations) =>
        new(Parts with { Likelihood = Likelihood with { Selection = observations }, Derivations = [] });

    /// <summary>The same model with its likelihood raised to a positive power.</summary>
    internal Model Raised(double power) => new(Parts with { Power = Parts.Power * power, Derivations = [] });

    private Model With(JointPrior prior) =>
        new(
            Parts with
            {
                Prior = prior,
                Likelihood = Parts.Likelihood is { } likelihood ? likelihood with { Layout = prior.Layout } : null,
            }
        );

    private Model With(Likelihood likelihood) =>
        Parts.Likelihood is null
            ? new(Parts with { Likelihood = likelihood with { Constraint = Parts.Constraint } })
            : throw new EvidenceException(
                $"The model {Format.Names([Name])} already has a likelihood. "
                    + "Give one LogLikelihood that adds up all the parts."
            );
}
