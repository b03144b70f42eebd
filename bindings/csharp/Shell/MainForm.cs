using System.Collections.Generic;
using System.Drawing;
using System.Windows.Forms;
using Camdrop.Model;

namespace Camdrop.Shell
{
    /// <summary>Status, start and stop, the job, users, sessions and the latest photo. It polls on a timer.</summary>
    sealed class MainForm : Form
    {
        const int RefreshMs = 500;
        readonly Server server;
        readonly Subscription events;
        readonly Timer timer = new Timer();
        readonly Label status = Widgets.Label("status", DockStyle.Fill);
        readonly Label warning = Widgets.Label("warning", DockStyle.Bottom);
        readonly Table users = new Table("users");
        readonly Table sessions = new Table("sessions");
        readonly PhotoView photo;
        readonly JobBar job;
        readonly Button start, stop;

        internal MainForm(Server server)
        {
            this.server = server;
            events = server.Subscribe();
            photo = new PhotoView(server.OpenGallery());
            job = new JobBar(server.Folder);
            start = Widgets.Button("start", "Start", server.Start);
            stop = Widgets.Button("stop", "Stop", server.Stop);
            Text = "camdrop";
            ClientSize = new Size(820, 640);
            Padding = new Padding(6);
            warning.ForeColor = Color.Firebrick;
            Controls.AddRange(new Control[] { UsersGroup(), PhotoGroup(), SessionsGroup(), JobGroup(), ServerGroup() });

            timer.Interval = RefreshMs;
            timer.Tick += delegate { Poll(); };
            Load += delegate { Poll(); timer.Start(); };
        }

        Control ServerGroup()
        {
            Button card = Widgets.Button("checkCard", "Check card", delegate
            {
                using (CardForm form = new CardForm(server)) form.ShowDialog(this);
            });
            Control group = Widgets.Group("Server", DockStyle.Top, status, warning, Widgets.Row(start, stop, card));
            group.Height = 120;
            return group;
        }

        Control JobGroup()
        {
            Control group = Widgets.Group("Job", DockStyle.Top, job);
            group.Height = 62;
            return group;
        }

        Control UsersGroup()
        {
            users.Columns.Add("Name", 100);
            users.Columns.Add("Home", 190);
            users.Columns.Add("Prefix", 100);
            return Widgets.Group("Users", DockStyle.Fill, users, Widgets.Row(
                Widgets.Button("add", "Add", delegate { EditUser(null); }),
                Widgets.Button("edit", "Edit", delegate
                {
                    if (users.SelectedKey != null) EditUser(users.SelectedKey);
                }),
                Widgets.Button("remove", "Remove", RemoveUser)));
        }

        Control PhotoGroup()
        {
            Control group = Widgets.Group("Latest photo", DockStyle.Right, photo, photo.Caption);
            group.Width = 370;
            return group;
        }

        Control SessionsGroup()
        {
            sessions.Columns.Add("Serial", 60);
            sessions.Columns.Add("User", 110);
            sessions.Columns.Add("Host", 130);
            sessions.Columns.Add("Address", 150);
            sessions.Columns.Add("Sending", 320);
            Control group = Widgets.Group("Sessions", DockStyle.Bottom, sessions, Widgets.Row(
                Widgets.Button("drop", "Drop", delegate
                {
                    if (sessions.SelectedKey != null) server.DropSession(long.Parse(sessions.SelectedKey));
                })));
            group.Height = 150;
            return group;
        }

        void EditUser(string name)
        {
            using (UserForm form = new UserForm(server.Folder, name)) form.ShowDialog(this);
        }

        void RemoveUser()
        {
            string name = users.SelectedKey;
            if (name == null) return;
            string question = "Remove " + name + "? The photos stay.";
            if (MessageBox.Show(this, question, Text, MessageBoxButtons.OKCancel) == DialogResult.OK)
                server.Folder.RemoveUser(name);
        }

        void Poll()
        {
            try
            {
                for (Event next = events.Wait(0); next != null; next = events.Wait(0))
                    if (next.Kind == EventKind.Stored) photo.ShowRecord(next.Details.As<Record>());
                ShowStatus();
                ShowSessions();
                ShowUsers();
            }
            catch (CamdropException error) { warning.Text = error.Message; }
        }

        void ShowStatus()
        {
            Status now = server.Status().As<Status>();
            ServerWarning[] warnings = server.Warnings().As<ServerWarning[]>();
            List<string> addresses = new List<string>();
            foreach (ListenAddress address in now.Addresses) addresses.Add(address.Address);
            string text = now.Running
                ? "Listening on port " + now.Port + " of " + string.Join(", ", addresses.ToArray())
                : "Stopped";
            text += "\nPhotos go to " + now.Root;
            if (now.FreeSpace != null) text += ", with " + Library.ReadableSize(now.FreeSpace.Value) + " free";
            if (now.Battery != null) text += ". Battery: " + now.Battery.Percent + "%";
            status.Text = text;
            warning.Text = now.Refusing ?? (warnings.Length == 0 ? "" : warnings[0].Message + " " + warnings[0].Fix);
            start.Enabled = !now.Running;
            stop.Enabled = now.Running;
            job.ShowJob(now.Job);
        }

        void ShowUsers()
        {
            List<string[]> rows = new List<string[]>();
            foreach (Value user in server.Folder.Users())
                rows.Add(new string[] { user["name"].Text, user["home"].Text, user["prefix"].Text });
            users.Fill(rows);
        }

        void ShowSessions()
        {
            List<string[]> rows = new List<string[]>();
            foreach (Value session in server.Sessions())
            {
                Value transfer = session["transfer"];
                string sending = transfer.IsNull
                    ? ""
                    : transfer["original"] + ", " + Library.ReadableSize(transfer["bytes"].Integer);
                rows.Add(new string[]
                {
                    session["serial"].Text, session["user"].Text, session["host"].Text, session["address"].Text, sending
                });
            }
            sessions.Fill(rows);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                timer.Dispose();
                events.Dispose();
            }
            base.Dispose(disposing);
        }
    }
}
