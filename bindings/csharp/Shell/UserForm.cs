using System.Collections.Generic;
using System.Drawing;
using System.Windows.Forms;
using Camdrop.Model;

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
            AddRow("name", "Name", new TextBox(), user["name"].Text, "As typed into the camera.");
            string help = name == null ? "As typed into the camera." : "Leave it empty to keep it.";
            AddRow("password", "Password", new TextBox(), "", help);
            foreach (Field field in Library.Fields(FieldTable.User).As<Field[]>())
                AddRow(field.Key, field.Label, InputFor(field), user[field.Key].Text, field.Help);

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
            ClientSize = new Size(480, inputs.Count * RowHeight + 128);
        }

        static Control InputFor(Field field)
        {
            if (field.IsSwitch) return new CheckBox();
            if (field.Type != "choice") return new TextBox();
            ComboBox choices = new ComboBox();
            choices.DropDownStyle = ComboBoxStyle.DropDownList;
            foreach (Choice choice in field.Choices) choices.Items.Add(choice.Value);
            return choices;
        }

        void AddRow(string key, string title, Control input, string text, string help)
        {
            if (input is CheckBox) ((CheckBox)input).Checked = text == "true";
            else input.Text = text;
            input.Name = key;
            input.SetBounds(230, 8 + inputs.Count * RowHeight, 240, 20);
            Label label = Widgets.Label("", DockStyle.None);
            label.Text = title;
            label.SetBounds(10, input.Top + 3, 215, 20);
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
