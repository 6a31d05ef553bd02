//! Plans and sections as DXF, full size in metres.
//!
//! The format is that of AutoCAD 2007, the first whose text is UTF-8. It is written here since the crates for DXF do
//! not write hatches.

mod arcs;
mod file;

use std::collections::HashMap;
use std::io::Write;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::Error;
use super::scene::Scene;
use super::view::View;
use crate::geometry::{Bounds, Corner, Vec2};
use arcs::Circles;
use file::{Drawing, Layer};

/// Shapes grow by this many metres as they merge, and then shrink again, so that rounding leaves no crack.
const OVERLAP: f64 = 2e-5;

/// A layer's name may have no more letters.
const LONGEST_NAME: usize = 240;

/// Gives a warning if the plane cuts nothing.
pub(super) fn write(picked: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    let view = View::of(picked);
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
    let mut by_paint = vec![(Vec::new(), Vec::new()); palette.paints.len()];
    for (cut, &paint) in cuts.into_iter().zip(&palette.of_piece) {
        by_paint[paint].0.extend(cut.rings);
        by_paint[paint].1.extend(cut.strands);
    }

    let circles = Circles::of(scene, &view.section);
    let mut names = Names::default();
    let mut layers = Vec::new();
    for (paint, (rings, strands)) in palette.paints.iter().zip(by_paint) {
        if !rings.is_empty() || !strands.is_empty() {
            layers.push(Layer {
                name: names.claim(paint.name),
                color: paint.color,
                areas: merged(&rings, bounds.min.xy(), &circles),
                strands,
            });
        }
    }

    let warning = layers.is_empty().then(|| view.warning_of_nothing());
    let drawing = Drawing {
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

/// The names of layers, which must differ in more than their letter case.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn claim(&mut self, wanted: &str) -> String {
        let is_barred = |letter: char| letter.is_control() || r#"<>/\":;?*|=`,^%"#.contains(letter);
        let letters = wanted.trim().chars().take(LONGEST_NAME);
        let stem: String = letters
            .map(|it| if is_barred(it) { '_' } else { it })
            .collect();

        let mut name = stem.clone();
        let mut count = self.0.get(&stem.to_lowercase()).copied().unwrap_or(1);
        while ["", "0", "defpoints"].contains(&&*name.to_lowercase())
            || self.0.contains_key(&name.to_lowercase())
        {
            count += 1;
            name = format!("{stem} ({count})").trim().to_owned();
        }
        self.0.insert(stem.to_lowercase(), count);
        self.0.entry(name.to_lowercase()).or_insert(1);
        name
    }
}
