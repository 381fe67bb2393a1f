namespace Evidence.Stages;

/// <summary>How the mean log-likelihood is integrated between the powers of a ladder.</summary>
public enum QuadratureRule
{
    /// <summary>The trapezoid less Σ Δ²(change in the variance of ln ℓ)/12, of Friel, Hurn and Wyse (2014).</summary>
    Corrected,

    /// <summary>The mean of the two ends of each step.</summary>
    Trapezoid,

    /// <summary>The lower end of each step: order 0, which is always too low.</summary>
    Rectangle,
}
