//! Fetches Z3's shared library and wraps it in a static library, so that it travels in the binary.
//!
//! The static library holds the bytes of the shared one and a stub for each `Z3_*` function. A stub
//! jumps through a slot, which `src/platform/libz3.rs` fills when the first of them is called.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const VERSION: &str = "5.4.1.0";

struct Platform {
    wheel_tag: &'static str,
    wheel_sha256: &'static str,
    /// Defines the assembler macro `jump_through SLOT` and the routine `bind`.
    stubs: &'static str,
}

const X86_64: Platform = Platform {
    wheel_tag: "manylinux_2_27_x86_64",
    wheel_sha256: "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522",
    stubs: include_str!("z3-x86_64.s"),
};

pub fn embed() {
    println!("cargo::rerun-if-changed=build/z3-x86_64.s");
    println!("cargo::rustc-env=NETREP_Z3_VERSION={VERSION}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("z3");
    let platform = platform();
    let library = fetch(platform, &out);
    let assembly = assembly(platform, &library, &functions(&library));
    let source = out.join("stubs.s");
    let unchanged = fs::read_to_string(&source).is_ok_and(|old| old == assembly);
    if !unchanged || !out.join("libz3.a").is_file() {
        let _ = fs::remove_file(out.join("libz3.a"));
        fs::write(&source, assembly).expect("OUT_DIR is writable");
        cc::Build::new()
            .file(&source)
            .out_dir(&out)
            .cargo_metadata(false)
            .compile("z3");
    }
    // The z3-sys crate asks the linker for `z3`, and this folder is searched first.
    println!("cargo::rustc-link-search=native={}", out.display());
}

fn platform() -> &'static Platform {
    let target = env::var("TARGET").expect("cargo sets TARGET");
    match target.as_str() {
        "x86_64-unknown-linux-gnu" => &X86_64,
        _ => fail(&format!(
            "NetRep builds for x86_64-unknown-linux-gnu only, and the target is {target}."
        )),
    }
}

/// Unpacks the pinned wheel with pip, which checks its hash and knows the user's mirror.
fn fetch(platform: &Platform, out: &Path) -> PathBuf {
    let library = out.join(format!("z3-{VERSION}.bin"));
    if library.is_file() {
        return library;
    }
    let wheel = out.join("wheel");
    let _ = fs::remove_dir_all(&wheel);
    fs::create_dir_all(&wheel).expect("OUT_DIR is writable");
    let requirements = out.join("requirements.txt");
    let pin = format!(
        "z3-solver=={VERSION} --hash=sha256:{}\n",
        platform.wheel_sha256
    );
    fs::write(&requirements, pin).expect("OUT_DIR is writable");
    run(
        Command::new("python3")
            .args(["-m", "pip", "install", "--quiet", "--no-user", "--no-deps"])
            .args(["--no-compile", "--only-binary=:all:", "--require-hashes"])
            .args(["--platform", platform.wheel_tag, "--target"])
            .arg(&wheel)
            .arg("--requirement")
            .arg(&requirements),
        "The build fetches Z3 with pip (Debian: apt-get install python3-pip). Without a network, \
         set PIP_NO_INDEX=1 and PIP_FIND_LINKS to a folder that holds the z3-solver wheel.",
    );
    fs::rename(wheel.join("z3/lib/libz3.so"), &library).expect("the pinned wheel has the library");
    let _ = fs::remove_dir_all(&wheel);
    library
}

fn functions(library: &Path) -> Vec<String> {
    let symbols = run(
        Command::new("nm")
            .args(["--dynamic", "--defined-only", "--portability"])
            .env("LC_ALL", "C")
            .arg(library),
        "The build needs binutils (Debian: apt-get install build-essential).",
    );
    symbols
        .lines()
        .filter_map(|line| line.split_once(" T "))
        .filter(|(name, _)| name.starts_with("Z3_"))
        .map(|(name, _)| name.to_owned())
        .collect()
}

fn assembly(platform: &Platform, library: &Path, functions: &[String]) -> String {
    let mut text = format!("{}\n.text\n", platform.stubs);
    for name in functions {
        let _ = writeln!(
            text,
            ".globl {name}\n.hidden {name}\n{name}: jump_through .Lslot_{name}"
        );
    }
    // The layout of `Embedded` and `Slot` in src/platform/libz3.rs.
    text += ".data\n.balign 8\n.globl NETREP_Z3\n.hidden NETREP_Z3\nNETREP_Z3:\n";
    let _ = writeln!(
        text,
        ".quad .Limage, .Limage_end - .Limage, .Lslots, {}\n.Lslots:",
        functions.len()
    );
    for name in functions {
        let _ = writeln!(text, ".Lslot_{name}: .quad bind, .Lname_{name}");
    }
    text += ".section .rodata\n";
    for name in functions {
        let _ = writeln!(text, ".Lname_{name}: .asciz \"{name}\"");
    }
    let path = library.display().to_string();
    let path = path.replace('\\', "\\\\").replace('"', "\\\"");
    let _ = writeln!(text, ".Limage: .incbin \"{path}\"\n.Limage_end:");
    text + ".section .note.GNU-stack, \"\", %progbits\n"
}

fn run(command: &mut Command, advice: &str) -> String {
    let program = command.get_program().to_string_lossy().into_owned();
    match command.output() {
        Ok(output) if output.status.success() => String::from_utf8_lossy(&output.stdout).into(),
        Ok(output) => fail(&format!(
            "{program} failed:\n{}\n{advice}",
            String::from_utf8_lossy(&output.stderr)
        )),
        Err(error) => fail(&format!("cannot run {program}: {error}\n{advice}")),
    }
}

fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::process::exit(1)
}
