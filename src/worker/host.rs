//! The worker process: creates the JVM, and answers the controller's requests until its pipe closes.

use super::java::{Java, Value};
use super::replies::{self, emit, reply, send};
use super::{observer, pristine, serve};
use crate::jvm::protocol::{Boot, CENSUS, Event, READINGS, Request, Trial, stack_bytes};
use crate::platform::view::{self, Plan};
use crate::platform::{libz3, process};
use jni::sys::{JNIEnv, jclass, jobject};
use jni::{InitArgsBuilder, JavaVM, NativeMethod};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::{env, fs, io, thread};

/// For the thread that runs the tests, unless an option says otherwise.
const STACK_BYTES: usize = 8 << 20;
/// The JVM cannot start on less, nor say that an option asks for too little.
const LEAST_STACK_BYTES: usize = 256 << 10;

pub fn main() -> ! {
    let ending = boot();
    if let Err(message) = &ending {
        eprintln!("{message}");
    }
    process::exit_at_once(ending.is_err().into())
}

fn boot() -> Result<(), String> {
    enter_view().map_err(|error| {
        format!("the private view, which --no-private-view turns off, cannot be made: {error}")
    })?;
    // The tests must not get at these pipes. What the JVM prints as it starts goes to the log.
    let (requests, pipe) = process::take_standard_streams().map_err(|error| error.to_string())?;
    replies::open(pipe);
    let mut lines = BufReader::new(requests).lines().map_while(Result::ok);
    // Without a request, the controller only wanted to know that the view can be made.
    let Some(first) = lines.next() else {
        return Ok(());
    };
    let mut boot: Boot = parse(&first)?;
    boot.options = view::jvm_options(&boot.options);
    // The JVM applies -Xss to the threads that it starts, and leaves the first to its launcher.
    let stack =
        stack_bytes(&boot.options).map_or(STACK_BYTES, |bytes| bytes.max(LEAST_STACK_BYTES));
    let thread = thread::Builder::new()
        .stack_size(stack)
        .spawn(move || work(&boot, lines));
    let thread =
        thread.map_err(|error| format!("no thread with a stack of {stack} bytes: {error}"))?;
    thread.join().map_err(|_| "the worker panicked")?
}

fn enter_view() -> io::Result<()> {
    let mut arguments = env::args_os().skip(2);
    let Some(file) = arguments.next() else {
        return Ok(());
    };
    let mut plan: Plan = serde_json::from_slice(&fs::read(file)?)?;
    for own in arguments {
        let own = Path::new(&own).canonicalize()?;
        if !plan.class_folders.contains(&own) {
            plan.writable.push(own);
        }
    }
    view::enter(&plan)
}

fn work(boot: &Boot, requests: impl Iterator<Item = String>) -> Result<(), String> {
    let (jvm, java) = create_jvm(boot)?;
    for line in requests {
        let request = parse(&line)?;
        java.in_frame(|| answer(&jvm, java, request));
    }
    Ok(())
}

fn trial_of(mut request: serde_json::Value) -> Result<Trial, String> {
    serde_json::from_value(request["trial"].take()).map_err(|error| error.to_string())
}

fn answer(jvm: &JavaVM, java: Java, request: Request) {
    match request {
        Request::Java(request) if request["op"] == CENSUS => {
            reply(trial_of(request).and_then(|trial| serve::census(java, trial)));
        }
        Request::Java(request) if request["op"] == READINGS => {
            reply(trial_of(request).and_then(|trial| serve::readings(java, trial)));
        }
        Request::Java(mut request) => {
            if let Err(why) = pristine::before_request(java, &mut request) {
                return emit(&Event::Err(why));
            }
            let text = java.string(&request.to_string());
            match text.and_then(|text| java.call(&java.known().call, &[text])) {
                Ok(reply) => send(java.text(reply)),
                Err(_) => emit(&Event::Err("the JVM is out of memory".into())),
            }
        }
        Request::Trial(trial) => reply(serve::decide(java, trial)),
        Request::Solve(job) => reply(observer::solve(jvm, &job)),
        // A failure is reported when the solver is asked.
        Request::LoadSolver => reply(Ok(libz3::load().is_ok())),
    }
}

fn parse<T: serde::de::DeserializeOwned>(line: &str) -> Result<T, String> {
    serde_json::from_str(line).map_err(|error| format!("a request cannot be read: {error}"))
}

fn create_jvm(boot: &Boot) -> Result<(JavaVM, Java), String> {
    let failed = |error: &dyn std::fmt::Display| format!("the JVM did not start: {error}");
    let options = (boot.options.iter()).fold(InitArgsBuilder::new(), |all, option| {
        all.option(option.as_str())
    });
    let options = options.build().map_err(|error| failed(&error))?;
    let jvm = JavaVM::with_libjvm(options, || Ok(&boot.libjvm)).map_err(|error| failed(&error))?;
    let mut env = jvm
        .attach_current_thread_permanently()
        .map_err(|error| failed(&error))?;
    let natives = [
        (
            "dev/netrep/agent/Agent",
            "emit",
            "(Ljava/lang/String;)V",
            emit_from_java as *mut _,
        ),
        (
            "dev/netrep/runtime/Hole",
            "serve",
            "(I[Ljava/lang/Object;Ldev/netrep/runtime/Hole;)I",
            serve::serve as *mut _,
        ),
    ];
    for (class, name, descriptor, fn_ptr) in natives {
        let method = NativeMethod {
            name: name.into(),
            sig: descriptor.into(),
            fn_ptr,
        };
        env.register_native_methods(class, &[method])
            .map_err(|error| failed(&error))?;
    }
    // SAFETY: this thread stays attached for the life of the process.
    let java = unsafe { Java::new(env.get_raw()) };
    java.link_agent()?;
    Ok((jvm, java))
}

extern "system" fn emit_from_java(env: *mut JNIEnv, _: jclass, json: jobject) {
    // SAFETY: the JVM passes the calling thread's environment.
    let event = unsafe { Java::new(env) }.text(Value::Object(json));
    send(pristine::with_refusals(event));
}
