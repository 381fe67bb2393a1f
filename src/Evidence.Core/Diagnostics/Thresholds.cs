namespace Evidence.Diagnostics;

/// <summary>The limits that decide findings. The checks apply them, and the catalogue quotes them.</summary>
internal static class Thresholds
{
    /// <summary>Above this Pareto k, weights have infinite variance, so a plain standard error is too small.</summary>
    public const double InfiniteVarianceShape = 0.5;

    /// <summary>Above this Pareto k, weights that should be bounded are not, though their variance is finite.</summary>
    public const double UnboundedShape = 0.3;

    /// <summary>
    /// Nearly equal weights can have any tail. It matters once the largest holds this much of the sum.
    /// </summary>
    public const double FeltWeight = 0.001;

    /// <summary>A draw that moves ln Z by less than this hides nothing that shows at the usual tolerance.</summary>
    public const double SlightWeight = 0.002;

    /// <summary>
    /// Weights that keep this fraction of their effective draws are sound, and too even for a Pareto fit.
    /// </summary>
    public const double EvenEfficiency = 0.5;

    /// <summary>A quarter of the default tolerance: mass that is lost or hidden matters from here.</summary>
    public const double NegligibleMass = 0.005;

    /// <summary>
    /// The customary limit on R-hat. Errors already allow for autocorrelation, so it need not be 1.01.
    /// </summary>
    public const double RHat = 1.1;

    /// <summary>A gap of this many standard errors comes by chance once in 16,000 tests.</summary>
    public const double StandardErrors = 4;

    /// <summary>A mean of bounded terms with this error in its logarithm rests on about 25 draws.</summary>
    public const double OverlapError = 0.2;

    /// <summary>With fewer effective draws, a mean is not yet normal and its error is itself a guess.</summary>
    public const int FewestWeightedDraws = 30;

    /// <summary>The effective draws needed to fit the tail of the weights as well as their mean.</summary>
    public const int FewestDrawsForTail = 200;

    /// <summary>A bridge's terms are bounded, so it needs the fewest effective draws.</summary>
    public const int FewestBridgeDraws = 25;

    /// <summary>The errors of many temperatures are summed, so each may be rough.</summary>
    public const int FewestDrawsAtPower = 10;

    /// <summary>Fewer rows cannot be cut into folds that each fit a density.</summary>
    public const int FewestRows = 30;

    /// <summary>With this many powers, path sampling is accurate enough to vouch for a weak step.</summary>
    public const int ManyPowers = 30;

    /// <summary>A sound nested run gives one point about 1/n of Z at most, for n live points.</summary>
    public const double DominantPoint = 0.1;

    /// <summary>Runs whose ln Z has this standard deviation are each biased low by half of it.</summary>
    public const double RunSpread = 1;

    /// <summary>Rounding puts about this fraction of a sound file's draws on a bound.</summary>
    public const double DrawsOnBounds = 0.002;

    /// <summary>Below this fraction of divergent transitions, the mass that was missed is within the error.</summary>
    public const double Divergent = 0.01;

    /// <summary>Draws of an improper prior's parameter that span more orders of magnitude are adrift.</summary>
    public const double OrdersOfMagnitude = 12;

    /// <summary>A likelihood that rules out more of the prior than this moves ln Z by the default tolerance.</summary>
    public const double RuledOutFraction = 0.02;

    /// <summary>The variance of a mean over fewer effective training sets is poorly known.</summary>
    public const int FewestTrainingSets = 10;

    /// <summary>The effective draws needed to smooth the weights of leave-one-out.</summary>
    public const int FewestPredictiveDraws = 100;

    /// <summary>The variance of a term above which WAIC fails (Vehtari, Gelman and Gabry, 2017).</summary>
    public const double WaicVariance = 0.4;

    /// <summary>The tail probability, on either side, at which a predictive check is remarked on.</summary>
    public const double ExtremeTail = 0.01;
}
