//! Two walls that join a third close together may overlap, although their own axes do not meet.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Joinery;
use super::contact::{Contact, LEAST_SINE, lie_alike};
use super::member::outward;
use super::notches::notch_bands;
use crate::footprint::{EndLine, Notch, Station};

/// A wall that crowds another, and the stretch of its axis on which it may do so.
pub(super) struct Crowder {
    pub slot: usize,
    stretch: [f64; 2],
}

impl Joinery {
    /// Whether any two of a wall's contacts are close together.
    pub(super) fn has_close_pair(&self, contacts: &[Contact]) -> bool {
        (1..contacts.len())
            .any(|index| contacts[..index].iter().any(|earlier| self.are_close(earlier, &contacts[index])))
    }

    /// Contacts at one end are not close but one junction, which is solved as a whole.
    #[inline]
    fn are_close(&self, first: &Contact, second: &Contact) -> bool {
        let reach = || self.member(first.other).reach() + self.member(second.other).reach();
        (first.at[0] != second.at[0] || first.at[0].end().is_none())
            && (first.along[0] - second.along[0]).abs() <= 2.0 * reach()
    }

    pub(super) fn crowders(&self, wall: usize) -> SmallVec<[Crowder; 2]> {
        let mut found = SmallVec::new();
        for own in self.contacts(wall).filter(|own| self.links[own.other].has_close_pair) {
            let mut seen_by_third = own.clone();
            seen_by_third.mirror(wall);
            let is_close = |theirs: &&Contact| theirs.other != wall && self.are_close(&seen_by_third, theirs);
            found
                .extend(self.contacts(own.other).filter(is_close).filter_map(|theirs| self.crowder(wall, own, theirs)));
        }
        found
    }

    /// `own` leads from the wall to the third, and `theirs` on from there.
    fn crowder(&self, slot: usize, own: &Contact, theirs: &Contact) -> Option<Crowder> {
        let walls = [self.member(slot), self.member(theirs.other)];
        let (apart, reach) = ((own.along[1] - theirs.along[0]).abs(), walls[0].reach() + walls[1].reach());
        if self.meets(slot, theirs.other)
            || !walls[0].shares_height(walls[1])
            || walls.iter().any(|wall| wall.fixed.is_some())
            || lie_alike([(walls[0], own.at[0], own.along[0]), (walls[1], theirs.at[1], theirs.along[1])])
        {
            return None;
        }
        let sine = walls[0].at(own.along[0]).1.perp(&walls[1].at(theirs.along[1]).1).abs();
        let radii = walls.iter().filter_map(|wall| Some(wall.alignment.bend?.radius));
        let range = radii.fold(3.0 * (reach + apart) / sine.max(LEAST_SINE), f64::min);
        Some(Crowder { slot: theirs.other, stretch: [theirs.along[1] - range, theirs.along[1] + range] })
    }

    /// Takes from a wall what stronger layers of a crowder share with it.
    pub(super) fn yield_to(&self, slot: usize, crowder: &Crowder, notches: &mut Vec<Notch>) {
        let (wall, other) = (self.member(slot), self.member(crowder.slot));
        let rank =
            |slot: usize, band: usize| (self.member(slot).priorities[band], self.member(slot).strength, Reverse(slot));
        let ends = [0, 1].map(|end| self.end_line((crowder.slot, end)));
        for (index, band) in other.bands.iter().enumerate() {
            let [start, end] = [0, 1].map(|end| {
                let (line, along) = (ends[end].line(index..index + 1), crowder.stretch[end]);
                if line.iter().all(|station| (station.along - along) * outward(end) > 0.0) {
                    return EndLine::from_slice(&[band.low, band.high].map(|left| Station { along, left }));
                }
                EndLine::from_slice(line)
            });
            if start.iter().all(|first| end.iter().all(|last| first.along < last.along)) {
                let mut outline = other.alignment.polygon([&start, &end], self.tolerance.length);
                outline.iter_mut().for_each(|point| *point = wall.to_local(other.to_model(*point)));
                let heights = other.band_heights(index).map(|z| z - wall.heights[0]);
                let yields = |band: usize| rank(slot, band) < rank(crowder.slot, index);
                notch_bands(wall, Notch::taken(outline, heights), yields, notches);
            }
        }
    }
}
