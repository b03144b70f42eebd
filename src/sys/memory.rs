//! How much memory this process may use, and handing back what it no longer needs.

/// The machine's memory, in bytes.
#[cfg(unix)]
pub(crate) fn of_machine() -> Option<u64> {
    // SAFETY: the calls take and give plain numbers.
    let (pages, page_bytes) = unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(page_bytes).ok()?)
}

#[cfg(windows)]
pub(crate) fn of_machine() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the structure is the one that the call fills, and states its size.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
}

/// The lowest of the limits that were set for this process or its control groups, in bytes.
#[cfg(unix)]
pub(crate) fn limit() -> Option<u64> {
    limits().into_iter().flatten().min()
}

/// On its data, on its address space, and on its groups.
#[cfg(unix)]
fn limits() -> [Option<u64>; 3] {
    use rustix::process::{Resource, getrlimit};
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok();
    let of_groups = groups.and_then(|groups| limit_of_groups(&groups, "/sys/fs/cgroup".as_ref()));
    [getrlimit(Resource::Data).current, getrlimit(Resource::As).current, of_groups]
}

/// How much more this process can take now. None if it has no limit, or the system does not tell what it has.
#[cfg(unix)]
pub(crate) fn left() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let used = |label: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(label))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    };
    let measures = limits().into_iter().zip(["VmData:", "VmSize:", "RssAnon:"]);
    measures.filter_map(|(limit, label)| Some(limit?.saturating_sub(used(label)?))).min()
}

#[cfg(windows)]
pub(crate) fn left() -> Option<u64> {
    None
}

/// The limit of the job object that this process is in, in bytes.
#[cfg(windows)]
pub(crate) fn limit() -> Option<u64> {
    use windows_sys::Win32::System::JobObjects::*;
    let mut job = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    let (class, size, none) = (JobObjectExtendedLimitInformation, size_of_val(&job) as u32, std::ptr::null_mut());
    // SAFETY: no handle means this process's own job, and the structure is the one of that class.
    let is_in_job = unsafe { QueryInformationJobObject(none, class, (&raw mut job).cast(), size, none.cast()) } != 0;
    [(JOB_OBJECT_LIMIT_PROCESS_MEMORY, job.ProcessMemoryLimit), (JOB_OBJECT_LIMIT_JOB_MEMORY, job.JobMemoryLimit)]
        .into_iter()
        .filter(|(flag, _)| is_in_job && job.BasicLimitInformation.LimitFlags & flag != 0)
        .map(|(_, bytes)| bytes as u64)
        .min()
}

/// Hands the allocator's free pages back to the system, where it would otherwise keep them.
pub(crate) fn give_back() {
    // SAFETY: it takes a number, and touches only memory that is free.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0)
    };
}

/// `groups` is in the form of `/proc/self/cgroup`. A group is bound by each group above it too.
#[cfg(unix)]
fn limit_of_groups(groups: &str, mounted_at: &std::path::Path) -> Option<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let (top, files, group): (_, &[&str], _) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => (mounted_at.to_owned(), &["memory.max", "memory.high"], group),
            [_, "memory", group] => (mounted_at.join("memory"), &["memory.limit_in_bytes"], group),
            _ => continue,
        };
        for folder in std::path::Path::new(group.trim_start_matches('/')).ancestors() {
            // A group without a limit holds the word "max", or has no such file.
            let read = |file: &&str| std::fs::read_to_string(top.join(folder).join(file)).ok()?.trim().parse().ok();
            limits.extend(files.iter().filter_map::<u64, _>(read));
        }
    }
    limits.into_iter().min()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_of_a_group_and_those_above_it_counts() {
        let top = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            std::fs::create_dir_all(top.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(top.path().join(path), text).unwrap();
        };
        write("a/b/memory.max", "max\n");
        assert_eq!(limit_of_groups("0::/a/b\n", top.path()), None);
        write("a/memory.max", "300\n");
        assert_eq!(limit_of_groups("0::/a/b\n", top.path()), Some(300));
        write("memory/memory.limit_in_bytes", "200\n");
        assert_eq!(limit_of_groups("5:cpu:/x\n4:memory:/not/mounted/here\n", top.path()), Some(200));
        assert!(of_machine().unwrap() > 1 << 20);
    }
}
