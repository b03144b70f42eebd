using System;
using Camdrop.Model;

namespace Camdrop
{
    // The gallery, sharing it, the set-up guide, the card check and the outbox.
    public sealed partial class Server
    {
        /// <summary>Its shots, pictures and ratings. The caller disposes it.</summary>
        public Gallery OpenGallery()
        {
            GalleryHandle gallery;
            Interop.Check(Native.camdrop_server_gallery(handle, out gallery));
            return new Gallery(gallery);
        }

        /// <summary>Opens the running console's listener for links, for null on every address. Gives where.</summary>
        public string Share(string address)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_console_share(handle, Utf8(address), out value), value).As<string>();
        }

        /// <summary>What to send to whoever a link is for; null while the console does not share.</summary>
        public string ShareUrl(string token)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_console_share_url(handle, Utf8(token), out value), value).As<string>();
        }

        public void StopSharing()
        {
            Interop.Check(Native.camdrop_console_stop_sharing(handle));
        }

        public Guide Guide(string maker, Pairs options)
        {
            IntPtr value;
            using (NativePairs native = new NativePairs(options))
                return Interop.Take(Native.camdrop_server_guide(handle, Utf8(maker), native.Pointers, out value),
                    value).As<Guide>();
        }

        /// <summary>Begins to compare a card with what is stored; with the option import_as, to import too.</summary>
        public CardCheck CheckCard(string card, Pairs options)
        {
            CardCheckHandle check;
            using (NativePairs native = new NativePairs(options))
                Interop.Check(Native.camdrop_server_check_card(handle, Utf8(card), native.Pointers, out check));
            return new CardCheck(check);
        }

        /// <summary>From memory, so it can be polled.</summary>
        public OutboxStatus Outbox()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_server_outbox(handle, out value), value).As<OutboxStatus>();
        }
    }
}
