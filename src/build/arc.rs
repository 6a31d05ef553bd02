//! An arc as its faces see it: its spokes, the planes over it and the holes through it.

use smallvec::SmallVec;

use super::Setout;
use crate::geometry::Vec2;
use crate::layout::{Alignment, Bend, Station};

/// An opening is no wider than this share of the diameter, so that its jambs cross the faces cleanly.
const WIDEST: f64 = 0.9;

/// A plane that the wall stays under.
#[derive(Clone, Copy)]
pub(super) struct Lid {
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

/// An opening by position, right through the wall.
pub(super) struct Hole {
    pub center: f64,
    pub origin: Vec2,
    pub heading: Vec2,
    pub half_width: f64,
    pub heights: [f64; 2],
}

/// What all faces of a wall have in common.
pub(super) struct Arc {
    pub alignment: Alignment,
    pub bend: Bend,
    /// Unit vectors, from the spoke numbered `first` on. Positions are counted in facets from that one.
    pub spokes: Vec<Vec2>,
    pub first: f64,
    facets_per_radian: f64,
    pub lids: SmallVec<[Lid; 4]>,
    pub holes: SmallVec<[Hole; 4]>,
    pub tolerance: f64,
}

impl Arc {
    /// It declines a ring, and facets so fine that the general path would merge them.
    pub fn new(
        setout: &Setout,
        ends: &[Station],
        lids: SmallVec<[Lid; 4]>,
        holes: SmallVec<[Hole; 4]>,
    ) -> Option<Self> {
        let (alignment, tolerance) = (setout.layout.alignment, setout.tolerance);
        let bend = setout.coarse_bend()?;
        let positions = ends
            .iter()
            .map(|station| station.along / alignment.length * bend.facets as f64);
        let (first, last) = (
            positions.clone().fold(0.0, f64::min).floor(),
            positions.fold(0.0, f64::max).floor() + 1.0,
        );
        ((last - first) * bend.step() < std::f64::consts::TAU).then_some(())?;
        let spokes = bend
            .spokes_from(first, (last - first) as usize + 1)
            .collect();
        Some(Self {
            alignment,
            bend,
            spokes,
            first,
            facets_per_radian: 1.0 / bend.step(),
            lids,
            holes,
            tolerance,
        })
    }

    #[inline]
    pub fn place(&self, position: f64, radius: f64) -> Place {
        let (facet, share) = (floor(position), position - f64::from(position as u32));
        let spoke = self.spokes[facet]
            + (self.spokes[(facet + 1).min(self.spokes.len() - 1)] - self.spokes[facet]) * share;
        Place {
            position,
            plan: self.bend.centre() + spoke * radius,
        }
    }

    #[inline]
    pub fn on_spoke(&self, spoke: usize, radius: f64) -> Place {
        Place {
            position: f64::from(spoke as u32),
            plan: self.bend.centre() + self.spokes[spoke] * radius,
        }
    }

    /// Where a jamb crosses the face with this radius. `side` is -1 or 1.
    #[inline]
    pub fn jamb(&self, hole: &Hole, side: f64, radius: f64) -> Option<Place> {
        (hole.half_width < WIDEST * radius).then_some(())?;
        let past = |spoke: usize| {
            (spoke < self.spokes.len()).then(|| {
                hole.heading
                    .dot(&(self.on_spoke(spoke, radius).plan - hole.origin))
                    - side * hole.half_width
            })
        };
        // A jamb is at least half the width round the arc from the middle, and seldom a facet more.
        let angle = hole.center / self.bend.radius + side * hole.half_width / radius;
        let position = angle * self.facets_per_radian - self.first;
        (position >= 0.0).then_some(())?;
        let mut facet = floor(position);
        let (mut from, mut to) = (past(facet)?, past(facet + 1)?);
        while from > 0.0 || to < 0.0 {
            (from < to).then_some(())?;
            facet = if from > 0.0 {
                facet.checked_sub(1)?
            } else {
                facet + 1
            };
            (from, to) = (past(facet)?, past(facet + 1)?);
        }
        (from < to).then(|| self.place(f64::from(facet as u32) + from / (from - to), radius))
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

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub position: f64,
    pub plan: Vec2,
}
