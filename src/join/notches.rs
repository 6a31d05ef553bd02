//! What a wall loses to the layers of other walls that reach into it.

use super::Joinery;
use super::tee::Tongue;
use crate::geometry::{Bounds, Vec2};
use crate::wall::{Notch, Track, Trim};

impl Joinery {
    /// Everything that its junctions do to a wall.
    pub fn trim(&self, wall: usize) -> Trim {
        let shaping = &self.shapings[wall];
        let mut trim = Trim {
            ends: shaping.ends.clone(),
            notches: shaping.gaps.clone(),
            omissions: self.links[wall].omissions.clone(),
        };
        if shaping.is_crowded {
            trim.omissions.push("an end was not joined: too many walls meet there".to_owned());
        }
        // A tongue may also reach a wall that has a corner with its host, or another tongue in that host.
        let mut piercers: Vec<usize> =
            self.within_two_steps(wall).filter(|&other| !self.shapings[other].tongues.is_empty()).collect();
        piercers.sort_unstable();
        piercers.dedup();
        for other in
            piercers.into_iter().filter(|&other| other != wall && !self.is_fixed(wall) && !self.is_off(wall, other))
        {
            for tongue in &self.shapings[other].tongues {
                self.add_notch(wall, other, tongue, &mut trim.notches);
            }
        }
        trim
    }

    pub(super) fn within_two_steps(&self, wall: usize) -> impl Iterator<Item = usize> {
        let onward = |near: usize| self.contacts(near).map(|contact| contact.other).chain([near]);
        self.contacts(wall).flat_map(move |contact| onward(contact.other))
    }

    fn add_notch(&self, index: usize, other: usize, tongue: &Tongue, notches: &mut Vec<Notch>) {
        let (wall, shaping) = (self.member(index), &self.shapings[index]);
        let overlaps = |own: &Bounds| own.grown(-self.tolerance.length).meets(&tongue.bounds);
        let marks = || {
            tongue.outline.iter().map(|&point| wall.mark(point)).map(|mark| Vec2::new(mark.along, mark.left).push(0.0))
        };
        let lines = shaping.ends.iter().flatten().flat_map(|end| end.line(0..wall.bands.len()));
        let alongs = lines.map(|mark| mark.along).chain([0.0, wall.track.length]);
        let plan = alongs.flat_map(|along| {
            [wall.bands[0].low, wall.bands[wall.bands.len() - 1].high].map(|left| [along, left, 0.0].into())
        });
        if wall.track.bend.is_none() && !Bounds::around(marks()).meets(&Bounds::around(plan)) {
            return;
        }
        let heights = [tongue.bounds.min.z, tongue.bounds.max.z].map(|z| z - wall.heights[0]);
        let outline: Vec<Vec2> = tongue.outline.iter().map(|&point| wall.to_local(point)).collect();
        // Where two tongues meet, the higher priority stays, and of equals that of the wall listed first.
        let rank = (self.member(other).priorities[tongue.band], index);
        let holds = |band: usize| {
            let is_there = shaping.tongues.iter().any(|own| own.band == band && overlaps(&own.bounds));
            is_there && (wall.priorities[band], other) > rank
        };
        if !(0..wall.bands.len()).any(holds) {
            return notches.push(Notch { outline, heights });
        }
        for band in (0..wall.bands.len()).filter(|&band| !holds(band)).map(|band| &wall.bands[band]) {
            let outline = beside(&wall.track, &beside(&wall.track, &outline, band.low, 1.0), band.high, -1.0);
            notches.extend((outline.len() >= 3).then_some(Notch { outline, heights }));
        }
    }
}

/// The part of a polygon to the left (`side` 1) or the right (-1) of the faceted line at `left` of the axis.
fn beside(track: &Track, outline: &[Vec2], left: f64, side: f64) -> Vec<Vec2> {
    let sides = |ring: &[Vec2]| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)).collect::<Vec<_>>();
    let within_sectors = |(from, to)| std::iter::once(from).chain(track.sector_crossings(from, to));
    let mut ring: Vec<Vec2> = sides(outline).into_iter().flat_map(within_sectors).collect();
    let depth = |point: Vec2| (track.mark(point).left - left) * side;
    let Some(inside) = ring.iter().position(|&point| depth(point) >= 0.0) else { return Vec::new() };
    ring.rotate_left(inside);
    let mut kept: Vec<Vec2> = Vec::new();
    for (from, to) in sides(&ring) {
        let (before, after) = (depth(from), depth(to));
        kept.extend((before >= 0.0).then_some(from));
        if (before >= 0.0) != (after >= 0.0) {
            let crossing = from.lerp(&to, before / (before - after));
            if let Some(&exit) = kept.last().filter(|_| after >= 0.0) {
                kept.extend(track.corners_between(track.mark(exit).along, track.mark(crossing).along, left));
            }
            kept.push(crossing);
        }
    }
    kept
}
