//! What /proc tells about this machine and its processes.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// A name that still finds the running program after its file was replaced.
pub fn own_program() -> &'static Path {
    Path::new("/proc/self/exe")
}

/// Empty if it cannot be read.
pub fn host_name() -> String {
    let name = fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    name.trim().into()
}

/// About how many threads a process has.
pub fn threads_of(process: u32) -> usize {
    fs::metadata(format!("/proc/{process}/task")).map_or(0, |tasks| tasks.nlink() as usize)
}

/// How many threads of the machine, but for the caller's, run or wait for a core just now.
pub fn other_threads_at_work() -> Option<usize> {
    let load = fs::read_to_string("/proc/loadavg").ok()?;
    let (running, _) = load.split_whitespace().nth(3)?.split_once('/')?;
    running.parse::<usize>().ok()?.checked_sub(1)
}

/// The process itself, or if it has one thread and only waits for a child, that child's.
pub fn behind_waiters(process: u32) -> u32 {
    let children = fs::read_to_string(format!("/proc/{process}/task/{process}/children"));
    let first = children
        .ok()
        .and_then(|all| all.split(' ').next()?.parse().ok());
    // A folder has two links more than it has folders.
    (first.filter(|_| threads_of(process) <= 3)).map_or(process, behind_waiters)
}

/// How often this process has written to a file, a pipe or a socket.
pub fn write_calls() -> Option<u64> {
    let counters = fs::read_to_string("/proc/self/io").ok()?;
    let count = (counters.lines()).find_map(|line| line.strip_prefix("syscw:"))?;
    count.trim().parse().ok()
}

/// The resident memory of this process and all that it started, in megabytes.
pub fn memory_mb() -> u64 {
    let mut children = HashMap::<u64, Vec<u64>>::new();
    for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
        let id = entry.file_name().to_str().and_then(|id| id.parse().ok());
        if let Some((id, parent)) = id.and_then(|id| Some((id, *stat(id).get(PARENT)?))) {
            children.entry(parent).or_default().push(id);
        }
    }
    let (mut kilobytes, mut left) = (0, vec![u64::from(std::process::id())]);
    while let Some(id) = left.pop() {
        kilobytes += resident_kilobytes(id).unwrap_or(0);
        left.extend(children.remove(&id).unwrap_or_default());
    }
    kilobytes / 1024
}

/// The processor time of this process and of the children that have ended.
pub fn cpu_seconds() -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let fields = stat(std::process::id().into());
    let ticks: u64 = fields.get(TIMES).unwrap_or_default().iter().sum();
    ticks as f64 / TICKS_PER_SECOND
}

/// Positions in [`stat`]: the parent, and user and system time of a process and of its children.
const PARENT: usize = 1;
const TIMES: std::ops::Range<usize> = 11..15;

/// The fields of `/proc/ID/stat` after the program's name, which may hold spaces.
fn stat(id: u64) -> Vec<u64> {
    let bytes = fs::read(format!("/proc/{id}/stat")).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let fields = text.rsplit(')').next().unwrap_or_default();
    let fields = fields.split_whitespace().take(TIMES.end);
    fields.map(|field| field.parse().unwrap_or(0)).collect()
}

fn resident_kilobytes(id: u64) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse().ok()
}
