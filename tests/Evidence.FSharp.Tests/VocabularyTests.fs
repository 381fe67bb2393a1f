module Evidence.FSharp.Tests.VocabularyTests

open System
open Evidence
open Evidence.FSharp
open Xunit

let private check (truth: float) (model: Model) : EvidenceResult =
    let result = model |> Model.estimateWith (EstimateOptions(Threads = 1))

    match EvidenceResult.answer result with
    | Reliable(value, error) -> Assert.InRange(value, truth - 4.0 * error, truth + 4.0 * error)
    | other -> Assert.Fail $"%A{other}"

    result

let private standard = Prior.Normal(0.0, 1.0)

/// With 25 steps it is sampled by Hamiltonian chains.
[<Fact>]
let ``A walk is integrated out, and its end has the variance of its steps`` () =
    let result =
        Model.named "walk"
        |> Model.walk "x" 25 (fun _ -> standard) (fun _ before -> Prior.Normal(before, 1.0))
        |> Model.logLikelihood (fun p -> LogDensity.Normal(3.0, p[24], 1.0))
        |> Model.derived "end" (fun p -> p[24])
        |> Model.derivedVector "ends" (fun p -> [| p[0]; p[24] |])
        |> check (LogDensity.Normal(3.0, 0.0, sqrt 26.0))

    Assert.Equal<string>([ "x" ], result.Integrated)
    Assert.Equal<string>([ "end"; "ends[1]"; "ends[2]" ], (nonNull result.Posterior).Derived |> Seq.map _.Name)

[<Fact>]
let ``An order is the same as a prior or as a constraint`` () =
    let rising = Prior.ofDensity 0.0 1.0 (fun _ -> 5.0)
    let largest = Model.logLikelihood (fun p -> log p[1])
    let truth = log (2.0 / 3.0)

    Model.named "ordered"
    |> Model.vector "x" 2 (Prior.ordered rising)
    |> largest
    |> check truth
    |> ignore

    Model.named "constrained"
    |> Model.vector "x" 2 rising
    |> Model.constrain (fun p -> p[0] < p[1])
    |> largest
    |> check truth
    |> ignore

[<Fact>]
let ``Group effects, categories and the newer terms can be written`` () =
    let covariance = CovarianceMatrix.Of(1, fun _ _ -> 1.0)
    let observed = [| 1.0 |]
    let shares = [| 0.2; 0.8 |]

    Model.named "groups"
    |> Model.parameter "kind" (Prior.categorical [ 1.0; 3.0 ])
    |> Model.groupEffects "rho" 1 2.0 [ "a", Prior.Fixed 1.0; "b", Prior.Fixed 2.0 ]
    |> Model.logLikelihood (fun p ->
        LogDensity.MultivariateNormal(observed, p.Vector "b", covariance)
        + LogDensity.Categorical(p["kind"], shares)
        + LogDensity.Above(0.0, standard))
    |> check (LogDensity.Normal(1.0, 0.0, sqrt 5.0) + Math.Log(0.65 * 0.5))
    |> ignore
