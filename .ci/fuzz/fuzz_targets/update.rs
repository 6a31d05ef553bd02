//! IFC text, through `update` and again. The input's length picks the options.
#![no_main]

use wythe::ifc::{UpdateOptions, update};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = [
        UpdateOptions::quantities,
        UpdateOptions::layer_parts,
        UpdateOptions::rebuild,
    ];
    let picked = choices
        .iter()
        .enumerate()
        .filter(|(bit, _)| (bytes.len() % 7 + 1) >> bit & 1 == 1);
    let plain = UpdateOptions::default().with_tolerance(wythe_fuzz::tolerance());
    let options = picked.fold(plain, |options, (_, choose)| choose(options));
    if let Ok(first) = update(bytes, &options) {
        let second = update(first.bytes(), &options).expect("an updated file can be read");
        let is_unsettled = first
            .warnings
            .iter()
            .any(|warning| warning.contains("do not settle"));
        assert!(
            is_unsettled || second.bytes() == first.bytes(),
            "a second run changes the file"
        );
    }
});
