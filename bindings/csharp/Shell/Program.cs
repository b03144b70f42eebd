using System;
using System.Windows.Forms;

namespace Camdrop.Shell
{
    static class Program
    {
        [STAThread]
        static int Main(string[] arguments)
        {
            Application.EnableVisualStyles();
            try
            {
                using (Server server = new Server(arguments.Length > 0 ? arguments[0] : ServerFolder.DefaultPath()))
                using (MainForm form = new MainForm(server))
                    Application.Run(form);
                return 0;
            }
            catch (CamdropException error)
            {
                MessageBox.Show(error.Message, "camdrop");
                return 1;
            }
        }
    }
}
