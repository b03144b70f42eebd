using System;

namespace Camdrop
{
    /// <summary>About 160, about 400, and 1,400 to 2,560 pixels on the long side; or all that the file holds.</summary>
    public enum PictureSize { Thumbnail = 1, Tile, Screen, Full }

    /// <summary>A JPEG to show. Width and Height are before any turning by Orientation, the EXIF value.</summary>
    public sealed class Picture
    {
        public readonly byte[] Jpeg;
        public readonly int Width, Height, Orientation;

        /// <summary>Copies and frees it.</summary>
        internal Picture(PictureHandle handle)
        {
            using (handle)
            {
                IntPtr value;
                Value facts = Interop.Take(Native.camdrop_picture_describe(handle, out value), value);
                Width = facts["width"].As<int>();
                Height = facts["height"].As<int>();
                Orientation = facts["orientation"].As<int>();
                Jpeg = new byte[facts["size"].Integer];
                uint length;
                Interop.Check(Native.camdrop_picture_jpeg(handle, Jpeg, (uint)Jpeg.Length, out length));
            }
        }

        /// <summary>Of any JPEG, HEIF or RAW file.</summary>
        public static Picture Read(string path, PictureSize size)
        {
            PictureHandle picture;
            Interop.Check(Native.camdrop_photo_picture(Interop.Utf8(path), (int)size, out picture));
            return new Picture(picture);
        }
    }
}
