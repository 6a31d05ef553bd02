//! The picked walls as a wall document.

use std::collections::HashSet;
use std::io::Write;

use super::Error;
use super::scene::Scene;
use crate::model::Building;

const PARTED_JOINS: &str =
    "the document leaves out walls that the picked ones join, so it builds those ends free";

const LOST_GROSS_SHAPES: &str = "a document has no place for the gross shapes that the IFC file has beside its walls, so some figures may change";

/// Gives a warning if the document will not build the solids that the model has, or not measure them alike.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<Vec<String>, Error> {
    if scene.options.materials.is_some() || scene.options.without_air {
        return Err(Error::refusal(
            "a wall document holds whole walls, so no materials can be picked and no air left out",
        ));
    }

    let mut building = scene.model.to_building();
    let mut warnings = Vec::new();
    if scene.walls.len() < building.walls.len() {
        warnings.extend(parts_a_join(scene).then(|| PARTED_JOINS.to_owned()));
        keep_picked_walls(scene, &mut building);
    }

    // The layers as drawn can mostly be found again from the parts. What was cut from those cannot.
    let mut uncut = building.walls.iter().filter_map(|wall| wall.uncut());
    if uncut.any(|it| !it.gross.is_empty()) {
        warnings.push(LOST_GROSS_SHAPES.to_owned());
    }

    let text =
        crate::document::write(&building).map_err(|error| Error::refusal(error.to_string()))?;
    out.write_all(text.as_bytes())?;
    Ok(warnings)
}

/// Whether a picked wall is joined to one that is not.
fn parts_a_join(scene: &Scene) -> bool {
    let picked: HashSet<usize> = scene.walls.iter().map(|entry| entry.index).collect();
    scene.model.entries().any(|(slot, ..)| {
        let mut connections = scene.model.connections(slot);
        connections.any(|(other, ..)| picked.contains(&slot) != picked.contains(&other))
    })
}

fn keep_picked_walls(scene: &Scene, building: &mut Building) {
    let picked = scene
        .walls
        .iter()
        .filter_map(|entry| scene.model.as_given(entry.index));
    building.walls = picked.map(|(wall, _)| wall.clone()).collect();

    let ids: HashSet<&str> = scene.walls.iter().map(|entry| entry.wall.id()).collect();
    building
        .joins
        .retain(|join| join.walls().iter().all(|id| ids.contains(id)));

    // Written back into its file, it would remove all the other walls.
    building.source = None;
}
