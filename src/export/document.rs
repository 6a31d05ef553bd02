//! The picked walls as a wall document.

use std::collections::HashSet;
use std::io::Write;

use super::Error;
use super::scene::Scene;

/// Gives a warning if the document will not build the solids that the model has.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    if scene.options.materials.is_some() || scene.options.without_air {
        return Err(Error::refusal(
            "a wall document holds whole walls, so no materials can be picked and no air left out",
        ));
    }
    let (model, mut building) = (scene.model, scene.model.to_building());
    let mut warning = None;
    if scene.walls.len() < building.walls.len() {
        let slots: HashSet<usize> = scene.walls.iter().map(|entry| entry.index).collect();
        let is_parted = |(slot, ..): &(usize, _, _)| {
            model
                .connections(*slot)
                .any(|(other, ..)| slots.contains(slot) != slots.contains(&other))
        };
        warning = model.entries().find(is_parted).map(|_| {
            "the document leaves out walls that the picked ones join, so it builds those ends free".to_owned()
        });
        let picked = scene
            .walls
            .iter()
            .filter_map(|entry| model.as_given(entry.index));
        // Written back into its file, it would remove all the other walls.
        building.source = None;
        building.walls = picked.map(|(wall, _)| wall.clone()).collect();
        let ids: HashSet<&str> = scene.walls.iter().map(|entry| entry.wall.id()).collect();
        building
            .joins
            .retain(|join| join.walls().iter().all(|id| ids.contains(id)));
    }
    let text =
        crate::document::write(&building).map_err(|error| Error::refusal(error.to_string()))?;
    out.write_all(text.as_bytes())?;
    Ok(warning)
}
