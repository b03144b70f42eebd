// Destinations, and what is owed to them.
using System;

namespace Camdrop.Model
{
    public sealed class Destination : Result
    {
        public readonly string Name, Kind, To, Certificate, TemporaryNames;
        public readonly bool HasPassword, Paused, KeepFolders;
        public readonly string[] Run, Types;
        public readonly int MinRating;
        public readonly int? Timeout;
    }

    public sealed class DestinationStatus : Result
    {
        public readonly string Name, Kind, To, Sending, LastError;
        public readonly bool Paused;
        public readonly long Sent, Waiting, WaitingBytes, Undeliverable;
        public readonly long? BytesPerSecond;
    }

    public sealed class OutboxStatus : Result
    {
        public readonly DestinationStatus[] Destinations;
        public readonly long HeldBytes;
        public readonly bool Counting;
        public readonly string[] Away;
    }

    public sealed class Owed : Result
    {
        public readonly string Id, Destination, Name, Path, Cause;
        public readonly long Size;
        public readonly DateTime Time;
        public readonly bool Undeliverable;
    }

    public sealed class Filled : Result
    {
        public readonly long Queued, Already, Gone;
    }
}
