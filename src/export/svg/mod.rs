//! Plans and sections as SVG, to scale, in millimetres of paper.

mod drawing;
mod sheet;

use std::io::Write;

use super::Error;
use super::scene::Scene;
use super::view::DrawingView;
use drawing::PaperDrawing;

/// Gives a warning if the plane cuts nothing.
pub(super) fn write(picked: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    let view = DrawingView::of(picked);
    let wider = view.wider_scene(picked)?;
    let scene = wider.as_ref().unwrap_or(picked);

    let drawing = PaperDrawing::new(scene, &view);
    out.write_all(sheet::render(&drawing, &view.title, scene.model.name()).as_bytes())?;
    Ok(drawing.fills.is_empty().then(|| view.warning_of_nothing()))
}
