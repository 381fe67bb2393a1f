// A bivariate normal with unit variances and correlation -0.9, in a wide box.
return Model.Named("correlated")
    .Parameter("x0", Prior.Uniform(-10, 10))
    .Parameter("x1", Prior.Uniform(-10, 10))
    .LogLikelihood(p => LogDensity.Normal(p["x0"], 0, 1) + LogDensity.Normal(p["x1"], -0.9 * p["x0"], Sqrt(0.19)));
