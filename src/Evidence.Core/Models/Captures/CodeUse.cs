using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>The fields and methods that a method's IL names. A captured variable is a field.</summary>
internal sealed class CodeUse
{
    /// <summary>Many models are often made from one function.</summary>
    private static readonly ConditionalWeakTable<MethodBase, CodeUse> Known = [];

    private CodeUse(MethodBase method)
    {
        try
        {
            if (method.GetMethodBody() is { } body)
                Scan(new(method, body, argumentCount: 0));
            else
                MayChangeElements = true;
        }
        catch (Exception error) when (error is SystemException)
        {
            // It names something that cannot be loaded, which matters only if that line is ever run.
            MayChangeElements = true;
        }
    }

    public List<FieldInfo> Read { get; } = [];

    /// <summary>Those that it assigns, or whose address it hands on.</summary>
    public List<FieldInfo> Written { get; } = [];

    /// <summary>Those that it calls, or makes a delegate of.</summary>
    public List<MethodBase> Called { get; } = [];

    /// <summary>Whether it may write to some array or collection.</summary>
    public bool MayChangeElements { get; private set; }

    public static CodeUse Of(MethodBase method) => Known.GetValue(method, each => new(each));

    /// <summary>A call that has an effect gives no result, adds an item, or is handed a span.</summary>
    private static bool MayChange(MethodBase called) =>
        called is MethodInfo method
        && (
            method.ReturnType == typeof(void)
            || method.ReturnType.IsByRef
            || method.ReturnType.Name == typeof(Span<>).Name
            || method.Name.Contains("Add", StringComparison.Ordinal)
        )
        && method.DeclaringType?.Name != typeof(ReadOnlySpan<>).Name;

    private void Scan(MethodCode code)
    {
        Instruction[] all = code.Instructions;
        for (int i = 0; i < all.Length; i++)
        {
            switch (all[i].Code)
            {
                case ILOpCode.Ldfld or ILOpCode.Ldsfld:
                    Read.Add((FieldInfo)code.Member(all[i].Operand));
                    break;
                case ILOpCode.Stfld or ILOpCode.Stsfld:
                    Written.Add((FieldInfo)code.Member(all[i].Operand));
                    break;
                // A part of a struct is read through its address, and a prior is passed by it.
                case ILOpCode.Ldflda or ILOpCode.Ldsflda when code.Member(all[i].Operand) is FieldInfo field:
                    bool isRead =
                        all[i + 1].Code == ILOpCode.Ldfld
                        || field.FieldType == typeof(Prior)
                        || Nullable.GetUnderlyingType(field.FieldType) is not null;
                    (isRead ? Read : Written).Add(field);
                    break;
                case ILOpCode.Call or ILOpCode.Callvirt or ILOpCode.Newobj or ILOpCode.Ldftn or ILOpCode.Ldvirtftn:
                    Called.Add((MethodBase)code.Member(all[i].Operand));
                    MayChangeElements |= MayChange(Called[^1]);
                    break;
                case ILOpCode.Stelem or ILOpCode.Ldelema or ILOpCode.Calli:
                    MayChangeElements = true;
                    break;
            }
        }
    }
}
