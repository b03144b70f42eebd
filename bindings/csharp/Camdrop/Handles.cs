using System;
using System.Runtime.InteropServices;

namespace Camdrop
{
    /// <summary>The runtime frees a SafeHandle only once no call uses it, which is what camdrop asks for.</summary>
    internal abstract class Handle : SafeHandle
    {
        protected Handle() : base(IntPtr.Zero, true) { }
        public override bool IsInvalid { get { return handle == IntPtr.Zero; } }
    }

    internal sealed class CardCheckHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_card_check_free(handle) == 0; }
    }

    internal sealed class FolderHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_folder_free(handle) == 0; }
    }

    internal sealed class HistoryHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_history_free(handle) == 0; }
    }

    internal sealed class ServerHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_server_free(handle) == 0; }
    }

    internal sealed class SubscriptionHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_subscription_free(handle) == 0; }
    }

    internal sealed class GalleryHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_gallery_free(handle) == 0; }
    }

    internal sealed class PictureHandle : Handle
    {
        protected override bool ReleaseHandle() { return Native.camdrop_picture_free(handle) == 0; }
    }
}
