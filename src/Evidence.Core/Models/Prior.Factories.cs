using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static Evidence.Models.Require;

namespace Evidence;

public readonly partial struct Prior
{
    /// <summary>Flat between two finite bounds.</summary>
    public static Prior Uniform(double low, double high) => new(UniformFamily.Instance, Finite(low), Above(low, high));

    /// <summary>
    /// Flat on a circle, as for an angle or a time of day: <paramref name="high"/> is the same point as
    /// <paramref name="low"/>. Summaries and plots are taken round the circle.
    /// </summary>
    public static Prior Periodic(double low, double high) =>
        new(PeriodicFamily.Instance, Finite(low), Above(low, high));

    /// <summary>Flat in the logarithm between two positive bounds.</summary>
    public static Prior LogUniform(double low, double high) =>
        new(LogUniformFamily.Instance, Positive(low), Above(low, high));

    /// <summary>
    /// Density proportional to 1/(x + knee) from 0 to <paramref name="high"/>: flat below the knee and log-uniform
    /// above it, as for an amplitude that may be zero.
    /// </summary>
    public static Prior ModifiedJeffreys(double knee, double high) =>
        new(ModifiedJeffreysFamily.Instance, Positive(knee), Positive(high), LogSpace.LogOnePlus(high / knee));

    /// <summary>
    /// Density proportional to x^exponent between two bounds. With an exponent above −1, low may be 0; with one below
    /// −1, high may be infinite.
    /// </summary>
    public static Prior PowerLaw(double exponent, double low, double high) =>
        new(
            PowerLawFamily.Instance,
            Finite(exponent),
            exponent > -1 && low == 0 ? low : Positive(low),
            exponent < -1 && double.IsPositiveInfinity(high) ? high : Above(low, high)
        );

    /// <summary>
    /// Density sin(θ)/2 from 0 to π: the polar angle, or inclination, of a direction taken at random.
    /// </summary>
    public static Prior Sine() => new(SineFamily.Instance);

    /// <summary>
    /// An angle in radians, of density proportional to exp(concentration × cos(θ − mean)). Its values lie within π of
    /// the mean.
    /// </summary>
    public static Prior VonMises(double mean, double concentration) =>
        new(VonMisesFamily.Instance, Finite(mean), Positive(concentration), VonMisesFamily.LogConstant(concentration));

    /// <summary>Normal, given its standard deviation: not its variance or precision.</summary>
    public static Prior Normal(double mean, double sd) => new(NormalFamily.Instance, Finite(mean), Positive(sd));

    /// <summary>The size of a normal variable of mean zero.</summary>
    public static Prior HalfNormal(double sd) => new(HalfNormalFamily.Instance, Positive(sd));

    /// <summary>A variable whose natural logarithm is Normal(mu, sigma).</summary>
    public static Prior LogNormal(double mu, double sigma) =>
        new(LogNormalFamily.Instance, Finite(mu), Positive(sigma));

    /// <summary>Cauchy, with half of its mass within one scale of the location.</summary>
    public static Prior Cauchy(double location, double scale) =>
        new(CauchyFamily.Instance, Finite(location), Positive(scale));

    /// <summary>The size of a Cauchy variable centred on zero.</summary>
    public static Prior HalfCauchy(double scale) => new(HalfCauchyFamily.Instance, Positive(scale));

    /// <summary>Student's t with the given degrees of freedom, shifted and scaled.</summary>
    public static Prior StudentT(double freedom, double location, double scale) =>
        new(StudentTFamily.Instance, Positive(freedom), Finite(location), Positive(scale));

    /// <summary>Laplace, the double exponential, of standard deviation √2 × scale.</summary>
    public static Prior Laplace(double location, double scale) =>
        new(LaplaceFamily.Instance, Finite(location), Positive(scale));

    /// <summary>The length of a vector of two independent Normal(0, sigma) values.</summary>
    public static Prior Rayleigh(double sigma) =>
        new(RayleighFamily.Instance, 2, Math.Sqrt(2) * Positive(sigma), sigma);

    /// <summary>Weibull, which exceeds x with probability exp(−(x/scale)^shape).</summary>
    public static Prior Weibull(double shape, double scale) =>
        new(WeibullFamily.Instance, Positive(shape), Positive(scale));

    /// <summary>Exponential, of mean 1/rate.</summary>
    public static Prior Exponential(double rate) => new(ExponentialFamily.Instance, Positive(rate));

    /// <summary>Gamma, of mean shape/rate.</summary>
    public static Prior Gamma(double shape, double rate) =>
        new(GammaFamily.Instance, Positive(shape), Positive(rate), SpecialFunctions.GammaLn(shape));

    /// <summary>The reciprocal of a Gamma(shape, rate: scale) variable.</summary>
    public static Prior InverseGamma(double shape, double scale) =>
        new(InverseGammaFamily.Instance, Positive(shape), Positive(scale), SpecialFunctions.GammaLn(shape));

    /// <summary>Beta on (0, 1), of mean a/(a + b).</summary>
    public static Prior Beta(double a, double b) =>
        new(BetaFamily.Instance, Positive(a), Positive(b), SpecialFunctions.BetaLn(a, b));

    /// <summary>Each whole number from low to high, both included, equally likely.</summary>
    public static Prior DiscreteUniform(double low, double high) =>
        new(
            DiscreteUniformFamily.Instance,
            Whole(low),
            Whole(high) >= low ? high : throw Refusal(nameof(DiscreteUniform), nameof(high), high, "at least low")
        );

    /// <summary>1 with the given probability, and else 0.</summary>
    public static Prior Bernoulli(double probability) => new(BernoulliFamily.Instance, Within(probability, 0, 1));

    /// <summary>The values 0, 1, 2 and so on, one for each weight. The weights are scaled to sum to 1.</summary>
    public static Prior Categorical(params ReadOnlySpan<double> weights) => CategoricalFamily.Create([.. weights]);

    /// <summary>A Poisson count, of mean at most 1e9.</summary>
    public static Prior Poisson(double mean) =>
        new(PoissonFamily.Instance, Within(Positive(mean), 0, 1e9, nameof(mean)));

    /// <summary>The number of failures, from 0, before the first success in trials of this probability.</summary>
    public static Prior Geometric(double probability) => new(GeometricFamily.Instance, Within(probability, 1e-12, 1));

    /// <summary>
    /// One known value, so that a simpler model can use the likelihood of a fuller one. It adds no dimension.
    /// </summary>
    public static Prior Fixed(double value) => new(FixedFamily.Instance, Finite(value));

    /// <summary>
    /// The correlations of several variables, of density proportional to det(R)^(shape − 1). The values are the entries
    /// of R below its diagonal, row after row: r₂₁, r₃₁, r₃₂ and so on. For two variables that is one number.
    /// </summary>
    public static Prior Lkj(int size, double shape) => new(new LkjFamily((int)Within(size, 2, 1000), Positive(shape)));

    /// <summary>Weights that sum to 1, one for each concentration. The parameter is a vector of all of them.</summary>
    public static Prior Dirichlet(params double[] concentrations) => new(new DirichletFamily(concentrations));

    /// <summary>A normal vector with a symmetric, positive definite covariance matrix.</summary>
    [OverloadResolutionPriority(1)]
    public static Prior MultivariateNormal(double[] mean, double[,] covariance) =>
        new(new MultivariateNormalFamily(mean, covariance));

    /// <inheritdoc cref="MultivariateNormal(double[], double[,])"/>
    public static Prior MultivariateNormal(
        MathNet.Numerics.LinearAlgebra.Vector<double> mean,
        MathNet.Numerics.LinearAlgebra.Matrix<double> covariance
    ) => MultivariateNormal(mean.ToArray(), covariance.ToArray());

    /// <summary>
    /// A mixture of continuous priors of one number, or of multivariate normals of one length. The weights are scaled
    /// to sum to 1.
    /// </summary>
    public static Prior Mixture(params (double Weight, Prior Prior)[] components) => MixtureFamily.Create(components);

    /// <summary>
    /// Your own continuous distribution, given by its quantile function: the inverse of its distribution function, on
    /// (0, 1).
    /// </summary>
    public static Prior Custom(Func<double, double> quantile) => new(new QuantileFamily(quantile));

    /// <summary>
    /// Your own continuous distribution, given by its density, or any multiple of it, between two finite bounds. It is
    /// tabulated when made, at about 75,000 calls, and scaled to total 1.
    /// </summary>
    public static Prior FromDensity(Func<double, double> density, double low, double high) =>
        new(new DensityFamily(density, Finite(low), Above(low, high)));

    /// <summary>
    /// A MathNet distribution, or your own class with its interface. Only its distribution function, density and bounds
    /// are used.
    /// </summary>
    public static Prior Custom(IContinuousDistribution distribution) => new(new DistributionFamily(distribution));

    /// <summary>
    /// Priors of infinite mass. They fix ln Z only up to a constant, so a plain Bayes factor is refused.
    /// </summary>
    public static class Improper
    {
        /// <summary>Density 1 on the whole real line.</summary>
        public static Prior Flat => new(FlatFamily.Instance);

        /// <summary>Density 1/x on the positive numbers.</summary>
        public static Prior Reciprocal => new(ReciprocalFamily.Instance);
    }
}
