#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tfs_tests::fuzzing::mrs(bytes));
