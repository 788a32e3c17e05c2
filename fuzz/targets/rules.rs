#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| iswim_fuzz::rules(bytes));
