//! A wall document, through to the built solids.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(building) = wythe::document::read(bytes) {
        wythe_fuzz::build_and_check(building);
    }
});
