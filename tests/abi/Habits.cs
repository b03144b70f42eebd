// What a .NET program counts on: the collector, background threads, events and typed results.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Threading;
using Camdrop;
using Camdrop.Model;

static class Habits
{
    static void Assert(bool holds, string what)
    {
        if (!holds) throw new Exception("failed: " + what);
    }

    static void Upload(Server server, string file)
    {
        string url = "ftp://jane:pw@127.0.0.1:" + server.Status().As<Status>().Port + "/";
        using (Process curl = Process.Start("curl", "-sS --noproxy \"*\" -T \"" + file + "\" " + url))
            curl.WaitForExit();
    }

    static void ASubscriptionKeepsItsServer(string path)
    {
        // Made on a thread that ends, so that no stack holds the server.
        Subscription events = null;
        Thread maker = new Thread(delegate() { events = new Server(path).Subscribe(); });
        maker.Start();
        maker.Join();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert(events.Wait(0) == null && !events.HasEnded, "the server outlives a collection");
        events.Dispose();
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    static void DisposingEndsAForeach(string path)
    {
        using (Server server = new Server(path))
        {
            Subscription events = server.Subscribe();
            ManualResetEvent inside = new ManualResetEvent(false), disposed = new ManualResetEvent(false);
            Thread loop = new Thread(delegate()
            {
                foreach (Event next in events)
                {
                    Assert(Math.Abs((DateTime.Now - next.Time).TotalMinutes) < 5, "the event's time");
                    inside.Set();
                    disposed.WaitOne();
                }
            });
            loop.Start();
            server.Stop();
            inside.WaitOne();
            events.Dispose();
            disposed.Set();
            loop.Join();
            Assert(events.HasEnded, "the loop ended");
        }
    }

    static Record HandlersMayThrow(Server server, string raw)
    {
        Record stored = null;
        List<string> failures = new List<string>();
        ManualResetEvent arrived = new ManualResetEvent(false);
        Library.SetLogHandler(LogLevel.Info, delegate { throw new Exception("from the log, on purpose"); });
        server.HandlerFailed += delegate(object sender, ThreadExceptionEventArgs failure)
        {
            lock (failures) failures.Add(failure.Exception.Message);
        };
        server.EventReceived += delegate { throw new Exception("on purpose"); };
        server.Stored += delegate(object sender, ServerEventArgs news)
        {
            stored = news.Record;
            arrived.Set();
        };
        Upload(server, raw);
        arrived.WaitOne();
        lock (failures) Assert(failures.Count > 2 && failures[0] == "on purpose", "the failures");
        return stored;
    }

    static void ResultsAreTyped(Server server, Record record)
    {
        ServerFolder folder = server.Folder;
        Assert(record.IsStored && record.Cause == null && File.Exists(record.Path), "the record");
        Assert(folder.Users().As<User[]>()[0].Name == "jane" && !folder.Check().As<Report>().HasErrors, "the users");
        Assert(folder.Gaps(null).As<Gaps[]>()[0].Received == 1 && folder.CurrentJob().Ended == null, "the ledger");
        Assert(Library.Fields(FieldTable.Profile).As<Field[]>()[0].Label != "", "the fields");
        Assert(server.Guide(Library.Makers()[0].Name, null).Steps.Length > 0, "the guide");
        Assert(folder.HistoryPage(null, 0, 9)[0].Job == "Derby" && folder.Cameras(null).Length == 1, "the page");
        folder.AddDestination("Agency", new Pairs().Set("to", Path.Combine(folder.Path, "agency")));
        folder.PauseDestination("Agency");
        Assert(folder.FillDestination("Agency", null, false).Queued == 1 && folder.Destinations()[0].Paused, "filling");
        Assert(folder.Owed(null, 9)[0].Size == record.Size && server.Outbox().Destinations[0].Paused, "the outbox");
        using (Gallery gallery = server.OpenGallery())
        {
            Shot shot = gallery.Shots(new Pairs().Set("min_rating", 0), 0, 10).Shots[0];
            Assert(gallery.Picture(shot.Picture.Value, PictureSize.Screen).Width == 1800, "the picture");
            Assert(gallery.Exposure(record.Id).Aperture == 2.8 && gallery.Rate(shot.Id, 2).Rating == 2, "the shot");
            Assert(gallery.Position(new Pairs().Set("min_rating", 3), shot.Id) == null, "the position");
            Shot marked = gallery.Mark(new string[] { gallery.Find(shot.Name).Id }, new Pairs().Set("label", "Red"))[0];
            Assert(marked.Marks["label"].Text == "red" && marked.Deliveries[0].State == "waiting", "the label");
            Assert(gallery.Undo()[0].Marks["label"].Text == "none" && gallery.Redo().Length == 1, "the undo");
            Assert(gallery.MarkHistory(shot.Id)[1].Before == "none", "the history of marks");
            folder.EditCaptionTemplate(shot.Job ?? "", new Pairs().Set("city", "Leeds"));
            gallery.SetCaption(new string[] { shot.Id }, new Pairs().Set("caption", "In {city}"), null);
            Assert(gallery.Caption(shot.Id).Fields["caption"].Text == "In Leeds", "the caption");
            Assert(ServerFolder.CaptionFields()[0].Limit == 2000 && gallery.CaptionCodes(shot.Id).Delimiter == "=", "fields");
            using (Gallery seen = gallery.ForLink(folder.AddLink("Client", null).Token))
                Assert(seen.Shot(shot.Id).Files[0].Path == null, "the link");
            ViewerLink link = folder.EditLink("Client", new Pairs().Set("can_pick", true).Set("title", "Derby"));
            using (Gallery seen = gallery.ForLink(link.Token))
                Assert(link.Title == "Derby" && seen.SetFavourite(shot.Id, true).Favourite, "the favourite");
            Assert(new List<Shot>(gallery.AllShots(null))[0].Id == shot.Id, "all shots");
            string zip = Path.Combine(folder.Path, "picks.zip");
            Assert(gallery.WriteZip(new Pairs().Set("favourites", "Client"), zip).Files == 1, "the zip");
            Assert(gallery.ShiftClock("Derby", gallery.Clocks("Derby")[0].Camera, -90)[0].Shift == -90, "the clock");
        }
    }

    static void Main(string[] arguments)
    {
        string path = arguments[0];
        using (ServerFolder folder = new ServerFolder(path))
        {
            folder.ChangeSettings(new Pairs().Set("listen", "127.0.0.1:0").Set("passive_ports", 0));
            folder.AddUser("jane", new Pairs().Set("password", "pw"));
            folder.StartJob("Derby");
        }
        ASubscriptionKeepsItsServer(path);
        DisposingEndsAForeach(path);

        Server server = new Server(path);
        ResultsAreTyped(server, HandlersMayThrow(server, arguments[1]));
        Subscription events = server.Subscribe();
        Thread background = new Thread(delegate() { foreach (Event next in events) GC.KeepAlive(next); });
        background.IsBackground = true;
        background.Start();
        Upload(server, arguments[1]);
        Console.WriteLine("passed");
    }
}
