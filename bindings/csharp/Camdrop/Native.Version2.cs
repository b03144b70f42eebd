using System;
using System.Runtime.InteropServices;

namespace Camdrop
{
    // The calls that came with CAMDROP_ABI_VERSION 2.
    internal static partial class Native
    {
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_value_real(IntPtr value, byte[] key, out double real);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_settings_defaults(out IntPtr settings);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_server_subscribe_all(ServerHandle server,
            out SubscriptionHandle subscription);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_history_open_after(FolderHandle folder, ulong id, out HistoryHandle history);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_history_page(FolderHandle folder, IntPtr[] filter, ulong before, uint count,
            out IntPtr records);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_history_cameras(FolderHandle folder, IntPtr[] filter, out IntPtr cameras);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_history_csv(FolderHandle folder, IntPtr[] filter, out IntPtr csv);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_folder_check_card(FolderHandle folder, byte[] card, IntPtr[] options,
            out CardCheckHandle cardCheck);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_server_check_card(ServerHandle server, byte[] card, IntPtr[] options,
            out CardCheckHandle cardCheck);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_card_check_progress(CardCheckHandle cardCheck, out IntPtr progress);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_card_check_wait(CardCheckHandle cardCheck, int timeoutMs,
            out IntPtr verdict);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_card_check_cancel(CardCheckHandle cardCheck);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_card_check_free(IntPtr cardCheck);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_job_list(FolderHandle folder, out IntPtr jobs);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_job_current(FolderHandle folder, out IntPtr job);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_job_start(FolderHandle folder, byte[] name, out IntPtr job);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_job_end(FolderHandle folder, out IntPtr job);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_list(FolderHandle folder, out IntPtr destinations);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_get(FolderHandle folder, byte[] name, out IntPtr destination);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_add(FolderHandle folder, byte[] name, IntPtr[] changes);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_edit(FolderHandle folder, byte[] name, IntPtr[] changes);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_remove(FolderHandle folder, byte[] name);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_pause(FolderHandle folder, byte[] name);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_resume(FolderHandle folder, byte[] name);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_retry(FolderHandle folder, byte[] name);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_test(FolderHandle folder, byte[] name, out IntPtr proof);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_destination_fill(FolderHandle folder, byte[] name, IntPtr[] filter,
            int again, out IntPtr report);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_folder_outbox(FolderHandle folder, out IntPtr outbox);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_server_outbox(ServerHandle server, out IntPtr outbox);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_outbox_owed(FolderHandle folder, byte[] destination, uint limit,
            out IntPtr files);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_outbox_dismiss(FolderHandle folder, byte[] destination, byte[] id,
            out IntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_outbox_deliver(FolderHandle folder);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_set_aside_list(FolderHandle folder, out IntPtr files);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_set_aside_restore(FolderHandle folder, byte[] id, out IntPtr path);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_open(FolderHandle folder, out GalleryHandle gallery);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_server_gallery(ServerHandle server, out GalleryHandle gallery);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_for_link(GalleryHandle gallery, byte[] token,
            out GalleryHandle restricted);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_free(IntPtr gallery);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_shots(GalleryHandle gallery, IntPtr[] filter, uint skip, uint count,
            out IntPtr page);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_position(GalleryHandle gallery, IntPtr[] filter, byte[] shot,
            out IntPtr position);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_cameras(GalleryHandle gallery, IntPtr[] filter, out IntPtr cameras);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_shot(GalleryHandle gallery, byte[] id, out IntPtr shot);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_shot_of(GalleryHandle gallery, ulong record, out IntPtr shot);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_file(GalleryHandle gallery, ulong record, out IntPtr file);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_rate(GalleryHandle gallery, byte[] id, int rating, out IntPtr shot);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_send(GalleryHandle gallery, byte[] id, byte[] destination);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_write_sidecars(GalleryHandle gallery, IntPtr[] filter,
            out IntPtr report);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_picture(GalleryHandle gallery, ulong record, int size,
            out PictureHandle picture);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_prepare(GalleryHandle gallery, ulong record);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_gallery_exposure(GalleryHandle gallery, ulong record, out IntPtr exposure);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_photo_picture(byte[] path, int size, out PictureHandle picture);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_photo_exposure(byte[] path, out IntPtr exposure);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_picture_describe(PictureHandle picture, out IntPtr facts);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_picture_jpeg(PictureHandle picture, byte[] buffer, uint capacity,
            out uint length);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_picture_free(IntPtr picture);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_library_vocabulary(out IntPtr vocabulary);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_preset_list(out IntPtr presets);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_link_list(FolderHandle folder, out IntPtr links);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_link_add(FolderHandle folder, byte[] name, IntPtr[] options,
            out IntPtr link);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_link_remove(FolderHandle folder, byte[] name);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_console_share(ServerHandle server, byte[] address, out IntPtr bound);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_console_share_url(ServerHandle server, byte[] token, out IntPtr url);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_console_stop_sharing(ServerHandle server);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_maker_list(out IntPtr makers);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_folder_guide(FolderHandle folder, byte[] maker, IntPtr[] options,
            out IntPtr guide);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_server_guide(ServerHandle server, byte[] maker, IntPtr[] options,
            out IntPtr guide);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_place_list(out IntPtr places);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_subfolder_list(byte[] path, out IntPtr subfolders);
        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int camdrop_subfolder_make(byte[] parent, byte[] name, out IntPtr subfolders);
    }
}
