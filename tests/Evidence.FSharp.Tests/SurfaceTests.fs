module Evidence.FSharp.Tests.SurfaceTests

open System
open System.IO
open System.Reflection
open Evidence.FSharp
open Xunit

let rec private nameOf (kind: Type) : string =
    if kind.IsGenericType then
        let arguments = kind.GetGenericArguments() |> Array.map nameOf |> String.concat ", "
        $"{kind.Name.Split('`')[0]}<{arguments}>"
    else
        kind.Name

let private signature (owner: Type) (method: MethodInfo) : string =
    let parameters =
        method.GetParameters()
        |> Array.map (fun parameter -> $"{parameter.Name}: {nameOf parameter.ParameterType}")
        |> String.concat ", "

    $"{nameOf owner}.{method.Name}({parameters}) -> {nameOf method.ReturnType}"

/// The analyzer that records the C# libraries' surfaces cannot read F#.
[<Fact>]
let ``The public surface is the recorded one`` () =
    let declared =
        BindingFlags.Public
        ||| BindingFlags.Static
        ||| BindingFlags.Instance
        ||| BindingFlags.DeclaredOnly

    let found =
        set
            [
                for owner in typeof<Answer>.Assembly.GetExportedTypes() do
                    for method in owner.GetMethods declared -> signature owner method
            ]

    let recorded =
        set (File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "PublicAPI.Shipped.txt")))

    let lines (signatures: Set<string>) = String.concat "\n" signatures
    Assert.True((found = recorded), $"Gone:\n{lines (recorded - found)}\nNot in PublicAPI.Shipped.txt:\n{lines (found - recorded)}")
