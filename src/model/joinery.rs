//! Tells what of a standard wall from IFC its neighbours have made: its joined ends, and its notches.
//!
//! An app sees the wall without them, as a document would give it. They are put back for as long as no edit makes the
//! junction anew, so that an edit changes only what it touches.

use super::Model;
use super::query::extent;
use crate::build::BuiltWall;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Tolerance, Vec2, Vec3};
use crate::layout::{Layout, Track};
use crate::solid::{Base, Brep, Cell, Clip, Evaluator};
use crate::wall::{Opening, Void, Wall};

/// How far, in metres, a stored notch may lie beside the wall that it is for. The facets of an arc fall anywhere.
const MISFIT: f64 = 5e-3;

/// A neighbour fills a notch if it has this share of what the notch takes.
const FILLED: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cut {
    Clip(Clip),
    Recess(Opening),
}

#[derive(Debug)]
pub(super) struct Notch {
    pub cut: Cut,
    /// The slots of the walls in whose way it lies.
    pub neighbours: Vec<usize>,
    /// The end that it shapes, if it is at one.
    pub end: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Joinery {
    /// By end: another wall is there.
    pub is_joined: [bool; 2],
    pub notches: Vec<Notch>,
}

struct Neighbour<'a> {
    slot: usize,
    built: &'a BuiltWall,
    track: Track,
    faces: [f64; 2],
}

impl Neighbour<'_> {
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
        let (Some(track), Some(layout)) =
            (Track::in_model(wall), Layout::of_frame(wall, tolerance))
        else {
            return Joinery::default();
        };
        let [right, left] = layout.across();
        let reach = right.abs().max(left.abs());
        let neighbours = self.neighbours(slot, reach);

        // At a sharp corner a join reaches several times as far as the walls are thick.
        let is_near = |point: Vec2, other: &Neighbour, times: f64| {
            other.track.distance_to(point) <= times * (reach + other.reach()) + MISFIT
        };
        let is_joined =
            [0, 1].map(|end| neighbours.iter().any(|it| is_near(track.tip(end), it, 1.0)));

        let site = Site {
            wall,
            layout: &layout,
            tolerance,
            uncut: Default::default(),
        };
        let notch = |cut: Cut| {
            let plan = plan_of(&cut, wall)?;
            let is_at = |&end: &usize| {
                let zone = |other: &Neighbour| 3.0 * (reach + other.reach());
                let there = neighbours
                    .iter()
                    .filter(|it| is_near(track.tip(end), it, 1.0));
                let zone = there.map(zone).fold(0.0, f64::max);
                plan.iter()
                    .all(|corner| (corner - track.tip(end)).norm() <= zone)
            };
            let lies_in = |other: &Neighbour| {
                let mut corners = plan.iter();
                corners.all(|&corner| other.spans(corner, 3.0 * reach))
            };

            // A tee close to a corner is still a tee, and stays when the corner is joined again.
            let is_of_tee = |&end: &usize| {
                let mut takers = neighbours.iter().filter(|it| lies_in(it)).peekable();
                takers.peek().is_some() && takers.all(|it| !is_near(track.tip(end), it, 1.0))
            };
            let end = (0..2).find(is_at).filter(|end| !is_of_tee(end));

            let is_for = |other: &&Neighbour| {
                let is_in_its_way = lies_in(other);
                let is_at_its_end = end.is_some_and(|end| is_near(track.tip(end), other, 1.0));
                match &cut {
                    // A sloping cut may be the roof's or the ground's, and an opening a door.
                    Cut::Clip(clip)
                        if clip.normal.xy().norm() <= AGREEMENT * clip.normal.z.abs() =>
                    {
                        is_in_its_way || is_at_its_end
                    }
                    Cut::Recess(recess) if recess.joint().is_some() => {
                        is_in_its_way || is_at_its_end
                    }
                    _ => (is_in_its_way || is_at_its_end) && site.is_filled_by(&cut, other.built),
                }
            };
            let neighbours: Vec<usize> =
                neighbours.iter().filter(is_for).map(|it| it.slot).collect();
            (!neighbours.is_empty()).then_some(Notch {
                cut,
                neighbours,
                end,
            })
        };

        let clips = wall.clips.iter().cloned().map(Cut::Clip);
        let recesses = wall.openings.iter().cloned().map(Cut::Recess);
        Joinery {
            is_joined,
            notches: clips.chain(recesses).filter_map(notch).collect(),
        }
    }

    /// The walls with an axis that share some height with one, and come within `reach` of it.
    fn neighbours(&self, slot: usize, reach: f64) -> Vec<Neighbour<'_>> {
        let Some(bounds) = self.built[slot].as_ref().and_then(extent) else {
            return Vec::new();
        };
        let mut around = bounds.grown(reach);
        around.min.z = bounds.min.z + AGREEMENT;
        around.max.z = (bounds.max.z - AGREEMENT).max(around.min.z);

        let neighbour = |other: usize| {
            let (wall, built) = self.as_given(other)?;
            let faces = Layout::of_frame(wall, &self.options.tolerance)?.across();
            Some(Neighbour {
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

/// The corners in the model's plan of a cut that runs straight up.
fn plan_of(cut: &Cut, wall: &Wall) -> Option<Vec<Vec2>> {
    let (profile, frame) = match cut {
        Cut::Clip(clip) => clip.boundary()?,
        Cut::Recess(Opening {
            void: Void::Shaped(shape),
            ..
        }) => match &shape.base {
            Base::Extrusion { profile, .. } => (profile, &shape.frame),
            Base::Faces(set) => {
                let placed = |&point: &Vec3| wall.placement.point(shape.frame.point(point)).xy();
                return Some(set.points.iter().map(placed).collect());
            }
        },
        Cut::Recess(_) => return None,
    };
    let is_upright = frame.axis(2).xy().amax() <= AGREEMENT;
    let is_level = match cut {
        Cut::Clip(clip) => clip.normal.z.abs() > AGREEMENT * clip.normal.norm(),
        Cut::Recess(_) => true,
    };
    let placed = |point: Vec2| wall.placement.point(frame.point(point.push(0.0))).xy();
    (is_upright && is_level).then(|| {
        profile
            .outline()
            .iter()
            .map(|it| placed(it.point))
            .collect()
    })
}

/// A wall as it would be with no cut at all.
struct Site<'a> {
    wall: &'a Wall,
    layout: &'a Layout,
    tolerance: &'a Tolerance,
    uncut: std::cell::OnceCell<Vec<Brep>>,
}

impl Site<'_> {
    fn solids(&self, built: &BuiltWall) -> Vec<Brep> {
        built.breps(&self.layout.frame, self.tolerance.length)
    }

    fn is_filled_by(&self, cut: &Cut, neighbour: &BuiltWall) -> bool {
        let uncut = self.uncut.get_or_init(|| {
            let bare = self.wall.clone().with_clips([]).with_openings([]);
            bare.build().map_or(Vec::new(), |built| self.solids(&built))
        });
        let bounds = crate::geometry::Bounds::around(uncut.iter().flat_map(Brep::vertices));

        let mut evaluator = Evaluator::new(self.layout.own, *self.tolerance);
        let mut cells = Vec::new();
        _ = match cut {
            Cut::Clip(clip) => evaluator.clip(clip, &bounds, &mut Vec::new(), &mut cells),
            Cut::Recess(Opening {
                void: Void::Shaped(shape),
                ..
            }) => evaluator.cells(shape, None, &mut cells),
            Cut::Recess(_) => Ok(()),
        };

        let within = |solids: &[Brep]| {
            let common = |solid: &Brep, cell: &Cell| {
                let mut common = solid.clone();
                common.trim(cell.faces.iter().copied(), self.tolerance.length);
                common.volume()
            };
            solids
                .iter()
                .flat_map(|solid| cells.iter().map(|cell| common(solid, cell)))
                .sum::<f64>()
        };
        within(&self.solids(neighbour)) > FILLED * within(uncut)
    }
}

impl Cut {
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
