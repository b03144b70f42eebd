// Presses the shell's buttons and reads its controls, while test_csharp.py plays the cameras.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Drawing;
using System.Windows.Forms;
using Camdrop;
using Camdrop.Shell;

static class ShellDriver
{
    delegate bool Condition();

    static T Find<T>(Form form, string name) where T : Control { return (T)form.Controls.Find(name, true)[0]; }

    /// <summary>It is posted, since a button that opens a dialog returns only when that closes.</summary>
    static void Press(Form form, string name)
    {
        form.BeginInvoke(new MethodInvoker(Find<Button>(form, name).PerformClick));
    }

    /// <summary>Yields each condition that it waits for.</summary>
    static IEnumerable<Condition> Script(Server server, Form main, string screenshot, string card)
    {
        Label status = Find<Label>(main, "status");
        ListView users = Find<ListView>(main, "users"), sessions = Find<ListView>(main, "sessions");
        yield return delegate { return status.Text.StartsWith("Stopped"); };
        Press(main, "start");
        yield return delegate { return status.Text.StartsWith("Listening on port " + server.Status()["port"]); };

        Press(main, "add");
        yield return delegate { return Application.OpenForms.Count == 2; };
        Form dialog = Application.OpenForms[1];
        Find<TextBox>(dialog, "name").Text = "jane";
        Find<TextBox>(dialog, "password").Text = "secret";
        Find<TextBox>(dialog, "prefix").Text = "%nobody%";
        Press(dialog, "save");
        yield return delegate { return Find<Label>(dialog, "complaint").Text.Contains("nobody"); };
        Shoot(dialog, screenshot.Replace(".png", "-user.png"));
        Find<TextBox>(dialog, "prefix").Text = "%user%_";
        Press(dialog, "save");
        yield return delegate { return users.Items.Count == 1 && users.Items[0].Text == "jane"; };

        Find<ComboBox>(main, "jobName").Text = "Derby";
        Press(main, "startJob");
        yield return delegate { return Find<Label>(main, "job").Text == "Photos belong to Derby."; };

        Console.WriteLine("port " + server.Status()["port"]);
        yield return delegate { return Find<Label>(main, "caption").Text.StartsWith("jane_0001.JPG,"); };
        Console.WriteLine("shown");
        yield return delegate { return Find<Label>(main, "caption").Text.EndsWith("f/2.8"); };
        yield return delegate
        {
            return sessions.Items.Count == 1 && sessions.Items[0].Text == "3" &&
                sessions.Items[0].SubItems[1].Text == "jane";
        };
        sessions.Items[0].Selected = true;
        Shoot(main, screenshot);
        Press(main, "drop");
        yield return delegate { return sessions.Items.Count == 0; };

        Press(main, "checkCard");
        yield return delegate { return Application.OpenForms.Count == 2; };
        Form check = Application.OpenForms[1];
        Label verdict = Find<Label>(check, "verdict");
        ListView files = Find<ListView>(check, "files");
        Find<ComboBox>(check, "card").Text = card;
        Press(check, "check");
        yield return delegate { return verdict.ForeColor == Color.Firebrick && files.Items.Count == 1; };
        Shoot(check, screenshot.Replace(".png", "-card.png"));
        Press(check, "import");
        yield return delegate { return verdict.ForeColor == Color.DarkGreen && files.Items.Count == 0; };
        check.Close();
        Press(main, "endJob");
        yield return delegate { return Find<Label>(main, "job").Text == "No job is running."; };
        Press(main, "stop");
        yield return delegate { return status.Text.StartsWith("Stopped"); };
        Console.WriteLine("passed");
    }

    static void Shoot(Form form, string path)
    {
        form.Refresh();
        Application.DoEvents();
        using (Process import = Process.Start("import", "-window root \"" + path + "\"")) import.WaitForExit();
    }

    [STAThread]
    static void Main(string[] arguments)
    {
        Application.SetUnhandledExceptionMode(UnhandledExceptionMode.ThrowException);
        using (ServerFolder folder = new ServerFolder(arguments[0]))
        {
            folder.ChangeSettings(new Pairs().Set("listen", "127.0.0.1:0").Set("passive_ports", "0"));
            folder.ChangeSettings(new Pairs().Set("auto_start", false));
            folder.AddHost("Left body", "127.0.0.1");
        }
        using (Server server = new Server(arguments[0]))
        using (MainForm main = new MainForm(server))
        using (Timer timer = new Timer())
        {
            main.StartPosition = FormStartPosition.Manual;
            IEnumerator<Condition> script = Script(server, main, arguments[1], arguments[2]).GetEnumerator();
            timer.Tick += delegate
            {
                if (script.Current != null && !script.Current()) return;
                timer.Stop();
                if (script.MoveNext()) timer.Start();
                else main.Close();
            };
            timer.Start();
            Application.Run(main);
        }
    }
}
