// Do the effects of coaching differ between eight schools (Rubin, 1981)? Run with: dotnet fsi examples/schools.fsx
#r "nuget: Evidence.Functional.FSharp, 1.0.0"

open Evidence
open Evidence.Stages
open Evidence.FSharp

let effects = [| 28.0; 8.0; -3.0; 7.0; -1.0; 1.0; 18.0; 12.0 |]
let errors = [| 15.0; 10.0; 16.0; 11.0; 9.0; 11.0; 10.0; 18.0 |]

let pooled =
    Model.named "one effect"
    |> Model.parameter "mu" (Prior.Normal(0.0, 5.0))
    |> Model.logLikelihoodOfEach (Array.zip effects errors) (fun p (effect, error) -> LogDensity.Normal(effect, p["mu"], error))

let hierarchical =
    Model.named "an effect for each school"
    |> Model.parameter "mu" (Prior.Normal(0.0, 5.0))
    |> Model.parameter "tau" (Prior.HalfCauchy 5.0)
    |> Model.vectorGiven "theta" 8 (fun p -> Prior.Normal(p["mu"], p["tau"]))
    |> Model.logLikelihoodOfEach [ 0..7 ] (fun p i -> LogDensity.Normal(effects[i], p.Vector("theta")[i], errors[i]))

match hierarchical |> Model.estimate |> EvidenceResult.answer with
| Reliable(value, error) -> printfn $"ln Z = %.3f{value} ± %.3f{error}"
| Approximate value -> printfn $"ln Z is about %.1f{value}"
| Suspect(_, _, findings)
| Failed findings -> findings |> List.iter (fun finding -> eprintfn $"%s{finding.Message}")

// These data say little, so the simplest estimator works too.
let naive =
    RandomKey.ofSeed 1L
    |> Sample.fromPrior (Model.target hierarchical) 20_000
    |> Weight.likelihood
    |> Aggregate.mean

printfn $"The mean likelihood over the prior gives %.3f{naive.LogValue}"
printfn $"%s{(Model.compare [ pooled; hierarchical ]).Conclusion}"
