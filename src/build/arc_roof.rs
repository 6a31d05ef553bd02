//! Which lid is the lowest over one face of an arc: the lower envelope of its lids and the wall's own top.

use std::ops::Range;

use super::arc::{ArcPlace, FacetedArc, Lid};

/// Lids are known by their numbers. The wall's own top comes last.
pub(super) struct ArcRoof<'a> {
    pub arc: &'a FacetedArc,
    /// Of the face.
    pub radius: f64,
    /// The height of the wall's own top.
    pub top: f64,
}

/// Where another lid becomes the lowest.
pub(super) struct Takeover {
    pub lid: usize,
    /// How far on the way that was asked about, from 0 to 1.
    pub share: f64,
}

impl ArcRoof<'_> {
    #[inline]
    pub fn lid(&self, number: usize) -> Lid {
        let given = self.arc.lids.get(number);
        given.copied().unwrap_or(Lid::level(self.top))
    }

    #[inline]
    pub fn height_at(&self, place: ArcPlace) -> f64 {
        let heights = self.arc.lids.iter().map(|lid| lid.at(place.plan));
        heights.fold(self.top, |least, z| if z < least { z } else { least })
    }

    #[inline]
    pub fn lowest_lid_at(&self, place: ArcPlace) -> Option<usize> {
        let height = |number: usize| self.lid(number).at(place.plan);
        (0..=self.arc.lids.len()).min_by(|&a, &b| height(a).total_cmp(&height(b)))
    }

    /// The last of some spokes on which another lid dips under the `current` one.
    #[inline]
    pub fn last_dip(&self, current: usize, spokes: Range<usize>) -> Option<usize> {
        let arc = self.arc;
        let centre = arc.bend.centre();
        let own = self.lid(current);

        // The gap between two lids is linear, so on each spoke it takes one dot product.
        let last_dip = |other: usize| {
            let other = self.lid(other);
            let slope = other.slope - own.slope;
            let least = (own.at(centre) - other.at(centre) - arc.tolerance) / self.radius;
            let mut directions = arc.spokes[spokes.clone()].iter();
            directions.rposition(|spoke| slope.dot(spoke) < least)
        };

        let others = (0..=arc.lids.len()).filter(|&other| other != current);
        Some(spokes.start + others.filter_map(last_dip).max()?)
    }

    /// The next lid after the `current` one, on the way between two places of one facet. Along a facet all lids are
    /// straight, so that is the first to cross it of those that end lower.
    #[inline]
    pub fn takeover(&self, current: usize, [from, to]: [ArcPlace; 2]) -> Option<Takeover> {
        let tolerance = self.arc.tolerance;
        let own = self.lid(current);
        let ends_lower = |&other: &usize| self.lid(other).at(to.plan) < own.at(to.plan) - tolerance;

        let crossing = |lid: usize| {
            let [here, there] = [from, to].map(|it| self.lid(lid).at(it.plan) - own.at(it.plan));
            let share = match here > tolerance {
                true => here / (here - there),
                false => 0.0,
            };
            Takeover { lid, share }
        };

        let crossings = (0..=self.arc.lids.len()).filter(ends_lower).map(crossing);
        crossings.min_by(|a, b| a.share.total_cmp(&b.share))
    }
}
