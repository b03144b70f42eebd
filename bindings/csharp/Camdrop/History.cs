using System;
using System.Collections;
using System.Collections.Generic;

namespace Camdrop
{
    /// <summary>The journal's records, oldest first, read once and as they are asked for.</summary>
    public sealed class History : IEnumerable<Value>, IDisposable
    {
        readonly HistoryHandle handle;

        internal History(HistoryHandle handle) { this.handle = handle; }

        public void Dispose() { handle.Dispose(); }

        /// <summary>How many lines so far were torn, or written by a later release.</summary>
        public long Skipped
        {
            get
            {
                ulong count;
                Interop.Check(Native.camdrop_history_skipped(handle, out count));
                return (long)count;
            }
        }

        Value Next()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_history_next(handle, out value), value);
        }

        public IEnumerator<Value> GetEnumerator()
        {
            for (Value record = Next(); record != null; record = Next()) yield return record;
        }

        IEnumerator IEnumerable.GetEnumerator() { return GetEnumerator(); }
    }
}
