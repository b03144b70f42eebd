using System;
using System.Collections.Generic;
using System.Windows.Forms;

namespace Camdrop.Shell
{
    /// <summary>A table whose rows are known by their first cell, so that a refresh keeps the selection.</summary>
    sealed class Table : ListView
    {
        internal Table(string name)
        {
            Name = name;
            View = View.Details;
            FullRowSelect = true;
            MultiSelect = false;
            HideSelection = false;
            Dock = DockStyle.Fill;
        }

        internal string SelectedKey { get { return SelectedItems.Count == 0 ? null : SelectedItems[0].Text; } }

        internal void Fill(List<string[]> rows)
        {
            string selected = SelectedKey;
            while (Items.Count > rows.Count) Items.RemoveAt(Items.Count - 1);
            for (int row = 0; row < rows.Count; row++)
            {
                if (row == Items.Count) Items.Add(new ListViewItem(rows[row]));
                for (int column = 0; column < rows[row].Length; column++)
                {
                    ListViewItem.ListViewSubItem cell = Items[row].SubItems[column];
                    if (cell.Text != rows[row][column]) cell.Text = rows[row][column];
                }
                Items[row].Selected = rows[row][0] == selected;
            }
        }
    }

    static class Widgets
    {
        /// <summary>A button that shows camdrop's refusal of its action.</summary>
        internal static Button Button(string name, string text, MethodInvoker action)
        {
            Button button = new Button();
            button.Name = name;
            button.Text = text;
            button.Click += delegate
            {
                try { action(); }
                catch (CamdropException error) { MessageBox.Show(error.Message, "camdrop"); }
            };
            return button;
        }

        internal static Control Row(params Control[] controls)
        {
            FlowLayoutPanel row = new FlowLayoutPanel();
            row.Dock = DockStyle.Bottom;
            row.Height = 32;
            row.Controls.AddRange(controls);
            return row;
        }

        /// <summary>The first control fills what the others leave.</summary>
        internal static Control Group(string title, DockStyle dock, params Control[] controls)
        {
            GroupBox group = new GroupBox();
            group.Text = title;
            group.Dock = dock;
            group.Padding = new Padding(8);
            group.Controls.AddRange(controls);
            return group;
        }

        internal static Label Label(string name, DockStyle dock)
        {
            Label label = new Label();
            label.Name = name;
            label.Dock = dock;
            label.UseMnemonic = false;
            return label;
        }
    }
}
