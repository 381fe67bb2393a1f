module Evidence.FSharp.Tests.Known

open Evidence
open Evidence.Stages
open Evidence.FSharp
open MathNet.Numerics.Distributions
open Xunit

/// One observation of 1 ± 0.5, of a mean with a Normal(0, 2) prior.
let model =
    Model.named "mean"
    |> Model.parameter "mean" (Prior.Normal(0.0, 2.0))
    |> Model.logLikelihood (fun p -> LogDensity.Normal(1.0, p["mean"], 0.5))

let logEvidence = Normal.PDFLn(0.0, sqrt 4.25, 1.0)

let target = Model.target model

let key = RandomKey.ofSeed 5L

/// Within four standard errors.
let near (truth: float) (estimate: Estimate) =
    let error = estimate |> Estimate.standardError |> Option.get
    Assert.InRange(Estimate.logValue estimate, truth - 4.0 * error, truth + 4.0 * error)

let reliable (truth: float) (result: EvidenceResult) =
    match EvidenceResult.answer result with
    | Reliable(value, error) -> near truth (Estimate(value, error))
    | other -> Assert.Fail $"%A{other}"
