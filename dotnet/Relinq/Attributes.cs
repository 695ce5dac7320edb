// The attributes that decide what queries see.

using System;

namespace Relinq
{
    /// <summary>
    /// Lets queries use a public method, constructor, static member or delegate-valued member.
    /// On a type, it does so for all that the type declares.
    /// </summary>
    [AttributeUsage(
        AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface | AttributeTargets.Method
        | AttributeTargets.Constructor | AttributeTargets.Property | AttributeTargets.Field,
        Inherited = false)]
    public sealed class RelinqExposeAttribute : Attribute { }

    /// <summary>Hides a member or a type from queries and from their results, whatever else exposes it.</summary>
    [AttributeUsage(
        AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface | AttributeTargets.Enum
        | AttributeTargets.Delegate | AttributeTargets.Method | AttributeTargets.Constructor
        | AttributeTargets.Property | AttributeTargets.Field)]
    public sealed class RelinqHideAttribute : Attribute { }
}
