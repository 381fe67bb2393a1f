module Evidence.FSharp.Tests.KeyedTests

open Evidence.Stages
open Evidence.FSharp
open Evidence.FSharp.Tests.Known
open Xunit

[<Fact>]
let ``each step of a block gets the next child key`` () =
    let block =
        keyed {
            let! first = id
            let! inner = keyed { return! id }
            return! fun last -> [ first; inner; last ]
        }

    Assert.Equal<RandomKey list>([ key.Split 0L; key.Split(1L).Split 0L; key.Split 2L ], block key)
    Assert.Equal<RandomKey list>(block key, block key)

[<Fact>]
let ``a block does nothing until it has a key`` () =
    let block: Keyed<int> = keyed { return invalidOp "ran" }
    Assert.Equal("ran", Assert.Throws<System.InvalidOperationException>(fun () -> block key |> ignore).Message)

[<Fact>]
let ``loops give item i the child key of number i`` () =
    let children = [| key.Split 0L; key.Split 1L |]
    let labelled = Array.zip [| "a"; "b" |] children

    Assert.Equal<RandomKey array>(children, key |> Keyed.replicate 2 id)
    Assert.Equal<(string * RandomKey) array>(labelled, key |> Keyed.traverse (fun item child -> item, child) [ "a"; "b" ])

    Assert.Equal<(string * RandomKey) array>(
        labelled,
        key
        |> Keyed.fold (fun seen item child -> [| yield! seen; item, child |]) [||] [ "a"; "b" ]
    )

[<Fact>]
let ``keys draw what they do in C#`` () =
    Assert.Equal<float array>(RandomKey(5L).Split("noise").Normals 3, key |> RandomKey.splitNamed "noise" |> RandomKey.normals 3)
    Assert.Equal<float array>(RandomKey(5L).Split(2L).Uniforms 3, key |> RandomKey.split 2 |> RandomKey.uniforms 3)
