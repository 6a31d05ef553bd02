use crate::geometry::{Fault, Problem, Vec2};

/// The most points that one path may have.
const MOST_POINTS: usize = 10_000;

/// A point of a [`WallPath`], and the line, arc or curve that leaves it for the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathPoint {
    pub(crate) point: Vec2,
    pub(crate) bulge: f64,
    pub(crate) controls: Option<[Vec2; 2]>,
}

impl PathPoint {
    /// A point that is left by a straight line.
    pub fn line(point: impl Into<[f64; 2]>) -> Self {
        Self::arc(point, 0.0)
    }

    /// A point that is left by an arc. The bulge is that of a [`Corner`](crate::Corner).
    pub fn arc(point: impl Into<[f64; 2]>, bulge: f64) -> Self {
        Self {
            point: Vec2::from(point.into()),
            bulge,
            controls: None,
        }
    }

    /// A point that is left by a cubic Bézier curve with these two control points.
    pub fn curve(point: impl Into<[f64; 2]>, controls: [[f64; 2]; 2]) -> Self {
        Self {
            controls: Some(controls.map(Vec2::from)),
            ..Self::line(point)
        }
    }

    /// Where the point is.
    pub fn point(&self) -> [f64; 2] {
        self.point.into()
    }

    /// The bulge of the arc to the next point, or zero.
    pub fn bulge(&self) -> f64 {
        self.bulge
    }

    /// The control points of the curve to the next point.
    pub fn controls(&self) -> Option<[[f64; 2]; 2]> {
        self.controls.map(|controls| controls.map(Into::into))
    }

    fn check(&self) -> Result<(), Fault> {
        Fault::bounded("point", self.point.as_slice())?;
        Fault::bounded("bulge", &[self.bulge])?;
        let mut controls = self.controls.iter().flatten();
        controls.try_for_each(|control| Fault::bounded("controls", control.as_slice()))
    }
}

/// An axis of several lines, arcs and curves. A wall along it is mitred at each corner, and has one solid for each
/// layer.
///
/// ```
/// use wythe::{Layer, LayerSetUsage, PathPoint, Wall, WallPath};
///
/// let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
/// let path = WallPath::new(square.map(PathPoint::line)).closed();
/// let layers = LayerSetUsage::new([Layer::new("Stone", 0.2)]).centered();
///
/// let built = Wall::along("yard", path, layers, 1.0).build()?;
/// assert_eq!(built.solids().len(), 1);
/// assert!((built.volume() - 3.2).abs() < 1e-9);
/// # Ok::<(), wythe::WallError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct WallPath {
    pub(crate) points: Vec<PathPoint>,
    pub(crate) is_closed: bool,
}

impl WallPath {
    /// The open path through these points.
    pub fn new(points: impl IntoIterator<Item = PathPoint>) -> Self {
        Self {
            points: points.into_iter().collect(),
            is_closed: false,
        }
    }

    /// Leads the last point back to the first.
    #[must_use]
    pub fn closed(self) -> Self {
        Self {
            is_closed: true,
            ..self
        }
    }

    /// The points, in order.
    pub fn points(&self) -> &[PathPoint] {
        &self.points
    }

    /// Whether the last point leads back to the first.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Each point that something leaves, and where that leads.
    pub(crate) fn segments(&self) -> impl Iterator<Item = (&PathPoint, Vec2)> {
        let closing = self.points.first().filter(|_| self.is_closed);
        let ends = self.points.iter().skip(1).chain(closing);
        self.points.iter().zip(ends.map(|next| next.point))
    }

    #[cfg(feature = "export")]
    pub(crate) fn moved(&self, by: Vec2) -> Self {
        let moved = |it: &PathPoint| PathPoint {
            point: it.point + by,
            controls: it
                .controls
                .map(|controls| controls.map(|control| control + by)),
            ..*it
        };
        Self {
            points: self.points.iter().map(moved).collect(),
            ..*self
        }
    }

    /// The same path, run the other way.
    pub(crate) fn reversed(&self) -> Self {
        let back = |(from, to): (&PathPoint, Vec2)| PathPoint {
            point: to,
            bulge: 0.0 - from.bulge,
            controls: from.controls.map(|[first, second]| [second, first]),
        };
        let mut points: Vec<PathPoint> = self.segments().map(back).collect();
        points.reverse();

        // No segment ends at the first point of an open path, so none starts there on the way back.
        let last = self.points.first().filter(|_| !self.is_closed);
        points.extend(last.map(|it| PathPoint::line(it.point)));
        Self { points, ..*self }
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        let count = self.points.len();
        Fault::unless(count <= MOST_POINTS, "points", count, Problem::TooComplex)?;
        let first = self.points.first().map(PathPoint::point);
        Fault::unless(count >= 2, "points", first.as_slice(), Problem::NoLength)?;

        for (index, point) in self.points.iter().enumerate() {
            let within = |fault: Fault| fault.within(format_args!("points[{index}]"));
            point.check().map_err(within)?;
        }
        Ok(())
    }
}
