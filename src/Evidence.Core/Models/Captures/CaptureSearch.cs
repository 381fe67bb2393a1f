using System.Reflection;

namespace Evidence.Models;

/// <summary>
/// Finds the variables that a function reads and never assigns: through its own code, the user's methods that it calls,
/// and the functions and objects that those variables hold.
/// </summary>
internal sealed class CaptureSearch
{
    /// <summary>The nearest objects hold a model's settings. The rest are data, such as a tree's nodes.</summary>
    private const int MostOwners = 50;

    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly HashSet<MethodBase> methods = [];
    private readonly HashSet<string> virtualCalls = ["Invoke"]; // F# calls its functions so, from its own library.
    private readonly List<FieldInfo> read = [];
    private readonly HashSet<FieldInfo> written = [];

    /// <summary>Null stands for the owner of static fields.</summary>
    private readonly List<object?> owners = [null];

    private bool mayChangeElements;

    public static Capture[] Of(Delegate function)
    {
        CaptureSearch search = new();
        search.Visit(function);
        return search.methods.Count == 0 ? [] : search.Captures();
    }

    private static bool IsUsers(Type? type) =>
        type?.Assembly.FullName is string name
        && name.Split('.', ',') is not (["System" or "Microsoft" or "MathNet", ..] or ["FSharp", "Core", ..])
        && name.Split(',')[0] is not ("Evidence.Core" or "Evidence.Formats" or "Evidence.Functional");

    /// <summary>A script and each cell of a notebook have no file. Another library's state is its own affair.</summary>
    private static bool IsBeside(MemberInfo member, MethodBase user) =>
        IsUsers(member.DeclaringType)
        && (member.Module == user.Module || member.Module.Assembly is { IsDynamic: true } or { Location: "" });

    private Capture[] Captures()
    {
        List<(object? Owner, FieldInfo Field, object? Value)> found = [];
        for (int before = -1; before < methods.Count + owners.Count; )
        {
            before = methods.Count + owners.Count;
            found.Clear();
            foreach (object? owner in owners.ToArray())
            {
                foreach (MethodInfo method in owner?.GetType().GetMethods(Any) ?? [])
                    if (method.IsVirtual && virtualCalls.Contains(method.Name))
                        Scan(method);
                foreach (FieldInfo field in read.ToArray())
                {
                    if (field.IsStatic ? owner is not null : !field.DeclaringType!.IsInstanceOfType(owner))
                        continue;
                    found.Add((owner, field, Capture.ValueOf(owner, field)));
                    Visit(found[^1].Value);
                }
            }
        }

        // A variable with no value yet is being declared ahead of its use.
        List<Capture> captures = [];
        foreach ((object? owner, FieldInfo field, object? value) in found)
            if (value is not null && !written.Contains(field))
                captures.Add(new(owner, field, value, mayChangeElements));
        return [.. captures];
    }

    private void Visit(object? value)
    {
        if (value is Delegate function)
        {
            Scan(function.Method);
            Visit(function.Target);
        }
        else if (value is IReadOnlyList<Delegate> functions)
        {
            foreach (Delegate each in functions)
                Visit(each);
        }
        else if (value?.GetType() is { Namespace: "System.Linq" } or { Namespace: "System", Name: "Lazy`1" })
        {
            // A query or a lazy value runs its functions, and those of its source, only when it is read.
            foreach (FieldInfo field in value.GetType().GetFields(Any))
                if (field.FieldType.IsSubclassOf(typeof(Delegate)) || field.Name == "_source")
                    Visit(field.GetValue(value));
        }
        else if (value is not (null or ValueType or Array) && IsUsers(value.GetType()))
        {
            if (owners.Count < MostOwners && !owners.Exists(owner => ReferenceEquals(owner, value)))
                owners.Add(value);
        }
    }

    private void Scan(MethodBase method)
    {
        if (!IsUsers(method.DeclaringType) || !methods.Add(method))
            return;
        CodeUse use = CodeUse.Of(method);
        mayChangeElements |= use.MayChangeElements;
        written.UnionWith(use.Written);
        foreach (FieldInfo field in use.Read)
            if (!read.Contains(field) && (!field.IsStatic || (!field.IsInitOnly && IsBeside(field, method))))
                read.Add(field);
        foreach (MethodBase called in use.Called)
        {
            if (called.IsVirtual && IsUsers(called.DeclaringType))
                virtualCalls.Add(called.Name);
            if (IsBeside(called, method) || called.Name.StartsWith("get_", StringComparison.Ordinal))
                Scan(called);
        }
    }
}
