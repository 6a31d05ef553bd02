//! Where two axes meet.

use std::f64::consts::PI;
use std::sync::Arc;

use smallvec::SmallVec;

use super::member::{Member, Priorities, SNAP};
use super::{Join, JoinAt, JoinKind};
use crate::footprint::{Band, Station};
use crate::geometry::{Vec2, left_of};

/// Straight walls within about 1° of parallel lie along each other, and make no tee or crossing.
pub(super) const LEAST_SINE: f64 = 0.017;
/// The sine of 0.1°, under which two faces are parallel.
pub(super) const PARALLEL: f64 = 0.001_745;

const ENDS: [JoinAt; 2] = [JoinAt::Start, JoinAt::End];

/// A meeting of two walls, as one of them sees it.
#[derive(Clone, Debug)]
pub(super) struct Contact {
    pub other: usize,
    /// This wall's place, then the other's.
    pub at: [JoinAt; 2],
    /// How far along each axis they meet.
    pub along: [f64; 2],
    /// This wall is the one named or listed first.
    pub is_first: bool,
    /// Nobody asked for the join, and the walls differ in their base or their top.
    pub is_uneven: bool,
    pub request: Option<Arc<Join>>,
}

impl JoinAt {
    #[inline]
    pub(super) fn end(self) -> Option<usize> {
        ENDS.iter().position(|&end| end == self)
    }
}

impl Contact {
    /// Makes it the same meeting as the other wall sees it. `wall` is this one.
    pub fn mirror(&mut self, wall: usize) {
        self.at.reverse();
        self.along.reverse();
        (self.other, self.is_first) = (wall, !self.is_first);
    }

    pub fn is_off(&self) -> bool {
        self.request.as_ref().is_some_and(|join| join.kind == JoinKind::Off)
    }
}

/// The priorities of two walls where they meet.
pub(super) fn priorities(walls: [&Member; 2], contact: Option<&Contact>) -> [Priorities; 2] {
    if let Some((side, [from, to])) = (0..2).find_map(|side| Some((side, walls[side].fixed?))) {
        // The other wall stops at a body that stands in its way, and runs past one that stops at it.
        let is_in_the_way = contact.filter(|contact| contact.at[side] != JoinAt::Path).is_none_or(|contact| {
            let other = walls[1 - side];
            let middle = Station { along: contact.along[1 - side], left: other.bands[0].low + other.thickness() / 2.0 };
            (from - SNAP..=to + SNAP).contains(&walls[side].project(other.to_model(other.alignment.point(middle))).0)
        });
        return [0, 1]
            .map(|index| Priorities::from_elem(u8::from((index == side) == is_in_the_way), walls[index].bands.len()));
    }
    let Some((join, is_first)) = contact.and_then(|contact| Some((contact.request.as_deref()?, contact.is_first)))
    else {
        return [Priorities::from_slice(&walls[0].priorities), Priorities::from_slice(&walls[1].priorities)];
    };
    [0, 1].map(|side| {
        let (wall, named) = (walls[side], usize::from((side == 0) != is_first));
        let of_band = |(band, &own): (&Band, &u8)| match join.kind {
            JoinKind::Priority => join.priorities[named].get(band.layer).copied().unwrap_or(own),
            JoinKind::Butt => u8::from(named == 0),
            JoinKind::Mitre | JoinKind::Off => 0,
        };
        wall.bands.iter().zip(&wall.priorities).map(of_band).collect()
    })
}

/// Every meeting of two axes, as `first` sees it.
pub(super) fn detect(first: &Member, second: &Member, other: usize) -> SmallVec<[Contact; 2]> {
    let mut found = SmallVec::<[Contact; 2]>::new();
    let walls = [first, second];
    let is_uneven = first.shared_height(second) + SNAP < first.height().max(second.height());
    let contact = |at, along| Contact { other, at, along, is_first: true, is_uneven, request: None };
    let ends = |side: usize| 0..if walls[side].alignment.is_closed() { 0 } else { 2 };
    for own in ends(0) {
        for theirs in ends(1) {
            if (first.tips[own] - second.tips[theirs]).norm_squared() <= SNAP * SNAP
                && !leave_together((first, own), (second, theirs))
            {
                found.push(contact([ENDS[own], ENDS[theirs]], [first.along(own), second.along(theirs)]));
            }
        }
    }
    let is_straight = first.alignment.bend.is_none() && second.alignment.bend.is_none();
    if is_straight && !found.is_empty() || are_parallel(first, second) {
        return found;
    }
    let is_on = |wall: &Member, along: f64, margin: f64| {
        wall.alignment.is_closed() || (-margin..=wall.alignment.length + margin).contains(&along)
    };
    for side in 0..2 {
        for end in ends(side) {
            let (at, along) = (ENDS[end], walls[side].along(end));
            let (foot, distance) = walls[1 - side].project(walls[side].tips[end]);
            if distance <= SNAP && is_on(walls[1 - side], foot, SNAP) && found.iter().all(|known| known.at[side] != at)
            {
                found.push(match side {
                    0 => contact([at, JoinAt::Path], [along, foot]),
                    _ => contact([JoinAt::Path, at], [foot, along]),
                });
            }
        }
    }
    if is_straight && !found.is_empty() {
        return found;
    }
    for along in crossings(first, second).into_iter().map(|point| walls.map(|wall| wall.project(point).0)) {
        // An end that overshoots by less than the snap has made a tee already.
        let middle = |known: &Contact| first.at((known.along[0] + along[0]) / 2.0).0;
        let is_known = found.iter().any(|known| second.project(middle(known)).1 <= SNAP);
        if !is_known && is_on(first, along[0], -SNAP) && is_on(second, along[1], -SNAP) {
            found.push(contact([JoinAt::Path; 2], along));
        }
    }
    found
}

/// The meeting at named places, as `first` sees it. Walls in parallel can meet only end to end.
pub(super) fn at_places(first: &Member, second: &Member, other: usize, at: [JoinAt; 2]) -> Option<Contact> {
    let walls = [first, second];
    let ends = [0, 1].map(|side| at[side].end().filter(|_| !walls[side].alignment.is_closed()));
    let along = match ends {
        [Some(a), Some(b)] => [first.along(a), second.along(b)],
        _ if are_parallel(first, second) => return None,
        [Some(end), None] => [first.along(end), second.project(first.tips[end]).0],
        [None, Some(end)] => [first.project(second.tips[end]).0, second.along(end)],
        [None, None] => detect(first, second, other).into_iter().find(|contact| contact.at == [JoinAt::Path; 2])?.along,
    };
    let at = [0, 1].map(|side| if ends[side].is_some() { at[side] } else { JoinAt::Path });
    Some(Contact { other, at, along, is_first: true, is_uneven: false, request: None })
}

/// The end of `host` beyond which a wall's end would pass it by, if it is extended.
pub(super) fn missed_end(host: &Member, (wall, end): (&Member, usize)) -> Option<usize> {
    let (tip, margin) = (wall.tips[end], host.reach() + wall.reach() + SNAP);
    let beyond = |point: Vec2| {
        let along = host.project(point).0;
        [along < -margin, along > host.alignment.length + margin].iter().position(|&is_beyond| is_beyond)
    };
    let touches = host.project(tip).1 <= margin && beyond(tip).is_none();
    let distance = |point: &Vec2| (point - tip).norm();
    let nearest = crossings(host, wall).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    beyond(nearest.unwrap_or(tip)).filter(|_| !touches && !host.alignment.is_closed())
}

/// The places at which two walls whose axes miss each other touch all the same: their nearest ends if those are
/// within the walls' thickness, else an end that is that near the other axis.
pub(super) fn touching_places(first: &Member, second: &Member) -> Option<[JoinAt; 2]> {
    let nearest = |found: Vec<(f64, [JoinAt; 2])>, range: f64| {
        found.into_iter().filter(|(distance, _)| *distance <= range + SNAP).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let to_axis = |wall: &Member, end: usize, other: &Member| match other.project(wall.tips[end]) {
        (along, distance) if (0.0..=other.alignment.length).contains(&along) => distance,
        _ => f64::INFINITY,
    };
    let corner = |[a, b]: [usize; 2]| ((first.tips[a] - second.tips[b]).norm(), [ENDS[a], ENDS[b]]);
    let tees = |end| {
        [
            (to_axis(first, end, second), [ENDS[end], JoinAt::Path]),
            (to_axis(second, end, first), [JoinAt::Path, ENDS[end]]),
        ]
    };
    let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map(corner).to_vec();
    let found = nearest(corners, first.reach().hypot(second.reach()));
    found.or_else(|| nearest((0..2).flat_map(tees).collect(), first.reach().max(second.reach()))).map(|(_, at)| at)
}

/// Straight axes of one direction, or arcs about one centre. They can meet only end to end.
#[inline]
fn are_parallel(first: &Member, second: &Member) -> bool {
    match (first.circle(), second.circle()) {
        (None, None) => first.at(0.0).1.perp(&second.at(0.0).1).abs() < LEAST_SINE,
        (Some((a, _)), Some((b, _))) => (a - b).norm() <= SNAP,
        _ => false,
    }
}

/// Whether two walls lie along each other from these ends on. That is an overlap, and no junction.
#[inline]
pub(super) fn leave_together((first, a): (&Member, usize), (second, b): (&Member, usize)) -> bool {
    are_parallel(first, second) && {
        let (u, v) = (first.end(a).1, second.end(b).1);
        u.dot(&v) > 0.0 && u.perp(&v).abs() < PARALLEL
    }
}

/// Whether two walls lie along each other from these places on, each with its distance along the axis.
pub(super) fn lie_alike(places: [(&Member, JoinAt, f64); 2]) -> bool {
    let [u, v] = places.map(|(wall, at, along)| at.end().map_or_else(|| wall.at(along).1, |end| wall.end(end).1));
    let both_end = places.iter().all(|(_, at, _)| at.end().is_some());
    u.perp(&v).abs() < LEAST_SINE && !(both_end && u.dot(&v) < 0.0)
}

/// The places on the axis of `other`, before and after `along`, at which it runs parallel to `wall` without touching
/// its axis. Beyond them an arc comes back, and what it meets there is another junction.
pub(super) fn turning_places(wall: &Member, other: &Member, along: f64) -> [Option<f64>; 2] {
    let places = match (wall.circle(), other.circle()) {
        (None, None) => return [None; 2],
        (Some((centre, _)), None) => {
            let foot = other.project(centre).0;
            [(foot < along).then_some(foot), (foot >= along).then_some(foot)]
        }
        (own, Some((centre, radius))) => {
            let normal = own.map_or(left_of(wall.at(0.0).1), |(own, _)| own - centre);
            let before = along - (along - other.project(centre + normal).0).rem_euclid(PI * radius);
            [Some(before), Some(before + PI * radius)]
        }
    };
    places.map(|place| place.filter(|&place| wall.project(other.at(place).0).1 > 2.0 * SNAP))
}

/// Where the whole lines or circles of two axes cross.
fn crossings(first: &Member, second: &Member) -> SmallVec<[Vec2; 2]> {
    let through_circle = |(point, direction): (Vec2, Vec2), (centre, radius): (Vec2, f64)| {
        let foot = point + direction * (centre - point).dot(&direction);
        let distance = (foot - centre).norm();
        let half = direction * (radius * radius - distance * distance).sqrt();
        if distance < radius - SNAP { SmallVec::from_buf([foot - half, foot + half]) } else { SmallVec::new() }
    };
    match (first.circle(), second.circle()) {
        (None, None) => {
            let ((a, u), (b, v)) = (first.at(0.0), second.at(0.0));
            SmallVec::from_elem(a + u * ((b - a).perp(&v) / u.perp(&v)), 1)
        }
        (Some(circle), None) => through_circle(second.at(0.0), circle),
        (None, Some(circle)) => through_circle(first.at(0.0), circle),
        (Some((a, r)), Some((b, s))) => {
            let (apart, towards) = ((b - a).norm(), (b - a).normalize());
            through_circle((a + towards * ((apart * apart + r * r - s * s) / (2.0 * apart)), left_of(towards)), (a, r))
        }
    }
}
