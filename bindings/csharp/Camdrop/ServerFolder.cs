using System;

namespace Camdrop
{
    /// <summary>
    /// Settings, users, hosts, profiles and history. It needs no running server. Any Pairs may be null.
    /// </summary>
    public sealed partial class ServerFolder : IDisposable
    {
        readonly FolderHandle handle;

        public ServerFolder(string path) { Interop.Check(Native.camdrop_folder_open(Utf8(path), out handle)); }

        internal ServerFolder(ServerHandle server) { Interop.Check(Native.camdrop_server_folder(server, out handle)); }

        public void Dispose() { handle.Dispose(); }

        /// <summary>$CAMDROP_DIR, else "camdrop" in the home folder.</summary>
        public static string DefaultPath()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_folder_default_path(out value), value).Text;
        }

        public string Path
        {
            get
            {
                IntPtr value;
                return Interop.Take(Native.camdrop_folder_path(handle, out value), value).Text;
            }
        }

        public bool HasUserFiles()
        {
            int answer;
            Interop.Check(Native.camdrop_folder_has_user_files(handle, out answer));
            return answer != 0;
        }

        /// <summary>Reads every configuration file, PocketITP's too, and changes none.</summary>
        public Value Check()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_folder_check(handle, out value), value);
        }

        public Value Doctor()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_folder_doctor(handle, out value), value);
        }

        public string RootCertificate()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_folder_root_certificate(handle, out value), value).Text;
        }

        /// <summary>Where an upload would land.</summary>
        public string Preview(string login, string path, Pairs options, Pairs changes)
        {
            IntPtr value;
            using (NativePairs nativeOptions = new NativePairs(options))
            using (NativePairs nativeChanges = new NativePairs(changes))
                return Interop.Take(Native.camdrop_folder_preview(handle, Utf8(login), Utf8(path),
                    nativeOptions.Pointers, nativeChanges.Pointers, out value), value).Text;
        }

        public Value Settings()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_settings_get(handle, out value), value);
        }

        public void ChangeSettings(Pairs changes)
        {
            using (NativePairs nativeChanges = new NativePairs(changes))
                Interop.Check(Native.camdrop_settings_change(handle, nativeChanges.Pointers));
        }

        public Value Users()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_user_list(handle, out value), value);
        }

        public Value User(string name)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_user_get(handle, Utf8(name), out value), value);
        }

        /// <summary>The changes must set "password".</summary>
        public void AddUser(string name, Pairs changes)
        {
            using (NativePairs nativeChanges = new NativePairs(changes))
                Interop.Check(Native.camdrop_user_add(handle, Utf8(name), nativeChanges.Pointers));
        }

        public void CloneUser(string name, string newName)
        {
            Interop.Check(Native.camdrop_user_clone(handle, Utf8(name), Utf8(newName)));
        }

        public void EditUser(string name, Pairs changes)
        {
            using (NativePairs nativeChanges = new NativePairs(changes))
                Interop.Check(Native.camdrop_user_edit(handle, Utf8(name), nativeChanges.Pointers));
        }

        public void RemoveUser(string name) { Interop.Check(Native.camdrop_user_remove(handle, Utf8(name))); }

        public string TranscriptPath(string name)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_user_transcript_path(handle, Utf8(name), out value), value).Text;
        }

        public Value Hosts()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_host_list(handle, out value), value);
        }

        public void AddHost(string name, string address)
        {
            Interop.Check(Native.camdrop_host_add(handle, Utf8(name), Utf8(address)));
        }

        /// <summary>A null name or address keeps the old one.</summary>
        public void EditHost(string nameOrAddress, string newName, string newAddress)
        {
            Interop.Check(Native.camdrop_host_edit(handle, Utf8(nameOrAddress), Utf8(newName), Utf8(newAddress)));
        }

        public void RemoveHost(string nameOrAddress)
        {
            Interop.Check(Native.camdrop_host_remove(handle, Utf8(nameOrAddress)));
        }

        public Value Profiles()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_profile_list(handle, out value), value);
        }

        public Value Profile(string name, bool secrets)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_profile_get(handle, Utf8(name), secrets ? 1 : 0, out value), value);
        }

        public Value DraftProfile(string name, string adapter, Pairs changes)
        {
            IntPtr value;
            using (NativePairs nativeChanges = new NativePairs(changes))
                return Interop.Take(Native.camdrop_profile_draft(handle, Utf8(name), Utf8(adapter),
                    nativeChanges.Pointers, out value), value);
        }

        /// <summary>A null adapter takes the only one.</summary>
        public void AddProfile(string name, string adapter, Pairs changes)
        {
            using (NativePairs nativeChanges = new NativePairs(changes))
                Interop.Check(Native.camdrop_profile_add(handle, Utf8(name), Utf8(adapter), nativeChanges.Pointers));
        }

        public void CloneProfile(string name, string newName)
        {
            Interop.Check(Native.camdrop_profile_clone(handle, Utf8(name), Utf8(newName)));
        }

        public void EditProfile(string name, Pairs changes)
        {
            using (NativePairs nativeChanges = new NativePairs(changes))
                Interop.Check(Native.camdrop_profile_edit(handle, Utf8(name), nativeChanges.Pointers));
        }

        public void RemoveProfile(string name) { Interop.Check(Native.camdrop_profile_remove(handle, Utf8(name))); }

        public Value SendProfile(string name, string card, bool replace)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_profile_send(handle, Utf8(name), Utf8(card), replace ? 1 : 0,
                out value), value);
        }

        /// <summary>The last records, newest first.</summary>
        public Value Recent(int count)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_history_recent(handle, checked((uint)count), out value), value);
        }

        public Value Record(long id)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_history_record(handle, (ulong)id, out value), value);
        }

        public Value Gaps(Pairs filter)
        {
            IntPtr value;
            using (NativePairs nativeFilter = new NativePairs(filter))
                return Interop.Take(Native.camdrop_history_gaps(handle, nativeFilter.Pointers, out value), value);
        }

        public History History(Pairs filter)
        {
            HistoryHandle history;
            using (NativePairs nativeFilter = new NativePairs(filter))
                Interop.Check(Native.camdrop_history_open(handle, nativeFilter.Pointers, out history));
            return new History(history);
        }

        /// <summary>The "url" and "address" of the console that any process runs for this folder.</summary>
        public Value FindRemoteConsole()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_remote_console_find(handle, out value), value);
        }

        /// <summary>Calls one of that console's routes, and gives its JSON.</summary>
        public string RequestRemoteConsole(string method, string route)
        {
            IntPtr value;
            int result = Native.camdrop_remote_console_request(handle, Utf8(method), Utf8(route), out value);
            return Interop.Take(result, value).Text;
        }

        static byte[] Utf8(string text) { return Interop.Utf8(text); }
    }
}
