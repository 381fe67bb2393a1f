using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>The roles of a plain table's columns, guessed from their names. No tool's own file is read so.</summary>
internal sealed class ColumnGuesses
{
    private const string Chains = "chain chain_id chains walker replicate_id";
    private const string Steps = "iteration iter iterations step state gen generation draw sample";
    private const string Weights = "weight weights wt multiplicity importance_weight";
    private const string LogWeights = "log_weight log_weights logweight logwt logw log_w";
    private const string Priors = "log_prior logprior lnprior ln_prior lnpr";

    private const string Posteriors =
        "log_posterior logposterior log_post logpost ln_post lnpost log_prob logprob lnprob ln_prob log_probability "
        + "log_density logdensity log_target log_joint logjoint";

    private const string Likelihoods =
        "log_likelihood loglikelihood log_lik loglik log_like loglike logl log_l lnl ln_l lnlike ln_likelihood "
        + "mean_log_likelihood";

    private const string Hamiltonian = "diverging divergent tree_depth treedepth n_leapfrog";
    private const string SamplerStatistics = Hamiltonian + " acceptance_rate accept_stat step_size stepsize n_steps";

    private readonly TableStart table;

    /// <summary>The name of each column in a standard form; null for a parameter that the user declared.</summary>
    private readonly string?[] keys;

    public ColumnGuesses(TableStart table, string[] declared)
    {
        this.table = table;
        keys = Array.ConvertAll(table.Layout.Names, name =>
            declared.Any(parameter => ColumnNames.AreAlike(parameter, name)) ? null : ColumnNames.Key(name)
        );
    }

    public int? Chain => Find(Chains);

    public int? Step => Find(Steps) is int column && table.IsWhole(column) ? column : null;

    public int? Likelihood => Find(Likelihoods) ?? Find("likelihood");

    private int? Prior => Find(Priors) ?? Find("prior");

    public static bool IsLogWeight(string name) => LogWeights.Split(' ').Contains(ColumnNames.Key(name));

    /// <summary>A statistic of Hamiltonian samplers, which all work in unconstrained coordinates.</summary>
    public static bool IsHamiltonian(string name) => Hamiltonian.Split(' ').Contains(ColumnNames.Key(name));

    /// <summary>Libraries give these names to whatever density they sampled, with or without Jacobians.</summary>
    public static bool IsSamplersDensity(string name) =>
        ColumnNames.Key(name) is "lp" or "logp" or "log_p" or "log_density" or "logdensity" or "log_target";

    /// <summary>By a habit of Stan's users, these arrays are not parameters.</summary>
    public static bool IsGeneratedQuantity(string name) =>
        ColumnNames.Key(ParameterColumns.Parse(name).Stem) is "log_lik" or "y_rep" or "yrep";

    /// <summary>The first column with the first of these names, parted by spaces, that any has.</summary>
    public int? Find(string names) =>
        names.Split(' ').Select(key => (int?)Array.IndexOf(keys, key)).FirstOrDefault(column => column >= 0);

    /// <summary>It numbers the rows, as R and pandas do, or the steps of a chain.</summary>
    public bool IsCounter(int column)
    {
        bool isIndex = keys[column] is "" or "index" or "row" or "id" or "unnamed:_0";
        bool isRowName = keys[column] is not null && table.Layout.Names[column] == "X";
        return (isIndex || isRowName || Steps.Split(' ').Contains(keys[column])) && table.IsWhole(column);
    }

    public DrawHeader Header(string format)
    {
        string[] names = table.Layout.Names;
        int? logWeight = Find(LogWeights);
        ColumnTerm[] terms = DensityTerms();
        int?[] roles = [logWeight, Find(Weights), Chain, .. terms.Select(term => term.Column), .. OtherDensities()];
        string sum = string.Join(" + ", terms.Select(term => names[term.Column]));
        return new(table.File, format, names)
        {
            Chain = Chain,
            Step = Step,
            Weight = logWeight ?? Find(Weights),
            IsWeightLogarithm = logWeight is not null,
            Alarm = ColumnNames.First(names, name => name == "divergent__"),
            DensityTerms = terms,
            Density = terms.Length == 0 ? null : new(sum) { Jacobian = JacobianOf(terms) },
            Parameters = Arrays.Where(names.Length, column => !roles.Contains(column) && IsCandidate(column)),
        };
    }

    /// <summary>A name that is also a common one for a parameter counts only when no other gives the density.</summary>
    private ColumnTerm[] DensityTerms()
    {
        if ((Find(Posteriors) ?? Find("lp")) is int posterior)
            return [new(posterior, 1)];
        if (Find("minuslogpost") is int minus)
            return [new(minus, -1)];
        if (Likelihood is int likelihood && Prior is int prior)
            return [new(likelihood, 1), new(prior, 1)];
        return Find("posterior logp log_p") is int column ? [new(column, 1)] : [];
    }

    private Jacobian JacobianOf(ColumnTerm[] terms)
    {
        string[] names = table.Layout.Names;
        return terms is not [ColumnTerm only]
            ? Jacobian.Absent
            : (IsSamplersDensity(names[only.Column]), Array.Exists(names, IsHamiltonian)) switch
            {
                (true, true) => Jacobian.Included,
                (false, false) => Jacobian.Absent,
                _ => Jacobian.Unknown,
            };
    }

    /// <summary>Other forms of the density, or its parts. "prior" and "likelihood" are such only as a pair.</summary>
    private int?[] OtherDensities()
    {
        int?[] plain = [Find(Posteriors), Find("lp"), Find("minuslogpost"), Find(Likelihoods), Find(Priors)];
        return Likelihood is null || Prior is null ? plain : [.. plain, Likelihood, Prior, Find("posterior")];
    }

    private bool IsCandidate(int column)
    {
        if (keys[column] is not string key)
            return true;
        string name = table.Layout.Names[column];
        bool isStatistic =
            SamplerStatistics.Split(' ').Contains(key)
            || key is "deviance" or "logl_birth" or "nlive"
            || (key == "energy" && Find(SamplerStatistics) is not null)
            || name.EndsWith("__", StringComparison.Ordinal);
        return !isStatistic && !IsGeneratedQuantity(name) && table.HasNumbers(column) && !IsCounter(column);
    }
}
