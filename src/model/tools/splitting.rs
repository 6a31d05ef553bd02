//! Makes two walls of one. Nothing moves.

use super::draft::Draft;

use super::{Outcome, SNAP, check_numbers};
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Frame, Tolerance};
use crate::join::{Join, JoinAt, JoinKind};
use crate::model::joining::SlotJunction;
use crate::model::patch::ModelPatch;
use crate::model::{EditError, Model};
use crate::solid::{Evaluator, Item, Shape};
use crate::wall::{Opening, Void, Wall};

/// Lengths that differ by less than this, in metres, differ by the rounding of a split.
pub(super) const SAME: f64 = 1e-9;

/// The half of a split wall that one of its joins goes to.
enum Heir {
    First,
    Second,
    Both,
}

impl Model {
    /// Ends a wall at a distance along its axis, and adds the rest of it last, as `new_id`.
    /// An opening across the split is in both walls.
    ///
    /// # Errors
    /// If the place is not within the wall or the id is taken, and as for [`reverse_wall`](Self::reverse_wall).
    pub fn split_wall(&mut self, id: &str, along: f64, new_id: &str) -> Outcome {
        self.redraw(&[id], |model| model.split(id, along, new_id))
    }

    fn split(&self, id: &str, along: f64, new_id: &str) -> Result<ModelPatch, EditError> {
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
        plan: impl Fn(&Self) -> Result<ModelPatch, EditError>,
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

    /// Which half takes over an explicit join. `links` are the junctions of the whole wall.
    fn heir_of(&self, join: &Join, whole: &Draft, along: f64, links: &[SlotJunction]) -> Heir {
        let id = &whole.wall.id;
        let place = join.place_of(id);
        let other = &join.walls[1 - join.side_of(id)];

        // A join of the wall's path goes with the junctions that it makes.
        let is_named = |link: &&SlotJunction| {
            self.walls[link.other].id == *other && place.is_none_or(|at| at == link.at[0])
        };
        let is_in_second = |link: &SlotJunction| whole.track.foot_of(link.point) > along;
        let named = || links.iter().filter(is_named);

        match place {
            Some(JoinAt::Start) => Heir::First,
            Some(JoinAt::End) => Heir::Second,
            // A join that is off shows no junction, so both halves need it.
            _ if join.kind == JoinKind::Off => Heir::Both,
            _ if !named().any(is_in_second) => Heir::First,
            _ if named().all(is_in_second) => Heir::Second,
            _ => Heir::Both,
        }
    }

    /// The explicit joins that keep each junction of a wall as it is, once the wall is split.
    fn joins_after_split(&self, whole: &Draft, along: f64, new_id: &str) -> ModelPatch {
        let id = whole.wall.id.as_str();
        let links = self.links(whole.slot);
        let is_in_second = |link: &&SlotJunction| whole.track.foot_of(link.point) > along;
        let mut patch = ModelPatch::default();
        let mut added = Vec::new();

        for (number, join) in self.joins.of(id) {
            let renamed = join.clone().with_wall_renamed(id, new_id);
            match self.heir_of(join, whole, along, &links) {
                Heir::First => {}
                Heir::Second => _ = patch.joins.insert(number, Some(renamed)),
                Heir::Both => added.push(renamed),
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
}

/// The part of a wall that keeps its start (0) or its end (1).
fn half(whole: &Draft, kept: usize, along: f64, tolerance: &Tolerance) -> Result<Wall, EditError> {
    let range = [[f64::MIN, along], [along, f64::MAX]][kept];
    let extent = |shape: &Shape| extent_along(whole, shape, tolerance);
    let mut draft = whole.clone();

    // A projection goes with the half that its middle is in.
    draft.wall.projections.retain(|shape| {
        let middle = extent(shape).map_or(0.0, |[from, to]| (from + to) / 2.0);
        usize::from(middle > along) == kept
    });

    let margin = opening_margin(whole);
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

/// How much farther along a wall an opening may reach than it does on the axis. It is a little short, so that one
/// which only touches the split is not in both halves.
fn opening_margin(draft: &Draft) -> f64 {
    // On an arc an opening reaches further at the inner face, and a slanted wall leans into it.
    let wall = &draft.wall;
    let on_arc = match draft.track.curvature {
        0.0 => 0.0,
        _ => wall.usage.thickness(),
    };
    let lean = wall.slant.map_or(0.0, |it| it.xy().norm() / it.z.abs());
    on_arc + lean * wall.height.unwrap_or_default() - SAME
}

/// From where to where along a wall a shape lies, if it is a solid.
fn extent_along(draft: &Draft, shape: &Shape, tolerance: &Tolerance) -> Option<[f64; 2]> {
    let Ok(Item::Solid(brep)) = Evaluator::new(Frame::default(), *tolerance).item(shape) else {
        return None;
    };
    let in_model = brep.vertices().map(|it| draft.wall.placement.point(it));
    Some(range_of(in_model.map(|it| draft.track.foot_of(it.xy()))))
}
