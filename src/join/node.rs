//! Junctions at the ends of walls. Each is solved once, for all its ends.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::contact::{Contact, leave_together, priorities};
use super::corner::{Arm, seam_ends};
use super::member::{Priorities, outward};
use super::step;
use super::tee::{Approach, Tongue};
use super::{JoinAt, Joinery};
use crate::footprint::JoinedEnd;
use crate::geometry::left_of;

/// The most wall ends that one junction joins.
const MOST_ENDS: usize = 32;

/// A wall, and its start (0) or its end (1).
pub(super) type End = (usize, usize);

/// What its junction makes of an end, before other walls take from it.
#[derive(Clone, Debug, Default)]
pub(super) struct Ending {
    /// `None` leaves the end free.
    pub line: Option<JoinedEnd>,
    pub tongues: Vec<Tongue>,
    pub is_crowded: bool,
}

impl Ending {
    fn on(line: JoinedEnd) -> Self {
        Self { line: Some(line), ..Self::default() }
    }

    fn of(approach: &Approach) -> Self {
        let mut tongues = Vec::new();
        Self { line: Some(approach.finish(&mut tongues)), tongues, is_crowded: false }
    }
}

impl Joinery {
    #[inline]
    pub(super) fn ending(&self, (wall, end): End) -> &Ending {
        let cell = &self.shapings[wall].ends[end];
        cell.get().unwrap_or_else(|| {
            if self.contacts_at((wall, end)).next().is_some() {
                self.solve((wall, end));
            }
            cell.get_or_init(Ending::default)
        })
    }

    /// Where a wall ends, be it joined or free.
    pub(super) fn end_line(&self, (wall, end): End) -> JoinedEnd {
        self.ending((wall, end)).line.clone().unwrap_or_else(|| self.member(wall).square(end))
    }

    /// Threads that solve one junction at once come to the same result, so whose stays does not matter.
    fn settle(&self, (wall, end): End, ending: Ending) {
        self.shapings[wall].ends[end].get_or_init(|| ending);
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
    fn solve(&self, start: End) {
        let mut ends = self.node(start);
        if ends.len() > MOST_ENDS {
            return self.settle(start, Ending { is_crowded: true, ..Ending::default() });
        }
        let mut passing = SmallVec::<[&Contact; 2]>::new();
        for &end in &ends {
            self.contacts_at(end).filter(|contact| contact.at[1] == JoinAt::Path).for_each(|host| passing.push(host));
        }
        passing.sort_by_key(|contact| contact.other);
        passing.dedup_by_key(|contact| contact.other);
        let mut settled = SmallVec::<[(End, bool); 4]>::new();
        if passing.is_empty() {
            let Some(pair) = self.straightest(&ends) else { return };
            ends.retain(|end| !pair.contains(end));
            for (end, ending) in pair.into_iter().zip(self.pair_endings(pair, &ends)) {
                self.settle(end, ending);
                settled.push((end, true));
            }
        }
        ends.sort_by_key(|&(wall, _)| Reverse(self.member(wall).strength));
        for end in ends {
            let wall = self.member(end.0);
            let is_in_the_way =
                |other: usize| other != end.0 && wall.shares_height(self.member(other)) && !self.is_off(end.0, other);
            let mut approach = self.approach(end);
            for host in passing.iter().filter(|host| is_in_the_way(host.other)) {
                approach.add_passing(self.member(host.other), host.along[1], self.priorities_at(end, host.other));
            }
            for &((other, place), is_host) in settled.iter().filter(|((other, _), _)| is_in_the_way(*other)) {
                if leave_together((wall, end.1), (self.member(other), place)) {
                    continue;
                }
                let line = self.end_line((other, place));
                approach.add_ending(self.member(other), place, &line, self.priorities_at(end, other), is_host);
            }
            self.settle(end, Ending::of(&approach));
            settled.push((end, false));
        }
    }

    fn approach(&self, (wall, end): End) -> Approach<'_> {
        let member = self.member(wall);
        let mut approach = Approach::new(member, member.along(end), outward(end), self.tolerance.length);
        if self.contacts_at((wall, 1 - end)).next().is_none() {
            approach.begin_at(member.along(1 - end));
        }
        approach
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
            let [first, second] = pair.map(|(wall, _)| self.member(wall).strength);
            (((a.dot(&b) + 1.0) * 1e4 + 0.5) as u32, Reverse((first.min(second), first.max(second))), pair)
        })
    }

    /// The two ends of a corner, into which the `stems` will run.
    fn pair_endings(&self, pair: [End; 2], stems: &[End]) -> [Ending; 2] {
        let [first, second] = self.priorities_at(pair[0], pair[1].0);
        let arm = |(wall, end): End, priorities| Arm { wall: self.member(wall), end, priorities };
        let arms = [arm(pair[0], first), arm(pair[1], second)];
        if let Some(lines) = seam_ends(&arms, self.tolerance.length) {
            return lines.map(Ending::on);
        }
        let [(a, u), (b, v)] = [0, 1].map(|index| arms[index].wall.end(arms[index].end));
        if u.dot(&v) < -0.5 {
            let (point, direction) = ((a + b) / 2.0, left_of((u - v).normalize()));
            let tip = |&(wall, end): &End| (self.member(wall), end);
            return [0, 1].map(|side| {
                let line = self.approach(pair[side]).cut(point, direction);
                let (own, next) = (tip(&pair[side]), tip(&pair[1 - side]));
                Ending::on(step::filled(own, line, next, stems.iter().map(tip), self.tolerance.length))
            });
        }
        if leave_together((arms[0].wall, arms[0].end), (arms[1].wall, arms[1].end)) {
            return Default::default();
        }
        let (square, mut approach) = (arms[0].wall.square(arms[0].end), self.approach(pair[1]));
        approach.add_ending(arms[0].wall, arms[0].end, &square, self.priorities_at(pair[1], pair[0].0), true);
        [Ending::on(square), Ending::of(&approach)]
    }
}
