//! Cuts the solids, scales the cuts to paper, and merges those of one material.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use crate::export::palette::Paint;
use crate::export::scene::Scene;
use crate::export::view::DrawingView;
use crate::geometry::{Bounds, Vec2, Vec3};
use crate::measure::Section;
use crate::solid::Mesh;

/// The most millimetres that a drawing takes each way. With its margins it fits on A3.
const LARGEST: [f64; 2] = [380.0, 230.0];
/// Shapes grow by this many millimetres of paper as they merge, so that rounding leaves no crack between them.
const OVERLAP: f64 = 2e-4;

/// A face whose unit normal has less than this along the line of sight is seen edge on, and covers nothing.
const EDGE_ON: f64 = 1e-6;

/// Points in millimetres from the lower left of the drawing.
pub(super) type Line = Vec<[f64; 2]>;

/// All that is cut of one material.
pub(super) struct Fill<'a> {
    pub paint: &'a Paint<'a>,
    pub rings: Vec<Line>,
    /// The cuts through open surfaces.
    pub strands: Vec<Line>,
}

pub(super) struct PaperDrawing<'a> {
    /// The `n` of 1:n.
    pub scale: f64,
    pub size: [f64; 2],
    pub fills: Vec<Fill<'a>>,
    /// The silhouette of what lies behind the cut.
    pub beyond: Vec<Line>,
    pub labels: Vec<([f64; 2], String)>,
}

/// What the drawing shows of one solid, in metres on the plane.
struct SeenSolid {
    rings: Vec<Vec<Vec2>>,
    strands: Vec<Vec<Vec2>>,
    beyond: Vec<Vec<Vec2>>,
}

impl SeenSolid {
    fn of(mesh: &Mesh, view: &DrawingView) -> Self {
        let cut = view.section.trace(mesh);
        let is_above_floor = mesh.bounds().is_some_and(|it| it.max.z > view.floor);
        let beyond = if is_above_floor {
            silhouette(mesh, &view.section)
        } else {
            Vec::new()
        };
        Self {
            rings: cut.rings,
            strands: cut.strands,
            beyond,
        }
    }

    fn points(&self) -> impl Iterator<Item = &Vec2> {
        let lines = self.rings.iter().chain(&self.strands).chain(&self.beyond);
        lines.flatten()
    }
}

/// Takes metres on the plane to millimetres of paper.
struct Paper {
    /// The lower left of all that is drawn, and how far that reaches from there.
    corner: Vec2,
    extent: Vec2,
    scale: f64,
}

impl Paper {
    fn fitting(shown: &[SeenSolid]) -> Self {
        let points = shown.iter().flat_map(SeenSolid::points);
        let mut bounds = Bounds::around(points.map(|point| point.push(0.0)));
        if bounds.is_empty() {
            bounds = Bounds::new([0.0; 3], [0.0; 3]);
        }

        let extent = (bounds.max - bounds.min).xy();
        Self {
            corner: bounds.min.xy(),
            extent,
            scale: scale_for(extent),
        }
    }

    fn size(&self) -> [f64; 2] {
        (self.extent * 1000.0 / self.scale).into()
    }

    fn point(&self, point: Vec2) -> [f64; 2] {
        ((point - self.corner) * 1000.0 / self.scale).into()
    }

    fn lines(&self, lines: &[Vec<Vec2>]) -> impl Iterator<Item = Line> {
        lines
            .iter()
            .map(|line| line.iter().map(|&point| self.point(point)).collect())
    }
}

impl<'a> PaperDrawing<'a> {
    pub fn new(scene: &'a Scene, view: &DrawingView) -> Self {
        let shown = crate::parallel::map(&scene.pieces, |_, piece| {
            SeenSolid::of(piece.solid.mesh(), view)
        });
        let paper = Paper::fitting(&shown);

        let beyond: Vec<Line> = shown
            .iter()
            .flat_map(|it| paper.lines(&it.beyond))
            .collect();
        let label = |(point, text)| (paper.point(point), text);
        Self {
            scale: paper.scale,
            size: paper.size(),
            fills: fills(scene, &shown, &paper),
            beyond: merged(&beyond),
            labels: view.labels(scene).into_iter().map(label).collect(),
        }
    }
}

/// One for each paint that is cut. `shown` has an item for each piece of the scene.
fn fills<'a>(scene: &'a Scene, shown: &[SeenSolid], paper: &Paper) -> Vec<Fill<'a>> {
    let palette = scene.palette();
    let mut fills: Vec<Fill> = palette.paints.iter().map(Fill::new).collect();
    for (solid, &paint) in shown.iter().zip(&palette.of_piece) {
        fills[paint].rings.extend(paper.lines(&solid.rings));
        fills[paint].strands.extend(paper.lines(&solid.strands));
    }

    let mut fills = crate::parallel::map(&fills, |_, fill| Fill {
        rings: merged(&fill.rings),
        strands: fill.strands.clone(),
        paint: fill.paint,
    });
    fills.retain(|fill| !(fill.rings.is_empty() && fill.strands.is_empty()));
    fills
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
        let faces_away = normal.z < -EDGE_ON * normal.norm();
        let reaches_behind = a.z.min(b.z).min(c.z) < 0.0;

        // Reversed, it runs anticlockwise on the plane.
        (faces_away && reaches_behind).then(|| {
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

/// The corners of the part of a triangle that is not in front of the plane: one step of Sutherland–Hodgman clipping.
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
