//! The program that hosts a JVM.
