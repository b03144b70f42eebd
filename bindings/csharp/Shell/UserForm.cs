using System.Collections.Generic;
using System.Drawing;
using System.Windows.Forms;

namespace Camdrop.Shell
{
    /// <summary>Adds or edits a user. Its rows come from the library, so it shows the keys of later releases.</summary>
    sealed class UserForm : Form
    {
        const int RowHeight = 26;
        readonly ServerFolder folder;
        readonly string savedName;
        readonly Dictionary<string, Control> inputs = new Dictionary<string, Control>();
        readonly Dictionary<string, string> before = new Dictionary<string, string>();
        readonly Label complaint = Widgets.Label("complaint", DockStyle.Bottom);
        readonly ToolTip tips = new ToolTip();

        /// <summary>A null name makes a new user.</summary>
        internal UserForm(ServerFolder folder, string name)
        {
            this.folder = folder;
            savedName = name;
            Value user = name == null ? Library.UserDefaults() : folder.User(name);
            AddRow("name", user["name"].Text, false, "As typed into the camera.");
            AddRow("password", "", false, name == null ? "As typed into the camera." : "Leave it empty to keep it.");
            foreach (Value field in Library.Fields(FieldTable.User))
                AddRow(field["key"].Text, user[field["key"].Text].Text, field["is_switch"].Boolean, field["help"].Text);

            Button save = Widgets.Button("save", "Save", Save);
            Button cancel = Widgets.Button("cancel", "Cancel", Close);
            complaint.ForeColor = Color.Firebrick;
            complaint.Height = 76;
            ((TextBox)inputs["password"]).UseSystemPasswordChar = true;
            Padding = new Padding(8, 0, 8, 4);
            Controls.AddRange(new Control[] { complaint, Widgets.Row(save, cancel) });
            AcceptButton = save;
            CancelButton = cancel;
            Text = name ?? "New user";
            FormBorderStyle = FormBorderStyle.FixedDialog;
            StartPosition = FormStartPosition.CenterParent;
            ClientSize = new Size(380, inputs.Count * RowHeight + 128);
        }

        void AddRow(string key, string text, bool isSwitch, string help)
        {
            Control input = isSwitch ? (Control)new CheckBox() : new TextBox();
            if (isSwitch) ((CheckBox)input).Checked = text == "true";
            else input.Text = text;
            input.Name = key;
            input.SetBounds(130, 8 + inputs.Count * RowHeight, 240, 20);
            Label label = Widgets.Label("", DockStyle.None);
            label.Text = key.Replace('_', ' ');
            label.SetBounds(10, input.Top + 3, 115, 20);
            tips.SetToolTip(input, help);
            Controls.AddRange(new Control[] { label, input });
            inputs[key] = input;
            before[key] = text;
        }

        void Save()
        {
            // Only what was changed here, so that another editor's change to the other keys stays.
            Pairs changes = new Pairs();
            foreach (KeyValuePair<string, Control> input in inputs)
            {
                CheckBox box = input.Value as CheckBox;
                string text = box == null ? input.Value.Text : box.Checked ? "true" : "false";
                if (text != before[input.Key]) changes.Set(input.Key, text);
            }
            try
            {
                if (savedName == null) folder.AddUser(inputs["name"].Text, changes);
                else folder.EditUser(savedName, changes);
                Close();
            }
            catch (CamdropException error)
            {
                complaint.Text = error.Message;
                if (inputs.ContainsKey(error.Field)) inputs[error.Field].Focus();
            }
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing) tips.Dispose();
            base.Dispose(disposing);
        }
    }
}
