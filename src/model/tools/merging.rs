//! Makes one wall of two. Nothing moves.

use std::collections::BTreeSet;

use super::splitting::SAME;
use super::{Outcome, SNAP};
use crate::geometry::Frame;
use crate::join::JoinAt;
use crate::layout::Track;
use crate::model::patch::ModelPatch;
use crate::model::{EditError, Model};
use crate::solid::Shape;
use crate::wall::{Layer, Opening, Void, Wall};

/// How the wall that goes lies against the one that is kept.
#[derive(Clone, Copy)]
struct Splice {
    /// The end of the kept wall at which the two meet.
    end: usize,
    /// The other wall ran the other way.
    is_reversed: bool,
    /// It listed its layers from the other face.
    is_restacked: bool,
}

impl Model {
    /// Makes `first` as long as both walls, and removes `second`.
    ///
    /// # Errors
    /// Unless they go on from each other on one line or circle, with the same layers, heights and clips.
    /// Also as for [`reverse_wall`](Self::reverse_wall).
    pub fn merge_walls(&mut self, first: &str, second: &str) -> Outcome {
        self.redraw(&[first, second], |model| model.merge(first, second))
    }

    fn merge(&self, first: &str, second: &str) -> Result<ModelPatch, EditError> {
        let slots = [self.known_slot(first)?, self.known_slot(second)?];
        let mut kept = self.draft_to_redraw(slots[0])?;
        let mut gone = self.draft_to_redraw(slots[1])?;
        let refuse = |why: &str| {
            EditError::refusal(first, format!("it cannot be merged with {second:?}: {why}"))
        };

        let ends = meeting_ends(&kept.track, &gone.track).filter(|_| slots[0] != slots[1]);
        let [end, their_end] = ends.ok_or_else(|| refuse("they do not meet end to end"))?;
        let is_reversed = end == their_end;
        if is_reversed {
            gone.reverse();
        }

        // The other wall starts here along this one, and the whole then ends there.
        let start = [-gone.track.length, kept.track.length][end];
        let far = start + gone.track.along(end);
        if !continues(&kept.track, &gone.track, start) {
            return Err(refuse("they are not on one line or circle"));
        }

        let gone = restated(gone.finish(), &kept.wall.placement, start);
        if let Some(field) = difference(&kept.wall, &gone) {
            return Err(refuse(&format!("their {field} differ")));
        }

        let is_restacked = gone.usage.direction != kept.wall.usage.direction;
        let splice = Splice {
            end,
            is_reversed,
            is_restacked,
        };
        absorb(&mut kept.wall, gone, splice);
        kept.slide(end, far)?;

        let mut patch = self.joins_after_merge([first, second], splice);
        patch.walls.insert(slots[0], Some(Box::new(kept.finish())));
        patch.walls.insert(slots[1], None);
        Ok(patch)
    }

    /// The joins of both walls, as joins of the first.
    fn joins_after_merge(&self, [first, second]: [&str; 2], splice: Splice) -> ModelPatch {
        // The two ends that met become a place on the path.
        let merged = |at: JoinAt, inner_end: usize| match at.end() {
            Some(end) if end == inner_end => JoinAt::Path,
            _ => at,
        };
        let of_first = self.joins.of(first).map(|(number, join)| {
            let moved = join
                .clone()
                .with_place_of(first, |at| merged(at, splice.end));
            (number, moved)
        });

        let turned = |at: JoinAt| {
            if splice.is_reversed {
                at.reversed()
            } else {
                at
            }
        };
        let of_second = self.joins.of(second).map(|(number, join)| {
            let mut moved = join
                .clone()
                .with_place_of(second, |at| merged(turned(at), 1 - splice.end));
            if splice.is_restacked {
                moved.priorities[join.side_of(second)].reverse();
            }
            (number, moved.with_wall_renamed(second, first))
        });

        // A join between the two is dropped, and one that both had is kept once.
        let inner: BTreeSet<usize> = self
            .joins
            .between([first, second])
            .map(|(number, _)| number)
            .collect();
        let mut patch = ModelPatch::default();
        for (number, join) in of_first.chain(of_second) {
            let is_twin = patch.joins.values().flatten().any(|known| *known == join);
            let is_kept = !inner.contains(&number) && !is_twin;
            patch.joins.insert(number, is_kept.then_some(join));
        }
        patch
    }
}

/// An end of each that meet. Those of walls that run the same way are tried first.
fn meeting_ends(first: &Track, second: &Track) -> Option<[usize; 2]> {
    let meet = |&[own, theirs]: &[usize; 2]| (first.tip(own) - second.tip(theirs)).norm() <= SNAP;
    [[1, 0], [0, 1], [1, 1], [0, 0]].into_iter().find(meet)
}

/// Whether `other` lies on the line or the circle of `track`, from `start` along that. Three points fix a circle.
fn continues(track: &Track, other: &Track, start: f64) -> bool {
    let continued = track.between(start, start + other.length);
    [0.0, 0.5, 1.0].into_iter().all(|share| {
        let along = other.length * share;
        (continued.point_at(along) - other.point_at(along)).norm() <= SNAP
    })
}

/// A wall in the coordinates of another placement, with its openings measured from `start` before its own.
fn restated(mut wall: Wall, placement: &Frame, start: f64) -> Wall {
    for place in wall.openings.iter_mut().filter_map(|it| it.place_mut()) {
        *place.center += start;
    }
    if wall.placement == *placement {
        return wall;
    }

    let change = placement.localise(&wall.placement);
    let restate = |shape: &mut Shape| *shape = shape.clone().placed(&change);
    wall.projections.iter_mut().for_each(restate);
    for opening in &mut wall.openings {
        if let Void::Shaped(shape) = &mut opening.void {
            restate(shape);
        }
    }

    wall.base += change.origin.z;
    wall.slant = wall.slant.map(|slant| change.vector(slant));
    wall.clips = wall
        .clips
        .into_iter()
        .map(|it| it.placed(&change))
        .collect();
    wall
}

/// What two walls would need to share, and do not.
fn difference(first: &Wall, second: &Wall) -> Option<&'static str> {
    let is_near = |a: f64, b: f64| (a - b).abs() <= SAME;
    let own = LayersFromRight::of(first);
    let theirs = LayersFromRight::of(second);
    let heights = first.height.zip(second.height);

    let shared = [
        (
            "layers",
            own.layers == theirs.layers && is_near(own.face, theirs.face),
        ),
        ("bases", is_near(first.base, second.base)),
        ("heights", heights.is_some_and(|(a, b)| is_near(a, b))),
        ("slants", first.slant == second.slant),
        ("surfaces", first.follows == second.follows),
        ("sweeps", first.sweeps == second.sweeps),
        ("clips", first.clips == second.clips),
    ];
    let (field, _) = shared.into_iter().find(|(_, is_shared)| !is_shared)?;
    Some(field)
}

/// A wall's layers from right to left, whichever way they were given, and without their end offsets.
struct LayersFromRight {
    /// How far to the left of the axis the right face is.
    face: f64,
    layers: Vec<Layer>,
}

impl LayersFromRight {
    fn of(wall: &Wall) -> Self {
        let usage = wall.usage.changed(|_, layer| layer.end_offsets = [0.0; 2]);
        let mut layers = usage.layers.to_vec();
        if usage.sign() > 0.0 {
            return Self {
                face: usage.offset,
                layers,
            };
        }
        layers.reverse();
        Self {
            face: usage.offset - usage.thickness(),
            layers,
        }
    }
}

/// Gives a wall what the one that is spliced to it holds. An opening that both have is taken once.
fn absorb(wall: &mut Wall, other: Wall, splice: Splice) {
    // The other's far end becomes this wall's.
    let last = other.usage.layers.len().saturating_sub(1);
    wall.usage = wall.usage.changed(|index, layer| {
        let twin = if splice.is_restacked {
            last - index
        } else {
            index
        };
        layer.end_offsets[splice.end] = other.usage.layers[twin].end_offsets[splice.end];
    });

    wall.projections.extend(other.projections);
    for opening in other.openings {
        if !wall.openings.iter().any(|own| are_twins(own, &opening)) {
            wall.openings.push(opening);
        }
    }
}

/// Whether two openings are the same, but for the rounding of their places.
fn are_twins(first: &Opening, second: &Opening) -> bool {
    let mut moved = second.clone();
    if let (Some(own), Some(place)) = (first.extent(), moved.place_mut())
        && (own.center - *place.center).abs() <= SAME
    {
        *place.center = own.center;
    }
    *first == moved
}
