using System;
using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;

namespace Camdrop.Model
{
    /// <summary>A typed result. Each field holds the key of its name: IsStored is is_stored.</summary>
    public abstract class Result
    {
        Value value;

        /// <summary>All of it, with the keys of later releases too.</summary>
        public Value Raw { get { return value; } }

        public override string ToString() { return value.Text; }

        internal static object Convert(Value value, Type type)
        {
            if (type == typeof(Value)) return value;
            Type optional = Nullable.GetUnderlyingType(type);
            if (value.IsNull && (optional != null || !type.IsValueType)) return null;
            type = optional ?? type;
            if (type == typeof(string)) return value.Text;
            if (type == typeof(bool)) return value.Boolean;
            if (type == typeof(long)) return value.Integer;
            if (type == typeof(int)) return checked((int)value.Integer);
            if (type == typeof(double)) return value.Real;
            if (type == typeof(DateTime)) return DateTime.Parse(value.Text, CultureInfo.InvariantCulture);
            return type.IsArray ? (object)ToArray(value, type.GetElementType()) : ToResult(value, type);
        }

        static Array ToArray(Value list, Type itemType)
        {
            if (list.Kind != ValueKind.List)
                throw new InvalidCastException("the value is " + list.Kind + ", not a list");
            Array items = Array.CreateInstance(itemType, list.Count);
            for (int index = 0; index < list.Count; index++) items.SetValue(Convert(list[index], itemType), index);
            return items;
        }

        static Result ToResult(Value members, Type type)
        {
            Result result = (Result)Activator.CreateInstance(type);
            result.value = members;
            foreach (FieldInfo field in type.GetFields(BindingFlags.Public | BindingFlags.Instance))
            {
                string key = Regex.Replace(field.Name, "(?<=.)[A-Z]", "_$0").ToLowerInvariant();
                field.SetValue(result, Convert(members[key], field.FieldType));
            }
            return result;
        }
    }
}
