#define TRACE
using System;
using System.Collections.Generic;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Camdrop
{
    /// <summary>The CAMDROP_ERROR_* results.</summary>
    public enum ErrorKind
    {
        Invalid = -1,
        NotFound = -2,
        AlreadyExists = -3,
        Io = -4,
        AddressInUse = -5,
        Unsupported = -6,
        Argument = -7,
        Buffer = -8,
        InCallback = -9,
        Internal = -10,
        Forked = -11,
        Forbidden = -12,
        Cancelled = -13
    }

    /// <summary>Its message names the cause and, where there is one, the fix.</summary>
    public sealed class CamdropException : Exception
    {
        public readonly ErrorKind Kind;
        /// <summary>The key at fault; often empty.</summary>
        public readonly string Field;

        internal CamdropException(ErrorKind kind, string message, string field) : base(message)
        {
            Kind = kind;
            Field = field;
        }
    }

    /// <summary>Keys and their values, for changes, options and filters. Calls to Set can be chained.</summary>
    public sealed class Pairs
    {
        internal readonly List<string> Texts = new List<string>();

        /// <summary>A null value puts a setting back to its default.</summary>
        public Pairs Set(string key, string value)
        {
            if (key == null) throw new ArgumentNullException("key");
            Texts.Add(key);
            Texts.Add(value);
            return this;
        }

        public Pairs Set(string key, bool value) { return Set(key, value ? "true" : "false"); }

        public Pairs Set(string key, long value) { return Set(key, value.ToString(CultureInfo.InvariantCulture)); }
    }

    /// <summary>Pairs as C takes them, for as long as one call lasts.</summary>
    internal sealed class NativePairs : IDisposable
    {
        readonly List<GCHandle> pins = new List<GCHandle>();
        internal readonly IntPtr[] Pointers;

        internal NativePairs(Pairs pairs)
        {
            if (pairs == null) return;
            List<byte[]> texts = pairs.Texts.ConvertAll<byte[]>(Interop.Utf8);
            Pointers = new IntPtr[texts.Count + 1];
            for (int index = 0; index < texts.Count; index++)
            {
                if (texts[index] == null) continue;
                GCHandle pin = GCHandle.Alloc(texts[index], GCHandleType.Pinned);
                pins.Add(pin);
                Pointers[index] = pin.AddrOfPinnedObject();
            }
        }

        public void Dispose()
        {
            foreach (GCHandle pin in pins) pin.Free();
        }
    }

    internal static class Interop
    {
        internal const int Timeout = 1, End = 2;
        // Mono cannot end a background thread, and so the process, while that is in a native call.
        const int LongestCallMs = 200;

        internal delegate int WaitCall(int timeoutMs);

        /// <summary>Makes a long wait out of short ones, and gives the last one's result.</summary>
        internal static int Wait(int timeoutMs, WaitCall call)
        {
            for (int left = timeoutMs; ; )
            {
                bool isLast = left != System.Threading.Timeout.Infinite && left <= LongestCallMs;
                int result = call(isLast ? left : LongestCallMs);
                if (isLast || result != Timeout) return result;
                if (left > 0) left -= LongestCallMs;
            }
        }

        /// <summary>For an exception of the host's on a thread of ours, where it would end the process.</summary>
        internal static void Report(Exception error)
        {
            string text = "camdrop: a handler threw " + error;
            System.Diagnostics.Trace.WriteLine(text);
            Console.Error.WriteLine(text);
        }

        internal delegate int TextCall(byte[] buffer, uint capacity, out uint length);

        internal static byte[] Utf8(string text)
        {
            if (text == null) return null;
            if (text.IndexOf('\0') >= 0) throw new ArgumentException("a text cannot hold a zero");
            return Encoding.UTF8.GetBytes(text + "\0");
        }

        internal static string Read(TextCall call)
        {
            uint length;
            int result = call(null, 0, out length);
            if (result != (int)ErrorKind.Buffer) Check(result);
            byte[] buffer = new byte[length + 1];
            Check(call(buffer, length + 1, out length));
            return Encoding.UTF8.GetString(buffer, 0, (int)length);
        }

        internal static int Check(int result)
        {
            if (result >= 0) return result;
            string message = Read(Native.camdrop_error_message);
            throw new CamdropException((ErrorKind)result, message, Read(Native.camdrop_error_field));
        }

        /// <summary>Copies and frees the value that a call gave; null if it gave none.</summary>
        internal static Value Take(int result, IntPtr value)
        {
            if (Check(result) != 0) return null;
            try { return new Value(value, ""); }
            finally { Native.camdrop_value_free(value); }
        }
    }
}
