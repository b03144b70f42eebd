// What the C# classes add to the C calls: marshalling, exceptions and lifetimes.
using System;
using System.Collections.Generic;
using System.Threading;
using Camdrop;

static class Classes
{
    static void Assert(bool holds, string what)
    {
        if (!holds) throw new Exception("failed: " + what);
    }

    static T ThrownBy<T>(ThreadStart action) where T : Exception
    {
        try { action(); }
        catch (T error) { return error; }
        throw new Exception("nothing was thrown");
    }

    static void EditsAreMarshalled(ServerFolder folder)
    {
        folder.AddUser("Zoë 📷", new Pairs().Set("password", "pw").Set("overwrite", true));
        Value user = folder.Users()[0];
        Assert(user["name"].Text == "Zoë 📷" && user["overwrite"].Boolean && user.Keys.Contains("home"), "the user");
        folder.ChangeSettings(new Pairs().Set("equivalence_threshold", "5000000000").Set("root", "Job"));
        folder.ChangeSettings(new Pairs().Set("root", null));
        Value settings = folder.Settings();
        Assert(settings["equivalence_threshold"].Integer == 5000000000 && settings["mirror"].IsNull, "settings");
        Assert(folder.Preview("x", "a.jpg", null, new Pairs()) == folder.Path + "/Images/x/a.jpg", "the preview");
        folder.AddHost("Left", "10.0.0.1");
        folder.EditHost("Left", null, "10.0.0.2");
        Assert(folder.Check()["hosts"][0]["address"].Text == "10.0.0.2", "the host");
        folder.AddProfile("hall", "127.0.0.1", new Pairs().Set("password", "pw"));
        Assert(folder.Profile("hall", true)["password"].Text == "pw", "the profile");
        using (History history = folder.History(null))
            Assert(new List<Value>(history).Count == 0 && history.Skipped == 0, "the history");
        int orientation;
        Assert(Library.Thumbnail(folder.Path + "/hosts.cfg", out orientation) == null && orientation == 1, "thumbnail");
        Assert(Library.ReadableSize(24300000000) == "24.3 GB" && Library.AbiVersion >= 1, "the helpers");
    }

    static void ErrorsAreThrown(ServerFolder folder)
    {
        CamdropException error = ThrownBy<CamdropException>(delegate { folder.AddHost("Right", "nowhere"); });
        Assert(error.Kind == ErrorKind.Invalid && error.Field == "address", "the error's kind and field");
        Assert(error.Message.Contains("nowhere"), "the error's text");
        Assert(ThrownBy<CamdropException>(delegate { folder.User(null); }).Kind == ErrorKind.Argument, "null");
        ThrownBy<ArgumentException>(delegate { folder.User("a\0b"); });
    }

    static void DisposingEndsALoopOnAnotherThread(string path)
    {
        List<string> lines = new List<string>();
        List<EventKind> kinds = new List<EventKind>();
        Library.SetLogHandler(LogLevel.Info, delegate(LogLevel level, string text) { lines.Add(text); });
        GC.Collect();
        Server server = new Server(path);
        using (Subscription events = server.Subscribe())
        {
            while (events.Wait(1) != null) continue;
            Assert(!events.HasEnded, "a timeout is not the end");
            Thread waiter = new Thread(delegate() { foreach (Event next in events) kinds.Add(next.Kind); });
            waiter.Start();
            server.Dispose();
            waiter.Join();
            Assert(events.HasEnded && kinds[0] == EventKind.Stopped && kinds[1] == EventKind.ShutDown, "the end");
        }
        Library.SetLogHandler(LogLevel.Info, null);
        Assert(lines.Contains("shut down"), "the log");
        ThrownBy<ObjectDisposedException>(server.Start);
    }

    static void Main(string[] arguments)
    {
        using (ServerFolder folder = new ServerFolder(arguments[0]))
        {
            folder.ChangeSettings(new Pairs().Set("listen", "127.0.0.1:0"));
            EditsAreMarshalled(folder);
            ErrorsAreThrown(folder);
        }
        DisposingEndsALoopOnAnotherThread(arguments[0]);
        Console.WriteLine("passed");
    }
}
