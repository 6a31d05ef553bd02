//! Tells what of a standard wall from IFC its neighbours have made: its joined ends, and its notches.
//!
//! An app sees the wall without them, as a document would give it. They are put back for as long as no edit makes the
//! junction anew, so that an edit changes only what it touches.

use std::cell::OnceCell;

use super::Model;
use super::query::extent;
use crate::build::BuiltWall;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Tolerance, Vec2, Vec3};
use crate::layout::{Layout, Track};
use crate::solid::{Base, Brep, Cell, Clip, Evaluator};
use crate::wall::{Opening, Void, Wall};

/// How far, in metres, a stored notch may lie beside the wall that it is for. The facets of an arc fall anywhere.
const MISFIT: f64 = 5e-3;

/// A neighbour fills a notch if it has this share of what the notch takes.
const FILLED: f64 = 0.5;

/// At a sharp corner a join reaches several times as far as the walls are thick. This many reaches are allowed for.
const JOIN_REACHES: f64 = 3.0;

/// Something that is taken out of a wall from IFC.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum StoredCut {
    Clip(Clip),
    Recess(Opening),
}

/// A cut that makes room for other walls.
#[derive(Debug)]
pub(super) struct StoredNotch {
    pub cut: StoredCut,
    /// The slots of the walls in whose way it lies.
    pub neighbours: Vec<usize>,
    /// The end that it shapes, if it is at one.
    pub end: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Joinery {
    /// By end: another wall is there.
    pub is_joined: [bool; 2],
    pub notches: Vec<StoredNotch>,
}

struct NearWall<'a> {
    slot: usize,
    built: &'a BuiltWall,
    track: Track,
    faces: [f64; 2],
}

impl NearWall<'_> {
    /// How far its farther face is from its axis.
    fn reach(&self) -> f64 {
        self.faces[0].abs().max(self.faces[1].abs())
    }

    /// Whether a point is between its faces, within `margin` of its ends.
    fn spans(&self, point: Vec2, margin: f64) -> bool {
        let across = self.faces[0] - MISFIT..=self.faces[1] + MISFIT;
        across.contains(&self.track.left_of(point))
            && self.track.distance_to(point) <= self.reach() + margin
    }
}

impl Model {
    /// `wall` is the parametric form of the one in `slot`, with all that the file stored.
    pub(super) fn joinery(&self, slot: usize, wall: &Wall) -> Joinery {
        let tolerance = &self.options.tolerance;
        let Some(track) = Track::in_model(wall) else {
            return Joinery::default();
        };
        let Some(layout) = Layout::of_frame(wall, tolerance) else {
            return Joinery::default();
        };

        let [right, left] = layout.across();
        let reach = right.abs().max(left.abs());
        let surroundings = WallAmongNeighbours {
            track,
            reach,
            neighbours: self.neighbours(slot, reach),
            uncut: UncutWall {
                wall,
                layout: &layout,
                tolerance,
                solids: OnceCell::new(),
            },
        };

        Joinery {
            is_joined: [0, 1].map(|end| surroundings.at_end(end).next().is_some()),
            notches: StoredCut::all_of(wall)
                .filter_map(|cut| surroundings.notch(cut))
                .collect(),
        }
    }

    /// The walls with an axis that share some height with one, and come within `reach` of it.
    fn neighbours(&self, slot: usize, reach: f64) -> Vec<NearWall<'_>> {
        let Some(bounds) = self.built[slot].as_ref().and_then(extent) else {
            return Vec::new();
        };
        let mut around = bounds.grown(reach);
        around.min.z = bounds.min.z + AGREEMENT;
        around.max.z = (bounds.max.z - AGREEMENT).max(around.min.z);

        let neighbour = |other: usize| {
            let (wall, built) = self.as_given(other)?;
            let faces = Layout::of_frame(wall, &self.options.tolerance)?.across();
            Some(NearWall {
                slot: other,
                built,
                track: Track::in_model(wall)?,
                faces,
            })
        };
        self.extents()
            .meeting(&around)
            .filter(|&other| other != slot)
            .filter_map(neighbour)
            .collect()
    }
}

/// A wall among its neighbours.
struct WallAmongNeighbours<'a> {
    track: Track,
    /// How far its farther face is from its axis.
    reach: f64,
    neighbours: Vec<NearWall<'a>>,
    uncut: UncutWall<'a>,
}

impl WallAmongNeighbours<'_> {
    /// The cut as a notch, if it makes room for any neighbour.
    ///
    /// ```text
    ///          │      │
    ///   ───────┤  a   ├──────┬───┐     a lies in the way of a neighbour.
    ///          └──────┘      │ b │     b shapes an end at which there is one.
    ///   ─────────────────────┤   │
    ///                        │   │
    /// ```
    fn notch(&self, cut: StoredCut) -> Option<StoredNotch> {
        let plan = plan_of(&cut, self.uncut.wall)?;

        // A tee close to a corner is still a tee, and stays when the corner is joined again.
        let near_end = (0..2).find(|&end| self.is_within_join(&plan, end));
        let end = near_end.filter(|&end| !self.is_of_tee(&plan, end));

        let is_for = |other: &&NearWall| {
            let is_in_place =
                self.lies_in(&plan, other) || end.is_some_and(|end| self.is_at_end(other, end));
            is_in_place && (cut.is_surely_a_joint() || self.uncut.is_filled_by(&cut, other.built))
        };
        let neighbours: Vec<usize> = self
            .neighbours
            .iter()
            .filter(is_for)
            .map(|it| it.slot)
            .collect();
        (!neighbours.is_empty()).then_some(StoredNotch {
            cut,
            neighbours,
            end,
        })
    }

    fn is_at_end(&self, other: &NearWall, end: usize) -> bool {
        other.track.distance_to(self.track.tip(end)) <= self.reach + other.reach() + MISFIT
    }

    /// The neighbours at an end.
    fn at_end(&self, end: usize) -> impl Iterator<Item = &NearWall<'_>> {
        self.neighbours
            .iter()
            .filter(move |it| self.is_at_end(it, end))
    }

    /// Whether a plan lies wholly where a join at an end could reach.
    fn is_within_join(&self, plan: &[Vec2], end: usize) -> bool {
        let range_with = |other: &NearWall| JOIN_REACHES * (self.reach + other.reach());
        let range = self.at_end(end).map(range_with).fold(0.0, f64::max);
        let tip = self.track.tip(end);
        plan.iter().all(|corner| (corner - tip).norm() <= range)
    }

    /// Whether a plan lies between the faces of a neighbour, which a join may have made longer.
    fn lies_in(&self, plan: &[Vec2], other: &NearWall) -> bool {
        plan.iter()
            .all(|&corner| other.spans(corner, JOIN_REACHES * self.reach))
    }

    /// Whether a plan lies in some neighbours, none of which is at this end.
    fn is_of_tee(&self, plan: &[Vec2], end: usize) -> bool {
        let takers = || self.neighbours.iter().filter(|it| self.lies_in(plan, it));
        takers().next().is_some() && takers().all(|it| !self.is_at_end(it, end))
    }
}

/// The corners in the model's plan of a cut that runs straight up.
fn plan_of(cut: &StoredCut, wall: &Wall) -> Option<Vec<Vec2>> {
    let (profile, frame) = match cut {
        StoredCut::Clip(clip) => clip.boundary()?,
        StoredCut::Recess(Opening {
            void: Void::Shaped(shape),
            ..
        }) => match &shape.base {
            Base::Extrusion { profile, .. } => (profile, &shape.frame),
            Base::Faces(set) => {
                let placed = |&point: &Vec3| wall.placement.point(shape.frame.point(point)).xy();
                return Some(set.points.iter().map(placed).collect());
            }
        },
        StoredCut::Recess(_) => return None,
    };

    // An upright plane cuts across a clip's boundary, which is then not the plan of what it takes.
    let is_upright = frame.axis(2).xy().amax() <= AGREEMENT;
    let has_lid = match cut {
        StoredCut::Clip(clip) => clip.normal.z.abs() > AGREEMENT * clip.normal.norm(),
        StoredCut::Recess(_) => true,
    };

    let placed = |point: Vec2| wall.placement.point(frame.point(point.push(0.0))).xy();
    (is_upright && has_lid).then(|| {
        profile
            .outline()
            .iter()
            .map(|it| placed(it.point))
            .collect()
    })
}

/// A wall as it would be with no cut at all.
struct UncutWall<'a> {
    wall: &'a Wall,
    layout: &'a Layout,
    tolerance: &'a Tolerance,
    /// They are built only if a cut is in doubt.
    solids: OnceCell<Vec<Brep>>,
}

impl UncutWall<'_> {
    /// The solids of any wall, in this one's frame.
    fn solids_of(&self, built: &BuiltWall) -> Vec<Brep> {
        built.breps(&self.layout.frame, self.tolerance.length)
    }

    fn is_filled_by(&self, cut: &StoredCut, neighbour: &BuiltWall) -> bool {
        let uncut = self.solids.get_or_init(|| {
            let bare = self.wall.clone().with_clips([]).with_openings([]);
            bare.build()
                .map_or(Vec::new(), |built| self.solids_of(&built))
        });

        let bounds = Bounds::around(uncut.iter().flat_map(Brep::vertices));
        let cells = self.cells_of(cut, &bounds);
        let filled = self.volume_within(&self.solids_of(neighbour), &cells);
        filled > FILLED * self.volume_within(uncut, &cells)
    }

    /// The convex cells that a cut takes. An error in it is left for the build to report.
    fn cells_of(&self, cut: &StoredCut, bounds: &Bounds) -> Vec<Cell> {
        let mut evaluator = Evaluator::new(self.layout.own, *self.tolerance);
        let mut cells = Vec::new();
        _ = match cut {
            StoredCut::Clip(clip) => evaluator.clip(clip, bounds, &mut Vec::new(), &mut cells),
            StoredCut::Recess(Opening {
                void: Void::Shaped(shape),
                ..
            }) => evaluator.cells(shape, None, &mut cells),
            StoredCut::Recess(_) => Ok(()),
        };
        cells
    }

    fn volume_within(&self, solids: &[Brep], cells: &[Cell]) -> f64 {
        let shared = |solid: &Brep, cell: &Cell| {
            let mut part = solid.clone();
            part.trim(cell.faces.iter().copied(), self.tolerance.length);
            part.volume()
        };
        solids
            .iter()
            .flat_map(|solid| cells.iter().map(|cell| shared(solid, cell)))
            .sum()
    }
}

impl StoredCut {
    /// A wall's clips, and then its openings.
    pub fn all_of(wall: &Wall) -> impl Iterator<Item = Self> {
        let clips = wall.clips.iter().cloned().map(Self::Clip);
        clips.chain(wall.openings.iter().cloned().map(Self::Recess))
    }

    /// A level clip, or an opening that is marked as a joint. A sloping cut may be the roof's or the ground's, and
    /// any other opening a door, so those count only if a neighbour fills them.
    fn is_surely_a_joint(&self) -> bool {
        match self {
            Self::Clip(clip) => clip.normal.xy().norm() <= AGREEMENT * clip.normal.z.abs(),
            Self::Recess(recess) => recess.joint().is_some(),
        }
    }

    pub fn is_in(&self, wall: &Wall) -> bool {
        match self {
            Self::Clip(clip) => wall.clips.contains(clip),
            Self::Recess(opening) => wall.openings.contains(opening),
        }
    }

    pub fn take_from(&self, wall: &mut Wall) {
        match self {
            Self::Clip(clip) => wall.clips.retain(|other| other != clip),
            Self::Recess(opening) => wall.openings.retain(|other| other != opening),
        }
    }

    pub fn add_to(&self, wall: &mut Wall) {
        match self {
            _ if self.is_in(wall) => {}
            Self::Clip(clip) => wall.clips.push(clip.clone()),
            Self::Recess(opening) => wall.openings.push(opening.clone()),
        }
    }
}
