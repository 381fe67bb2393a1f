using System.Collections;
using System.Reflection;

namespace Evidence.Differentiation;

/// <summary>Virtual dispatch, by reflection.</summary>
internal static class Overrides
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The method that a call of a virtual or interface method runs on this type.</summary>
    public static MethodInfo Find(MethodInfo method, Type type)
    {
        MethodInfo definition = method.IsGenericMethod ? method.GetGenericMethodDefinition() : method,
            found = method.DeclaringType!.IsInterface ? OfInterface(definition, type) : OfClass(definition, type);
        return method.IsGenericMethod ? found.MakeGenericMethod(method.GetGenericArguments()) : found;
    }

    private static MethodInfo OfClass(MethodInfo method, Type type)
    {
        MethodInfo root = method.GetBaseDefinition();
        for (Type? owner = type; owner is not null; owner = owner.BaseType)
            foreach (MemberInfo member in owner.GetMember(method.Name, MemberTypes.Method, Declared))
                if (member is MethodInfo candidate && candidate.GetBaseDefinition().HasSameMetadataDefinitionAs(root))
                    return candidate;
        return method;
    }

    private static MethodInfo OfInterface(MethodInfo method, Type type)
    {
        Type contract = method.DeclaringType!;
        if (type.IsArray && (contract.IsGenericType || contract == typeof(IEnumerable)))
            return typeof(ArrayMethods<>)
                .MakeGenericType(type.GetElementType()!)
                .GetMethod(
                    method.Name.Replace("_", ""),
                    BindingFlags.Static | BindingFlags.Public | BindingFlags.IgnoreCase
                )
                ?? throw new UntraceableException($"it calls {method.Name} on an array through an interface");

        // The type may implement only a variant, such as IEnumerable<string> for IEnumerable<object>.
        Type[] contracts = type.GetInterfaces();
        if (Array.IndexOf(contracts, contract) < 0)
            contract = Array.Find(contracts, other => other.IsGenericType && contract.IsAssignableFrom(other))!;
        InterfaceMapping map = type.GetInterfaceMap(contract);
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, method.HasSameMetadataDefinitionAs)];
    }

    /// <summary>The runtime gives arrays their generic interfaces without IL, so this code is traced instead.</summary>
    private static class ArrayMethods<T>
    {
        public static int GetCount(T[] array) => array.Length;

        public static T GetItem(T[] array, int index) => array[index];

        public static void SetItem(T[] array, int index, T item) => array[index] = item;

        public static void CopyTo(T[] array, T[] target, int start) =>
            Array.Copy(array, 0, target, start, array.Length);

        public static int IndexOf(T[] array, T item) => Array.IndexOf(array, item);

        public static bool Contains(T[] array, T item) => IndexOf(array, item) >= 0;

        public static IEnumerator<T> GetEnumerator(T[] array)
        {
            foreach (T item in array)
                yield return item;
        }
    }
}
