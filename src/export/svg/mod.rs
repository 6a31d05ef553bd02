//! Plans and sections as SVG, to scale, in millimetres of paper.

mod drawing;
mod sheet;
mod view;

use std::io::Write;

use super::scene::Scene;
use super::{Error, Options};
use drawing::Drawing;
use view::View;

/// Gives a warning if the plane cuts nothing.
pub(super) fn write(picked: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    let view = View::of(picked);
    // A storey's plan also shows the walls that rise through it from below.
    let every_storey =
        (view.section.is_plan() && picked.options.storeys.is_some() && !picked.walls.is_empty())
            .then(|| {
                Scene::new(
                    picked.model,
                    &Options {
                        storeys: None,
                        ..picked.options.clone()
                    },
                )
            })
            .transpose()?;
    let scene = every_storey.as_ref().unwrap_or(picked);
    let drawing = Drawing::new(scene, &view);
    out.write_all(sheet::render(&drawing, &view.title, scene.model.name()).as_bytes())?;
    Ok(drawing
        .fills
        .is_empty()
        .then(|| format!("the drawing cuts no wall: {}", view.title)))
}
