//! An arc as its faces see it: its spokes, the planes over it and the openings through it.
//!
//! A **position** is counted in facets from the first spoke, so it is the same on every face.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::Setout;
use crate::geometry::Vec2;
use crate::layout::{Alignment, Bend, Station};

/// An opening is no wider than this share of the diameter, so that its jambs cross the faces cleanly.
const WIDEST: f64 = 0.9;

/// A plane that the wall stays under.
#[derive(Clone, Copy)]
pub(super) struct Lid {
    /// Over the origin of the wall's own frame.
    pub height: f64,
    pub slope: Vec2,
}

impl Lid {
    pub fn level(height: f64) -> Self {
        Self {
            height,
            slope: Vec2::zeros(),
        }
    }

    #[inline]
    pub fn at(&self, plan: Vec2) -> f64 {
        self.height + self.slope.dot(&plan)
    }
}

/// An opening by position, right through the wall, with parallel jambs.
pub(super) struct ArcOpening {
    /// How far along the axis its middle is.
    pub center: f64,
    /// The point of the axis there, and its direction.
    pub origin: Vec2,
    pub heading: Vec2,
    pub half_width: f64,
    pub heights: [f64; 2],
}

/// A place on one face, in plan.
#[derive(Clone, Copy)]
pub(super) struct ArcPlace {
    pub position: f64,
    pub plan: Vec2,
}

/// What all faces of a wall have in common.
pub(super) struct FacetedArc {
    alignment: Alignment,
    pub bend: Bend,
    /// Unit vectors, by position.
    pub spokes: Vec<Vec2>,
    /// The number of `spokes[0]` among the bend's. It is negative if a join has taken a layer back past the start.
    first_spoke: f64,
    facets_per_radian: f64,
    pub lids: SmallVec<[Lid; 4]>,
    /// In order along the axis.
    pub openings: SmallVec<[ArcOpening; 4]>,
    pub tolerance: f64,
}

impl FacetedArc {
    /// Its spokes reach past all the `tips`. It declines a ring, and facets so fine that the general path would merge
    /// them.
    pub fn new(
        setout: &Setout,
        tips: &[Station],
        lids: SmallVec<[Lid; 4]>,
        openings: SmallVec<[ArcOpening; 4]>,
    ) -> Option<Self> {
        let alignment = setout.layout.alignment;
        let bend = setout.coarse_bend()?;

        let in_facets = |tip: &Station| tip.along / alignment.length * bend.facets as f64;
        let first = tips.iter().map(in_facets).fold(0.0, f64::min).floor();
        let last = tips.iter().map(in_facets).fold(0.0, f64::max).floor() + 1.0;
        ((last - first) * bend.step() < TAU).then_some(())?;

        let count = (last - first) as usize + 1;
        Some(Self {
            alignment,
            bend,
            spokes: bend.spokes_from(first, count).collect(),
            first_spoke: first,
            facets_per_radian: 1.0 / bend.step(),
            lids,
            openings,
            tolerance: setout.tolerance,
        })
    }

    #[inline]
    pub fn position_of(&self, station: Station) -> f64 {
        station.along / self.alignment.length * self.bend.facets as f64 - self.first_spoke
    }

    #[inline]
    pub fn place(&self, position: f64, radius: f64) -> ArcPlace {
        let facet = floor(position);
        let share = position - f64::from(position as u32);

        let from = self.spokes[facet];
        let to = self.spokes[(facet + 1).min(self.spokes.len() - 1)];
        let direction = from + (to - from) * share;
        ArcPlace {
            position,
            plan: self.bend.centre() + direction * radius,
        }
    }

    #[inline]
    pub fn on_spoke(&self, spoke: usize, radius: f64) -> ArcPlace {
        ArcPlace {
            position: f64::from(spoke as u32),
            plan: self.bend.centre() + self.spokes[spoke] * radius,
        }
    }

    /// Where a jamb crosses the face with this radius. `side` is -1 for the first jamb, and 1 for the second.
    #[inline]
    pub fn jamb(&self, opening: &ArcOpening, side: f64, radius: f64) -> Option<ArcPlace> {
        (opening.half_width < WIDEST * radius).then_some(())?;

        // How far past the jamb's plane the face is on a spoke.
        let past = |spoke: usize| {
            (spoke < self.spokes.len()).then(|| {
                let from_middle = self.on_spoke(spoke, radius).plan - opening.origin;
                opening.heading.dot(&from_middle) - side * opening.half_width
            })
        };

        // A jamb is at least half the width round the arc from the middle, and seldom a facet more.
        let angle = opening.center / self.bend.radius + side * opening.half_width / radius;
        let guess = angle * self.facets_per_radian - self.first_spoke;
        (guess >= 0.0).then_some(())?;

        let mut facet = floor(guess);
        loop {
            let from = past(facet)?;
            let to = past(facet + 1)?;
            // Past a quarter turn the face runs back towards the jamb's plane.
            (from < to).then_some(())?;

            if from > 0.0 {
                facet = facet.checked_sub(1)?;
            } else if to < 0.0 {
                facet += 1;
            } else {
                let position = f64::from(facet as u32) + from / (from - to);
                return Some(self.place(position, radius));
            }
        }
    }
}

/// Of a position that is not negative. Where processors differ in their instructions, `f64::floor` is a call.
#[inline]
pub(super) fn floor(position: f64) -> usize {
    position as u32 as usize
}

#[inline]
pub(super) fn ceiling(position: f64) -> usize {
    floor(position) + usize::from(f64::from(position as u32) < position)
}
