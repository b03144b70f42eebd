using System;
using Camdrop.Model;

namespace Camdrop
{
    // Jobs, and what has arrived.
    public sealed partial class ServerFolder
    {
        public Job[] Jobs()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_job_list(handle, out value), value).As<Job[]>();
        }

        /// <summary>Null if none runs.</summary>
        public Job CurrentJob()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_job_current(handle, out value), value).As<Job>();
        }

        /// <summary>Or resumes the one of that name. Cameras follow with their next upload.</summary>
        public Job StartJob(string name)
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_job_start(handle, Utf8(name), out value), value).As<Job>();
        }

        public Job EndJob()
        {
            IntPtr value;
            return Interop.Take(Native.camdrop_job_end(handle, out value), value).As<Job>();
        }
    }
}
