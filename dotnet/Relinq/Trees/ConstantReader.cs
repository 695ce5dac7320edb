// From the JSON of a constant to its value.

using System;
using System.Collections.Generic;
using System.Linq;

namespace Relinq
{
    sealed class ConstantReader
    {
        readonly Model model;
        readonly TableReader tables;

        public ConstantReader(Model model, TableReader tables)
        {
            this.model = model;
            this.tables = tables;
        }

        public object Read(object json, Type type)
        {
            if (json == null) return null;
            type = type.Unlifted();
            var members = json as JsonObject;
            if (members?.Has("$type") == true) return Read(members["$value"], tables.Type(members.Integer("$type")));
            if (Scalars.IsScalar(type)) return Scalar(json, type);
            if (members != null) return Instances.Create(model, type, members, Read, AnonymousTypes.TreeName);

            var entry = Collections.EntryOf(type);
            if (entry == null) return Collections.Sequence(type, (List<object>)json, Read);
            return Collections.Dictionary(type, ((List<object>)json).Cast<JsonObject>()
                .Select(pair => new KeyValuePair<object, object>(Read(pair["Key"], entry[0]), Read(pair["Value"], entry[1]))));
        }

        static object Scalar(object json, Type type)
        {
            if (type == typeof(char)) return (char)JsonObject.ToInteger(json);
            if (json is List<object> units) return new string(units.Select(unit => (char)JsonObject.ToInteger(unit)).ToArray());
            if (type == typeof(TimeSpan)) return new TimeSpan(Ticks(json));
            if (Scalars.IsTimeOnly(type)) return Activator.CreateInstance(type, Ticks(json));
            if (Scalars.IsDateOnly(type)) return Scalars.DateOnly(type, JsonObject.ToInteger(json));
            if (!(json is JsonObject time)) return Scalars.Parse(json.ToString(), type);
            if (type == typeof(DateTime))
                return new DateTime(Ticks(time["ticks"]), (DateTimeKind)Scalars.Parse(time.Text("kind"), typeof(DateTimeKind)));
            return new DateTimeOffset(Ticks(time["utcTicks"]), TimeSpan.Zero)
                .ToOffset(TimeSpan.FromMinutes(time.Integer("offsetMinutes")));
        }

        static long Ticks(object json) => (long)Scalars.Parse(json.ToString(), typeof(long));
    }
}
