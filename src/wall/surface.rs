//! A roof, a slab or the ground, which walls follow.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::stack::Stack;
use crate::geometry::{Bounds, BoxIndex, Fault, Vec3, ring, unit};
use crate::solid::Triangulator;

/// A face that strays further from its plane, in metres, is split into triangles so that its neighbours meet it.
const FLAT: f64 = 1e-6;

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
pub struct Surface(Arc<Data>);

#[derive(Debug)]
struct Data {
    points: Vec<[f64; 3]>,
    faces: Vec<Vec<u32>>,
    stacks: Vec<Stack>,
    /// The facets in plan.
    index: BoxIndex,
    bounds: Bounds,
}

/// A flat and convex piece of a face.
#[derive(Debug)]
pub(crate) struct Facet {
    pub face: usize,
    /// How far that face strays from a plane.
    pub warp: f64,
    pub(super) corners: SmallVec<[u32; 4]>,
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
        let boxes = stacks.iter().map(|stack| in_plan(&stack.facets()[0]));
        let index = BoxIndex::new(boxes.enumerate());
        let bounds = Bounds::around(points.iter().map(|&point| point.into()));
        Ok(Self(Arc::new(Data {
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

    /// The stacks that may meet any of these boxes in plan, in order.
    pub(crate) fn stacks_near(&self, boxes: impl Iterator<Item = Bounds>) -> Vec<&Stack> {
        let mut found = Vec::new();
        for bounds in boxes {
            let index = &self.0.index;
            index.for_each_meeting(&column(bounds), |number| found.push(number));
        }
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|it| &self.0.stacks[it]).collect()
    }

    pub(crate) fn corners(&self, facet: &Facet) -> impl Iterator<Item = Vec3> {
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

fn add_facets(
    points: &[[f64; 3]],
    face: usize,
    ring: &[u32],
    facets: &mut Vec<Facet>,
) -> Result<(), String> {
    if let Some(stray) = ring.iter().find(|&&at| at as usize >= points.len()) {
        return Err(format!(
            "the face names point {stray}, and there are {}, counted from 0",
            points.len()
        ));
    }
    if ring.len() < 3 {
        return Err(format!(
            "a face needs three corners, and this has {}",
            ring.len()
        ));
    }
    let place = |at: u32| Vec3::from(points[at as usize]) - Vec3::from(points[ring[0] as usize]);
    let mut ring = SmallVec::<[u32; 4]>::from_slice(ring);
    ring.dedup_by(|a, b| place(*a) == place(*b));
    if ring.len() > 1 && place(ring[ring.len() - 1]) == Vec3::zeros() {
        ring.pop();
    }
    let corners: SmallVec<[Vec3; 4]> = ring.iter().map(|&at| place(at)).collect();
    // The halves of a face that crosses itself may cancel, so its area need not show its plane.
    let fan = corners.windows(2).map(|pair| pair[0].cross(&pair[1]));
    let widest = fan
        .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
        .unwrap_or_default();
    if widest.norm() <= FLAT * FLAT {
        return Ok(());
    }
    let area = ring::area_vector(corners.iter().copied());
    let normal = unit(area).unwrap_or(widest.normalize());
    let warp = corners
        .iter()
        .map(|corner| corner.dot(&normal).abs())
        .fold(0.0, f64::max);
    if warp <= FLAT && is_convex(&corners, &normal) {
        facets.push(Facet {
            face,
            warp,
            corners: ring,
        });
        return Ok(());
    }
    let triangles = triangulate(&corners, &normal).ok_or("the face crosses itself")?;
    let facet = |triangle: [u32; 3]| Facet {
        face,
        warp,
        corners: triangle.map(|at| ring[at as usize])[..].into(),
    };
    facets.extend(triangles.into_iter().map(facet));
    Ok(())
}

fn is_convex(corners: &[Vec3], normal: &Vec3) -> bool {
    let side = |index: usize| corners[(index + 1) % corners.len()] - corners[index % corners.len()];
    let turn = |index: usize| side(index).cross(&side(index + 1)).dot(normal);
    // A star turns one way too, but more than once.
    let turned = || {
        (0..corners.len())
            .map(|index| turn(index).atan2(side(index).dot(&side(index + 1))))
            .sum::<f64>()
    };
    corners.len() == 3
        || (0..corners.len()).all(|index| turn(index) >= 0.0)
            && (corners.len() == 4 || turned() < 3.0 * PI)
}

/// `None` if the ring crosses itself.
fn triangulate(corners: &[Vec3], normal: &Vec3) -> Option<Vec<[u32; 3]>> {
    let count = corners.len() as u32;
    let (sides, mut triangles): (Vec<_>, _) = (
        (0..count).map(|at| [at, (at + 1) % count]).collect(),
        Vec::new(),
    );
    let is_simple = Triangulator::default().run(corners, normal, &sides, FLAT, &mut triangles);
    let is_upside_down = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|at| corners[at as usize]);
        (b - a).cross(&(c - a)).dot(normal) < -FLAT * ((b - a).norm() + (c - a).norm())
    };
    (is_simple && !triangles.iter().any(is_upside_down)).then_some(triangles)
}
