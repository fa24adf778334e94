//! The program that hosts a JVM. Only it uses JNI, and it knows the controller by the protocol alone.

mod evaluate;
mod host;
mod java;
mod observer;
mod pristine;
mod replies;
mod serve;

pub use host::main;
