#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| smm_fuzz::parse(smm_driver::Language::L1, bytes));
