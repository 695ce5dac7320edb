// Named values as captured variables.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Relinq
{
    static class NamedValues
    {
        public const string Context = "ctx";

        public static Dictionary<string, Expression> Capture(object values, Model model)
        {
            var captured = new Dictionary<string, Expression>();
            if (IsJsonElement(values))
            {
                var json = JsonOf(values);
                var members = json as JsonObject ?? (json == null ? new JsonObject() : null);
                foreach (var member in members ?? throw Faults.InvalidRequest("the named values must be a JSON object"))
                    captured[member.Key] = member.Key != Context
                        ? new UntypedValue(member.Value)
                        : throw Faults.InvalidRequest("`ctx` cannot be the name of a value");
            }
            else if (values is IEnumerable<KeyValuePair<string, object>> pairs)
            {
                foreach (var pair in pairs)
                    captured[pair.Key] = pair.Value == null || pair.Value is string text && JsonWriter.IndexOfUnpairedSurrogate(text) < 0
                        ? new UntypedValue(pair.Value)
                        : Variable(pair.Value, pair.Value.GetType(), model);
            }
            else if (values is IEnumerable)
            {
                throw new ArgumentException("Give an object, or a Dictionary<string, object>.", nameof(values));
            }
            else if (values != null)
            {
                var properties = values.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance);
                foreach (var property in properties.Where(it => it.CanRead && it.GetIndexParameters().Length == 0))
                    captured[property.Name] = Variable(property.GetValue(values), property.PropertyType, model);
            }
            if (captured.TryGetValue(Context, out var context) && !model.Context.IsAssignableFrom(context.Type))
                throw new ArgumentException($"`ctx` must be a {model.Context}.", nameof(values));
            return captured;
        }

        /// <summary>It is known by name, since netstandard2.0 does not have it.</summary>
        static bool IsJsonElement(object value) => value?.GetType().FullName == "System.Text.Json.JsonElement";

        static object JsonOf(object element)
        {
            var type = element.GetType();
            // A property that a request left out is the default element, which has no text.
            if (Collections.Property(element, type, "ValueKind").ToString() == "Undefined") return null;
            try
            {
                return JsonParser.Parse((string)type.GetMethod("GetRawText").Invoke(element, null));
            }
            catch (FormatException cause)
            {
                throw Faults.InvalidRequest("a named value cannot be read: " + cause.Message);
            }
        }

        /// <summary>A field of a constant, which is how the C# compiler captures a variable.</summary>
        public static Expression Variable(object value, Type type, Model model)
        {
            if (IsJsonElement(value)) return new UntypedValue(JsonOf(value));
            var seen = model.ViewOf(type);
            if (seen == typeof(object) && type != seen) throw Faults.NotInModel(type);
            var box = (IStrongBox)Activator.CreateInstance(typeof(StrongBox<>).MakeGenericType(seen));
            box.Value = value;
            return Expression.Field(Expression.Constant(box), nameof(box.Value));
        }
    }
}
