//! Plans and sections as DXF, full size in metres.
//!
//! The format is that of AutoCAD 2007, the first whose text is UTF-8. It is written here since the crates for DXF do
//! not write hatches.

mod arcs;
mod file;
mod groups;
mod layer_names;

use std::io::Write;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::Error;
use super::scene::Scene;
use super::view::DrawingView;
use crate::geometry::{Bounds, Corner, Vec2};
use arcs::Circles;
use file::{DxfDrawing, DxfLayer};
use layer_names::LayerNames;

/// Shapes grow by this many metres as they merge, and then shrink again, so that rounding leaves no crack.
const OVERLAP: f64 = 2e-5;

/// What the plane cuts of the solids of one paint.
#[derive(Default)]
struct CutLines {
    rings: Vec<Vec<Vec2>>,
    strands: Vec<Vec<Vec2>>,
}

/// Gives a warning if the plane cuts nothing.
pub(super) fn write(picked: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    let view = DrawingView::of(picked);
    let wider = view.wider_scene(picked)?;
    let scene = wider.as_ref().unwrap_or(picked);

    let cuts = crate::parallel::map(&scene.pieces, |_, piece| {
        view.section.trace(piece.solid.mesh())
    });
    let lines = cuts
        .iter()
        .flat_map(|cut| cut.rings.iter().chain(&cut.strands));
    let bounds = Bounds::around(lines.flatten().map(|point| point.push(0.0)));

    let palette = scene.palette();
    let mut by_paint: Vec<CutLines> = palette.paints.iter().map(|_| CutLines::default()).collect();
    for (cut, &paint) in cuts.into_iter().zip(&palette.of_piece) {
        by_paint[paint].rings.extend(cut.rings);
        by_paint[paint].strands.extend(cut.strands);
    }

    let circles = Circles::of(scene, &view.section);
    let mut names = LayerNames::default();
    let mut layers = Vec::new();
    for (paint, CutLines { rings, strands }) in palette.paints.iter().zip(by_paint) {
        if !rings.is_empty() || !strands.is_empty() {
            layers.push(DxfLayer {
                name: names.claim(paint.name),
                color: paint.color,
                areas: merged(&rings, bounds.min.xy(), &circles),
                strands,
            });
        }
    }

    let warning = layers.is_empty().then(|| view.warning_of_nothing());
    let drawing = DxfDrawing {
        layers,
        labels: view.labels(scene),
        label_layer: names.claim("Rooms"),
        bounds,
    };
    out.write_all(drawing.text().as_bytes())?;
    Ok(warning)
}

/// The union of the areas to the left of the rings: each as its outline, and then its holes.
fn merged(rings: &[Vec<Vec2>], origin: Vec2, circles: &Circles) -> Vec<Vec<Vec<Corner>>> {
    let local =
        |ring: &Vec<Vec2>| Vec::from_iter(ring.iter().map(|it| <[f64; 2]>::from(it - origin)));
    let contours: Vec<_> = rings.iter().map(local).collect();

    let [grow, shrink] =
        [OVERLAP, -OVERLAP].map(|it| OutlineStyle::new(it).line_join(LineJoin::Miter(0.05)));
    let shapes = contours
        .simplify_shape(FillRule::NonZero)
        .outline(&grow)
        .outline(&shrink);

    let traced =
        |contour: &Vec<[f64; 2]>| circles.trace(contour.iter().map(|&it| origin + Vec2::from(it)));
    // Two corners can enclose an area, if an arc joins them.
    let area = |shape: &Vec<_>| {
        shape
            .iter()
            .map(traced)
            .filter(|ring| ring.len() >= 2)
            .collect()
    };
    shapes
        .iter()
        .map(area)
        .filter(|rings: &Vec<_>| !rings.is_empty())
        .collect()
}
