//! IFC text, through to the built solids. Inputs of odd length are rebuilt and joined.
#![no_main]

use wythe::ifc::{ReadOptions, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default().with_tolerance(wythe_fuzz::tolerance());
    if let Ok(building) = read(
        bytes,
        &if bytes.len() % 2 == 1 {
            options.rebuild()
        } else {
            options
        },
    ) {
        wythe_fuzz::build_and_check(building);
    }
});
