//! A meeting of two walls.

use std::sync::Arc;

use super::member::{Member, Priorities};
use super::thresholds::{FLAT, LEAST_SINE, PARALLEL, SHARP};
use super::{Join, JoinAt, JoinKind};
use crate::geometry::interval::{common, range_of, scaled, widened};
use crate::layout::Band;

pub(super) const ENDS: [JoinAt; 2] = [JoinAt::Start, JoinAt::End];

/// Arcs that would overlap for more than this many times as far as their tangents run beside each other.
const MOST_CURVING: f64 = 3.0;

/// Why two walls are taken to meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    /// Their axes meet, or a join names them.
    Axes,
    /// An axis ends inside a wall that passes by.
    Inside,
    /// An end overlaps the other wall. That counts only while the end meets nothing by its axis.
    Overlap,
    /// They are drawn over each other. Neither runs into the other, and the first keeps what they share.
    Along,
}

/// A meeting of two walls, as one of them sees it. Each pair is this wall's, then the other's.
#[derive(Clone, Debug)]
pub(super) struct Contact {
    pub other: usize,
    pub at: [JoinAt; 2],
    /// How far along each axis they meet.
    pub along: [f64; 2],
    /// From where to where along each axis the two walls would overlap, if both ran on.
    pub spans: [[f64; 2]; 2],
    pub cause: Cause,
    /// This wall is the one named or listed first.
    pub is_first: bool,
    pub request: Option<Arc<Join>>,
}

impl JoinAt {
    /// The same place, once the wall runs the other way.
    pub(crate) fn reversed(self) -> Self {
        self.end().map_or(self, |end| ENDS[1 - end])
    }

    #[inline]
    pub(crate) fn end(self) -> Option<usize> {
        match self {
            Self::Start => Some(0),
            Self::End => Some(1),
            Self::Path => None,
        }
    }
}

impl Contact {
    /// As the first of `walls` sees it. `other` is the slot of the second.
    #[inline]
    pub fn new(
        walls: [&Member; 2],
        other: usize,
        at: [JoinAt; 2],
        along: [f64; 2],
        cause: Cause,
    ) -> Self {
        let mut contact = Self {
            other,
            at,
            along,
            spans: [[0.0; 2]; 2],
            cause,
            is_first: true,
            request: None,
        };
        contact.spans = [contact.span(walls, 0), contact.span(walls, 1)];
        contact
    }

    /// Widens the spans to hold at every height of two walls of which one leans.
    pub fn cover_all_levels(&mut self, walls: [&Member; 2]) {
        for side in 0..2 {
            for z in walls[side].heights {
                let level = walls.map(|wall| wall.at_level(z));
                let span = self.span([&level[0], &level[1]], side);
                self.spans[side] = range_of(self.spans[side].into_iter().chain(span));
            }
        }
    }

    #[inline(always)]
    fn span(&self, walls: [&Member; 2], side: usize) -> [f64; 2] {
        let (wall, other, along) = (walls[side], walls[1 - side], self.along[side]);
        let ((here, heading), (there, direction)) =
            (wall.at(along), other.at(self.along[1 - side]));
        let sine = heading.perp(&direction);
        let width = || wall.reach() + other.reach() + (here - there).norm();
        let thickness = || wall.thickness().max(other.thickness());
        let cosine = match [self.at[0].end(), self.at[1].end()] {
            [Some(first), Some(second)] => {
                heading.dot(&direction) * if first == second { 1.0 } else { -1.0 }
            }
            _ => 0.0,
        };
        let is_straight = wall.alignment.bend.is_none() && other.alignment.bend.is_none();
        let mut span = if cosine < FLAT && is_straight && sine.abs() < PARALLEL / 2.0 {
            // They have no seam that could run away, and meet halfway between their tips.
            widened([along; 2], (here - there).norm() + width() / 4.0)
        } else if cosine < FLAT {
            widened([along; 2], width() + 2.0 * thickness())
        } else if is_straight && sine.abs() >= PARALLEL {
            // Where two faces cross is linear in the distance of each from its axis.
            let (middle, [own, theirs]) = (
                (there - here).perp(&direction),
                [wall.faces(), other.faces()],
            );
            let [own, theirs] = [scaled(own, heading.dot(&direction)), scaled(theirs, -1.0)];
            let [from, to] = scaled(
                [middle + own[0] + theirs[0], middle + own[1] + theirs[1]],
                1.0 / sine,
            );
            range_of([along + from, along + to, along])
        } else {
            // Arcs may bend towards each other, so their tangents give too little.
            let reach = width() / sine.abs().max(LEAST_SINE);
            widened(
                [along; 2],
                reach * curving(walls, reach, sine).min(MOST_CURVING),
            )
        };
        if cosine > SHARP {
            span = common(span, widened([0.0, wall.alignment.length], thickness()));
        }
        wall.alignment.bend.map_or(span, |bend| {
            common(span, widened([along; 2], 1.5 * bend.radius))
        })
    }

    /// Makes it the same meeting as the other wall sees it. `wall` is this one.
    #[inline]
    pub fn mirror(&mut self, wall: usize) {
        self.at.reverse();
        self.along.reverse();
        self.spans.reverse();
        (self.other, self.is_first) = (wall, !self.is_first);
    }
}

/// How many times farther than their tangents two walls may overlap. Over a distance `reach`, an arc turns by
/// reach / radius, which takes that much from the angle between the two, and its faces are longer or shorter than
/// its axis. A facet turns by up to half its own angle more.
fn curving(walls: [&Member; 2], reach: f64, sine: f64) -> f64 {
    let turn_of = |wall: &Member| {
        let bend = wall.alignment.bend?;
        let inner_radius = (bend.radius - wall.reach()).max(0.0);
        Some((2.0 * reach + wall.reach()) / inner_radius + bend.step() / 2.0)
    };
    let turn: f64 = walls.into_iter().filter_map(turn_of).sum();
    1.0 + 2.0 * turn / sine.abs().max(LEAST_SINE)
}

/// The priorities of two walls where they meet. `contact` is as the first sees it.
#[inline]
pub(super) fn priorities(walls: [&Member; 2], contact: Option<&Contact>) -> [Priorities; 2] {
    let Some((join, is_first)) =
        contact.and_then(|contact| Some((contact.request.as_deref()?, contact.is_first)))
    else {
        return [
            Priorities::from_slice(&walls[0].priorities),
            Priorities::from_slice(&walls[1].priorities),
        ];
    };
    [0, 1].map(|side| {
        let (wall, named) = (walls[side], usize::from((side == 0) != is_first));
        let of_band = |(band, &own): (&Band, &u8)| match join.kind {
            JoinKind::Priority => join.priorities[named]
                .get(band.layer)
                .copied()
                .unwrap_or(own),
            JoinKind::Butt => u8::from(named == 0),
            JoinKind::Mitre | JoinKind::Off => 0,
        };
        wall.bands
            .iter()
            .zip(&wall.priorities)
            .map(of_band)
            .collect()
    })
}
