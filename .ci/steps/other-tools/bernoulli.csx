// Two successes in ten trials, in a given order.
return Model.Named("bernoulli")
    .Parameter("theta", Prior.Uniform(0, 1))
    .LogLikelihood(p => 2 * Log(p["theta"]) + 8 * Log(1 - p["theta"]));
