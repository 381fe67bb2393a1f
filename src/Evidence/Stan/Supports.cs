namespace Evidence.Stan;

/// <summary>Where Stan's distributions have their mass, and how much of it a parameter's bounds keep.</summary>
internal static class Supports
{
    /// <summary>The distributions that have all their mass on a constrained type, by that type.</summary>
    private static readonly Dictionary<string, string[]> OfTypes = new()
    {
        ["simplex"] = ["dirichlet"],
        ["row_stochastic_matrix"] = ["dirichlet"],
        ["column_stochastic_matrix"] = ["dirichlet"],
        ["corr_matrix"] = ["lkj_corr"],
        ["cholesky_factor_corr"] = ["lkj_corr_cholesky"],
        ["cov_matrix"] = ["wishart", "inv_wishart"],
        ["cholesky_factor_cov"] = ["wishart_cholesky", "inv_wishart_cholesky"],
    };

    /// <summary>Whether a type's values fill a box, or the part of one in which they are in order.</summary>
    public static bool IsBox(Declaration parameter) =>
        parameter.Type is "real" or "vector" or "row_vector" or "matrix" || IsOrdered(parameter);

    public static bool IsOrdered(Declaration parameter) => parameter.Type is "ordered" or "positive_ordered";

    public static bool Fills(DensityUse use, Declaration parameter) =>
        OfTypes.TryGetValue(parameter.Type, out string[]? families) && families.Contains(use.Family);

    /// <summary>The ends of a distribution of one number, as Stan code; null for any other.</summary>
    public static (string? Lower, string? Upper)? Of(DensityUse use)
    {
        StanCode[] arguments = use.Arguments.Split(",");
        return use.Family switch
        {
            "normal" or "std_normal" or "student_t" or "cauchy" or "logistic" or "gumbel" => (null, null),
            "skew_normal" or "double_exponential" or "skew_double_exponential" or "exp_mod_normal" => (null, null),
            "exponential" or "gamma" or "inv_gamma" or "lognormal" or "loglogistic" or "weibull" => ("0", null),
            "chi_square" or "inv_chi_square" or "scaled_inv_chi_square" or "frechet" or "rayleigh" => ("0", null),
            "beta" or "beta_proportion" => ("0", "1"),
            "pareto" or "pareto_type_2" => (arguments[0].ToString(), null),
            "uniform" => (arguments[0].ToString(), arguments[1].ToString()),
            _ => null,
        };
    }

    /// <summary>
    /// The bounds within which a parameter keeps a distribution, where they are narrower than its own or those of its
    /// T[,]; else null.
    /// </summary>
    public static (string? Lower, string? Upper)? Kept(DensityUse use, Declaration parameter)
    {
        (string? lower, string? upper) = Of(use) ?? default;
        string? declared = parameter.Type == "positive_ordered" ? "0" : parameter.Lower,
            low = Narrower(declared, use.Truncation.Lower ?? lower, 1),
            high = Narrower(parameter.Upper, use.Truncation.Upper ?? upper, -1);
        return (low ?? high) is null ? null : (low ?? use.Truncation.Lower, high ?? use.Truncation.Upper);
    }

    /// <summary>Stan code for ln of the mass between two bounds. Between two, the arguments must be scalars.</summary>
    public static string LogMass(DensityUse use, (string? Lower, string? Upper) bounds)
    {
        (string family, string arguments) =
            use.Family == "std_normal" ? ("normal", "0, 1") : (use.Family, use.Arguments.ToString());
        string count = $"size({use.Variate})";
        return bounds switch
        {
            (null, null) => "0",
            (string lower, null) => $"{family}_lccdf(rep_vector({lower}, {count}) | {arguments})",
            (null, string upper) => $"{family}_lcdf(rep_vector({upper}, {count}) | {arguments})",
            (string lower, string upper) =>
                $"{count} * log_diff_exp({family}_lcdf({upper} | {arguments}), {family}_lcdf({lower} | {arguments}))",
        };
    }

    /// <summary>The inner of a bound and an end, or null if surely the end. Inwards is +1 from below.</summary>
    private static string? Narrower(string? bound, string? end, int inwards)
    {
        if (bound is null || end is null)
            return bound;
        (StanCode own, StanCode other) = (StanCode.Of(bound), StanCode.Of(end));
        return own.Matches(other) || inwards * (own.Number - other.Number) <= 0
            ? null
            : $"{(inwards > 0 ? "fmax" : "fmin")}({bound}, {end})";
    }
}
