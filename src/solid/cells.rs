//! Convex cells: the form in which every cutter is applied.

use smallvec::SmallVec;

use super::brep::{Brep, Face};
use super::{FaceRole, Label};
use crate::geometry::ring::Ring;
use crate::geometry::tolerance::NECK;
use crate::geometry::{Bounds, ExtendExact, Fault, Frame, Plane, Problem, Profile, Vec2, Vec3};

/// The most cells that one solid may be split into.
const MOST_CELLS: usize = 20_000;

/// Those of a tetrahedron. Fewer planes enclose nothing.
const FEWEST_FACES: usize = 4;

/// The space behind all its faces. `bounds` holds as much of it as matters.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub faces: SmallVec<[Face; 7]>,
    pub bounds: Bounds,
}

impl Cell {
    /// A convex ring, anticlockwise about `sweep`, swept along it.
    pub fn prism(outline: &Ring<Label>, sweep: Vec3, cap: Label) -> Self {
        let outline = &outline[..];

        // With room for the caps, and for the plane of a bounded clip.
        let mut faces = SmallVec::new();
        faces.reserve_exact(outline.len() + 3);
        faces.extend_exact(outline.iter().enumerate().map(|(index, corner)| {
            let next = outline.get(index + 1).unwrap_or(&outline[0]);
            Face::swept(corner, &next.point, &sweep)
        }));
        faces.append_array(Face::caps(outline, sweep, [cap; 2]));

        let start = Bounds::around(outline.iter().map(|corner| corner.point));
        let end = Bounds {
            min: start.min + sweep,
            max: start.max + sweep,
        };
        Self {
            faces,
            bounds: start.union(&end),
        }
    }

    /// The upright prism between two heights over a profile in a level `frame`, as most bounded clips have.
    /// It declines unless that is a polygon which plainly turns left at each corner, and goes round once.
    #[inline]
    pub(super) fn upright(
        profile: &Profile,
        frame: &Frame,
        [bottom, top]: [f64; 2],
        tolerance: f64,
    ) -> Option<Self> {
        let [x, y, z] = [frame.axis(0), frame.axis(1), frame.axis(2)];
        let is_level = x.z == 0.0 && y.z == 0.0 && z.x == 0.0 && z.y == 0.0;
        let outline @ [first, second, .., last] = &profile.outline[..] else {
            return None;
        };
        (is_level && profile.holes.is_empty()).then_some(())?;

        let place = |point: Vec2| frame.origin.xy() + x.xy() * point.x + y.xy() * point.y;
        let face = |plane: Plane| Face {
            plane,
            label: Label::default(),
        };
        let start = place(first.point);
        let first_side = place(second.point) - start;

        // With room for the caps, and for the plane of a bounded clip.
        let mut cell = Self {
            faces: SmallVec::with_capacity(outline.len() + 3),
            bounds: Bounds::EMPTY,
        };
        let mut before = place(last.point);
        let mut here = start;
        for (index, corner) in outline.iter().enumerate() {
            let next = place(outline.get(index + 1).unwrap_or(first).point);
            let [coming, going] = [here - before, next - here];
            let turns_left =
                coming.perp(&going) > NECK * tolerance * (coming.abs() + going.abs()).sum();

            // Seen from the first corner, the others follow each other within half a turn.
            let is_in_fan = index == 0
                || index + 1 == outline.len()
                || (here - start).perp(&(next - start)) > 0.0
                    && first_side.perp(&(next - start)) > 0.0;
            (corner.bulge == 0.0 && turns_left && is_in_fan).then_some(())?;

            let outward = Vec2::new(going.y, -going.x) / going.norm();
            cell.faces.push(face(Plane {
                normal: Vec3::new(outward.x, outward.y, 0.0),
                offset: outward.dot(&here),
            }));
            cell.bounds = cell.bounds.union(&Bounds {
                min: Vec3::new(here.x, here.y, bottom),
                max: Vec3::new(here.x, here.y, top),
            });
            before = here;
            here = next;
        }

        let caps = [
            Plane::square_to(2, bottom).flipped(),
            Plane::square_to(2, top),
        ];
        cell.faces.append_array([face(caps[0]), face(caps[1])]);
        Some(cell)
    }

    pub fn cuboid(bounds: &Bounds, label: Label) -> Self {
        let slab = |axis| {
            [
                Plane::square_to(axis, bounds.min[axis]).flipped(),
                Plane::square_to(axis, bounds.max[axis]),
            ]
        };
        Self {
            faces: (0..3)
                .flat_map(slab)
                .map(|plane| Face { plane, label })
                .collect(),
            bounds: *bounds,
        }
    }

    /// The cell, which is given in a rigid `frame`, in that frame's parent.
    pub fn placed(&self, frame: &Frame) -> Self {
        let place = |face: &Face| Face {
            plane: face.plane.placed(frame),
            ..*face
        };
        Self {
            faces: self.faces.iter().map(place).collect(),
            bounds: Bounds::around(self.bounds.corners().map(|corner| frame.point(corner))),
        }
    }

    /// The space that is in both. `None` if their boxes share none.
    pub fn common(&self, other: &Self) -> Option<Self> {
        let bounds = self.bounds.common(&other.bounds);
        (!bounds.is_empty()).then(|| Self {
            faces: self.faces.iter().chain(&other.faces).copied().collect(),
            bounds,
        })
    }

    /// Gives every face this role.
    pub fn set_role(&mut self, role: Option<FaceRole>) {
        self.faces
            .iter_mut()
            .for_each(|face| face.label.role = role);
    }
}

impl Brep {
    /// Cells that fill the solid: it is split along its own faces until every part is convex.
    /// This is a binary space partition.
    pub fn cells(self, tolerance: f64) -> Result<Vec<Cell>, Fault> {
        self.cells_up_to(MOST_CELLS, tolerance)
    }

    /// As [`cells`](Self::cells), and gives up as soon as there are more than `most`.
    pub fn cells_up_to(mut self, most: usize, tolerance: f64) -> Result<Vec<Cell>, Fault> {
        self.mend(tolerance);

        let mut cells = Vec::new();
        let mut parts = vec![self];
        while let Some(mut part) = parts.pop() {
            let count = cells.len() + parts.len();
            Fault::unless(count < most, "convex pieces", count, Problem::TooComplex)?;
            part.compact();

            let mut bounding = part.bounding_faces(tolerance);
            match bounding.find(|face| part.reaches_past(face.plane, tolerance)) {
                Some(face) => {
                    let planes = [face.plane, face.plane.flipped()];
                    parts.extend(planes.map(|plane| part.behind(plane, face.label, tolerance)));
                }
                None => cells.extend(part.as_cell(tolerance)),
            }
        }
        Ok(cells)
    }

    /// Whether any point of a compact solid lies ahead of a plane.
    fn reaches_past(&self, plane: Plane, tolerance: f64) -> bool {
        self.points
            .iter()
            .any(|point| plane.distance(point) > tolerance)
    }

    /// The faces of a compact solid that have some of it behind them.
    fn bounding_faces(&self, tolerance: f64) -> impl Iterator<Item = &Face> {
        // Starting in the middle halves a concave arc, where starting at its end would only shave it.
        let (early, late) = self.faces.split_at(self.faces.len() / 2);
        let faces = late.iter().chain(early);
        faces.filter(move |face| self.reaches_past(face.plane.flipped(), tolerance))
    }

    /// The cell of a compact and convex solid, unless it has no volume.
    fn as_cell(&self, tolerance: f64) -> Option<Cell> {
        let faces: SmallVec<_> = self.bounding_faces(tolerance).copied().collect();

        // A part thinner than the tolerance lacks its broad faces there, and the others bound nothing.
        let holds_all = |face: &Face| {
            !self.reaches_past(face.plane, tolerance)
                && !self.reaches_past(face.plane.flipped(), tolerance)
        };
        let is_thin = self.faces.iter().any(holds_all);

        (faces.len() >= FEWEST_FACES && !is_thin).then(|| Cell {
            faces,
            bounds: Bounds::around(self.points.iter().copied()),
        })
    }
}

#[test]
fn an_upright_cell_is_the_prism_of_its_profile() {
    use crate::geometry::Tolerance;

    let tolerance = Tolerance::default();
    let mut served = 0;
    for seed in 0..400 {
        // Corners on a circle, in order or not: convex polygons, stars and others that cross themselves.
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut angles: Vec<f64> = (0..rng.u8(3..8))
            .map(|_| std::f64::consts::TAU * rng.f64())
            .collect();
        if rng.bool() {
            angles.sort_by(f64::total_cmp);
        }
        let profile = Profile::polygon(angles.iter().map(|angle| [angle.cos(), angle.sin()]));
        let frame = Frame::new(
            [rng.f64(), rng.f64(), 0.0],
            [1.0, rng.f64(), 0.0],
            [0.0, 0.0, 1.0],
        );
        let Some(cell) = Cell::upright(&profile, &frame, [0.0, 2.0], tolerance.length) else {
            continue;
        };

        let mut solid = Brep::cuboid(&cell.bounds.grown(1.0));
        solid.trim(cell.faces, tolerance.length);
        assert!(
            (solid.volume() - 2.0 * profile.area()).abs() < 1e-9,
            "seed {seed}"
        );
        served += 1;
    }
    assert!(served > 150, "{served}");
}
