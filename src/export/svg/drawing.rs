//! Cuts the solids, scales the cuts to paper, and merges those of one material.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use crate::export::palette::Paint;
use crate::export::scene::{Piece, Scene};
use crate::export::view::View;
use crate::geometry::{Bounds, Vec2, Vec3};
use crate::measure::Section;
use crate::solid::Mesh;

/// The most millimetres that a drawing takes each way. With its margins it fits on A3.
const LARGEST: [f64; 2] = [380.0, 230.0];
/// Shapes grow by this many millimetres of paper as they merge, so that rounding leaves no crack between them.
const OVERLAP: f64 = 2e-4;

/// Points in millimetres from the lower left of the drawing.
pub(super) type Line = Vec<[f64; 2]>;

/// All that is cut of one material.
pub(super) struct Fill<'a> {
    pub paint: &'a Paint<'a>,
    pub rings: Vec<Line>,
    /// The cuts through open surfaces.
    pub strands: Vec<Line>,
}

pub(super) struct Drawing<'a> {
    /// The `n` of 1:n.
    pub scale: f64,
    pub size: [f64; 2],
    pub fills: Vec<Fill<'a>>,
    /// The silhouette of what lies behind the cut.
    pub beyond: Vec<Line>,
    pub labels: Vec<([f64; 2], String)>,
}

impl<'a> Drawing<'a> {
    pub fn new(scene: &'a Scene, view: &View) -> Self {
        let seen = |piece: &Piece| {
            piece
                .solid
                .mesh()
                .bounds()
                .is_some_and(|bounds| bounds.max.z > view.floor)
        };
        let cuts = crate::parallel::map(&scene.pieces, |_, piece| {
            let mesh = piece.solid.mesh();
            (
                view.section.trace(mesh),
                if seen(piece) {
                    silhouette(mesh, &view.section)
                } else {
                    Vec::new()
                },
            )
        });
        let lines = cuts
            .iter()
            .flat_map(|(cut, beyond)| [&cut.rings, &cut.strands, beyond])
            .flatten();
        let bounds = Bounds::around(lines.flatten().map(|point| point.push(0.0)));
        let (corner, extent) = if bounds.is_empty() {
            Default::default()
        } else {
            (bounds.min.xy(), (bounds.max - bounds.min).xy())
        };
        let scale = scale_for(extent);
        let on_paper = |line: &Vec<Vec2>| {
            line.iter()
                .map(|point| ((point - corner) * 1000.0 / scale).into())
                .collect()
        };

        let palette = scene.palette();
        let mut fills: Vec<Fill> = palette.paints.iter().map(Fill::new).collect();
        for ((cut, _), &paint) in cuts.iter().zip(&palette.of_piece) {
            fills[paint].rings.extend(cut.rings.iter().map(on_paper));
            fills[paint]
                .strands
                .extend(cut.strands.iter().map(on_paper));
        }
        let mut fills = crate::parallel::map(&fills, |_, fill| Fill {
            rings: merged(&fill.rings),
            strands: fill.strands.clone(),
            paint: fill.paint,
        });
        fills.retain(|fill| !(fill.rings.is_empty() && fill.strands.is_empty()));
        let beyond: Vec<Line> = cuts
            .iter()
            .flat_map(|(_, beyond)| beyond)
            .map(on_paper)
            .collect();
        let label =
            |(point, text): (Vec2, String)| (((point - corner) * 1000.0 / scale).into(), text);
        Self {
            scale,
            size: (extent * 1000.0 / scale).into(),
            fills,
            beyond: merged(&beyond),
            labels: view.labels(scene).into_iter().map(label).collect(),
        }
    }
}

impl<'a> Fill<'a> {
    fn new(paint: &'a Paint<'a>) -> Self {
        Self {
            paint,
            rings: Vec::new(),
            strands: Vec::new(),
        }
    }
}

/// The largest of the usual scales, 1:5, 1:10, 1:20, 1:50 and so on, at which this many metres fit.
fn scale_for(extent: Vec2) -> f64 {
    let needed = (extent.x / LARGEST[0]).max(extent.y / LARGEST[1]) * 1000.0;
    let mut usual =
        (0..12).flat_map(|power| [5.0, 10.0, 20.0].map(|step| step * 10_f64.powi(power)));
    usual.find(|&scale| scale >= needed).unwrap_or(needed)
}

/// The union of areas that lie to the left of their rings.
fn merged(rings: &[Line]) -> Vec<Line> {
    let grow = OutlineStyle::new(OVERLAP).line_join(LineJoin::Miter(0.1));
    let grown = rings.simplify_shape(FillRule::NonZero).outline(&grow);
    grown.into_iter().flatten().collect()
}

/// The outline of what lies behind the plane. A closed solid's faces that turn away from the viewer cover it all.
fn silhouette(mesh: &Mesh, section: &Section) -> Vec<Vec<Vec2>> {
    let points: Vec<Vec3> = mesh
        .vertices()
        .iter()
        .map(|&vertex| section.view(vertex))
        .collect();
    let Some(origin) = points.first().map(Vec3::xy) else {
        return Vec::new();
    };
    let facet = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        let normal = (b - a).cross(&(c - a));
        let is_seen = normal.z < -1e-6 * normal.norm() && a.z.min(b.z).min(c.z) < 0.0;
        is_seen.then(|| {
            behind([c, b, a])
                .map(|point| (point - origin).into())
                .collect()
        })
    };
    let facets: Vec<Line> = mesh.triangles().iter().filter_map(facet).collect();
    let rings = facets
        .simplify_shape(FillRule::NonZero)
        .into_iter()
        .flatten();
    rings
        .map(|ring| {
            ring.into_iter()
                .map(|point| origin + Vec2::from(point))
                .collect()
        })
        .collect()
}

/// The corners of the part of a triangle that is not in front of the plane.
fn behind([a, b, c]: [Vec3; 3]) -> impl Iterator<Item = Vec2> {
    [(a, b), (b, c), (c, a)].into_iter().flat_map(|(from, to)| {
        // The same sum for both triangles of an edge.
        let (back, front) = if from.z < to.z {
            (from, to)
        } else {
            (to, from)
        };
        let crossing = (back.z < 0.0 && front.z > 0.0)
            .then(|| back + (front - back) * (back.z / (back.z - front.z)));
        (from.z <= 0.0)
            .then_some(from)
            .into_iter()
            .chain(crossing)
            .map(|point| point.xy())
    })
}
