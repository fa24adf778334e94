//! Compiles a patch from source and runs the tests in a fresh JVM.
