//! Makes two walls of one, and one of two. Nothing moves.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::junctions::Link;
use super::{Outcome, SNAP, check_numbers};
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Frame, Tolerance};
use crate::join::{Join, JoinAt, JoinKind};
use crate::model::patch::Patch;
use crate::model::{EditError, Model};
use crate::solid::{Evaluator, Item, Shape};
use crate::wall::{Opening, Void, Wall};

/// Lengths that differ by less than this, in metres, differ by the rounding of a split.
const SAME: f64 = 1e-9;

impl Model {
    /// Ends a wall at a distance along its axis, and adds the rest of it last, as `new_id`.
    /// An opening across the split is in both walls.
    ///
    /// # Errors
    /// If the place is not within the wall or the id is taken, and as for [`reverse_wall`](Self::reverse_wall).
    pub fn split_wall(&mut self, id: &str, along: f64, new_id: &str) -> Outcome {
        self.redraw(&[id], |model| model.split(id, along, new_id))
    }

    fn split(&self, id: &str, along: f64, new_id: &str) -> Result<Patch, EditError> {
        let slot = self.known_slot(id)?;
        check_numbers(id, "along", &[along])?;
        let whole = self.draft_to_redraw(slot)?;
        let length = whole.track.length;

        // Every layer must be there, whatever its end offsets.
        let offsets = whole.wall.usage.layers.iter().map(|it| it.end_offsets);
        let [from, to] = offsets.fold([0.0, length], |range, [start, end]| {
            common(range, [start, length + end])
        });
        if along <= from + SNAP || along >= to - SNAP {
            return Err(whole.refusal(format!(
                "its layers run from {from:.3} to {to:.3}, so it cannot be split at {along}"
            )));
        }
        if self.slot_of(new_id).is_some() {
            return Err(whole.refusal(format!("there is a wall {new_id:?} already")));
        }

        let tolerance = self.options.tolerance;
        let first = half(&whole, 0, along, &tolerance)?;
        let mut second = half(&whole, 1, along, &tolerance)?;
        second.id = new_id.to_owned();
        second.step_id = None;

        let mut patch = self.joins_after_split(&whole, along, new_id);
        patch.walls.insert(slot, Some(Box::new(first)));
        patch.walls.insert(self.walls.len(), Some(Box::new(second)));
        Ok(patch)
    }

    /// Makes `first` as long as both walls, and removes `second`.
    ///
    /// # Errors
    /// Unless they go on from each other on one line or circle, with the same layers, heights and clips.
    /// Also as for [`reverse_wall`](Self::reverse_wall).
    pub fn merge_walls(&mut self, first: &str, second: &str) -> Outcome {
        self.redraw(&[first, second], |model| model.merge(first, second))
    }

    fn merge(&self, first: &str, second: &str) -> Result<Patch, EditError> {
        let slots = [self.known_slot(first)?, self.known_slot(second)?];
        let mut kept = self.draft_to_redraw(slots[0])?;
        let mut gone = self.draft_to_redraw(slots[1])?;
        let refuse = |why: &str| {
            EditError::refusal(first, format!("it cannot be merged with {second:?}: {why}"))
        };

        let mut ends = [[1, 0], [0, 1], [1, 1], [0, 0]].into_iter();
        let meets = |&[own, theirs]: &[usize; 2]| {
            (kept.track.tip(own) - gone.track.tip(theirs)).norm() <= SNAP
        };
        let ends = ends.find(meets).filter(|_| slots[0] != slots[1]);
        let [end, their_end] = ends.ok_or_else(|| refuse("they do not meet end to end"))?;
        let is_reversed = end == their_end;
        if is_reversed {
            gone.reverse();
        }

        // The other wall starts here along this one, and the whole then ends there.
        let start = [-gone.track.length, kept.track.length][end];
        let far = start + gone.track.along(end);
        let continued = kept.track.between(start, start + gone.track.length);
        let is_continued = |share: f64| {
            let along = gone.track.length * share;
            (continued.point_at(along) - gone.track.point_at(along)).norm() <= SNAP
        };
        if ![0.0, 0.5, 1.0].into_iter().all(is_continued) {
            return Err(refuse("they are not on one line or circle"));
        }

        let gone = restated(gone.finish(), &kept.wall.placement, start);
        if let Some(field) = difference(&kept.wall, &gone) {
            return Err(refuse(&format!("their {field} differ")));
        }
        let is_restacked = gone.usage.direction != kept.wall.usage.direction;
        absorb(&mut kept.wall, gone, end);
        kept.slide(end, far)?;

        let mut patch = self.joins_after_merge([first, second], end, is_reversed, is_restacked);
        patch.walls.insert(slots[0], Some(Box::new(kept.finish())));
        patch.walls.insert(slots[1], None);
        Ok(patch)
    }

    /// A wall whose start or end is to become another.
    pub(super) fn draft_to_redraw(&self, slot: usize) -> Result<Draft, EditError> {
        let draft = self.draft(slot)?;
        draft.need_ends()?;
        Ok(draft)
    }

    /// Makes one step of a change that gives walls other ends. What a file stored of their junctions becomes joins
    /// first, since those go with an end and a shape does not.
    pub(super) fn redraw(
        &mut self,
        ids: &[&str],
        plan: impl Fn(&Self) -> Result<Patch, EditError>,
    ) -> Outcome {
        let slots = ids
            .iter()
            .map(|id| self.known_slot(id))
            .collect::<Result<Vec<_>, _>>()?;
        let mut applied = self.loosen(&slots);
        let patch = match plan(self) {
            Ok(patch) => patch,
            Err(refusal) => return self.commit_unless(applied, Some(refusal)),
        };

        let slots: Vec<usize> = patch.walls.keys().copied().collect();
        for &slot in &slots {
            self.keep_original(slot);
        }
        applied.then(self.apply(patch));
        let refusal = self.first_error(&slots);
        self.commit_unless(applied, refusal)
    }

    fn joins_after_split(&self, whole: &Draft, along: f64, new_id: &str) -> Patch {
        let id = whole.wall.id.as_str();
        let links = self.links(whole.slot);
        let is_in_second = |link: &&Link| whole.track.foot_of(link.point) > along;
        let mut patch = Patch::default();
        let mut added = Vec::new();

        for (number, join) in self.joins.of(id) {
            let side = usize::from(join.walls[0] != id);
            let is_named = |link: &&Link| {
                self.walls[link.other].id == join.walls[1 - side]
                    && join.at.is_none_or(|at| at[side] == link.at[0])
            };
            let (second, first): (Vec<&Link>, Vec<&Link>) =
                links.iter().filter(is_named).partition(is_in_second);
            let renamed = join.clone().with_wall_renamed(id, new_id);
            match join.at.map(|at| at[side]) {
                Some(JoinAt::End) => _ = patch.joins.insert(number, Some(renamed)),
                Some(JoinAt::Start) => {}
                // A join that is off shows no junction, so both halves need it.
                _ if join.kind == JoinKind::Off => added.push(renamed),
                _ if second.is_empty() => {}
                _ if first.is_empty() => _ = patch.joins.insert(number, Some(renamed)),
                _ => added.push(renamed),
            }
        }

        // The wall that is listed first runs through a crossing, and the new half is listed last.
        for link in links.iter().filter(is_in_second) {
            let other = self.walls[link.other].id.as_str();
            let is_explicit = self.joins.between([id, other]).next().is_some();
            if link.at == [JoinAt::Path; 2] && whole.slot < link.other && !is_explicit {
                added.push(Join::new(new_id, other));
            }
        }
        if !self.auto_joins {
            added.push(Join::new(id, new_id));
        }

        let numbers = self.joins.next_number()..;
        patch.joins.extend(numbers.zip(added.into_iter().map(Some)));
        patch
    }

    /// `end` is that of the first wall at which the two meet. The second may have run the other way, and may have
    /// listed its layers from the other face.
    fn joins_after_merge(
        &self,
        [first, second]: [&str; 2],
        end: usize,
        is_reversed: bool,
        is_restacked: bool,
    ) -> Patch {
        let on_path = |end: usize| {
            move |at: JoinAt| {
                if at.end() == Some(end) {
                    JoinAt::Path
                } else {
                    at
                }
            }
        };
        let turned = |at: JoinAt| if is_reversed { at.reversed() } else { at };
        let of_first = self
            .joins
            .of(first)
            .map(|(number, join)| (number, join.clone().with_place_of(first, on_path(end))));
        let of_second = self.joins.of(second).map(|(number, join)| {
            let mut moved = join
                .clone()
                .with_place_of(second, |at| on_path(1 - end)(turned(at)));
            if is_restacked {
                moved.priorities[usize::from(join.walls[0] != second)].reverse();
            }
            (number, moved.with_wall_renamed(second, first))
        });

        let inner: BTreeSet<usize> = self.joins.between([first, second]).map(|it| it.0).collect();
        let mut patch = Patch::default();
        for (number, join) in of_first.chain(of_second) {
            let is_twin = patch.joins.values().flatten().any(|known| *known == join);
            let is_kept = !inner.contains(&number) && !is_twin;
            patch.joins.insert(number, is_kept.then_some(join));
        }
        patch
    }
}

/// The part of a wall that keeps its start (0) or its end (1).
fn half(whole: &Draft, kept: usize, along: f64, tolerance: &Tolerance) -> Result<Wall, EditError> {
    let range = [[f64::MIN, along], [along, f64::MAX]][kept];
    let extent = |shape: &Shape| extent_along(whole, shape, tolerance);
    let mut draft = whole.clone();

    draft.wall.projections.retain(|shape| {
        let middle = extent(shape).map_or(0.0, |[from, to]| (from + to) / 2.0);
        usize::from(middle > along) == kept
    });

    // On an arc an opening reaches further at the inner face, and a slanted wall leans into it.
    let on_arc = match whole.track.curvature {
        0.0 => 0.0,
        _ => whole.wall.usage.thickness(),
    };
    let lean = whole
        .wall
        .slant
        .map_or(0.0, |it| it.xy().norm() / it.z.abs());
    let margin = on_arc + lean * whole.wall.height.unwrap_or_default() - SAME;
    let reaches = |opening: &Opening| {
        let reach = match &opening.void {
            Void::Shaped(shape) => extent(shape),
            _ => opening.extent().map(|extent| extent.range()),
        };
        reach.is_none_or(|reach| meet(widened(reach, margin), range))
    };
    // A projection stays whole, so it may reach any of the openings.
    if draft.wall.projections.is_empty() {
        draft.wall.openings.retain(reaches);
    }

    let usage = &whole.wall.usage;
    draft.wall.usage = usage.changed(|_, layer| layer.end_offsets[1 - kept] = 0.0);
    draft.slide(1 - kept, along)?;
    Ok(draft.finish())
}

/// From where to where along a wall a shape lies, if it is a solid.
fn extent_along(draft: &Draft, shape: &Shape, tolerance: &Tolerance) -> Option<[f64; 2]> {
    let Ok(Item::Solid(brep)) = Evaluator::new(Frame::default(), *tolerance).item(shape) else {
        return None;
    };
    let in_model = brep.vertices().map(|it| draft.wall.placement.point(it));
    Some(range_of(in_model.map(|it| draft.track.foot_of(it.xy()))))
}

/// A wall in the coordinates of another placement, with its openings measured from `start` before its own.
fn restated(mut wall: Wall, placement: &Frame, start: f64) -> Wall {
    let change = (wall.placement != *placement).then(|| placement.localise(&wall.placement));
    let restate = |shape: &mut Shape| {
        change
            .iter()
            .for_each(|it| *shape = shape.clone().placed(it))
    };

    wall.projections.iter_mut().for_each(restate);
    for opening in &mut wall.openings {
        if let Some(place) = opening.place_mut() {
            *place.center += start;
        }
        if let Void::Shaped(shape) = &mut opening.void {
            restate(shape);
        }
    }
    if let Some(change) = &change {
        wall.base += change.origin.z;
        wall.slant = wall.slant.map(|slant| change.vector(slant));
        wall.clips = wall.clips.into_iter().map(|it| it.placed(change)).collect();
    }
    wall
}

/// What two walls would need to share, and do not.
fn difference(first: &Wall, second: &Wall) -> Option<&'static str> {
    let is_near = |a: f64, b: f64| (a - b).abs() <= SAME;
    // From right to left, whichever way they were given, and without their ends.
    let build_up = |wall: &Wall| {
        let usage = wall.usage.changed(|_, layer| layer.end_offsets = [0.0; 2]);
        let mut layers = usage.layers.to_vec();
        if usage.sign() > 0.0 {
            return (usage.offset, layers);
        }
        layers.reverse();
        (usage.offset - usage.thickness(), layers)
    };
    let (own, theirs) = (build_up(first), build_up(second));
    let heights = first.height.zip(second.height);

    let shared = [
        ("layers", own.1 == theirs.1 && is_near(own.0, theirs.0)),
        ("bases", is_near(first.base, second.base)),
        ("heights", heights.is_some_and(|(a, b)| is_near(a, b))),
        ("slants", first.slant == second.slant),
        ("surfaces", first.follows == second.follows),
        ("sweeps", first.sweeps == second.sweeps),
        ("clips", first.clips == second.clips),
    ];
    shared.into_iter().find(|it| !it.1).map(|it| it.0)
}

/// Gives a wall what the one at its `end` holds. An opening that both have is taken once.
fn absorb(wall: &mut Wall, other: Wall, end: usize) {
    let last = other.usage.layers.len().saturating_sub(1);
    let is_same_order = other.usage.direction == wall.usage.direction;
    wall.usage = wall.usage.changed(|index, layer| {
        let twin = if is_same_order { index } else { last - index };
        layer.end_offsets[end] = other.usage.layers[twin].end_offsets[end];
    });

    wall.projections.extend(other.projections);
    for opening in other.openings {
        if !wall.openings.iter().any(|own| are_twins(own, &opening)) {
            wall.openings.push(opening);
        }
    }
}

fn are_twins(first: &Opening, second: &Opening) -> bool {
    let mut moved = second.clone();
    if let (Some(own), Some(place)) = (first.extent(), moved.place_mut())
        && (own.center - *place.center).abs() <= SAME
    {
        *place.center = own.center;
    }
    *first == moved
}
