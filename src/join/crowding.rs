//! Two walls that join a third close together may overlap, although their own axes do not meet.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Joinery;
use super::contact::{Contact, LEAST_SINE, lie_alike};
use super::member::outward;
use super::notches::notch_bands;
use crate::wall::{EndLine, Mark, Notch};

/// A wall that crowds another, and the stretch of its axis on which it may do so.
pub(super) struct Crowder {
    pub slot: usize,
    stretch: [f64; 2],
}

impl Joinery {
    pub(super) fn crowders(&self, wall: usize) -> SmallVec<[Crowder; 2]> {
        let mut found = SmallVec::new();
        for own in self.contacts(wall) {
            let is_elsewhere = |theirs: &&Contact| theirs.at[0] != own.at[1] || own.at[1].end().is_none();
            for theirs in self.contacts(own.other).filter(|theirs| theirs.other != wall).filter(is_elsewhere) {
                if let Some(crowder) = self.crowder(wall, own, theirs) {
                    found.push(crowder);
                }
            }
        }
        found
    }

    /// `own` leads from the wall to the third, and `theirs` on from there.
    #[inline]
    fn crowder(&self, slot: usize, own: &Contact, theirs: &Contact) -> Option<Crowder> {
        let walls = [self.member(slot), self.member(theirs.other)];
        let (apart, reach) = ((own.along[1] - theirs.along[0]).abs(), walls[0].reach() + walls[1].reach());
        if apart > 2.0 * reach
            || self.meets(slot, theirs.other)
            || !walls[0].shares_height(walls[1])
            || walls.iter().any(|wall| wall.fixed.is_some())
            || lie_alike([(walls[0], own.at[0], own.along[0]), (walls[1], theirs.at[1], theirs.along[1])])
        {
            return None;
        }
        let sine = walls[0].at(own.along[0]).1.perp(&walls[1].at(theirs.along[1]).1).abs();
        let radii = walls.iter().filter_map(|wall| Some(wall.track.bend?.radius));
        let range = radii.fold(3.0 * (reach + apart) / sine.max(LEAST_SINE), f64::min);
        Some(Crowder { slot: theirs.other, stretch: [theirs.along[1] - range, theirs.along[1] + range] })
    }

    /// Takes from a wall what stronger layers of a crowder share with it.
    pub(super) fn yield_to(&self, slot: usize, crowder: &Crowder, notches: &mut Vec<Notch>) {
        let (wall, other) = (self.member(slot), self.member(crowder.slot));
        let rank =
            |slot: usize, band: usize| (self.member(slot).priorities[band], self.member(slot).strength, Reverse(slot));
        for (index, band) in other.bands.iter().enumerate() {
            let [start, end] = [0, 1].map(|end| {
                let joined = self.ending((crowder.slot, end)).line.clone().unwrap_or_else(|| other.square(end));
                let (line, along) = (joined.line(index..index + 1), crowder.stretch[end]);
                if line.iter().all(|mark| (mark.along - along) * outward(end) > 0.0) {
                    return EndLine::from_slice(&[band.low, band.high].map(|left| Mark { along, left }));
                }
                EndLine::from_slice(line)
            });
            if start.iter().all(|first| end.iter().all(|last| first.along < last.along)) {
                let mut outline = other.track.polygon([&start, &end], self.tolerance.length);
                outline.iter_mut().for_each(|point| *point = wall.to_local(other.to_model(*point)));
                let heights = other.band_heights(index).map(|z| z - wall.heights[0]);
                let yields = |band: usize| rank(slot, band) < rank(crowder.slot, index);
                notch_bands(wall, Notch { outline, heights }, yields, notches);
            }
        }
    }
}
