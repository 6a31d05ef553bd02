//! What the junctions on a wall's own axis make of it.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::contact::{Contact, priorities};
use super::corner::{Arm, seam_end};
use super::member::{Member, Priorities, outward};
use super::tee::{Approach, Tongue};
use super::{JoinAt, Joinery};
use crate::geometry::left_of;
use crate::wall::{EndLine, JoinedEnd, Mark, Notch};

/// The most wall ends that one junction joins.
const MOST_ENDS: usize = 32;

/// A wall's shape before other walls take from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shaping {
    pub ends: [Option<JoinedEnd>; 2],
    /// Where walls that cross it run through.
    pub gaps: Vec<Notch>,
    pub tongues: Vec<Tongue>,
    pub is_crowded: bool,
}

/// A wall, and its start (0) or its end (1).
pub(super) type End = (usize, usize);

impl Joinery {
    pub(super) fn shape(&self, wall: usize) -> Shaping {
        let mut shaping = Shaping::default();
        if self.is_fixed(wall) {
            return shaping;
        }
        for end in (0..2).filter(|&end| self.contacts_at((wall, end)).next().is_some()) {
            let node = self.node((wall, end));
            shaping.is_crowded |= node.len() > MOST_ENDS;
            if node.len() <= MOST_ENDS {
                shaping.ends[end] = self.join_end((wall, end), node, &mut shaping.tongues);
            }
        }
        let crossings = self
            .contacts(wall)
            .filter(|contact| contact.at == [JoinAt::Path; 2] && (!contact.is_first || self.is_fixed(contact.other)));
        crossings.for_each(|contact| self.cross(wall, contact, &mut shaping));
        shaping
    }

    fn contacts_at(&self, (wall, end): End) -> impl Iterator<Item = &Contact> {
        self.contacts(wall).filter(move |contact| contact.at[0].end() == Some(end))
    }

    /// The ends that meet this one, and those that meet them, in the order of their walls.
    pub(super) fn node(&self, start: End) -> SmallVec<[End; 4]> {
        let (mut ends, mut visited) = (SmallVec::from_elem(start, 1), 0);
        while let Some(&end) = ends.get(visited).filter(|_| ends.len() <= MOST_ENDS) {
            visited += 1;
            for next in self.contacts_at(end).filter_map(|contact| Some((contact.other, contact.at[1].end()?))) {
                if !ends.contains(&next) {
                    ends.push(next);
                }
            }
        }
        ends.sort_unstable();
        ends
    }

    fn priorities_at(&self, end: End, other: usize) -> [Priorities; 2] {
        let contact = self.contacts_at(end).find(|contact| contact.other == other);
        priorities([self.member(end.0), self.member(other)], contact)
    }

    /// Walls that pass through a junction are its hosts. If none does, the straightest pair makes a corner and
    /// is the host. The other ends then run in one by one, the strongest first.
    fn join_end(&self, own: End, mut ends: SmallVec<[End; 4]>, tongues: &mut Vec<Tongue>) -> Option<JoinedEnd> {
        let contacts = ends.iter().flat_map(|&end| self.contacts_at(end));
        let mut passing: SmallVec<[&Contact; 2]> = contacts.filter(|contact| contact.at[1] == JoinAt::Path).collect();
        passing.sort_by_key(|contact| contact.other);
        passing.dedup_by_key(|contact| contact.other);
        let mut settled = SmallVec::<[(End, JoinedEnd, bool); 3]>::new();
        if passing.is_empty() {
            let pair = self.straightest(&ends)?;
            if let Some(side) = pair.iter().position(|&end| end == own) {
                return self.pair_end(pair, side, tongues);
            }
            for side in 0..2 {
                let joined = self.pair_end(pair, side, &mut Vec::new());
                settled.push((pair[side], joined.unwrap_or_else(|| self.square(pair[side])), true));
            }
            ends.retain(|end| !pair.contains(end));
        }
        ends.sort_by_key(|&(wall, _)| Reverse(self.strength(wall)));
        for end in ends {
            let wall = self.member(end.0);
            let is_in_the_way =
                |other: usize| other != end.0 && wall.shares_height(self.member(other)) && !self.is_off(end.0, other);
            let mut approach = self.approach(end);
            for host in passing.iter().filter(|host| is_in_the_way(host.other)) {
                approach.add_passing(self.member(host.other), host.along[1], self.priorities_at(end, host.other));
            }
            for ((other, other_end), joined, is_host) in settled.iter().filter(|((other, _), ..)| is_in_the_way(*other))
            {
                approach.add_ending(self.member(*other), *other_end, joined, self.priorities_at(end, *other), *is_host);
            }
            if end == own {
                return Some(approach.finish(tongues));
            }
            settled.push((end, approach.finish(&mut Vec::new()), false));
        }
        None
    }

    fn approach(&self, (wall, end): End) -> Approach<'_> {
        Approach::new(self.member(wall), self.member(wall).along(end), outward(end), self.tolerance.length)
    }

    /// The highest priority, then the thickness in tenths of a millimetre.
    fn strength(&self, wall: usize) -> (u8, i64) {
        let wall = self.member(wall);
        (wall.priorities.iter().copied().max().unwrap_or(0), (wall.thickness() * 1e4).round() as i64)
    }

    fn straightest(&self, ends: &[End]) -> Option<[End; 2]> {
        if let &[first, second] = ends {
            return Some([first, second]);
        }
        let partners = |&end: &End| {
            self.contacts_at(end).filter_map(move |contact| Some([end, (contact.other, contact.at[1].end()?)]))
        };
        ends.iter().flat_map(partners).filter(|[first, second]| first < second).min_by_key(|&pair| {
            let [a, b] = pair.map(|(wall, end)| self.member(wall).end(end).1);
            let [first, second] = pair.map(|(wall, _)| self.strength(wall));
            ((a.dot(&b) * 1e4).round() as i64, Reverse((first.min(second), first.max(second))), pair)
        })
    }

    /// The end that `pair[side]` has in its corner. `None` leaves it free.
    fn pair_end(&self, pair: [End; 2], side: usize, tongues: &mut Vec<Tongue>) -> Option<JoinedEnd> {
        let [first, second] = self.priorities_at(pair[0], pair[1].0);
        let arm = |(wall, end): End, priorities| Arm { wall: self.member(wall), end, priorities };
        let arms = [arm(pair[0], first), arm(pair[1], second)];
        if let Some(joined) = seam_end(&arms, side, self.tolerance.length) {
            return Some(joined);
        }
        let [(a, u), (b, v)] = [0, 1].map(|index| arms[index].wall.end(arms[index].end));
        let mut approach = self.approach(pair[side]);
        if u.dot(&v) < -0.5 {
            approach.add_cut((a + b) / 2.0, left_of((u - v).normalize()));
        } else if arms.iter().all(|arm| arm.wall.track.bend.is_none()) {
            // One wall doubles back along the other: an overlap, and no junction.
            return None;
        } else if side == 0 {
            return Some(self.square(pair[0]));
        } else {
            approach.add_ending(
                arms[0].wall,
                arms[0].end,
                &self.square(pair[0]),
                self.priorities_at(pair[1], pair[0].0),
                true,
            );
        }
        Some(approach.finish(tongues))
    }

    fn square(&self, (wall, end): End) -> JoinedEnd {
        let wall = self.member(wall);
        JoinedEnd::new(wall.bands.len(), |band, out| {
            out.extend([wall.bands[band].low, wall.bands[band].high].map(|left| Mark { along: wall.along(end), left }));
        })
    }

    /// A wall that another runs through is two tees, with a gap between them in each layer that is stopped.
    fn cross(&self, wall: usize, contact: &Contact, shaping: &mut Shaping) {
        let (wall, host): (&Member, &Member) = (self.member(wall), self.member(contact.other));
        let sides = [1.0, -1.0].map(|way| {
            let mut approach = Approach::new(wall, contact.along[0], way, self.tolerance.length);
            approach.add_passing(host, contact.along[1], priorities([wall, host], Some(contact)));
            approach.finish(&mut shaping.tongues)
        });
        for band in 0..wall.bands.len() {
            let ends = [0, 1].map(|side| EndLine::from_slice(sides[side].line(band..band + 1)));
            let length = |end: &EndLine| end[0].along + end[end.len() - 1].along;
            if length(&ends[0]) < length(&ends[1]) {
                let outline =
                    wall.track.outline(&ends, self.tolerance.length).iter().map(|corner| corner.point.xy()).collect();
                shaping.gaps.push(Notch { outline, heights: wall.band_heights(band).map(|z| z - wall.heights[0]) });
            }
        }
    }
}
