// A result as JSON. It shows only what the model does, and stops at its limits.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using System.Text;

namespace Relinq
{
    sealed class ResultWriter
    {
        public const string TypeKey = "$type";
        const int MaxDepth = 200;

        readonly Model model;
        readonly int maxRows;
        readonly int maxLength;
        readonly Action step;
        readonly StringBuilder json = new StringBuilder();
        /// <summary>The objects and sequences that the one being written is in.</summary>
        readonly List<object> path = new List<object>();
        readonly Dictionary<Type, Action<object, Type>> writers = new Dictionary<Type, Action<object, Type>>();
        readonly Dictionary<Type, KeyValuePair<string, MemberInfo>[]> shown =
            new Dictionary<Type, KeyValuePair<string, MemberInfo>[]>();

        public ResultWriter(Model model, int maxRows, int maxLength, Action step)
        {
            this.model = model;
            this.maxRows = maxRows;
            this.maxLength = maxLength;
            this.step = step;
        }

        /// <summary>Whether the result is spelled as a web API would show it to JavaScript, which is what <c>ecma</c> gives.</summary>
        public bool IsForClients { get; set; }

        public string Write(object result, Type declared)
        {
            Value(result, declared);
            return json.ToString();
        }

        void Value(object value, Type declared)
        {
            Reserve((value as string)?.Length ?? 0);
            if (value == null || Scalars.IsScalar(value.GetType()))
                JsonWriter.Append(json, value == null ? null : Scalar(value));
            else Composite(value, declared);
            Reserve(0);
        }

        object Scalar(object value)
        {
            if (IsForClients && (value is double || value is float))
            {
                var real = Convert.ToDouble(value);
                if (double.IsNaN(real) || double.IsInfinity(real)) return null;
                if (real == 0) return 0;
            }
            var json = Scalars.ToJson(value);
            var named = IsForClients && value is Enum && json is string name ? value.GetType().GetField(name) : null;
            return (named == null ? null : JsonContract.ChosenName(named)) ?? json;
        }

        void Reserve(long length)
        {
            step();
            if (json.Length + length > maxLength)
                throw Faults.Limit("max-result-length", $"the result is longer than {maxLength} characters", "maxResultLength");
        }

        void Composite(object value, Type declared)
        {
            if (path.Count == MaxDepth) throw Faults.InvalidResult($"the result nests more than {MaxDepth} levels deep");
            if (path.Exists(outer => ReferenceEquals(outer, value)))
                throw Faults.InvalidResult(
                    $"a `{declared.Name}` in the result contains itself; select the members that you need");
            var type = value.GetType();
            if (!writers.TryGetValue(type, out var write)) writers[type] = write = WriterOf(type);
            path.Add(value);
            write(value, declared);
            path.RemoveAt(path.Count - 1);
        }

        Action<object, Type> WriterOf(Type type)
        {
            var view = model.ViewOf(type);
            var isOpaque = !model.Declares(view) && Collections.ElementOf(view) == null && !view.IsAnonymous()
                && model.DataOf(view).Length == 0;
            if (view.IsDelegate() || model.IsHidden(type.Definition()) || isOpaque && !typeof(IEnumerable).IsAssignableFrom(type))
                return (value, declared) => AsDeclared(value, declared);

            var group = type.AsInterface(typeof(IGrouping<,>));
            if (group != null) return (value, _) => Group(value, group);
            var entry = Collections.EntryOf(type);
            if (entry != null && Scalars.IsScalar(entry[0])) return (value, _) => Dictionary((IEnumerable)value, entry);
            var element = Collections.ElementOf(type);
            if (element != null) return (value, _) => Sequence(Collections.Rows((IEnumerable)value), element);
            return (value, declared) => Members(value, view, declared);
        }

        /// <summary>An object of a class that the model lacks may still be held as an interface that it has.</summary>
        void AsDeclared(object value, Type declared)
        {
            if (!declared.IsInterface || !model.Declares(declared))
                throw Faults.InvalidResult("the result holds something that is not data of the model");
            Members(value, declared, declared);
        }

        void Members(object value, Type type, Type declared)
        {
            var start = json.Append('{').Length;
            if (!IsForClients && type != declared.Unlifted() && model.Declares(type))
                JsonWriter.Append(JsonWriter.AppendKey(json, TypeKey), type.Name);
            if (!shown.TryGetValue(type, out var members)) shown[type] = members = ShownIn(type);
            foreach (var member in members)
            {
                JsonWriter.AppendKey(JsonWriter.Separate(json, start), member.Key);
                Value(member.Value.ValueIn(value), member.Value.ValueType());
            }
            json.Append('}');
        }

        KeyValuePair<string, MemberInfo>[] ShownIn(Type type) => model.DataOf(type)
            .Where(member => !JsonContract.IsIgnored(member))
            .Select(member => new KeyValuePair<string, MemberInfo>(
                IsForClients ? JsonContract.ClientName(member) : AnonymousTypes.TreeName(member.Name), member))
            .ToArray();

        void Group(object group, Type type)
        {
            json.Append(IsForClients ? "{\"key\":" : "{\"Key\":");
            Value(Collections.Property(group, type, "Key"), type.GetGenericArguments()[0]);
            json.Append(IsForClients ? ",\"elements\":" : ",\"Elements\":");
            Sequence(((IEnumerable)group).Cast<object>(), type.GetGenericArguments()[1]);
            json.Append('}');
        }

        void Dictionary(IEnumerable dictionary, Type[] entry)
        {
            var (start, pair) = (json.Append('{').Length, typeof(KeyValuePair<,>).MakeGenericType(entry));
            foreach (var item in Counted(dictionary.Cast<object>()))
            {
                var key = KeyText(Collections.Property(item, pair, "Key"));
                Reserve(key.Length);
                JsonWriter.AppendKey(JsonWriter.Separate(json, start), key);
                Value(Collections.Property(item, pair, "Value"), entry[1]);
            }
            json.Append('}');
        }

        string KeyText(object key) =>
            IsForClients && key is bool truth ? JsonWriter.Write(truth) : (key is Enum ? Scalar(key) : Scalars.ToJson(key)).ToString();

        void Sequence(IEnumerable<object> elements, Type element)
        {
            var start = json.Append('[').Length;
            foreach (var item in Counted(elements))
            {
                JsonWriter.Separate(json, start);
                if (item is Collections.Row row) Sequence(row.Cells, element);
                else Value(item, element);
            }
            json.Append(']');
            Reserve(0);
        }

        IEnumerable<object> Counted(IEnumerable<object> rows) => rows.Select((row, index) =>
            index < maxRows ? row : throw Faults.Limit("max-rows", $"the result has more than {maxRows} rows", "maxRows"));
    }
}
