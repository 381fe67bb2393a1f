module Evidence.FSharp.Tests.GradientTests

open Evidence
open Evidence.Models
open Evidence.Numerics
open Evidence.FSharp
open Evidence.Stages
open Xunit

type private Reading = { Time: float; Value: float }

type private Shape =
    | Line of slope: float
    | Decay of rate: float

let private readings =
    [
        for i in 1..4 ->
            {
                Time = float i
                Value = sin (float i)
            }
    ]

let private curve shape time =
    match shape with
    | Line slope -> slope * time
    | Decay rate -> exp (-rate * time)

let private stem =
    Model.named "curve"
    |> Model.parameter "scale" (Prior.HalfNormal 1.0)
    |> Model.vectorGiven "x" 3 (fun p -> Prior.Normal(0.0, p["scale"]))

/// The model has a gradient, and each of its slopes is that of central differences.
let private matches (model: Model) =
    let mutable obstacle = null
    let gradient = ModelGradient.Of(model, &obstacle)
    Assert.Null obstacle
    let point = RandomKey(1L).Normals 4
    let slopes = (nonNull gradient).At(Points(4, point), SerialScheduler.Instance)

    let moved axis step =
        let values = point |> Array.mapi (fun i x -> if i = axis then x + step else x)
        Target(model).Evaluate(Points(4, values)).LogLikelihoods[0]

    for axis in 0..3 do
        Assert.Equal((moved axis 1e-6 - moved axis -1e-6) / 2e-6, slopes.Column(axis)[0], 1e-6)

[<Fact>]
let ``lists, records, unions and pipelines are differentiated`` () =
    stem
    |> Model.logLikelihood (fun p ->
        let x = Point.array "x" p

        let fit =
            readings
            |> List.map (fun r -> r.Value - curve (Line x[0]) r.Time - curve (Decay x[1]) r.Time)
            |> List.sumBy (fun gap -> if abs gap < 1.0 then gap ** 2.0 else abs gap)

        let spread = x |> Array.averageBy (fun v -> pown v 2)

        let walk =
            seq { for r in readings -> r.Time * x[2] }
            |> Seq.scan (+) 0.0
            |> Seq.zip [| 1..3 |]
            |> Seq.sumBy (fun (i, v) -> max v (float i))

        Array.max x + spread + walk - fit)
    |> matches

[<Fact>]
let ``a term for each observation is differentiated`` () =
    stem
    |> Model.logLikelihoodOfEach readings (fun p r -> LogDensity.Normal(r.Value, p[1] + p[2] * r.Time, 1.0 + p[$"scal{char 101}"]))
    |> matches

[<Fact>]
let ``a model may supply its gradient`` () =
    stem
    |> Model.logLikelihood (fun p -> p[0] * p[3])
    |> Model.gradient (fun p -> [| p[3]; 0.0; 0.0; p[0] |])
    |> matches
