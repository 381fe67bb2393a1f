namespace Evidence.FSharp

open Evidence.Stages

/// A random value: a plain function, which gives the same value whenever it has the same key.
type Keyed<'T> = RandomKey -> 'T

/// Keys, which are the only source of randomness.
[<RequireQualifiedAccess>]
module RandomKey =
    /// The key that a run with this seed starts from.
    let ofSeed (seed: int64) : RandomKey = RandomKey seed

    /// The child key with this number, independent of its parent and siblings.
    let split (index: int) (key: RandomKey) : RandomKey = key.Split(int64 index)

    /// The child key with this name, independent of its parent and siblings.
    let splitNamed (name: string) (key: RandomKey) : RandomKey = key.Split name

    /// Independent draws, uniform on (0, 1).
    let uniforms (count: int) (key: RandomKey) : float array = key.Uniforms count

    /// Independent standard normal draws.
    let normals (count: int) (key: RandomKey) : float array = key.Normals count

/// Loops over random values. Item i, counted from 0, gets the child key of number i.
[<RequireQualifiedAccess>]
module Keyed =
    /// A random value for each item.
    let traverse (stage: 'Item -> Keyed<'T>) (items: 'Item seq) (key: RandomKey) : 'T array =
        items
        |> Seq.mapi (fun index item -> stage item (RandomKey.split index key))
        |> Seq.toArray

    /// Independent repeats of one random value.
    let replicate (count: int) (stage: Keyed<'T>) (key: RandomKey) : 'T array =
        Array.init count (fun index -> stage (RandomKey.split index key))

    /// Carries a state through a random step for each item.
    let fold (step: 'State -> 'Item -> Keyed<'State>) (start: 'State) (items: 'Item seq) (key: RandomKey) : 'State =
        items
        |> Seq.indexed
        |> Seq.fold (fun state (index, item) -> step state item (RandomKey.split index key)) start

/// The rest of a `keyed` block, which needs the block's key and the number of its next child.
[<NoEquality; NoComparison>]
type KeyedSteps<'T> = private Steps of (RandomKey -> int -> 'T)

/// The builder of `keyed` blocks.
[<Sealed>]
type KeyedBuilder internal () =
    /// `let!` runs a stage on the next child key.
    member _.Bind(stage: Keyed<'T>, rest: 'T -> KeyedSteps<'Result>) : KeyedSteps<'Result> =
        Steps(fun key index ->
            let (Steps next) = rest (stage (RandomKey.split index key))
            next key (index + 1))

    /// `return` uses no key.
    member _.Return(value: 'T) : KeyedSteps<'T> = Steps(fun _ _ -> value)

    /// `return!` runs a last stage on the next child key.
    member _.ReturnFrom(stage: Keyed<'T>) : KeyedSteps<'T> =
        Steps(fun key index -> stage (RandomKey.split index key))

    /// Nothing runs until there is a key.
    member _.Delay(block: unit -> KeyedSteps<'T>) : unit -> KeyedSteps<'T> = block

    /// A block is itself a function of a key.
    member _.Run(block: unit -> KeyedSteps<'T>) : Keyed<'T> =
        fun key ->
            let (Steps first) = block ()
            first key 0

/// The `keyed` computation expression.
[<AutoOpen>]
module KeyedExpression =
    /// Threads a key through stages: the first `let!` gets `key.Split 0`, the second `key.Split 1`, and so on.
    let keyed: KeyedBuilder = KeyedBuilder()
