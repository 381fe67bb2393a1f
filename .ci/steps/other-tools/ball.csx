// A narrow normal in four dimensions, in a cube.
return Model.Named("ball")
    .Parameter("p", 4, Prior.Uniform(-1, 1))
    .LogLikelihood(4, (p, i) => LogDensity.Normal(p[i], 0, 0.1));
