namespace Evidence.Formulas;

/// <summary>
/// Builds one formula's model: its priors, its linear predictor, and its effects in the data's units.
/// </summary>
internal sealed class ModelBuilder
{
    private const string Intercept = "Intercept",
        Sigma = "sigma",
        Dispersion = "dispersion",
        Cutpoints = "cutpoints";

    private readonly Response response;
    private readonly DefaultPriors priors;
    private readonly Func<Point, double> unit;

    /// <summary>Each observation's predictor, as the places of parameters in a point and their coefficients.</summary>
    private readonly List<Entry>[] rows;
    private readonly Dictionary<string, string> words = [];
    private readonly List<string> shared = [],
        shown = [],
        terms = [];
    private Model model;
    private int places;

    private ModelBuilder(string name, Response response, DefaultPriors priors)
    {
        (model, this.response, this.priors) = (Model.Named(name), response, priors);
        rows = Array.ConvertAll(response.Values, _ => new List<Entry>());
        double constant = priors.LinkUnit;
        unit = response.Family == ResponseFamily.Normal ? p => p[Sigma] : _ => constant;
    }

    public static Model Build(ModelTerms formula, ModelFrame frame, Response response, DefaultPriors priors)
    {
        Design design = new(formula, frame);
        double[] offsets = new double[frame.Count];
        foreach (Variable offset in formula.Offsets)
            Simd.AddScaled(offsets, 1, frame.Evaluate(offset.Syntax));
        DesignChecks.RefuseLoneRows(design, response);
        DesignChecks.RefuseExactFit(design, response, offsets);

        ModelBuilder builder = new(formula.Name, response, priors);
        builder.AddNuisance();
        builder.AddFixed(design);
        Array.ForEach(design.Random, builder.AddRandom);

        Dictionary<string, Func<double, Model>> scales = [];
        if (design.Fixed.Any(term => priors.TestsIntercept || term.Term != Term.Intercept))
            scales["effect scale"] = width => Build(formula, frame, response, priors with { FixedWidth = width });
        if (design.Random.Length > 0)
            scales["random scale"] = width => Build(formula, frame, response, priors with { RandomWidth = width });
        return builder
            .WithLikelihood(new([.. builder.rows.Select(row => row.ToArray())], offsets))
            .Described(
                new()
                {
                    Terms = builder.terms,
                    Shared = builder.shared,
                    Shown = builder.shown,
                    Priors = builder.words,
                    Scales = scales,
                    Assumptions = [.. priors.InWords(design)],
                    Findings = [.. frame.Notes, .. DesignChecks.Notes(formula, design, frame)],
                }
            );
    }

    private Model WithLikelihood(LinearPredictor predictor)
    {
        double[] y = response.Values,
            trials = response.Trials;
        return model.LogLikelihood(
            y.Length,
            response.Family switch
            {
                ResponseFamily.Normal => (p, i) => LogDensity.Normal(y[i], predictor.At(p, i), p[Sigma]),
                ResponseFamily.Bernoulli => (p, i) => LogDensity.BernoulliLogit(y[i], predictor.At(p, i)),
                ResponseFamily.Binomial => (p, i) => LogDensity.BinomialLogit(y[i], trials[i], predictor.At(p, i)),
                ResponseFamily.Poisson => (p, i) => LogDensity.PoissonLog(y[i], predictor.At(p, i)),
                ResponseFamily.NegativeBinomial => (p, i) =>
                    LogDensity.NegativeBinomial(y[i], Math.Exp(predictor.At(p, i)), p[Dispersion]),
                _ => (p, i) => LogDensity.OrderedLogit(y[i], predictor.At(p, i), p.Vector(Cutpoints)),
            }
        );
    }

    /// <summary>The parameters that every model of the set has.</summary>
    private void AddNuisance()
    {
        if (response.Family == ResponseFamily.Ordinal)
        {
            places = response.Levels.Length - 1;
            model = model.Parameter(Cutpoints, places, DefaultPriors.LogOdds.Ordered());
            shown.Add(Cutpoints);
        }
        else if (!priors.TestsIntercept)
        {
            Array.ForEach(rows, row => row.Add(new(places, 1)));
            Add(
                Intercept,
                response.IsLogit ? DefaultPriors.LogOdds : Prior.Improper.Flat,
                isImproper: !response.IsLogit
            );
        }
        if (response.Family == ResponseFamily.Normal)
            Add(Sigma, Prior.Improper.Reciprocal, isImproper: true);
        if (response.Family == ResponseFamily.NegativeBinomial)
            Add(Dispersion, DefaultPriors.Dispersion, isImproper: false);

        void Add(string name, Prior prior, bool isImproper)
        {
            (model, places) = (model.Parameter(name, prior), places + 1);
            shown.Add(name);
            if (!isImproper)
                return;

            // An improper prior cancels only on one scale, so its words name that.
            shared.Add(name);
            words[name] = $"{prior}, for {priors.Predicted}";
        }
    }

    private void AddFixed(Design design)
    {
        EffectBlock? slopes = null;
        foreach (TermCoding term in design.Fixed.Where(term => priors.TestsIntercept || term.Term != Term.Intercept))
        {
            bool isIntercept = term.Term == Term.Intercept;
            string name = isIntercept ? Intercept : term.Term.Label;
            terms.Add(name);
            if (term.IsNumeric)
            {
                EffectBlock all = slopes ??= AddBlock(
                    "fixed slopes",
                    (design.Slopes.Sum(slope => slope.Width), 1),
                    priors.SlopeScale,
                    row => design.WhitenedRow(row).Select((value, column) => new Entry(column, value))
                );
                Report(name, term.Labels, p => term.Effects(design.Unwhitened(term, all.Values(p))));
                continue;
            }
            EffectBlock block = AddBlock(
                isIntercept ? "1" : name,
                (term.Width, 1),
                isIntercept ? priors.DifferenceScale : priors.EffectScale,
                row => term.Row(row, 0)
            );
            Report(name, term.Labels, p => term.Effects(block.Values(p)), isIntercept);
        }
    }

    private void AddRandom(RandomDesign random)
    {
        (RandomTerms bar, TermCoding[] codings, Factor group) = random;
        int groups = group.Levels.Length,
            width = codings.Sum(term => term.Width);

        // A lone term of factors has independent effects with one variance, as in BayesFactor.
        int size = codings.Length == 1 ? 1 : width;
        EffectBlock block = AddBlock(bar.Label, (groups * width / size, size), priors.RandomScale, row =>
            Design.Row(codings, row).Select(entry => entry with { Column = entry.Column * groups + group.Codes[row] })
        );
        int[] firsts = [.. codings.Select((_, j) => codings.Take(j).Sum(term => term.Width))];
        foreach ((TermCoding term, int first) in codings.Zip(firsts))
        {
            string name = $"{term.Term.Label} | {bar.Group.Label}";
            int[] own = [.. Enumerable.Range(first, term.Width)];
            terms.Add(name);
            Report($"sd({name})", [""], p =>
                [Math.Sqrt(own.Average(k => block.Covariance(p)[k % size * (size + 1)])) / term.Unit]
            );
            string[] labels =
            [
                .. group.Levels.SelectMany(level => term.Labels.Select(cell => cell == "" ? level : $"{level}:{cell}")),
            ];
            model = model.Derived(name, labels, p =>
            {
                double[] effects = new double[groups * term.Labels.Length],
                    coefficients = new double[own.Length];
                for (int level = 0; level < groups; level++)
                {
                    for (int k = 0; k < own.Length; k++)
                        coefficients[k] = p[block.PlaceOf(own[k] * groups + level, 0)];
                    term.Effects(coefficients).CopyTo(effects, level * term.Labels.Length);
                }
                return effects;
            });
        }
        if (size > 1)
            terms.Add($"cor({bar.Label})");

        // The correlations of a term with several columns depend on its contrasts, so they mean nothing to a user.
        int[] single = Arrays.Where(codings.Length, j => codings[j].Width == 1);
        foreach ((int i, int j) in single.SelectMany(j => single.Where(i => i < j).Select(i => (i, j))))
            Report($"cor({codings[i].Term.Label}, {codings[j].Term.Label} | {bar.Group.Label})", [""], p =>
            {
                double[] covariance = block.Covariance(p);
                (int a, int b) = (firsts[i], firsts[j]);
                return [covariance[a * size + b] / Math.Sqrt(covariance[a * size + a] * covariance[b * size + b])];
            });
    }

    /// <summary>Adds effects to the prior, and their columns to the predictor.</summary>
    private EffectBlock AddBlock(
        string name,
        (int Count, int Size) shape,
        double scale,
        Func<int, IEnumerable<Entry>> columns
    )
    {
        EffectBlock block = new(name, shape.Count, shape.Size, scale, unit, places);
        model = block.AddTo(
            model,
            words,
            response.Family == ResponseFamily.Normal ? Sigma : Format.Number(priors.LinkUnit)
        );
        for (int row = 0; row < rows.Length; row++)
            rows[row].AddRange(columns(row).Select(entry => entry with { Column = block.PlaceOf(entry.Column, 0) }));
        places = block.End;
        return block;
    }

    private void Report(string name, string[] labels, Func<Point, double[]> values, bool isIntercept = false)
    {
        if (!isIntercept && name is Intercept or Sigma or Dispersion or Cutpoints)
            name = $"`{name}`";
        model = labels is [""] ? model.Derived(name, p => values(p)[0]) : model.Derived(name, labels, values);
        shown.Add(name);
    }

    private sealed class LinearPredictor(Entry[][] rows, double[] offsets)
    {
        public double At(Point point, int row)
        {
            double sum = offsets[row];
            foreach (Entry entry in rows[row])
                sum += entry.Value * point[entry.Column];
            return sum;
        }
    }
}
