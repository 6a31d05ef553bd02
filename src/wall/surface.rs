//! A roof, a slab or the ground, which walls follow.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::facet::{Facet, add_facets};
use super::stack::Stack;
use crate::geometry::interval::{meet, scaled};
use crate::geometry::{Bounds, BoxIndex, ExtendExact, Fault, Frame, Vec3};

/// A building's surfaces, by name.
pub(crate) type Surfaces = BTreeMap<String, Surface>;

/// Faces that the tops or the bottoms of walls follow. It may be open or closed, and wound either way.
/// Clones share their data.
///
/// ```
/// use wythe::{Axis, Building, Layer, Surface, Wall};
///
/// let corners = [[-1.0, -1.0, 2.5], [5.0, -1.0, 5.5], [5.0, 1.0, 5.5], [-1.0, 1.0, 2.5]];
/// let wall = Wall::new("shed", Axis::line([0.0, 0.0], [4.0, 0.0]), [Layer::new("Block", 0.25)], 3.0);
/// let building = Building::new([wall.with_top("roof")]).with_surface("roof", Surface::new(corners, [[0, 1, 2, 3]])?);
/// let model = building.build(&Default::default());
/// assert!((model.wall("shed").unwrap().1.volume() - 4.0).abs() < 1e-9);
/// # Ok::<(), wythe::SurfaceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Surface(Arc<SurfaceData>);

#[derive(Debug)]
struct SurfaceData {
    points: Vec<[f64; 3]>,
    faces: Vec<Vec<u32>>,
    stacks: Vec<Stack>,
    /// The facets in plan.
    index: BoxIndex,
    bounds: Bounds,
}

/// Why a [`Surface`] was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SurfaceError {
    pub(crate) key: &'static str,
    pub(crate) index: usize,
    pub(crate) reason: String,
}

impl fmt::Display for SurfaceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.key, self.index, self.reason)
    }
}

impl std::error::Error for SurfaceError {}

impl Surface {
    /// Faces that are each a ring of indices into `points`, which are in the model's coordinates.
    ///
    /// # Errors
    /// If a point is not finite, or a face has fewer than three corners, names no point or crosses itself.
    pub fn new(
        points: impl IntoIterator<Item = impl Into<[f64; 3]>>,
        faces: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
    ) -> Result<Self, SurfaceError> {
        let points: Vec<[f64; 3]> = points.into_iter().map(Into::into).collect();
        let faces: Vec<Vec<u32>> = faces
            .into_iter()
            .map(|ring| ring.into_iter().collect())
            .collect();

        for (index, point) in points.iter().enumerate() {
            let bad = |fault: Fault| SurfaceError {
                key: "points",
                index,
                reason: fault.to_string(),
            };
            Fault::bounded("the point", point).map_err(bad)?;
        }

        let mut facets = Vec::with_capacity(faces.len());
        for (index, ring) in faces.iter().enumerate() {
            add_facets(&points, index, ring, &mut facets).map_err(|reason| SurfaceError {
                key: "faces",
                index,
                reason,
            })?;
        }

        let in_plan = |facet: &Facet| {
            column(Bounds::around(
                facet.corners.iter().map(|&at| points[at as usize].into()),
            ))
        };
        let stacks = Stack::gather(facets, &points);
        // All facets of a stack have one plan.
        let boxes = stacks.iter().map(|stack| in_plan(&stack.facets()[0]));
        let index = BoxIndex::new(boxes.enumerate());

        let bounds = Bounds::around(points.iter().map(|&point| point.into()));
        Ok(Self(Arc::new(SurfaceData {
            points,
            faces,
            stacks,
            index,
            bounds,
        })))
    }

    /// The points.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.0.points
    }

    /// The faces, each a ring of indices into the points.
    pub fn faces(&self) -> &[Vec<u32>] {
        &self.0.faces
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The stacks that may meet any of some rectangles in plan, in order. Each is given by its ranges of x and y in a
    /// level frame.
    #[inline]
    pub(crate) fn stacks_over(
        &self,
        frame: &Frame,
        rectangles: impl IntoIterator<Item = [[f64; 2]; 2]>,
    ) -> SmallVec<[&Stack; 32]> {
        let origin = frame.origin;
        let axes = [frame.axis(0), frame.axis(1)];
        let shadow = |bounds: &Bounds, axis: &Vec3| {
            let [x0, x1] = scaled([bounds.min.x - origin.x, bounds.max.x - origin.x], axis.x);
            let [y0, y1] = scaled([bounds.min.y - origin.y, bounds.max.y - origin.y], axis.y);
            [x0 + y0, x1 + y1]
        };

        let mut found = SmallVec::<[usize; 32]>::new();
        for [along, across] in rectangles {
            // A box is apart from the rectangle if its shadow on either of the frame's axes is.
            let may_meet = |bounds: &Bounds| {
                meet(shadow(bounds, &axes[1]), across) && meet(shadow(bounds, &axes[0]), along)
            };
            self.0
                .index
                .for_each_passing(may_meet, |number| found.push(number));
        }
        found.sort_unstable();
        found.dedup();

        let mut stacks = SmallVec::new();
        stacks.extend_exact(found.iter().map(|&number| &self.0.stacks[number]));
        stacks
    }

    #[inline]
    pub(crate) fn corners(&self, facet: &Facet) -> impl ExactSizeIterator<Item = Vec3> {
        facet
            .corners
            .iter()
            .map(|&at| self.0.points[at as usize].into())
    }
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        self.points() == other.points() && self.faces() == other.faces()
    }
}

/// The box with its heights made the same as all others', so that only the plan counts.
fn column(bounds: Bounds) -> Bounds {
    Bounds {
        min: bounds.min.xy().push(0.0),
        max: bounds.max.xy().push(1.0),
    }
}
