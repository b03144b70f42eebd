// What has arrived.
using System;

namespace Camdrop.Model
{
    /// <summary>One upload, rename or deletion.</summary>
    public sealed class Record : Result
    {
        public readonly long Id, Session, Size, DurationMs;
        public readonly DateTime Time;
        public readonly string User, Host, Address, LoginPrefix, Original, OriginalName, Path, Outcome, RenamedFrom,
            Cause, Job, Shot, Make, Model, Serial, CameraLabel;
        public readonly bool IsStored, IsNewContent, CutOff;
        public readonly DateTime? Captured;
        public readonly int? Rating;
        public readonly long? Announced;
    }

    public sealed class FrameRange : Result
    {
        public readonly long First, Last;
    }

    public sealed class Gaps : Result
    {
        public readonly string User, Host, LoginPrefix, Lead;
        public readonly long First, Last, Received;
        public readonly FrameRange[] Missing;
        public readonly long[] CutOff;
    }

    public sealed class Job : Result
    {
        public readonly string Name;
        public readonly DateTime Started;
        public readonly DateTime? Ended;
        public readonly bool Running;
    }
}
