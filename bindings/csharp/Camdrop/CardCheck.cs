using System;
using Camdrop.Model;

namespace Camdrop
{
    /// <summary>A card check that runs on a thread of its own. Disposing it cancels it.</summary>
    public sealed class CardCheck : IDisposable
    {
        readonly CardCheckHandle handle;

        internal CardCheck(CardCheckHandle handle) { this.handle = handle; }

        public void Dispose() { handle.Dispose(); }

        /// <summary>The verdict, or null while the check runs. Timeout.Infinite is allowed.</summary>
        public CardVerdict Wait(int timeoutMs)
        {
            IntPtr value = IntPtr.Zero;
            int result = Interop.Wait(timeoutMs, delegate(int sliceMs)
            {
                return Native.camdrop_card_check_wait(handle, sliceMs, out value);
            });
            Value verdict = Interop.Take(result, value);
            return verdict == null ? null : verdict.As<CardVerdict>();
        }

        public CardProgress Progress()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_card_check_progress(handle, out value), value).As<CardProgress>();
        }

        /// <summary>A wait then throws ErrorKind.Cancelled. What has been imported stays.</summary>
        public void Cancel()
        {
            Interop.Check(Native.camdrop_card_check_cancel(handle));
        }
    }
}
