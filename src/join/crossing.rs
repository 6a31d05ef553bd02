//! A wall that another runs through is two tees, with a gap between them in each layer that is stopped.

use super::contact::{Contact, priorities};
use super::tee::{Approach, Tongue};
use super::{JoinAt, Joinery};
use crate::footprint::{Notch, Station};

/// What the walls that cross a wall make of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Crossings {
    pub gaps: Vec<Notch>,
    pub tongues: Vec<Tongue>,
}

impl Joinery {
    #[inline]
    pub(super) fn crossings(&self, wall: usize) -> &Crossings {
        self.shapings[wall].crossings.get_or_init(|| {
            let gives_way = |contact: &&Contact| {
                contact.at == [JoinAt::Path; 2] && (!contact.is_first || self.is_fixed(contact.other))
            };
            let mut crossings = Crossings::default();
            self.contacts(wall).filter(gives_way).for_each(|contact| self.cross(wall, contact, &mut crossings));
            crossings
        })
    }

    fn cross(&self, wall: usize, contact: &Contact, crossings: &mut Crossings) {
        let (wall, host) = (self.member(wall), self.member(contact.other));
        let sides = [1.0, -1.0].map(|way| {
            let mut approach = Approach::new(wall, contact.along[0], way, self.tolerance.length);
            approach.add_passing(host, contact.along[1], priorities([wall, host], Some(contact)));
            approach.finish(&mut crossings.tongues)
        });
        for band in 0..wall.bands.len() {
            let ends = sides.each_ref().map(|side| side.line(band..band + 1));
            let length = |end: &[Station]| end[0].along + end[end.len() - 1].along;
            if length(ends[0]) < length(ends[1]) {
                let heights = wall.band_heights(band).map(|z| z - wall.heights[0]);
                crossings.gaps.push(Notch::taken(wall.alignment.polygon(ends, self.tolerance.length), heights));
            }
        }
    }
}
