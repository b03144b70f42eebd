using System;
using System.Collections.Generic;
using Camdrop.Model;

namespace Camdrop
{
    /// <summary>Shots, their pictures and their ratings. It may outlive its server. A filter may be null.</summary>
    public sealed partial class Gallery : IDisposable
    {
        readonly GalleryHandle handle;

        internal Gallery(GalleryHandle handle) { this.handle = handle; }

        public void Dispose() { handle.Dispose(); }

        /// <summary>The same as the link with this token sees it.</summary>
        public Gallery ForLink(string token)
        {
            GalleryHandle restricted;
            Interop.Check(Native.camdrop_gallery_for_link(handle, Utf8(token), out restricted));
            return new Gallery(restricted);
        }

        /// <summary>Keep it off a UI thread. An error's message can be shown in the picture's place.</summary>
        public Picture Picture(long record, PictureSize size)
        {
            PictureHandle picture;
            Interop.Check(Native.camdrop_gallery_picture(handle, (ulong)record, (int)size, out picture));
            return new Picture(picture);
        }

        /// <summary>Returns at once, and makes a new record's pictures in the background.</summary>
        public void Prepare(long record)
        {
            Interop.Check(Native.camdrop_gallery_prepare(handle, (ulong)record));
        }

        /// <summary>Newest first, and at most 1,000.</summary>
        public ShotPage Shots(Pairs filter, int skip, int count)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(filter))
                return Interop.Take(Native.camdrop_gallery_shots(handle, native.Pointers, checked((uint)skip),
                    checked((uint)count), out value), value).As<ShotPage>();
        }

        /// <summary>Newest first, however many there are, read as they are asked for.</summary>
        public IEnumerable<Shot> AllShots(Pairs filter)
        {
            HistoryHandle reader;
            using (NativePairs native = new NativePairs(filter))
                Interop.Check(Native.camdrop_gallery_all_shots(handle, native.Pointers, out reader));
            using (History shots = new History(reader))
                foreach (Value shot in shots) yield return shot.As<Shot>();
        }

        /// <summary>How many newer shots pass the filter; null if this one does not.</summary>
        public int? Position(Pairs filter, string shot)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(filter))
                return Interop.Take(Native.camdrop_gallery_position(handle, native.Pointers, Utf8(shot), out value),
                    value).As<int?>();
        }

        public string[] Cameras(Pairs filter)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(filter))
                return Interop.Take(Native.camdrop_gallery_cameras(handle, native.Pointers, out value),
                    value).As<string[]>();
        }

        public Shot Shot(string id)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_shot(handle, Utf8(id), out value), value).As<Shot>();
        }

        public Shot ShotOf(long record)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_shot_of(handle, (ulong)record, out value), value).As<Shot>();
        }

        public Exposure Exposure(long record)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_exposure(handle, (ulong)record, out value),
                value).As<Exposure>();
        }

        /// <summary>The original, if that is still the file that was stored.</summary>
        public ReceivedFile File(long record)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_file(handle, (ulong)record, out value),
                value).As<ReceivedFile>();
        }

        /// <summary>0 to 5 stars. Its files become owed to each destination that wants that many.</summary>
        public Shot Rate(string shot, int rating)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_rate(handle, Utf8(shot), rating, out value), value).As<Shot>();
        }

        /// <summary>By its id, or by a name that only one shot has.</summary>
        public Shot Find(string idOrName)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_find(handle, Utf8(idOrName), out value), value).As<Shot>();
        }

        /// <summary>Sets keys of FieldTable.Mark on the shots with these ids, all or none.</summary>
        public Shot[] Mark(string[] shots, Pairs marks)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(marks))
                return Interop.Take(Native.camdrop_gallery_mark(handle, Utf8(string.Join(",", shots)), native.Pointers,
                    out value), value).As<Shot[]>();
        }

        /// <summary>Takes back the last marks that the owner, or this link, has given.</summary>
        public Shot[] Undo()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_undo(handle, out value), value).As<Shot[]>();
        }

        public Shot[] Redo()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_redo(handle, out value), value).As<Shot[]>();
        }

        public MarkChange[] MarkHistory(string shot)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_mark_history(handle, Utf8(shot), out value),
                value).As<MarkChange[]>();
        }

        public void Send(string shot, string destination)
        {
            Interop.Check(Native.camdrop_gallery_send(handle, Utf8(shot), Utf8(destination)));
        }

        public Sidecars WriteSidecars(Pairs filter)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(filter))
                return Interop.Take(Native.camdrop_gallery_write_sidecars(handle, native.Pointers, out value),
                    value).As<Sidecars>();
        }

        /// <summary>The originals that pass the filter, into a new file. Keep it off a UI thread.</summary>
        public ArchiveReport WriteZip(Pairs filter, string path)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(filter))
                return Interop.Take(Native.camdrop_gallery_write_zip(handle, native.Pointers, Utf8(path), out value),
                    value).As<ArchiveReport>();
        }

        /// <summary>For a gallery from ForLink, whose link has can_pick.</summary>
        public Shot SetFavourite(string shot, bool on)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_set_favourite(handle, Utf8(shot), on ? 1 : 0, out value),
                value).As<Shot>();
        }

        /// <summary>Each camera's clock in a job, or with null among the shots of no job.</summary>
        public CameraClock[] Clocks(string job)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_clocks(handle, Utf8(job), out value), value).As<CameraClock[]>();
        }

        /// <summary>Adds seconds to one camera's times of capture, for the order of shots.</summary>
        public CameraClock[] ShiftClock(string job, string camera, long seconds)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_gallery_shift_clock(handle, Utf8(job), Utf8(camera), seconds, out value),
                value).As<CameraClock[]>();
        }

        static byte[] Utf8(string text) { return Interop.Utf8(text); }
    }
}
