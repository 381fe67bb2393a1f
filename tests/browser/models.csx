// Models that are awkward to draw, chosen by the first argument.
double[] data = [1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4];

Model Means(string name, int count, double centre) => Model.Named(name)
    .Parameter("mean", count, Prior.Normal(centre, 1))
    .LogLikelihood(count, (p, i) => LogDensity.Normal(data[i % data.Length], p[i], 2 * Sqrt(count)));

Model odd = Model.Named("<script>document.write('<img src=x>')</script> & a name that goes on and on and on")
    .Parameter("<img src=x>_{1}", Prior.LogUniform(1e-12, 1))
    .Parameter("count", Prior.DiscreteUniform(0, 9))
    .Parameter("the_time_of_transit_as_a_barycentric_Julian_date", Prior.Normal(2451545.123, 0.001))
    .Parameter("质量", Prior.Normal(2e30, 1e29))
    .Parameter("shares", Prior.Dirichlet(1, 2, 3))
    .LogLikelihood(p => LogDensity.Normal(3, p[1], 2) + LogDensity.Normal(-6, Log10(p[0]), 2));

return Args[0] switch
{
    "odd" => new[] { odd },
    "wide" => [Means("100 parameters", 100, 0)],
    _ => [odd, .. Enumerable.Range(1, 559).Select(i => Means($"centred on {i} hundredths", 1, i / 100.0))],
};
