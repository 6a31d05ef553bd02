use smallvec::SmallVec;

use super::interval::union;
use super::{CircularArc, Fault, Problem, Vec2, range_of};

/// A corner of an outline, and the line or arc that leaves it for the next corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub(crate) point: Vec2,
    pub(crate) bulge: f64,
}

impl Corner {
    /// A corner left by a straight line.
    pub fn line(point: impl Into<[f64; 2]>) -> Self {
        Self::arc(point, 0.0)
    }

    /// A corner left by an arc. `bulge` is the tangent of a quarter of the arc's sweep, as in DXF:
    /// 1 is a half circle anticlockwise, and -1 is one clockwise.
    pub fn arc(point: impl Into<[f64; 2]>, bulge: f64) -> Self {
        Self {
            point: Vec2::from(point.into()),
            bulge,
        }
    }

    /// Where the corner is.
    pub fn point(&self) -> [f64; 2] {
        self.point.into()
    }

    /// The bulge of the arc to the next corner, or zero for a line.
    pub fn bulge(&self) -> f64 {
        self.bulge
    }
}

/// An area in a plane: a closed outline of lines and arcs, wound either way, and any holes in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub(crate) outline: SmallVec<[Corner; 4]>,
    pub(crate) holes: Vec<Vec<Corner>>,
}

impl Profile {
    /// The area inside these corners. The last leads back to the first.
    pub fn new(corners: impl IntoIterator<Item = Corner>) -> Self {
        Self {
            outline: corners.into_iter().collect(),
            holes: Vec::new(),
        }
    }

    /// The area inside a simple polygon.
    pub fn polygon(points: impl IntoIterator<Item = impl Into<[f64; 2]>>) -> Self {
        Self::new(points.into_iter().map(Corner::line))
    }

    /// The rectangle with these two opposite corners.
    pub fn rectangle(from: impl Into<[f64; 2]>, to: impl Into<[f64; 2]>) -> Self {
        let [x0, y0] = from.into();
        let [x1, y1] = to.into();
        Self::polygon([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
    }

    /// A disc.
    pub fn circle(centre: impl Into<[f64; 2]>, radius: f64) -> Self {
        let [x, y] = centre.into();
        Self::new([
            Corner::arc([x + radius, y], 1.0),
            Corner::arc([x - radius, y], 1.0),
        ])
    }

    /// Takes out the area inside the outline of `hole`.
    #[must_use]
    pub fn with_hole(mut self, hole: Self) -> Self {
        self.holes.push(hole.outline.into_vec());
        self
    }

    /// The corners of the outer boundary.
    pub fn outline(&self) -> &[Corner] {
        &self.outline
    }

    /// The corners of each hole.
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &[Corner]> {
        self.holes.iter().map(Vec::as_slice)
    }

    /// The exact area, with arcs as arcs.
    pub fn area(&self) -> f64 {
        let holes = self.holes().map(|hole| signed_area(hole).abs());
        signed_area(&self.outline).abs() - holes.sum::<f64>()
    }

    /// From where to where it reaches in x, and in y.
    pub(crate) fn ranges(&self) -> [[f64; 2]; 2] {
        let mut ranges = [range_of([]); 2];
        let mut add = |point: Vec2| {
            ranges = [
                union([point.x; 2], ranges[0]),
                union([point.y; 2], ranges[1]),
            ];
        };

        let outline = &self.outline[..];
        for (index, from) in outline.iter().enumerate() {
            add(from.point);
            let to = outline.get(index + 1).unwrap_or(&outline[0]);
            if from.bulge != 0.0 && from.point != to.point {
                let arc = CircularArc::from_bulge(from.point, to.point, from.bulge);
                arc.extremes().for_each(&mut add);
            }
        }
        ranges
    }

    /// With each corner changed.
    pub(crate) fn mapped(&self, change: impl Fn(&Corner) -> Corner) -> Self {
        let ring = |corners: &Vec<Corner>| corners.iter().map(&change).collect();
        Self {
            outline: self.outline.iter().map(&change).collect(),
            holes: self.holes.iter().map(ring).collect(),
        }
    }

    pub(crate) fn moved(&self, by: Vec2) -> Self {
        self.mapped(|corner| Corner::arc(corner.point + by, corner.bulge))
    }

    /// About the line on which x is `pivot`.
    pub(crate) fn mirrored(&self, pivot: f64) -> Self {
        self.mapped(|Corner { point, bulge }| {
            Corner::arc([2.0 * pivot - point.x, point.y], 0.0 - bulge)
        })
    }

    /// The outline, then the holes.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &[Corner]> {
        std::iter::once(self.outline()).chain(self.holes())
    }

    pub(crate) fn check(&self, field: &str) -> Result<(), Fault> {
        for ring in self.rings() {
            for corner in ring {
                Fault::bounded(field, corner.point.as_slice())?;
                Fault::bounded(field, &[corner.bulge])?;
            }

            // Two corners enclose an area only with an arc between them.
            if ring.len() < 2 || ring.len() == 2 && ring.iter().all(|corner| corner.bulge == 0.0) {
                return Err(Fault::new(
                    field,
                    ring.iter().map(Corner::point).collect::<Vec<_>>(),
                    Problem::NoArea,
                ));
            }
        }
        Ok(())
    }
}

fn signed_area(ring: &[Corner]) -> f64 {
    let Some(first) = ring.first() else {
        return 0.0;
    };

    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    let twice = sides.map(|(from, to)| {
        let triangle = (from.point - first.point).perp(&(to.point - first.point));
        if from.bulge == 0.0 {
            return triangle;
        }
        let arc = CircularArc::from_bulge(from.point, to.point, from.bulge);
        // Twice the circular segment between the arc and its chord.
        triangle + arc.radius * arc.radius * (arc.sweep - arc.sweep.sin())
    });
    twice.sum::<f64>() / 2.0
}
