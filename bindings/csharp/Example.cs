// Makes the user jane in a new server folder, drops whoever gets her password wrong, and ends after one camera.
using System;
using Camdrop;

static class Example
{
    static void Main(string[] arguments)
    {
        string path = arguments.Length > 0 ? arguments[0] : "camdrop-example";
        using (ServerFolder folder = new ServerFolder(path))
        {
            folder.ChangeSettings(new Pairs().Set("listen", "127.0.0.1:0").Set("passive_ports", "0"));
            folder.AddUser("jane", new Pairs().Set("password", "secret").Set("prefix", "%user%_"));
        }

        using (Server server = new Server(path))
        using (Subscription events = server.Subscribe())
        {
            Console.WriteLine("port " + server.Status()["port"]);
            long camera = 0;
            foreach (Event next in events)
            {
                if (next.Kind == EventKind.LoginRefused && server.DropSession(next.Session))
                    Console.WriteLine("dropped " + next.Session);
                if (next.Kind == EventKind.Stored)
                {
                    Console.WriteLine("stored " + next.Details["path"]);
                    camera = next.Session;
                }
                if (next.Kind == EventKind.Disconnected && next.Session == camera) break;
            }
        }
    }
}
