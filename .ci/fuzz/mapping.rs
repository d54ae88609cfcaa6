#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| loopfront::internals::fuzz::mapping(text));
