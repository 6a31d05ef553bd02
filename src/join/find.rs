//! Finds the contacts of two walls: where their axes meet, and where their footprints do.
//!
//! ```text
//!   o──────      ──────o──────        │        ═══════════     ─────════─────
//!   │                  │          ────┼────        │
//!   │                  │              │            │
//!   corner            tee         crossing      loose end           lap
//! ```
//!
//! The plainest are sought first, and an end that has a contact with the other wall gets no second.

use smallvec::SmallVec;

use super::JoinAt;
use super::axes::{are_parallel, crossings};
use super::contact::{Contact, ContactCause, ENDS};
use super::member::Member;
use super::thresholds::{FLAT, LEAST_LAP, LEAST_SINE, PARALLEL, SNAP};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::layout::Station;

pub(super) type Contacts = SmallVec<[Contact; 2]>;

/// Two ends may make a corner if they are within this many times the sum of their walls' reaches. That is over √2,
/// and so holds the diagonal of a right-angled corner.
const CORNER_RANGE: f64 = 1.5;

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
            let level = walls.map(|wall| wall.at_level(z));
            add_upright(level.each_ref(), other, contacts);
        }
    }

    for contact in &mut contacts[first..] {
        contact.cover_all_levels(walls);
    }
}

#[inline]
fn add_upright(walls: [&Member; 2], other: usize, contacts: &mut Contacts) {
    let mut search = ContactSearch {
        walls,
        other,
        first: contacts.len(),
        contacts,
        is_settled: [[false; 2]; 2],
    };
    search.add_corners();

    if search.is_done() {
        return;
    }
    if are_parallel(walls[0], walls[1]) {
        return search.add_lap();
    }

    for step in [
        ContactSearch::add_kinked_laps,
        ContactSearch::add_tees,
        ContactSearch::add_crossings,
        ContactSearch::add_loose_ends,
    ] {
        if !search.is_done() {
            step(&mut search);
        }
    }
}

/// The search for the contacts of two walls.
struct ContactSearch<'a> {
    walls: [&'a Member; 2],
    other: usize,
    contacts: &'a mut Contacts,
    /// The place in that list from which they are this pair's.
    first: usize,
    /// By wall and end: it has a contact with the other wall.
    is_settled: [[bool; 2]; 2],
}

impl ContactSearch<'_> {
    #[inline]
    fn found(&self) -> &[Contact] {
        &self.contacts[self.first..]
    }

    /// Two lines meet once at most.
    #[inline]
    fn is_done(&self) -> bool {
        self.walls.iter().all(|wall| wall.is_straight()) && !self.found().is_empty()
    }

    /// Adds a contact whose places are given for the wall on `side` first.
    #[inline]
    fn add(&mut self, side: usize, mut at: [JoinAt; 2], mut along: [f64; 2], cause: ContactCause) {
        at.swap(0, side);
        along.swap(0, side);
        for (place, is_settled) in at.iter().zip(&mut self.is_settled) {
            if let Some(end) = place.end() {
                is_settled[end] = true;
            }
        }

        // Walls that are drawn over each other keep their ends as drawn, so the contact belongs to no end.
        if cause == ContactCause::Along {
            at = [JoinAt::Path; 2];
        }

        if self.contacts.len() == self.contacts.inline_size() {
            // A wall with more than two most often has six, and growing by halves would move them twice.
            self.contacts.reserve_exact(4);
        }
        self.contacts
            .push(Contact::new(self.walls, self.other, at, along, cause));
    }

    /// Adds a contact of two ends, of which that of the wall on `side` is given first.
    #[inline]
    fn add_ends(&mut self, side: usize, [own, theirs]: [usize; 2], cause: ContactCause) {
        let along = [
            self.walls[side].along(own),
            self.walls[1 - side].along(theirs),
        ];
        self.add(side, [ENDS[own], ENDS[theirs]], along, cause);
    }

    /// Adds a contact of an end of the wall on `side` with the other's path, at `foot` along that.
    #[inline]
    fn add_stem(&mut self, side: usize, end: usize, foot: f64, cause: ContactCause) {
        let along = [self.walls[side].along(end), foot];
        self.add(side, [ENDS[end], JoinAt::Path], along, cause);
    }

    /// Ends whose tips meet. Two that leave in one direction make no corner: they are drawn over each other.
    #[inline]
    fn add_corners(&mut self) {
        let [first, second] = self.walls;
        for own in first.ends() {
            for theirs in second.ends() {
                if (first.tips[own] - second.tips[theirs]).norm_squared() <= SNAP * SNAP {
                    let u = first.inward(own);
                    let v = second.inward(theirs);
                    let leave_together = u.dot(&v) > 0.0 && u.perp(&v).abs() < PARALLEL;
                    let cause = if leave_together {
                        ContactCause::Along
                    } else {
                        ContactCause::Axes
                    };
                    self.add_ends(0, [own, theirs], cause);
                }
            }
        }
    }

    /// Parallel walls whose footprints overlap.
    fn add_lap(&mut self) {
        let [first, second] = self.walls;
        let corner = |along: f64, left: f64| first.station(second.point(along, left));
        let corners = second
            .drawn
            .map(|along| second.faces().map(|left| corner(along, left)));
        let corners = corners.as_flattened();
        let [right, left] = common(first.faces(), range_of(corners.iter().map(|it| it.left)));
        let [from, to] = common(first.drawn, range_of(corners.iter().map(|it| it.along)));

        // Walls that only touch are no lap, however rounding falls.
        let laps_across = left - right > LEAST_LAP;
        // Arcs about one centre that do not overlap never will, so for them the test along can be spared.
        let laps_along = !first.is_straight() || to - from > LEAST_LAP;
        if self.found().is_empty() && laps_across && laps_along {
            self.add(0, [JoinAt::Path; 2], [0.0; 2], ContactCause::Along);
        }
    }

    /// Two walls that go on nearly in line, of which one was drawn too far: each end lies in the other wall.
    #[inline]
    fn add_kinked_laps(&mut self) {
        let [first, second] = self.walls;
        for own in first.ends() {
            for theirs in second.ends() {
                let is_open = !self.is_settled[0][own] && !self.is_settled[1][theirs];
                if is_open
                    && first.inward(own).dot(&second.inward(theirs)) < FLAT
                    && runs_into(first, own, second)
                    && runs_into(second, theirs, first)
                {
                    self.add_ends(0, [own, theirs], ContactCause::Along);
                }
            }
        }
    }

    /// Ends whose tips lie on the other axis.
    #[inline]
    fn add_tees(&mut self) {
        for side in 0..2 {
            let wall = self.walls[side];
            let host = self.walls[1 - side];
            for end in wall.ends() {
                let foot = host.project(wall.tips[end]);
                let is_on_host = foot.distance <= SNAP && is_on_axis(host, foot.along, SNAP);
                if is_on_host && !self.is_settled[side][end] {
                    self.add_stem(side, end, foot.along, ContactCause::Axes);
                }
            }
        }
    }

    /// An axis that crosses the other but ends within that wall makes a tee, and two such make a corner.
    fn add_crossings(&mut self) {
        let walls @ [first, second] = self.walls;
        for point in crossings(first, second) {
            let mut along = walls.map(|wall| wall.project(point).along);
            let is_on_both =
                is_on_axis(first, along[0], -SNAP) && is_on_axis(second, along[1], -SNAP);
            if !is_on_both || self.has_contact_at(along[0]) {
                continue;
            }

            let mut at = [JoinAt::Path; 2];
            for side in 0..2 {
                if let Some(end) = self.end_within_other(side, along[side]) {
                    at[side] = ENDS[end];
                    along[side] = walls[side].along(end);
                }
            }
            self.add(0, at, along, ContactCause::Axes);
        }
    }

    /// Whether the axes stay together from a known contact to this place on the first.
    /// An end that overshoots by less than the snap has made a tee already.
    fn has_contact_at(&self, along: f64) -> bool {
        let [first, second] = self.walls;
        self.found().iter().any(|known| {
            let halfway = first.axis_point((known.along[0] + along) / 2.0);
            second.project(halfway).distance <= SNAP
        })
    }

    /// The nearer end of the wall on `side`, if its axis stays in the other wall from `along` up to that end.
    fn end_within_other(&self, side: usize, along: f64) -> Option<usize> {
        let wall = self.walls[side];
        let host = self.walls[1 - side];
        let end = usize::from(along > wall.alignment.length / 2.0);
        if wall.ends().is_empty() || self.is_settled[side][end] {
            return None;
        }

        // An arc may leave the other wall and come back, so its tip alone does not tell.
        let halfway = wall.axis_point((along + wall.along(end)) / 2.0);
        (holds(host, wall.tips[end]) && holds(host, halfway)).then_some(end)
    }

    /// Ends that stop in the other wall, or obliquely on its face, without reaching its axis.
    fn add_loose_ends(&mut self) {
        for side in 0..2 {
            let wall = self.walls[side];
            let host = self.walls[1 - side];

            // At a shallow angle both ends may lie in the other wall. That nearer to its axis goes first, so that it
            // does not matter which way this one is drawn.
            let [start_off, end_off] = wall.tips.map(|tip| host.station(tip).left.abs());
            let first = usize::from(end_off < start_off);
            for end in wall.ends().map(|turn| (first + turn) % 2) {
                let covers_the_end =
                    |known: &Contact| meet(known.spans[side], [wall.along(end); 2]);
                if self.is_settled[side][end]
                    || !runs_into(wall, end, host)
                    || self.found().iter().any(covers_the_end)
                {
                    continue;
                }

                self.add_loose_end(side, end);
                if self.is_done() {
                    return;
                }
            }
        }
    }

    /// An end that lies in the other wall makes a corner if that one's end lies in it too, and else a tee.
    ///
    /// ```text
    ///   ────────┐         ─────────────
    ///         ┌─┼─┐           ┌───┐
    ///   ──────┼─┘ │       ────┼───┼────
    ///         │   │           │   │
    ///        corner            tee
    /// ```
    fn add_loose_end(&mut self, side: usize, end: usize) {
        let wall = self.walls[side];
        let host = self.walls[1 - side];
        let tip = wall.tips[end];
        let near = CORNER_RANGE * (wall.reach() + host.reach());

        // Both ends of a pier may be near the corner, and only the nearer makes it.
        let is_in_the_corner = |&theirs: &usize| {
            (host.tips[theirs] - tip).norm() <= near
                && nearer_end(wall, host, theirs) == end
                && cuts(EndFace::new(host, theirs, wall).left, wall.faces())
        };
        let corner = host
            .ends()
            .filter(is_in_the_corner)
            .reduce(|_, _| nearer_end(host, wall, end));
        if let Some(theirs) = corner {
            return self.add_ends(side, [end, theirs], ContactCause::Overlap);
        }

        let foot = host.project(tip).along;
        let sine = wall.inward(end).perp(&host.axis_heading(foot));
        if sine.abs() >= LEAST_SINE {
            let is_between_faces = cuts([host.station(tip).left; 2], host.faces());
            let is_inside = is_between_faces && is_on_axis(host, foot, -near);
            let cause = if is_inside {
                ContactCause::Inside
            } else {
                ContactCause::Overlap
            };
            self.add_stem(side, end, foot, cause);
        }
    }
}

/// The end of a pier that is nearer to an end of a wall. Where both are as near, it is that on the hand of the wall's
/// first layer, so that it does not matter which way either is drawn.
fn nearer_end(pier: &Member, wall: &Member, end: usize) -> usize {
    let [start_off, end_off] = pier.tips.map(|tip| (tip - wall.tips[end]).norm());
    if (start_off - end_off).abs() > SNAP {
        return usize::from(end_off < start_off);
    }

    let [start_left, end_left] = pier.tips.map(|tip| wall.station(tip).left);
    let [right, left] = wall.faces();
    let starts_on_the_right = match wall.bands[..] {
        [first, .., last] => first.layer < last.layer,
        _ => right.abs() < left.abs(),
    };
    usize::from((end_left < start_left) == starts_on_the_right)
}

/// Whether a distance along an axis lies between its ends, or at most `margin` beyond them.
#[inline]
pub(super) fn is_on_axis(wall: &Member, along: f64, margin: f64) -> bool {
    wall.alignment.is_closed() || (-margin..=wall.alignment.length + margin).contains(&along)
}

/// Whether a point is in a wall or on its outline.
fn holds(wall: &Member, point: Vec2) -> bool {
    let Station { along, left } = wall.station(point);
    is_on_axis(wall, along, SNAP) && meet([left; 2], widened(wall.faces(), SNAP))
}

/// Whether an interval reaches well into another.
fn cuts(interval: [f64; 2], other: [f64; 2]) -> bool {
    meet(range_of(interval), widened(other, -SNAP))
}

/// The right and the left corner of a wall's end, in the stations of another wall.
struct EndFace {
    along: [f64; 2],
    left: [f64; 2],
}

impl EndFace {
    fn new(wall: &Member, end: usize, other: &Member) -> Self {
        let corner = |left: f64| other.station(wall.point(wall.along(end), left));
        let corners = wall.faces().map(corner);
        Self {
            along: corners.map(|corner| corner.along),
            left: corners.map(|corner| corner.left),
        }
    }

    /// How far to the left the face is at both ends of a part of its range along the other wall.
    fn left_within(&self, part: [f64; 2]) -> [f64; 2] {
        let Self { along, left } = *self;
        // This also serves a face that is square to the other wall, and so has no slope.
        if part == range_of(along) {
            return left;
        }
        part.map(|at| left[0] + (left[1] - left[0]) * (at - along[0]) / (along[1] - along[0]))
    }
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
    // Only the part of the end that is beside the host can lie in it.
    let face = EndFace::new(wall, end, host);
    let mut beside = range_of(face.along);
    if !host.alignment.is_closed() {
        beside = common(beside, widened(host.drawn, -SNAP));
    }
    let is_beside = beside[0] <= beside[1];

    // An axis that comes out on the far side makes a crossing.
    let tip = host.station(wall.tips[end]);
    let [right, left] = host.faces();
    let comes_from_left = host.axis_heading(tip.along).perp(&wall.inward(end)) > 0.0;
    let is_through = match comes_from_left {
        true => tip.left < right - SNAP,
        false => tip.left > left + SNAP,
    };

    let near_face = if comes_from_left { left } else { right };
    let is_oblique_on_the_face = (tip.left - near_face).abs() <= SNAP
        && (face.left[1] - face.left[0]).abs() > SNAP
        && is_on_axis(host, tip.along, SNAP);
    let is_between_faces = cuts(face.left_within(beside), host.faces());
    is_beside && !is_through && (is_between_faces || is_oblique_on_the_face)
}
