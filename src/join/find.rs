//! Finds the contacts of two walls: where their axes meet, and where their footprints do.

use smallvec::SmallVec;

use super::JoinAt;
use super::axes::{are_parallel, crossings};
use super::contact::{Cause, Contact, ENDS};
use super::member::Member;
use super::thresholds::{FLAT, LEAST_LAP, LEAST_SINE, PARALLEL, SNAP};
use crate::geometry::interval::{common, meet, range_of, widened};

pub(super) type Contacts = SmallVec<[Contact; 2]>;

/// Adds every contact of two walls, as the first sees it. `other` is the slot of the second.
#[inline]
pub(super) fn add_contacts(walls: [&Member; 2], other: usize, contacts: &mut Contacts) {
    if !walls[0].has_axis() || !walls[1].has_axis() {
        return;
    }
    if !walls[0].leans() && !walls[1].leans() {
        return add_upright(walls, other, contacts);
    }
    // Walls that lean are drawn to meet at their axes, or else at their foot or their head.
    // The foot is lower than the axis where they follow the ground.
    let first = contacts.len();
    let [foot, head] = walls[0].shared_heights(walls[1]);
    let axes = walls[0].base.max(walls[1].base).max(foot).min(head);
    for z in [axes, foot, head] {
        if contacts.len() == first {
            add_upright(
                [&walls[0].at_level(z), &walls[1].at_level(z)],
                other,
                contacts,
            );
        }
    }
    contacts[first..]
        .iter_mut()
        .for_each(|contact| contact.cover_all_levels(walls));
}

#[inline]
fn add_upright(walls: [&Member; 2], other: usize, contacts: &mut Contacts) {
    let mut pair = Pair {
        walls,
        other,
        first: contacts.len(),
        contacts,
        is_settled: [[false; 2]; 2],
    };
    pair.add_corners();
    let is_straight = walls.iter().all(|wall| wall.alignment.bend.is_none());
    // Two lines meet once at most.
    let is_done = |pair: &Pair| is_straight && !pair.found().is_empty();
    if is_done(&pair) {
        return;
    }
    if are_parallel(walls[0], walls[1]) {
        return pair.add_lap();
    }
    for step in [
        Pair::add_kinked_laps,
        Pair::add_tees,
        Pair::add_crossings,
        Pair::add_loose_ends,
    ] {
        if !is_done(&pair) {
            step(&mut pair);
        }
    }
}

/// The search for the contacts of two walls.
struct Pair<'a> {
    walls: [&'a Member; 2],
    other: usize,
    contacts: &'a mut Contacts,
    /// The place in that list from which they are this pair's.
    first: usize,
    /// By wall and end: it has a contact with the other wall.
    is_settled: [[bool; 2]; 2],
}

impl Pair<'_> {
    #[inline]
    fn found(&self) -> &[Contact] {
        &self.contacts[self.first..]
    }

    /// Adds a contact whose places are given for the wall on `side` first.
    #[inline]
    fn add(&mut self, side: usize, mut at: [JoinAt; 2], mut along: [f64; 2], cause: Cause) {
        at.swap(0, side);
        along.swap(0, side);
        for (place, is_settled) in at.iter().zip(&mut self.is_settled) {
            place
                .end()
                .into_iter()
                .for_each(|end| is_settled[end] = true);
        }
        let at = if cause == Cause::Along {
            [JoinAt::Path; 2]
        } else {
            at
        };
        if self.contacts.len() == self.contacts.inline_size() {
            // A wall with more than two most often has six, and growing by halves would move them twice.
            self.contacts.reserve_exact(4);
        }
        self.contacts
            .push(Contact::new(self.walls, self.other, at, along, cause));
    }

    #[inline]
    fn add_corners(&mut self) {
        let [first, second] = self.walls;
        for own in first.ends() {
            for theirs in second.ends() {
                if (first.tips[own] - second.tips[theirs]).norm_squared() <= SNAP * SNAP {
                    let (u, v) = (first.end(own).1, second.end(theirs).1);
                    let leave_together = u.dot(&v) > 0.0 && u.perp(&v).abs() < PARALLEL;
                    let cause = if leave_together {
                        Cause::Along
                    } else {
                        Cause::Axes
                    };
                    self.add(
                        0,
                        [ENDS[own], ENDS[theirs]],
                        [first.along(own), second.along(theirs)],
                        cause,
                    );
                }
            }
        }
    }

    fn add_lap(&mut self) {
        let [first, second] = self.walls;
        let corners = [0, 1].map(|end| {
            second
                .faces()
                .map(|left| first.station(second.point(second.drawn[end], left)))
        });
        let [right, left] = common(
            first.faces(),
            range_of(corners.as_flattened().iter().map(|corner| corner.left)),
        );
        let [from, to] = common(
            first.drawn,
            range_of(corners.as_flattened().iter().map(|corner| corner.along)),
        );
        // Arcs about one centre that do not overlap never will, so for them the test along can be spared.
        let is_curved = first.alignment.bend.is_some();
        // Walls that only touch are no lap, however rounding falls.
        if self.found().is_empty()
            && left - right > LEAST_LAP
            && (is_curved || to - from > LEAST_LAP)
        {
            self.add(0, [JoinAt::Path; 2], [0.0; 2], Cause::Along);
        }
    }

    /// Two walls that go on nearly in line, of which one was drawn too far: each end lies in the other wall.
    #[inline]
    fn add_kinked_laps(&mut self) {
        let [first, second] = self.walls;
        for (own, theirs) in first
            .ends()
            .flat_map(|own| second.ends().map(move |theirs| (own, theirs)))
        {
            let is_open = !self.is_settled[0][own] && !self.is_settled[1][theirs];
            if is_open
                && first.end(own).1.dot(&second.end(theirs).1) < FLAT
                && runs_into(first, own, second)
                && runs_into(second, theirs, first)
            {
                self.add(
                    0,
                    [ENDS[own], ENDS[theirs]],
                    [first.along(own), second.along(theirs)],
                    Cause::Along,
                );
            }
        }
    }

    #[inline]
    fn add_tees(&mut self) {
        for side in 0..2 {
            let (wall, host) = (self.walls[side], self.walls[1 - side]);
            for end in wall.ends() {
                let (foot, distance) = host.project(wall.tips[end]);
                if distance <= SNAP && is_on_axis(host, foot, SNAP) && !self.is_settled[side][end] {
                    self.add(
                        side,
                        [ENDS[end], JoinAt::Path],
                        [wall.along(end), foot],
                        Cause::Axes,
                    );
                }
            }
        }
    }

    /// An axis that crosses the other but ends within that wall makes a tee, and two such make a corner.
    fn add_crossings(&mut self) {
        let walls @ [first, second] = self.walls;
        for point in crossings(first, second) {
            let mut along = walls.map(|wall| wall.project(point).0);
            // An end that overshoots by less than the snap has made a tee already.
            let middle = |known: &Contact| first.at((known.along[0] + along[0]) / 2.0).0;
            let is_known = self
                .found()
                .iter()
                .any(|known| second.project(middle(known)).1 <= SNAP);
            if is_known
                || !is_on_axis(first, along[0], -SNAP)
                || !is_on_axis(second, along[1], -SNAP)
            {
                continue;
            }
            let mut at = [JoinAt::Path; 2];
            for side in 0..2 {
                let (wall, host) = (walls[side], walls[1 - side]);
                let end = usize::from(along[side] > wall.alignment.length / 2.0);
                let beyond = [
                    wall.tips[end],
                    wall.at((along[side] + wall.along(end)) / 2.0).0,
                ];
                if !wall.ends().is_empty()
                    && !self.is_settled[side][end]
                    && beyond.into_iter().all(|point| {
                        holds(host, host.station(point).along, host.station(point).left)
                    })
                {
                    (at[side], along[side]) = (ENDS[end], wall.along(end));
                }
            }
            self.add(0, at, along, Cause::Axes);
        }
    }

    /// Ends that stop in the other wall, or obliquely on its face, without reaching its axis.
    fn add_loose_ends(&mut self) {
        for side in 0..2 {
            let (wall, host) = (self.walls[side], self.walls[1 - side]);
            let near = 1.5 * (wall.reach() + host.reach());
            for end in wall.ends() {
                let is_by_a_contact =
                    |known: &Contact| meet(known.spans[side], [wall.along(end); 2]);
                if self.is_settled[side][end]
                    || !runs_into(wall, end, host)
                    || self.found().iter().any(is_by_a_contact)
                {
                    continue;
                }
                let ((tip, inward), foot) = (wall.end(end), host.project(wall.tips[end]).0);
                let is_in_the_corner = |&theirs: &usize| {
                    (host.tips[theirs] - tip).norm() <= near
                        && cuts(end_face(host, theirs, wall).1, wall.faces())
                };
                if let Some(theirs) = host.ends().find(is_in_the_corner) {
                    self.add(
                        side,
                        [ENDS[end], ENDS[theirs]],
                        [wall.along(end), host.along(theirs)],
                        Cause::Overlap,
                    );
                } else if inward.perp(&host.at(foot).1).abs() >= LEAST_SINE {
                    let is_inside = cuts([host.station(tip).left; 2], host.faces())
                        && is_on_axis(host, foot, -near);
                    let cause = if is_inside {
                        Cause::Inside
                    } else {
                        Cause::Overlap
                    };
                    self.add(
                        side,
                        [ENDS[end], JoinAt::Path],
                        [wall.along(end), foot],
                        cause,
                    );
                }
                if wall.alignment.bend.is_none()
                    && host.alignment.bend.is_none()
                    && !self.found().is_empty()
                {
                    return;
                }
            }
        }
    }
}

#[inline]
pub(super) fn is_on_axis(wall: &Member, along: f64, margin: f64) -> bool {
    wall.alignment.is_closed() || (-margin..=wall.alignment.length + margin).contains(&along)
}

/// Whether a place is in a wall or on its outline.
fn holds(wall: &Member, along: f64, left: f64) -> bool {
    is_on_axis(wall, along, SNAP) && meet([left; 2], widened(wall.faces(), SNAP))
}

/// Whether an interval reaches well into another.
fn cuts(interval: [f64; 2], other: [f64; 2]) -> bool {
    meet(range_of(interval), widened(other, -SNAP))
}

/// The right and the left corner of a wall's end: how far along `other` they are, and how far to its left.
fn end_face(wall: &Member, end: usize, other: &Member) -> ([f64; 2], [f64; 2]) {
    let corners = wall
        .faces()
        .map(|left| other.station(wall.point(wall.along(end), left)));
    (
        corners.map(|corner| corner.along),
        corners.map(|corner| corner.left),
    )
}

/// Whether a wall's end lies in `host`, wholly or by a corner, or its axis ends obliquely on a face.
///
/// ```text
///      │ │        ╱ ╱         ╱ ╱        │ │
///    ──┼─┼──   ──╱─╱───   ───╱─╱───   ───┴─┴───
///      └─┘      ╱_╱          ╲╱
///    ───────   ────────   ─────────   ─────────
///     in it     in it     a corner    only touches
/// ```
fn runs_into(wall: &Member, end: usize, host: &Member) -> bool {
    let ((tip, inward), (along, left)) = (wall.end(end), end_face(wall, end, host));
    let (station, faces) = (host.station(tip), host.faces());
    let beside = if host.alignment.is_closed() {
        range_of(along)
    } else {
        common(range_of(along), widened(host.drawn, -SNAP))
    };
    let comes_from_left = host.at(station.along).1.perp(&inward) > 0.0;
    let (near, is_through) = if comes_from_left {
        (faces[1], station.left < faces[0] - SNAP)
    } else {
        (faces[0], station.left > faces[1] + SNAP)
    };
    let left_at = |at: f64| left[0] + (left[1] - left[0]) * (at - along[0]) / (along[1] - along[0]);
    let within = if beside == range_of(along) {
        left
    } else {
        beside.map(left_at)
    };
    let is_oblique_on_the_face = (station.left - near).abs() <= SNAP
        && (left[1] - left[0]).abs() > SNAP
        && is_on_axis(host, station.along, SNAP);
    beside[0] <= beside[1] && !is_through && (cuts(within, faces) || is_oblique_on_the_face)
}
