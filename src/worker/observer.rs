//! Runs the solver inside a worker, where it can record tests and ask about their objects.

use super::pristine;
use super::replies::emit;
use crate::jvm::protocol::Event;
use crate::localize::{self, Findings, Job};
use crate::platform::libz3;
use jni::objects::{JLongArray, JObject, JValue};
use jni::{JNIEnv, JavaVM};
use std::cell::RefCell;
use std::thread;

/// The encoder follows calls, and Z3's terms, by recursion. Only the pages in use cost memory.
const STACK_BYTES: usize = 512 << 20;
const LOOKUP: &str = "Ljava/lang/invoke/MethodHandles$Lookup;";
// What `Observer.record` returns in place of a number.
const TOO_LONG: i32 = -1;
const ENDLESS: i32 = -2;

type Jni<T> = jni::errors::Result<T>;

struct Observer<'a> {
    env: RefCell<JNIEnv<'a>>,
    object: JObject<'a>,
}

pub(super) fn solve(jvm: &JavaVM, job: &Job) -> Result<Findings, String> {
    pristine::reset()?;
    libz3::load().map_err(|error| error.cause)?;
    let work = || {
        let mut env = jvm
            .attach_current_thread_as_daemon()
            .map_err(|e| e.to_string())?;
        let object = open(&mut env, job).map_err(|error| error.to_string())?;
        let env = RefCell::new(env);
        localize::solve(job, &Observer { env, object }, |so_far| {
            emit(&Event::Found(so_far))
        })
    };
    thread::scope(|scope| {
        let thread = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work);
        let ending = thread.map_err(|error| error.to_string())?.join();
        ending.unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message.or(panic.downcast_ref::<&str>().copied());
            Err(message.unwrap_or("it panicked").to_owned())
        })
    })
}

fn open<'a>(env: &mut JNIEnv<'a>, job: &Job) -> Jni<JObject<'a>> {
    // The JDK's own lookup reads the fields of every module, and opens none of them to the tests.
    let lookup = env.get_static_field(&LOOKUP[1..LOOKUP.len() - 1], "IMPL_LOOKUP", LOOKUP)?;
    let folders: Vec<_> = job
        .overlay
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let overlay = env.new_string(folders.join("\n"))?;
    let arguments = [
        (&overlay).into(),
        JValue::Long(job.millis as i64),
        lookup.borrow(),
    ];
    let descriptor = format!("(Ljava/lang/String;J{LOOKUP})V");
    env.new_object("dev/netrep/agent/Observer", descriptor, &arguments)
}

impl Observer<'_> {
    fn in_frame<T>(&self, body: impl FnOnce(&mut JNIEnv) -> Jni<T>) -> Option<T> {
        let mut env = self.env.borrow_mut();
        let result = env.with_local_frame(8, body);
        env.exception_clear().ok()?;
        result.ok()
    }
}

impl localize::Observer for Observer<'_> {
    fn record(&self, test: &str) -> Result<i32, String> {
        pristine::reset().map_err(|_| "could not be recorded on pristine files")?;
        pristine::note_run();
        let number = self.in_frame(|env| {
            let test = env.new_string(test)?;
            (env.call_method(
                &self.object,
                "record",
                "(Ljava/lang/String;)I",
                &[(&test).into()],
            ))?
            .i()
        });
        match number {
            Some(TOO_LONG) => Err("runs too long to be recorded".to_owned()),
            Some(ENDLESS) => Err("does not end".to_owned()),
            Some(number) => Ok(number),
            None => Err("could not be recorded".to_owned()),
        }
    }

    fn ask(&self, recording: i32, question: i32, text: &str, numbers: &[i64]) -> Option<Vec<i64>> {
        self.in_frame(|env| {
            let (text, array) = (
                env.new_string(text)?,
                env.new_long_array(numbers.len() as i32)?,
            );
            env.set_long_array_region(&array, 0, numbers)?;
            let arguments = [
                recording.into(),
                question.into(),
                (&text).into(),
                (&array).into(),
            ];
            let answer = env.call_method(
                &self.object,
                "ask",
                "(IILjava/lang/String;[J)[J",
                &arguments,
            )?;
            let answer = JLongArray::from(answer.l()?);
            let mut values = vec![0; env.get_array_length(&answer)? as usize];
            env.get_long_array_region(&answer, 0, &mut values)?;
            Ok(values)
        })
    }
}
