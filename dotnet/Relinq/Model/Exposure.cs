// The rules for what queries may see. Everything that keeps the application safe from them starts here.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace Relinq
{
    sealed class Exposure
    {
        static readonly string[] FrameworkNames = { "System", "Microsoft", "Mono", "mscorlib", "netstandard", "EntityFramework" };

        readonly HashSet<Assembly> own;
        readonly Func<MemberInfo, bool> expose;
        readonly Func<MemberInfo, bool> hide;
        readonly bool hidesIgnored;

        public Exposure(Type context, CompilerOptions options)
        {
            expose = options.Expose ?? (_ => false);
            hide = options.Hide ?? (_ => false);
            hidesIgnored = options.HideIgnoredMembers;
            var elements = context.GetMembers().Where(member => !(member is MethodBase))
                .Where(member => member.DeclaringType.Assembly == context.Assembly)
                .Select(member => member.ValueType()?.AsInterface(typeof(IEnumerable<>))).Where(sequence => sequence != null)
                .Select(sequence => sequence.GetGenericArguments()[0]);
            var assemblies = elements.Concat(new[] { context }).Concat(options.Types).Select(type => type.Assembly);
            own = new HashSet<Assembly>(assemblies.Where(assembly => !IsFramework(assembly)).Concat(options.Assemblies));
        }

        /// <summary>Every type of the application, in the model or not.</summary>
        public IEnumerable<Type> OwnTypes => own.SelectMany(LoadableTypes);

        /// <summary>Whether a type definition is the application's, is not hidden, and can be declared.</summary>
        public bool Admits(Type definition) =>
            own.Contains(definition.Assembly) && !definition.HasElementType && !definition.IsGenericParameter
            && CSharpSyntax.IsIdentifier(definition.Name.Split('`')[0]) && !CoreLibrary.Contains(definition)
            && definition.DeclaringType?.IsGenericType != true && definition.Attribute("IsByRefLikeAttribute") == null
            && !Hides(definition);

        /// <summary>Whether a public member of an admitted type may be used, provided that its types may.</summary>
        public bool Admits(MemberInfo member)
        {
            if (Hides(member) || IsOverride(member)) return false;
            if (member is ConstructorInfo) return !member.IsStatic() && !member.DeclaringType.IsAbstract && IsOptedIn(member);
            if (member is Type || member is EventInfo || !CSharpSyntax.IsIdentifier(member.Name)) return false;
            if (member is MethodInfo method)
            {
                // A method without a result is there for its effect.
                if (method.ReturnType == typeof(void)) return false;
                return method.IsSpecialName ? CSharpSyntax.IsOperator(method) : IsOptedIn(method);
            }
            if (member is FieldInfo field ? field.IsSpecialName : member.Code() == null) return false;
            var isState = member.IsStatic() && !CSharpSyntax.IsConstant(member);
            // To invoke a delegate is to call a method.
            return IsOptedIn(member) || !isState && !member.ValueType().Parts().Any(Reflection.IsDelegate);
        }

        /// <summary>
        /// Whether an initialiser may set a member. Only a new object has one, and a setter with code is a method.
        /// </summary>
        public bool AdmitsSetting(MemberInfo member)
        {
            if (member.IsStatic() || member.Parameters().Length > 0) return false;
            if (member is FieldInfo field) return !field.IsInitOnly;
            var setter = (member as PropertyInfo)?.GetSetMethod();
            return setter != null && (setter.Attribute("CompilerGeneratedAttribute") != null || IsOptedIn(member));
        }

        public bool Hides(MemberInfo member) =>
            hide(member) || member.IsDefined(typeof(RelinqHideAttribute), true)
                || !(member is Type) && JsonContract.HasJsonIgnore(member) || hidesIgnored && JsonContract.IsIgnored(member);

        bool IsOptedIn(MemberInfo member) =>
            expose(member)
                || new[] { member, member.DeclaringType }.Any(it => it.IsDefined(typeof(RelinqExposeAttribute), false));

        /// <summary>
        /// An override is reached through the member that it overrides, and so not at all if that is a framework's.
        /// </summary>
        static bool IsOverride(MemberInfo member) =>
            member.Code() is MethodInfo method && method.GetBaseDefinition().DeclaringType != method.DeclaringType;

        static IEnumerable<Type> LoadableTypes(Assembly assembly)
        {
            try
            {
                return assembly.GetTypes();
            }
            catch (ReflectionTypeLoadException partial)
            {
                return partial.Types.Where(type => type != null);
            }
        }

        static bool IsFramework(Assembly assembly) => FrameworkNames.Contains(assembly.GetName().Name.Split('.')[0]);
    }
}
