//! A neighbour that keeps its shape.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::member::{Member, MemberSource};
use super::thresholds::{MOST_PIECES_IN_ZONES, TooComplex};
use super::zones::MOST_TILT;
use crate::geometry::{Bounds, Frame, Plane, Tolerance, Vec2, Vec3, ring, unit};
use crate::solid::{Brep, Cell, Evaluator, Item, Label, Mesh, Shape};
use crate::wall::{LayerSetUsage, Wall};

/// A body of no more vertices than this has few enough pieces to keep them all.
const MOST_WHOLE_VERTICES: usize = 64;
/// Faces slope alike if their normals do, in this many steps to the unit.
const SLOPE_STEPS: f64 = 1e4;
/// A larger body keeps its pieces in so many boxes.
const MOST_RECENT: usize = 4;

type Division = Result<Vec<Piece>, TooComplex>;

/// A wall's solids before their openings, in the frame of its [`Member`].
#[derive(Debug)]
pub(super) struct Body {
    meshes: Vec<Mesh>,
    /// Few bodies have a neighbour that asks for these.
    solids: OnceLock<Vec<Brep>>,
    /// All of it, if it is small. Any other is divided anew for each junction, as far as that reaches.
    whole: OnceLock<Option<Vec<Piece>>>,
    /// The parts in the last boxes that were asked for.
    recent: Mutex<Vec<(Bounds, Division)>>,
    /// The wall has layers and no stored body, but leans in a way that cannot be joined.
    pub is_unjoinable: bool,
}

/// A convex piece of a body: the prism over its plan, as far as that lies behind all its lids.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Anticlockwise.
    pub plan: Vec<Vec2>,
    pub lids: Vec<Plane>,
    /// In the frame of its body.
    bounds: Bounds,
}

impl Body {
    /// `None` if the wall has no closed solid.
    pub fn new(wall: &Wall, frame: &Frame, source: &MemberSource) -> Option<Self> {
        let mut meshes = (source.fixed_solids)(wall, &source.tolerance);
        for vertex in meshes.iter_mut().flat_map(|mesh| &mut mesh.vertices) {
            *vertex = frame.local_point(Vec3::from(*vertex)).into();
        }
        (!meshes.is_empty()).then(|| Self {
            meshes,
            solids: OnceLock::new(),
            whole: OnceLock::new(),
            recent: Mutex::default(),
            is_unjoinable: wall.is_layered(),
        })
    }

    /// The projections of a wall that is built from its layers, as its clips leave them.
    pub fn of_projections(wall: &Wall, frame: &Frame, source: &MemberSource) -> Option<Self> {
        if wall.projections.is_empty() {
            return None;
        }
        let alone = Wall {
            body: wall.projections.clone(),
            projections: Vec::new(),
            sweeps: Vec::new(),
            usage: LayerSetUsage::default(),
            ..wall.clone()
        };
        Self::new(&alone, frame, source)
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vec3> {
        self.meshes
            .iter()
            .flat_map(|mesh| &mesh.vertices)
            .map(|&vertex| Vec3::from(vertex))
    }

    pub fn is_small(&self) -> bool {
        let vertices: usize = self.meshes.iter().map(|it| it.vertices().len()).sum();
        vertices <= MOST_WHOLE_VERTICES
    }

    /// The pieces that fill the body within `bounds`, where `member` places it.
    pub fn pieces(
        &self,
        member: &Member,
        bounds: &Bounds,
        tolerance: &Tolerance,
    ) -> Result<Vec<Piece>, TooComplex> {
        let frame = member.frame();
        let near = Bounds::around(bounds.corners().map(|corner| frame.local_point(corner)));

        let whole = self.whole.get_or_init(|| {
            self.is_small()
                .then(|| self.divided(None, tolerance).ok())?
        });
        let mut pieces = match whole {
            Some(whole) => whole
                .iter()
                .filter(|it| it.bounds.meets(&near))
                .cloned()
                .collect(),
            None => self.divided_within(&near, tolerance)?,
        };

        for Piece { plan, lids, .. } in &mut pieces {
            plan.iter_mut().for_each(|it| *it = member.to_model(*it));
            lids.iter_mut().for_each(|it| *it = member.place(it));
        }
        Ok(pieces)
    }

    /// While one wall is edited, or tried in several rounds, its neighbours ask for the same boxes again.
    fn divided_within(&self, bounds: &Bounds, tolerance: &Tolerance) -> Division {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, pieces)) = recent().iter().find(|(known, _)| known == bounds) {
            return pieces.clone();
        }

        let pieces = self.divided(Some(bounds), tolerance);
        let mut recent = recent();
        recent.truncate(MOST_RECENT - 1);
        recent.insert(0, (*bounds, pieces.clone()));
        pieces
    }

    /// The pieces of the body, or of its part in a box, in its own frame.
    fn divided(&self, within: Option<&Bounds>, tolerance: &Tolerance) -> Division {
        let mut pieces = Vec::new();
        for solid in self.solids(tolerance) {
            let mut part = solid.clone();
            if let Some(bounds) = within {
                part.trim(
                    Cell::cuboid(bounds, Label::default()).faces,
                    tolerance.length,
                );
            }
            if !part.is_empty() {
                // Each slope makes a zone, so it is known early that the pieces would be too many for those.
                let most = MOST_PIECES_IN_ZONES / count_slopes(&part).max(1);
                let cells = part
                    .cells_up_to(most, tolerance.length)
                    .map_err(|_| TooComplex)?;
                pieces.extend(
                    cells
                        .iter()
                        .filter_map(|cell| Piece::new(cell, tolerance.length)),
                );
            }
        }
        Ok(pieces)
    }

    fn solids(&self, tolerance: &Tolerance) -> &[Brep] {
        let solid = |mesh: &Mesh| {
            let shape = Shape::polyhedron(
                mesh.vertices().iter().copied(),
                mesh.triangles().iter().copied(),
            );
            match Evaluator::new(Frame::default(), *tolerance).item(&shape) {
                Ok(Item::Solid(brep)) => Some(brep),
                _ => None,
            }
        };
        self.solids
            .get_or_init(|| self.meshes.iter().filter_map(solid).collect())
    }
}

impl Piece {
    fn new(cell: &Cell, tolerance: f64) -> Option<Self> {
        let mut solid = Brep::cuboid(&cell.bounds.grown(1.0));
        solid.trim(cell.faces.iter().copied(), tolerance);
        let plan = plan_around(
            solid.vertices().map(|point| point.xy()).collect(),
            tolerance,
        );
        let height = cell.bounds.max.z - cell.bounds.min.z;
        let lids = cell
            .faces
            .iter()
            .filter(|face| face.plane.normal.z.abs() * height.max(1.0) > tolerance);
        (plan.len() >= 3).then(|| Self {
            plan,
            lids: lids.map(|face| face.plane).collect(),
            bounds: cell.bounds,
        })
    }

    pub fn sides(&self) -> impl Iterator<Item = [Vec2; 2]> {
        ring::edges(&self.plan)
    }

    /// Whether any of its lids is not level.
    pub fn slopes(&self) -> bool {
        self.lids
            .iter()
            .any(|lid| lid.normal.xy().amax() > MOST_TILT)
    }

    pub fn covers(&self, point: Vec2) -> bool {
        self.sides()
            .all(|[from, to]| (to - from).perp(&(point - from)) >= 0.0)
    }
}

/// In how many directions the faces of a solid slope.
fn count_slopes(solid: &Brep) -> usize {
    let normals = solid.face_areas().into_iter().filter_map(unit);
    let rounded = normals.map(|normal| normal.map(|it| (it * SLOPE_STEPS).round() as i32));
    let sloping = rounded.filter(|normal| normal.z != 0 && (normal.x != 0 || normal.y != 0));

    let mut slopes: Vec<[i32; 3]> = sloping.map(Into::into).collect();
    slopes.sort_unstable();
    slopes.dedup();
    slopes.len()
}

/// The convex hull, with each corner once.
fn plan_around(points: Vec<Vec2>, tolerance: f64) -> Vec<Vec2> {
    let mut hull = crate::geometry::convex_hull(points);

    // A side between two copies of one corner could point anywhere.
    let is_same = |a: &Vec2, b: &Vec2| (a - b).norm() <= tolerance;
    hull.dedup_by(|a, b| is_same(a, b));
    if hull.len() > 1 && is_same(&hull[0], &hull[hull.len() - 1]) {
        hull.pop();
    }
    hull
}
