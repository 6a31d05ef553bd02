//! One glTF file for each material of a model: `cargo run --example export_layers -- [MODEL] [FOLDER]`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use wythe::Building;
use wythe::export::{Export, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let input = arguments
        .next()
        .unwrap_or_else(|| concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.json").to_owned());
    let folder = arguments
        .next()
        .map_or_else(|| std::env::temp_dir().join("wythe-layers"), PathBuf::from);
    std::fs::create_dir_all(&folder)?;

    let model = Building::open(input, &Default::default())?.build(&Default::default());
    let materials = model
        .walls()
        .flat_map(|(_, built)| built.solids())
        .filter_map(|solid| solid.material());
    let names: BTreeSet<&str> = materials
        .map(|material| material.name())
        .filter(|name| !name.is_empty())
        .collect();
    for (number, name) in names.into_iter().enumerate() {
        // A material's name may hold anything, so it does not go into the path.
        let path = folder.join(format!("material-{number}.glb"));
        Export::new(&model, &Options::default().with_materials([name]))?.save(&path)?;
        println!("{}: {name:?}", path.display());
    }
    Ok(())
}
