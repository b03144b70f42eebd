//! Tells a forked child from its parent.

/// The process that made something.
///
/// A forked child has none of its parent's threads, yet shares its sockets and open files. So it must neither wait
/// for the first nor shut down the second.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Process(u32);

impl Process {
    pub fn current() -> Self {
        Self(std::process::id())
    }

    /// False in a child that was forked since.
    pub fn is_current(self) -> bool {
        self.0 == std::process::id()
    }
}
