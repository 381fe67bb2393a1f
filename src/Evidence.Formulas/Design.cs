namespace Evidence.Formulas;

/// <summary>The coded terms of one bar, and the group that they vary by.</summary>
internal sealed record RandomDesign(RandomTerms Bar, TermCoding[] Terms, Factor Group);

/// <summary>A formula's design matrices.</summary>
internal sealed class Design
{
    private readonly ModelFrame frame;

    /// <summary>L⁻¹ for the slopes' columns X, where L Lᵀ is their covariance, or XᵀX / n with no intercept.</summary>
    private readonly double[] whitening;
    private readonly double[] shifts;

    public Design(ModelTerms terms, ModelFrame frame)
    {
        this.frame = frame;
        HasIntercept = TermCoding.Spans(terms.Fixed, Term.Intercept, frame);
        Fixed = TermCoding.Of(HasIntercept ? [.. terms.Fixed.Prepend(Term.Intercept).Distinct()] : terms.Fixed, frame);
        if (Fixed.Sum(term => term.Width) > TermCoding.MostColumns)
            throw new EvidenceException(
                $"{terms.Name} has over {Format.Count(TermCoding.MostColumns)} fixed effects. "
                    + "Write a factor of many levels as (1 | g)."
            );
        GramFactor = Gram(Fixed);
        Rank = DesignChecks.RefuseCollinear(Fixed, GramFactor, frame.Count);

        Slopes = Array.FindAll(Fixed, term => term.IsNumeric);
        int size = Slopes.Sum(term => term.Width);
        double[] slopeMeans = new double[size];
        for (int row = 0; row < frame.Count && HasIntercept; row++)
            foreach ((int column, double value) in Row(Slopes, row))
                slopeMeans[column] += value / frame.Count;
        double[] covariance = Gram(Slopes);
        for (int i = 0; i < size; i++)
            Simd.AddScaled(covariance.AsSpan(i * size, size), -slopeMeans[i], slopeMeans);
        whitening = Triangular.Invert(Triangular.Cholesky(covariance, size), size);

        // The intercept is at the numbers' means. Where they cannot be centred, their columns are.
        bool[] isCentred = [.. Slopes.SelectMany(term => Enumerable.Repeat(term.IsCentred, term.Width))];
        shifts = [.. slopeMeans.Select((mean, column) => isCentred[column] ? 0 : -mean)];

        // The bars of one group are coded together, so that (1 | g) + (0 + x | g) is (x || g).
        Random =
        [
            .. from bars in terms.Random.GroupBy(bar => bar.Group)
            let codings = TermCoding.Of([.. bars.SelectMany(bar => bar.Terms)], frame)
            let levels = frame.GroupOf(bars.Key)
            from bar in bars
            select new RandomDesign(bar, Array.FindAll(codings, coding => bar.Terms.Contains(coding.Term)), levels),
        ];
    }

    /// <summary>It has one, too, if it has a term of factors alone, as 0 + a does.</summary>
    public bool HasIntercept { get; }

    public TermCoding[] Fixed { get; }

    /// <summary>Cholesky's factor of the fixed columns' XᵀX / n, in the lower half.</summary>
    public double[] GramFactor { get; }

    public int Rank { get; }

    /// <summary>The fixed terms that have numbers in them.</summary>
    public TermCoding[] Slopes { get; }

    public RandomDesign[] Random { get; }

    /// <summary>The terms' columns, side by side.</summary>
    public static Entry[] Row(TermCoding[] terms, int row)
    {
        List<Entry> entries = [];
        int first = 0;
        foreach (TermCoding term in terms)
        {
            entries.AddRange(term.Row(row, first));
            first += term.Width;
        }
        return [.. entries];
    }

    /// <summary>
    /// The slopes' columns, made orthonormal. Equal priors on these are Zellner's g-prior on the slopes.
    /// </summary>
    public double[] WhitenedRow(int row)
    {
        double[] values = [.. shifts];
        foreach ((int column, double value) in Row(Slopes, row))
            values[column] += value;
        Triangular.Multiply(whitening, values, values);
        return values;
    }

    /// <summary>The coefficients of one term's columns, from those of the whitened ones: β = L⁻ᵀγ.</summary>
    public double[] Unwhitened(TermCoding term, ReadOnlySpan<double> whitened)
    {
        int first = Slopes.TakeWhile(other => other != term).Sum(other => other.Width);
        double[] coefficients = new double[term.Width];
        for (int i = first; i < whitened.Length; i++)
            Simd.AddScaled(coefficients, whitened[i], whitening.AsSpan(i * whitened.Length + first, term.Width));
        return coefficients;
    }

    /// <summary>XᵀX / n.</summary>
    private double[] Gram(TermCoding[] terms)
    {
        int size = terms.Sum(term => term.Width);
        double[] gram = new double[size * size];
        for (int row = 0; row < frame.Count; row++)
        {
            Entry[] entries = Row(terms, row);
            foreach ((int i, double left) in entries)
            foreach ((int j, double right) in entries)
                gram[i * size + j] += left * right / frame.Count;
        }
        return gram;
    }
}
