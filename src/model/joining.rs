//! All that a model asks of the join stage.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::members::{Numbering, flattened, joins_of_members, legs_by_id};
use super::{Model, member_source};
use crate::geometry::{Bounds, Tolerance, Vec2};
use crate::join::Trim;
use crate::join::{Join, JoinAt, JoinGraph, SNAP};
use crate::parallel;
use crate::wall::Wall;

#[derive(Clone, Debug, Default)]
pub(super) struct Joining {
    /// There is none until something joins.
    graph: Option<JoinGraph>,
    /// By slot. A wall past the end has none.
    trims: Vec<Trim>,
    /// The graph knows members, and not slots.
    pub numbering: Numbering,
    /// An explicit join names a path. Which of its legs that means may change with any edit.
    has_joins_of_legs: bool,
}

/// Two walls that meet, and the place on each.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Meeting {
    pub walls: [usize; 2],
    pub at: [JoinAt; 2],
    /// On each axis, in the model's plan.
    pub points: [Vec2; 2],
}

/// A junction of a wall, as that wall sees it.
#[derive(Clone, Copy)]
pub(super) struct SlotJunction {
    /// The other wall's slot.
    pub other: usize,
    /// On the wall itself, and on the other.
    pub at: [JoinAt; 2],
    /// On the wall's own axis, in the model's plan.
    pub point: Vec2,
}

/// Where these walls would join automatically. They are named by their places in the list.
pub(super) fn meetings(walls: &[Wall], tolerance: Tolerance) -> Vec<Meeting> {
    let graph = JoinGraph::new(walls, true, Vec::new(), member_source(tolerance), &|_| None);
    let of = |first| {
        let firsts = graph.junctions(first).filter(|it| it.is_first);
        firsts.map(move |it| Meeting {
            walls: [first, it.other],
            at: it.at,
            points: it.points,
        })
    };
    (0..walls.len()).flat_map(of).collect()
}

impl Model {
    /// What its joins do to the wall in a slot.
    pub(crate) fn trim(&self, slot: usize) -> &Trim {
        self.joining.trims.get(slot).unwrap_or(Trim::NONE)
    }

    /// The same for one leg of a path. A wall without legs is its own.
    pub(super) fn trim_of_leg(&self, slot: usize, leg: usize) -> &Trim {
        let whole = self.trim(slot);
        whole.legs.get(leg).unwrap_or(whole)
    }

    /// The joins in which the wall in a slot comes first: the other's slot, the places on both, and any request.
    pub(crate) fn connections(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [JoinAt; 2], Option<&Join>)> {
        let of_member = move |member: usize| {
            let graph = self.joining.graph.iter();
            let found = graph.flat_map(move |graph| graph.connections(member));
            found.filter_map(move |(other, at, request)| {
                let (other, at) = self.between_walls([member, other], at)?;
                Some((other, at, request))
            })
        };
        let of_members = self.joining.numbering.members(slot).flat_map(of_member);

        // A wall that ends on a corner of a path meets two legs.
        let mut last = None;
        of_members.filter(move |&(other, at, _)| {
            let is_repeat = last.replace((other, at)) == Some((other, at));
            let has_legs = |slot: usize| !self.walls[slot].legs.is_empty();
            !(is_repeat && (has_legs(slot) || has_legs(other)))
        })
    }

    /// All joins of the wall in a slot.
    pub(super) fn joined_with(&self, slot: usize) -> Vec<SlotJunction> {
        let mut found = Vec::new();
        let Some(graph) = &self.joining.graph else {
            return found;
        };

        for member in self.joining.numbering.members(slot) {
            for meeting in graph.junctions(member) {
                let Some((other, at)) = self.between_walls([member, meeting.other], meeting.at)
                else {
                    continue;
                };

                // At a corner of a path, two legs have the same junction.
                let point = meeting.points[0];
                let is_same = |it: &SlotJunction| {
                    it.other == other && it.at == at && (it.point - point).norm() <= SNAP
                };
                if !found.iter().any(is_same) {
                    found.push(SlotJunction { other, at, point });
                }
            }
        }
        found
    }

    /// The second member's slot, and the places on the two whole walls. `None` for two legs of one path.
    fn between_walls(&self, members: [usize; 2], at: [JoinAt; 2]) -> Option<(usize, [JoinAt; 2])> {
        let owners = members.map(|member| self.joining.numbering.owner(member));
        let place = |side: usize| {
            let (slot, leg) = owners[side];
            self.walls[slot].members()[leg].place_on_whole(at[side])
        };

        let [own, other] = owners.map(|(slot, _)| slot);
        (own != other).then(|| (other, [place(0), place(1)]))
    }

    /// Each member that a member joins, with the places on both.
    pub(super) fn junctions_of_member(&self, member: usize) -> Vec<(usize, [JoinAt; 2])> {
        let junctions = self
            .joining
            .graph
            .iter()
            .flat_map(|it| it.junctions(member));
        junctions.map(|it| (it.other, it.at)).collect()
    }

    pub(super) fn rivals_of_member(&self, member: usize, bounds: &Bounds) -> Vec<usize> {
        let graph = self.joining.graph.as_ref();
        graph.map_or(Vec::new(), |graph| graph.rivals_in(member, bounds))
    }

    /// Joins all walls afresh.
    pub(super) fn join_all(&mut self) {
        let members = flattened(&self.walls);
        let has_legs = matches!(members, Cow::Owned(_));
        if !self.auto_joins && !has_legs && self.joins().next().is_none() {
            self.joining = Joining::default();
            return;
        }

        // A join that names a path becomes joins that name its legs.
        let tolerance = self.options.tolerance;
        let mut joins = Vec::new();
        let mut has_joins_of_legs = false;
        for join in self.joins() {
            match self.walls_with_legs(join).filter(|_| has_legs) {
                Some(walls) => {
                    joins.extend(joins_of_members(join, walls, tolerance));
                    has_joins_of_legs = true;
                }
                None => joins.push(join.clone()),
            }
        }

        let numbering = Numbering::of(&self.walls);
        let legs = legs_by_id(if has_joins_of_legs { &members } else { &[] });
        let member_of = |id: &str| match legs.get(id) {
            Some(&member) => Some(member),
            None => Some(numbering.members(self.slot_of(id)?).start),
        };
        let mut graph = JoinGraph::new(
            &members,
            self.auto_joins,
            joins,
            member_source(tolerance),
            &member_of,
        );

        let trims = parallel::map(&members, |member, _| graph.trim(member));
        graph.forget_nodes();
        let trims = if has_legs {
            by_slot(trims, &self.walls)
        } else {
            trims
        };
        self.joining = Joining {
            graph: Some(graph),
            trims,
            numbering,
            has_joins_of_legs,
        };
    }

    /// The two walls of a join, if either has legs.
    fn walls_with_legs(&self, join: &Join) -> Option<[&Wall; 2]> {
        let [first, second] = join.walls().map(|id| Some(&self.walls[self.slot_of(id)?]));
        let walls = [first?, second?];
        let has_legs = walls.iter().any(|wall| !wall.legs.is_empty());
        (has_legs && join.walls[0] != join.walls[1]).then_some(walls)
    }

    /// Whether members have to be numbered or named anew after these changes.
    fn upsets_members(&self, touched: &BTreeSet<usize>, named: &BTreeSet<String>) -> bool {
        // Without a graph, nothing has been numbered.
        let numbered = |slot: usize| match self.joining.graph {
            Some(_) => self.joining.numbering.members(slot).len(),
            None => 0,
        };
        let outgrows = |&slot: &usize| self.walls[slot].legs.len() > numbered(slot);
        let ids = touched
            .iter()
            .map(|&slot| &self.walls[slot].id)
            .chain(named);
        let mut joins = ids.flat_map(|id| self.joins.of(id));

        self.joining.has_joins_of_legs
            || touched.iter().any(outgrows)
            || joins.any(|(_, join)| self.walls_with_legs(join).is_some())
    }

    /// As [`join_all`](Self::join_all), and gives the slots whose trim has changed.
    pub(super) fn join_all_again(&mut self) -> Vec<usize> {
        let earlier = std::mem::take(&mut self.joining.trims);
        self.join_all();
        (0..self.walls.len())
            .filter(|&slot| self.trim(slot) != earlier.get(slot).unwrap_or(Trim::NONE))
            .collect()
    }

    /// Takes in that the walls in `touched` are new, changed or gone, and that the explicit joins of `named` have
    /// changed. Gives the slots whose trim has changed.
    pub(super) fn join_again(
        &mut self,
        mut touched: BTreeSet<usize>,
        named: &BTreeSet<String>,
    ) -> Vec<usize> {
        if self.upsets_members(&touched, named) {
            return self.join_all_again();
        }

        let mut graph = match self.joining.graph.take() {
            Some(graph) => graph,
            None if named.is_empty() => return Vec::new(),
            // It learns of each wall when a join first names it, so the first join costs no more than another.
            None => {
                touched.extend(self.walls.len().checked_sub(1));
                JoinGraph::new(
                    &[],
                    false,
                    Vec::new(),
                    member_source(self.options.tolerance),
                    &|_| None,
                )
            }
        };

        for id in named {
            let joins = self.joins.of(id).map(|(_, join)| join.clone());
            graph.set_requests(id, joins.collect());
            touched.extend(self.slot_of(id));
        }

        let affected = self.update_graph(&mut graph, &touched);
        let fresh = parallel::map_edited(&affected, |member| graph.trim(member));
        graph.forget_nodes();
        self.joining.graph = Some(graph);
        self.put_trims(&touched, affected.into_iter().zip(fresh))
    }

    /// Tells the graph of the members of these slots. Gives the members whose trim may have changed, in order.
    fn update_graph(&self, graph: &mut JoinGraph, slots: &BTreeSet<usize>) -> Vec<usize> {
        let numbering = &self.joining.numbering;
        let wall_in = |member: usize| {
            let (slot, leg) = numbering.owner(member);
            let is_there = self.built[slot].is_some();
            self.walls[slot].members().get(leg).filter(|_| is_there)
        };
        let is_far_sighted = |member: usize| {
            let (slot, leg) = numbering.owner(member);
            self.trim_of_leg(slot, leg).is_far_sighted
        };
        let member_of = |id: &str| Some(numbering.members(self.slot_of(id)?).start);

        let members = Vec::from_iter(slots.iter().flat_map(|&slot| numbering.members(slot)));
        Vec::from_iter(graph.update(&members, |_| true, wall_in, &member_of, is_far_sighted))
    }

    /// Gives the slots whose trim has changed. `trims` are by member, and in order.
    fn put_trims(
        &mut self,
        touched: &BTreeSet<usize>,
        trims: impl Iterator<Item = (usize, Trim)>,
    ) -> Vec<usize> {
        let Joining {
            trims: known,
            numbering,
            ..
        } = &mut self.joining;
        known.resize(self.walls.len(), Trim::default());

        // A wall that has gained or lost legs starts afresh.
        for &slot in touched {
            let legs = self.walls[slot].legs.len();
            if legs != known[slot].legs.len() {
                known[slot] = Trim::of_legs(vec![Trim::default(); legs]);
            }
        }

        let mut changed = Vec::new();
        for (member, trim) in trims {
            let (slot, leg) = numbering.owner(member);
            let place = match known[slot].legs.is_empty() {
                true => Some(&mut known[slot]).filter(|_| leg == 0),
                false => known[slot].legs.get_mut(leg),
            };
            if let Some(place) = place {
                // How far a trim looked changes no solid, and so is no reason to build again.
                place.is_far_sighted = trim.is_far_sighted;
                changed.extend((trim != *place).then_some(slot));
                *place = trim;
            }
        }
        changed.dedup();
        changed
    }
}

/// Gathers the trims of each path's legs into one.
fn by_slot(by_member: Vec<Trim>, walls: &[Wall]) -> Vec<Trim> {
    let mut trims = by_member.into_iter();
    let of_wall = |wall: &Wall| match wall.legs.len() {
        0 => trims.next().unwrap_or_default(),
        legs => Trim::of_legs(trims.by_ref().take(legs).collect()),
    };
    walls.iter().map(of_wall).collect()
}
