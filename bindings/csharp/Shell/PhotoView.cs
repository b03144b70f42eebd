using System;
using System.ComponentModel;
using System.Drawing;
using System.IO;
using System.Windows.Forms;
using Camdrop.Model;

namespace Camdrop.Shell
{
    /// <summary>Shows the latest JPEG, HEIF or RAW file the right way up, with its exposure.</summary>
    sealed class PhotoView : PictureBox
    {
        // By EXIF orientation, from 1.
        static readonly RotateFlipType[] Turns =
        {
            RotateFlipType.RotateNoneFlipNone, RotateFlipType.RotateNoneFlipX, RotateFlipType.Rotate180FlipNone,
            RotateFlipType.Rotate180FlipX, RotateFlipType.Rotate90FlipX, RotateFlipType.Rotate90FlipNone,
            RotateFlipType.Rotate270FlipX, RotateFlipType.Rotate270FlipNone
        };

        internal readonly Label Caption = Widgets.Label("caption", DockStyle.Bottom);

        readonly BackgroundWorker worker = new BackgroundWorker();
        readonly Gallery gallery;
        // The latest of those that came while a picture was being made.
        Record waiting;

        sealed class Shown
        {
            internal Image Image;
            internal string Caption;
        }

        internal PhotoView(Gallery gallery)
        {
            this.gallery = gallery;
            worker.DoWork += delegate(object sender, DoWorkEventArgs work)
            {
                work.Result = Make((Record)work.Argument);
            };
            worker.RunWorkerCompleted += delegate(object sender, RunWorkerCompletedEventArgs done)
            {
                if (!IsDisposed) Present((Shown)done.Result);
            };
            Name = "photo";
            Dock = DockStyle.Fill;
            SizeMode = PictureBoxSizeMode.Zoom;
            BackColor = Color.DimGray;
            Caption.Height = 48;
            Caption.TextAlign = ContentAlignment.MiddleLeft;
            Caption.Text = "Nothing has arrived yet.";
        }

        /// <summary>Returns at once. A voice memo, a sidecar or a clip leaves the last photo where it is.</summary>
        internal void ShowRecord(Record record)
        {
            string type = Library.PhotoType(record.Path);
            if (type == "Other" || type == "Video") return;
            if (worker.IsBusy) waiting = record;
            else worker.RunWorkerAsync(record);
        }

        Shown Make(Record record)
        {
            Shown shown = new Shown();
            string name = Path.GetFileName(record.Path);
            try
            {
                Picture picture = gallery.Picture(record.Id, PictureSize.Screen);
                shown.Caption = string.Format("{0}, {1}\nfrom {2} on {3}\n{4}", name, Library.ReadableSize(record.Size),
                    record.User, record.CameraLabel, gallery.Exposure(record.Id).Summary);
                shown.Image = Image.FromStream(new MemoryStream(picture.Jpeg));
                shown.Image.RotateFlip(Turns[picture.Orientation - 1]);
            }
            // The file may be gone or damaged, and GDI+ reports that with exceptions of many types.
            catch (Exception error) { shown.Caption = name + " cannot be shown: " + error.Message; }
            return shown;
        }

        void Present(Shown shown)
        {
            Image previous = Image;
            Image = shown.Image;
            Caption.Text = shown.Caption;
            if (previous != null) previous.Dispose();
            Record next = waiting;
            waiting = null;
            if (next != null) ShowRecord(next);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing) gallery.Dispose();
            base.Dispose(disposing);
        }
    }
}
