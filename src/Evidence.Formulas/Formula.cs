using Evidence.Formulas;
using Term = Evidence.Formulas.Term;

namespace Evidence;

/// <summary>
/// Regressions, ANOVAs and mixed models, from a table and a formula in lme4's notation, with default priors. Rows with
/// missing values are left out, and counted in a finding.
/// </summary>
public static class Formula
{
    /// <summary>Ten main effects make this many, which take some minutes.</summary>
    private const int MostSubmodels = 1024;

    /// <summary>The model of a formula such as "y ~ a * x + (1 | g)".</summary>
    /// <exception cref="EvidenceException">The formula cannot be read, or does not suit the data.</exception>
    public static Model Model(Table data, string formula, FormulaOptions? options = null) =>
        Models(data, [formula], options)[0];

    /// <summary>A model for each formula, all of one response and of the same rows, ready to compare.</summary>
    /// <exception cref="EvidenceException">
    /// A formula cannot be read, or does not suit the data or the others.
    /// </exception>
    public static IReadOnlyList<Model> Models(Table data, IEnumerable<string> formulas, FormulaOptions? options = null)
    {
        ModelTerms[] all = [.. formulas.Select(new Expansion(data).Of)];
        return all.Length == 0 ? [] : Build(all, new(data, all), options ?? new());
    }

    /// <summary>
    /// The models with some of a formula's fixed terms, from the null to the whole. An interaction comes only with its
    /// lower terms, and random terms and offsets are always kept. The null of "y ~ 1" is "y ~ 0".
    /// </summary>
    /// <exception cref="EvidenceException">
    /// The formula cannot be read, does not suit the data, or has over 1,024 submodels.
    /// </exception>
    public static IReadOnlyList<Model> Submodels(Table data, string formula, FormulaOptions? options = null)
    {
        ModelTerms whole = new Expansion(data).Of(formula);
        ModelFrame frame = new(data, [whole]);
        Term[] tested = whole.Fixed.Length > 1 ? [.. whole.Fixed.Except([Term.Intercept])] : whole.Fixed;
        if (tested.Length == 0)
            throw new EvidenceException($"{whole.Name} has no fixed term to leave out. Give a second formula.");
        bool keepsIntercept = !tested.Contains(Term.Intercept) && TermCoding.Spans(whole.Fixed, Term.Intercept, frame);
        List<Term[]> sets = [keepsIntercept ? [Term.Intercept] : []];
        foreach (Term term in tested)
        {
            Term[] margins = Array.FindAll(tested, other => other != term && term.Contains(other));
            sets.AddRange(sets.FindAll(set => margins.All(set.Contains)).Select(set => (Term[])[.. set, term]));
            if (sets.Count > MostSubmodels)
                throw new EvidenceException(
                    $"{whole.Name} has more than {Format.Count(MostSubmodels)} submodels. Give each model that you "
                        + "want as a formula of its own, such as the whole, and the whole with \"- term\" after it."
                );
        }
        return Build([.. sets.OrderBy(set => set.Length).Select(whole.With)], frame, options ?? new());
    }

    private static Model[] Build(ModelTerms[] all, ModelFrame frame, FormulaOptions options)
    {
        options.Validate();
        Response response = new(all[0].Response, frame, options);
        if (Array.Find(all, terms => terms.Response.ToString() != response.Label) is { } other)
            throw other.Response.Place.Refusal(
                $"Models can be compared only on one response, but these have {response.Label} and {other.Response}."
            );
        bool testsIntercept = Array.Exists(all, terms => !TermCoding.Spans(terms.Fixed, Term.Intercept, frame));
        if (testsIntercept && response.Family == ResponseFamily.Ordinal)
            throw response.Refusal("An ordinal model has cutpoints for its intercept, so that cannot be left out.");
        DefaultPriors priors = new(response, options, testsIntercept);
        return Array.ConvertAll(all, terms => ModelBuilder.Build(terms, frame, response, priors));
    }
}
