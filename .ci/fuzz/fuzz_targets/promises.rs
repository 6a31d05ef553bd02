//! What the targets ask of a building that was read.

use wythe::{Building, Options, Status, Tolerance};

/// Coarse arcs keep each run short.
pub fn tolerance() -> Tolerance {
    Tolerance::default().with_chord(0.01)
}

/// Builds every wall, and panics if one fails in silence or calls an unsound mesh closed.
pub fn build_and_check(building: Building) {
    for (wall, built) in building
        .build(&Options::default().with_tolerance(tolerance()))
        .walls()
    {
        if matches!(built.status(), Status::Partial | Status::Failed) {
            assert!(
                !built.warnings().is_empty(),
                "wall {:?} does not say what is wrong",
                wall.id()
            );
        }
        for solid in built
            .solids()
            .iter()
            .filter(|solid| solid.is_closed() && built.status() == Status::Ok)
        {
            assert_eq!(solid.mesh().check(), Ok(()), "wall {:?}", wall.id());
        }
    }
}
