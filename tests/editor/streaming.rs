//! A model that keeps no meshes writes the same mesh files.

use wythe::export::{self, Export, Format};
use wythe::{Options, document};

#[test]
fn meshes_that_are_built_again_give_the_same_bytes() {
    let house = document::read(include_bytes!("../../examples/house.json")).unwrap();
    let held = house.clone().build(&Options::default());
    let dropped = house.build_for_mesh_files(&Options::default(), &|| ());
    assert!(
        dropped
            .walls()
            .flat_map(|(_, built)| built.solids())
            .all(|solid| solid.mesh().vertices().is_empty())
    );
    for options in [
        export::Options::default(),
        export::Options::default().without_air().with_uvs(),
    ] {
        for format in [Format::Glb, Format::Obj, Format::Stl] {
            let bytes = |model| {
                Export::new(model, &options)
                    .unwrap()
                    .to_bytes(format)
                    .unwrap()
            };
            assert!(bytes(&held) == bytes(&dropped), "{format:?}");
        }
    }
}
