using System.Drawing;
using System.Windows.Forms;
using Camdrop.Model;

namespace Camdrop.Shell
{
    /// <summary>Starts, resumes and ends a job.</summary>
    sealed class JobBar : FlowLayoutPanel
    {
        readonly ServerFolder folder;
        readonly ComboBox names = new ComboBox();
        readonly Label current = Widgets.Label("job", DockStyle.None);
        readonly Button end;

        internal JobBar(ServerFolder folder)
        {
            this.folder = folder;
            Dock = DockStyle.Fill;
            names.Name = "jobName";
            names.Width = 200;
            names.DropDown += delegate { ListJobs(); };
            current.Width = 380;
            current.TextAlign = ContentAlignment.MiddleLeft;
            Button start = Widgets.Button("startJob", "Start job", delegate { folder.StartJob(names.Text); });
            end = Widgets.Button("endJob", "End job", delegate { folder.EndJob(); });
            Controls.AddRange(new Control[] { names, start, end, current });
        }

        /// <summary>The name is null while no job runs.</summary>
        internal void ShowJob(string name)
        {
            current.Text = name == null ? "No job is running." : "Photos belong to " + name + ".";
            end.Enabled = name != null;
        }

        void ListJobs()
        {
            names.Items.Clear();
            try { foreach (Job job in folder.Jobs()) names.Items.Insert(0, job.Name); }
            catch (CamdropException error) { MessageBox.Show(error.Message, "camdrop"); }
        }
    }
}
