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
            if (values is IEnumerable<KeyValuePair<string, object>> pairs)
            {
                foreach (var pair in pairs)
                    captured[pair.Key] = Variable(pair.Value, pair.Value?.GetType() ?? typeof(object), model);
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

        /// <summary>A field of a constant, which is how the C# compiler captures a variable.</summary>
        static Expression Variable(object value, Type type, Model model)
        {
            var seen = model.ViewOf(type);
            if (seen == typeof(object) && type != seen) throw Faults.NotInModel(type);
            var box = (IStrongBox)Activator.CreateInstance(typeof(StrongBox<>).MakeGenericType(seen));
            box.Value = value;
            return Expression.Field(Expression.Constant(box), nameof(box.Value));
        }
    }
}
