// Prints the library's public types and members, for `cargo xtask compat` to compare with the last release's.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace Relinq.Tests
{
    static class Surface
    {
        const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

        public static int Print()
        {
            var lines = typeof(CompilerOptions).Assembly.GetExportedTypes()
                .SelectMany(type => Facts(type).Select(fact => $"{Name(type)}: {fact}"));
            foreach (var line in lines.OrderBy(it => it, StringComparer.Ordinal)) Console.WriteLine(line);
            return 0;
        }

        static IEnumerable<string> Facts(Type type)
        {
            yield return $"{(type.IsSealed ? "sealed" : "open")}, derives from {Name(type.BaseType ?? typeof(object))}";
            foreach (var contract in type.GetInterfaces().Except(type.BaseType?.GetInterfaces() ?? Type.EmptyTypes))
                yield return "implements " + Name(contract);
            foreach (var field in type.GetFields(Declared).Where(it => !it.IsSpecialName))
                yield return $"{Name(field.FieldType)} {field.Name}{(field.IsLiteral ? " = " + field.GetRawConstantValue() : "")}";
            foreach (var constructor in type.GetConstructors()) yield return "new" + Parameters(constructor);
            // Properties are listed by their accessors.
            foreach (var method in type.GetMethods(Declared))
                yield return $"{(method.IsStatic ? "static " : "")}{Name(method.ReturnType)} "
                    + method.Name + Arguments(method.GetGenericArguments()) + Parameters(method);
        }

        static string Parameters(MethodBase method) => "(" + string.Join(", ", method.GetParameters().Select(parameter =>
            $"{(parameter.IsOut ? "out " : "")}{Name(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? " = ..." : "")}")) + ")";

        static string Name(Type type) =>
            type.IsGenericParameter ? type.Name : $"{type.Namespace}.{type.Name.Split('`')[0]}{Arguments(type.GetGenericArguments())}";

        static string Arguments(Type[] types) => types.Length == 0 ? "" : $"<{string.Join(", ", types.Select(Name))}>";
    }
}
