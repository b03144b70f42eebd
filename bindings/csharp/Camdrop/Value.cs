using System;
using System.Collections;
using System.Collections.Generic;

namespace Camdrop
{
    public enum ValueKind { Null, Boolean, Integer, Text, List, Object, Real }

    /// <summary>
    /// A result, with the keys that camdrop.h lists: status["addresses"][0]["port"].Integer.
    /// It is a managed copy, so it needs no disposing.
    /// </summary>
    public sealed class Value : IEnumerable<Value>
    {
        public readonly ValueKind Kind;
        /// <summary>Any kind as Pairs would take it back: null is empty, and a list or an object is JSON.</summary>
        public readonly string Text;
        readonly long integer;
        readonly double real;
        readonly List<string> keys = new List<string>();
        readonly List<Value> children = new List<Value>();

        internal Value(IntPtr root, string path)
        {
            byte[] key = Interop.Utf8(path);
            int kind;
            Interop.Check(Native.camdrop_value_type(root, key, out kind));
            Kind = (ValueKind)kind;
            Text = Interop.Read(delegate(byte[] buffer, uint capacity, out uint length)
            {
                return Native.camdrop_value_text(root, key, buffer, capacity, out length);
            });
            if (IsNumber) Interop.Check(Native.camdrop_value_integer(root, key, out integer));
            if (Kind == ValueKind.Real) Interop.Check(Native.camdrop_value_real(root, key, out real));
            if (Kind != ValueKind.List && Kind != ValueKind.Object) return;

            uint count;
            Interop.Check(Native.camdrop_value_count(root, key, out count));
            for (uint index = 0; index < count; index++)
            {
                string step = Kind == ValueKind.List ? index.ToString() : KeyAt(root, key, index);
                if (Kind == ValueKind.Object) keys.Add(step);
                children.Add(new Value(root, path == "" ? step : path + "." + step));
            }
        }

        static string KeyAt(IntPtr root, byte[] key, uint index)
        {
            return Interop.Read(delegate(byte[] buffer, uint capacity, out uint length)
            {
                return Native.camdrop_value_key(root, key, index, buffer, capacity, out length);
            });
        }

        bool IsNumber { get { return Kind == ValueKind.Integer || Kind == ValueKind.Boolean; } }

        public bool IsNull { get { return Kind == ValueKind.Null; } }
        public bool Boolean { get { return Integer != 0; } }
        public long Integer
        {
            get
            {
                if (!IsNumber) throw new InvalidOperationException("the value is " + Kind + ", not an integer");
                return integer;
            }
        }

        public double Real { get { return Kind == ValueKind.Real ? real : Integer; } }

        /// <summary>
        /// As a class of Camdrop.Model, or an array of one: server.Status().As&lt;Status&gt;(),
        /// folder.Users().As&lt;User[]&gt;().
        /// </summary>
        public T As<T>() { return (T)Model.Result.Convert(this, typeof(T)); }

        /// <summary>The number of a list's items, or of an object's members.</summary>
        public int Count { get { return children.Count; } }
        public IList<string> Keys { get { return keys.AsReadOnly(); } }
        public Value this[int index] { get { return children[index]; } }
        public Value this[string key]
        {
            get
            {
                if (!keys.Contains(key)) throw new KeyNotFoundException(key + " is not a key of this value");
                return children[keys.IndexOf(key)];
            }
        }

        public IEnumerator<Value> GetEnumerator() { return children.GetEnumerator(); }
        IEnumerator IEnumerable.GetEnumerator() { return GetEnumerator(); }
        public override string ToString() { return Text; }
    }
}
