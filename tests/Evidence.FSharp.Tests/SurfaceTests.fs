module Evidence.FSharp.Tests.SurfaceTests

open System
open System.IO
open System.Reflection
open System.Text.RegularExpressions
open Evidence.FSharp
open Xunit

/// A type as reflection prints it, without namespaces and counts of generic arguments.
let private nameOf (kind: Type) : string =
    Regex.Replace(string<Type> kind, @"\w+[.+]|`\d+", "")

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
