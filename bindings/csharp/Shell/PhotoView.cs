using System;
using System.Drawing;
using System.IO;
using System.Windows.Forms;

namespace Camdrop.Shell
{
    /// <summary>Shows a stored JPEG, or the thumbnail of any other photo, the right way up.</summary>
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

        internal PhotoView()
        {
            Name = "photo";
            Dock = DockStyle.Fill;
            SizeMode = PictureBoxSizeMode.Zoom;
            BackColor = Color.DimGray;
            Caption.Height = 40;
            Caption.TextAlign = ContentAlignment.MiddleLeft;
            Caption.Text = "Nothing has arrived yet.";
        }

        internal void ShowRecord(Value record)
        {
            string path = record["path"].Text;
            Caption.Text = string.Format("{0}, {1}\nfrom {2} on {3}", Path.GetFileName(path),
                Library.ReadableSize(record["size"].Integer), record["user"], record["host"]);
            Image previous = Image;
            try { Image = Decode(path); }
            // The file may be gone or damaged, and GDI+ reports that with exceptions of many types.
            catch (Exception error)
            {
                Image = null;
                Caption.Text = Path.GetFileName(path) + " cannot be shown: " + error.Message;
            }
            if (previous != null) previous.Dispose();
        }

        static Image Decode(string path)
        {
            int orientation;
            byte[] jpeg = Library.Thumbnail(path, out orientation);
            if (Library.PhotoType(path) == "JPEG") jpeg = File.ReadAllBytes(path);
            if (jpeg == null) return null;
            Image image = Image.FromStream(new MemoryStream(jpeg));
            image.RotateFlip(Turns[orientation - 1]);
            return image;
        }
    }
}
