//! The committed header is the one that the source gives.

use std::path::Path;
use std::{env, fs};

#[test]
fn the_header_is_up_to_date() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut generated = Vec::new();
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap();
    bindings.write(&mut generated);

    let path = root.join("include/wythe.h");
    if env::var_os("WYTHE_UPDATE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let (committed, generated) = (
        fs::read_to_string(path).unwrap(),
        String::from_utf8(generated).unwrap(),
    );
    assert!(
        committed.lines().eq(generated.lines()),
        "run: WYTHE_UPDATE_HEADER=1 cargo test -p wythe-c"
    );
}
