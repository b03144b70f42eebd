// The running server.
using System;

namespace Camdrop.Model
{
    public sealed class ListenAddress : Result
    {
        public readonly string Adapter, Address;
        public readonly int Port;
    }

    public sealed class Battery : Result
    {
        public readonly int Percent;
        public readonly bool Charging;
    }

    public sealed class Status : Result
    {
        public readonly bool Running, FailedOver, DiskPresent;
        public readonly int Port, Clients;
        public readonly ListenAddress[] Addresses;
        public readonly string Root, Job, Refusing;
        public readonly long? FreeSpace, MirrorWaiting;
        public readonly Battery Battery;
        public readonly long OutboxBytes;
    }

    public sealed class Transfer : Result
    {
        public readonly string Original;
        public readonly long Bytes, BytesPerSecond;
        public readonly long? Expected;
    }

    public sealed class Session : Result
    {
        public readonly long Serial;
        public readonly string User, Host, Address, Path, LastStored;
        public readonly int Port;
        public readonly bool Encrypted;
        public readonly Transfer Transfer;
    }

    public sealed class WebConsole : Result
    {
        public readonly string Url, Address;
    }

    /// <summary>Something that needs the operator.</summary>
    public sealed class ServerWarning : Result
    {
        public readonly string Kind, Message, Fix;
        public readonly long Count;
        public readonly DateTime Time;
    }
}
