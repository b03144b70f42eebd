// Setting a camera up, and picking a folder.
namespace Camdrop.Model
{
    public sealed class CardReport : Result
    {
        public readonly string[] Files, Notes;
        public readonly bool HasSecrets;
    }

    public sealed class Adapter : Result
    {
        public readonly string Name, Address, Gateway;
        public readonly int PrefixLen;
    }

    public sealed class Maker : Result
    {
        public readonly string Name, Label;
    }

    public sealed class NetworkAddress : Result
    {
        public readonly string Address, Adapter, Network;
    }

    public sealed class GuideValue : Result
    {
        public readonly string Key, Label, Value;
    }

    public sealed class GuideStep : Result
    {
        public readonly string Title, Menu;
        public readonly GuideValue[] Values;
        public readonly string[] Notes;
    }

    public sealed class LikelyCause : Result
    {
        public readonly string Cause, Fix, Command;
    }

    /// <summary>What to enter into a camera. Silence is for when none connects.</summary>
    public sealed class Guide : Result
    {
        public readonly string Maker, Label, User, Caveat;
        public readonly bool Tls;
        public readonly int Port;
        public readonly NetworkAddress[] Addresses;
        public readonly GuideStep[] Steps;
        public readonly LikelyCause[] Silence;
    }

    public sealed class Place : Result
    {
        public readonly string Label, Path;
        public readonly long? FreeSpace;
        public readonly bool IsDisk;
    }

    public sealed class Subfolders : Result
    {
        public readonly string Path, Parent;
        public readonly long? FreeSpace;
        public readonly string[] Names;
        public readonly bool More;
    }
}
