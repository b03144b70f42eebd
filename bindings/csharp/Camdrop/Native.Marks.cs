using System;
using System.Runtime.InteropServices;

namespace Camdrop
{
    // The calls for shots and marks, which came with CAMDROP_ABI_VERSION 3.
    internal static partial class Native
    {
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_all_shots(GalleryHandle gallery, IntPtr[] filter,
            out HistoryHandle shots);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_find(GalleryHandle gallery, byte[] idOrName, out IntPtr shot);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_mark(GalleryHandle gallery, byte[] ids, IntPtr[] marks,
            out IntPtr shots);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_undo(GalleryHandle gallery, out IntPtr shots);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_redo(GalleryHandle gallery, out IntPtr shots);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_mark_history(GalleryHandle gallery, byte[] id, out IntPtr changes);
    }
}
