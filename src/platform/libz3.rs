//! Loads the copy of Z3 that travels inside the binary, from memory and only when it is needed.

use crate::error::{Error, Result};
use std::ffi::{CStr, CString, c_char, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{FromRawFd, IntoRawFd};
use std::slice;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};
// The crate's link line is what brings in the stubs and `NETREP_Z3`.
use z3 as _;

pub const VERSION: &str = env!("NETREP_Z3_VERSION");

/// What `build/z3.rs` lays out.
#[repr(C)]
struct Embedded {
    image: *const u8,
    image_len: usize,
    slots: *const Slot,
    slots_len: usize,
}

/// Where the stub of one `Z3_*` function jumps.
#[repr(C)]
struct Slot {
    target: AtomicPtr<c_void>,
    name: *const c_char,
}

unsafe extern "C" {
    static NETREP_Z3: Embedded;
}

/// Makes Z3 ready. Any use of the `z3` crate does so too, but can only exit when it fails.
pub fn load() -> Result<()> {
    static LOADED: OnceLock<Result<()>> = OnceLock::new();
    let explain = |cause| {
        Error::new(
            format!("cannot load Z3: {cause}"),
            "Z3 needs libstdc++6 and a mounted /proc. Mend that, or pass --no-solver.",
        )
    };
    LOADED.get_or_init(|| fill_slots().map_err(explain)).clone()
}

/// Called by a stub whose slot is not filled yet.
#[unsafe(no_mangle)]
extern "C" fn netrep_z3_bind() {
    if let Err(error) = load() {
        eprintln!("error: {error}");
        std::process::exit(2);
    }
}

fn fill_slots() -> io::Result<()> {
    // SAFETY: the build script defines the symbol with this layout and these lengths.
    let (image, slots) = unsafe {
        (
            slice::from_raw_parts(NETREP_Z3.image, NETREP_Z3.image_len),
            slice::from_raw_parts(NETREP_Z3.slots, NETREP_Z3.slots_len),
        )
    };
    let library = open(image)?;
    for slot in slots {
        // SAFETY: the library is never closed, and the name ends in a zero byte.
        let target = unsafe { libc::dlsym(library, slot.name) };
        if target.is_null() {
            return Err(loader_error());
        }
        slot.target.store(target, Ordering::Release);
    }
    Ok(())
}

/// Opens a shared library through a file that exists in memory only: nothing is left on disk.
fn open(image: &[u8]) -> io::Result<*mut c_void> {
    // SAFETY: the name is a C string.
    let descriptor = unsafe { libc::memfd_create(c"libz3.so".as_ptr(), libc::MFD_CLOEXEC) };
    if descriptor < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor is new, so nothing else owns it.
    let mut file = unsafe { File::from_raw_fd(descriptor) };
    file.write_all(image)?;
    // The descriptor stays open, because the loader knows the library by this path from now on.
    let path = CString::new(format!("/proc/self/fd/{}", file.into_raw_fd()))?;
    // SAFETY: the path is a C string, and Z3's initializers have no preconditions.
    let library = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_LAZY | libc::RTLD_LOCAL) };
    if library.is_null() {
        return Err(loader_error());
    }
    Ok(library)
}

fn loader_error() -> io::Error {
    // SAFETY: dlerror returns null, or a C string that lives until this thread's next call.
    let message = unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text)) };
    io::Error::other(message.unwrap_or(c"unknown cause").to_string_lossy())
}

#[cfg(test)]
mod tests {
    use z3::ast::BV;
    use z3::{SatResult, Solver};

    #[test]
    fn threads_that_race_to_the_first_call_all_get_answers() {
        let third_of = |product: u64| {
            let x = BV::new_const("x", 16);
            let solver = Solver::new();
            solver.assert(x.bvmul(BV::from_u64(3, 16)).eq(BV::from_u64(product, 16)));
            assert_eq!(solver.check(), SatResult::Sat);
            solver.get_model()?.eval(&x, true)?.as_u64()
        };
        let threads = [3, 6, 6162].map(|product| std::thread::spawn(move || third_of(product)));
        let answers = threads.map(|thread| thread.join().unwrap());
        assert_eq!(answers, [Some(1), Some(2), Some(2054)]);
    }

    #[test]
    fn the_pinned_version_answers() {
        super::load().unwrap();
        assert!(z3::full_version().contains(super::VERSION));
    }
}
