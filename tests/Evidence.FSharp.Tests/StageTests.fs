module Evidence.FSharp.Tests.StageTests

open System
open Evidence
open Evidence.Estimators
open Evidence.Stages
open Evidence.FSharp
open Evidence.FSharp.Tests.Known
open MathNet.Numerics.LinearAlgebra
open Xunit

let private centre = CreateVector.Dense [| 0.45 |]
let private spread = CreateMatrix.DenseOfRowArrays [| [| 0.05 |] |]

let private proposal =
    Density.mixture [ 3.0, Density.normal centre spread; 1.0, Density.studentT 4.0 centre spread ]

let private logRatios density =
    Weight.importance density >> Weights.logValues

[<Theory>]
[<InlineData(1L, 1)>]
[<InlineData(77L, 3)>]
let ``a pipeline gives the same bits as the facade`` (seed: int64) (threads: int) =
    let options =
        EstimateOptions(Method = Naive(FirstDraws = 20_000), Seed = seed, Threads = threads)

    let result = model |> Model.estimateWith options

    let estimate =
        RandomKey.ofSeed seed
        |> RandomKey.split 0
        |> Sample.fromPrior target 20_000
        |> Weight.likelihood
        |> Aggregate.mean

    Assert.Equal(BitConverter.DoubleToInt64Bits result.LogEvidence.Value, BitConverter.DoubleToInt64Bits estimate.LogValue)
    Assert.Equal(BitConverter.DoubleToInt64Bits result.StandardError.Value, BitConverter.DoubleToInt64Bits estimate.StandardError.Value)
    near logEvidence estimate

[<Fact>]
let ``importance sampling finds the evidence, however its weights are averaged`` () =
    let draws = key |> Sample.from target proposal 4000
    let weights = draws |> Weight.importance proposal

    let byHand =
        Array.map2 (-) (Population.logTargets 1.0 draws) (Density.logAt draws.Points proposal)

    weights |> Aggregate.mean |> near logEvidence
    weights |> Weight.smooth |> Aggregate.mean |> near logEvidence
    Assert.Equal(Aggregate.mean weights, byHand |> Weight.fromLogs |> Aggregate.mean)
    Series.Independent byHand |> Aggregate.meanOfSeries |> near logEvidence

    Series.Independent byHand
    |> Aggregate.ratio (Array.create 4000 1.0)
    |> near (logEvidence - 1.0)

[<Fact>]
let ``a fitted density serves the bridge and reverse importance sampling`` () =
    let bridge, reverse =
        key
        |> keyed {
            let! prior = Sample.fromPrior target 2000
            let! pilot = Sample.resample prior (Weight.likelihood prior) 500
            let! fitted = Density.clustered 1 pilot.Points
            let! chains = Sample.posterior target 16 200
            let! fresh = Sample.from target fitted 2000
            let atTarget = chains |> Chains.along (logRatios fitted)
            return atTarget |> Aggregate.bridge (Series.Independent(logRatios fitted fresh)), Aggregate.harmonicMean atTarget
        }

    Assert.True bridge.IsConverged
    near logEvidence bridge.Estimate
    near logEvidence reverse

[<Fact>]
let ``a ladder serves stepping stones and quadrature`` () =
    let powers = Ladder.BetaQuantiles 20

    let rungs =
        key
        |> Sample.tempered target powers 16 100
        |> Array.map (Chains.along Population.logLikelihoods)

    rungs |> Aggregate.steppingStones powers |> near logEvidence

    rungs
    |> Aggregate.quadrature QuadratureRule.Corrected powers
    |> near logEvidence

[<Fact>]
let ``draws of the prior are a nested run that replaces no point`` () =
    let deaths = key |> Sample.fromPrior target 2000 |> Population.logLikelihoods

    RandomKey.split 1 key
    |> Aggregate.nested (DeadPoints.FromBirths(deaths, Array.create 2000 -infinity))
    |> near logEvidence

[<Fact>]
let ``a matrix has a row for each point`` () =
    let rows = CreateMatrix.DenseOfRowArrays([| 1.0; 2.0; 3.0 |], [| 4.0; 5.0; 6.0 |])
    let points = Points.ofMatrix rows

    Assert.Equal<float array>([| 2.0; 5.0 |], points.Column 1)
    Assert.Equal(rows, Points.toMatrix points)
