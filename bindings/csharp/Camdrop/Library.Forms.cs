using System;
using Camdrop.Model;

namespace Camdrop
{
    // What a front end builds its forms and pickers from.
    public static partial class Library
    {
        public static Value SettingsDefaults()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_settings_defaults(out value), value);
        }

        /// <summary>Every value of an outcome, a severity and a warning's kind.</summary>
        public static Vocabulary Vocabulary()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_library_vocabulary(out value), value).As<Vocabulary>();
        }

        public static FilingPreset[] Presets()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_preset_list(out value), value).As<FilingPreset[]>();
        }

        public static Maker[] Makers()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_maker_list(out value), value).As<Maker[]>();
        }

        /// <summary>Where a folder picker begins.</summary>
        public static Place[] Places()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_place_list(out value), value).As<Place[]>();
        }

        public static Subfolders Subfolders(string path)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_subfolder_list(Utf8(path), out value), value).As<Subfolders>();
        }

        public static Subfolders MakeSubfolder(string parent, string name)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_subfolder_make(Utf8(parent), Utf8(name), out value),
                value).As<Subfolders>();
        }

        public static Exposure Exposure(string path)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_photo_exposure(Utf8(path), out value), value).As<Exposure>();
        }
    }
}
