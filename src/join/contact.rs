//! A meeting of two walls.

use std::sync::Arc;

use super::member::{Member, Priorities};
use super::node::End;
use super::overlap::curved_spans;
use super::thresholds::{FLAT, LEAST_SINE, PARALLEL, SEAM_RANGE, SHARP};
use super::{Join, JoinAt, JoinKind};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, range_of, scaled, widened};
use crate::layout::Band;

pub(super) const ENDS: [JoinAt; 2] = [JoinAt::Start, JoinAt::End];

/// Arcs that would overlap for more than this many times as far as their tangents run beside each other.
const MOST_CURVING: f64 = 3.0;

/// No span reaches farther round an arc than this many radians to either side: just under a quarter turn.
const MOST_ANGLE: f64 = 1.5;

/// Why two walls are taken to meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ContactCause {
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
    pub cause: ContactCause,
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
        cause: ContactCause,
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
        if !walls[0].is_straight() || !walls[1].is_straight() {
            contact.tighten_spans(walls);
        }
        contact
    }

    /// Shortens the spans of arcs to where the faces cross, if they all do so clearly.
    fn tighten_spans(&mut self, walls: [&Member; 2]) {
        let [first, second] = [0, 1].map(|side| walls[side].axis_heading(self.along[side]));
        let is_angled = (FLAT..=SHARP).contains(&self.corner_cosine(first, second));
        if is_angled && let Some(spans) = curved_spans(walls, self.along) {
            self.spans = [0, 1].map(|side| common(self.spans[side], spans[side]));
        }
    }

    /// The other wall's end, unless this one meets its path.
    #[inline]
    pub fn other_end(&self) -> Option<End> {
        Some(End::new(self.other, self.at[1].end()?))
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

    /// From where to where along the axis of `walls[side]` the two would overlap. It may be too long, but never short.
    #[inline(always)]
    fn span(&self, walls: [&Member; 2], side: usize) -> [f64; 2] {
        let wall = walls[side];
        let other = walls[1 - side];
        let along = self.along[side];
        let (here, heading) = wall.at(along);
        let (there, direction) = other.at(self.along[1 - side]);

        let sine = heading.perp(&direction);
        let cosine = self.corner_cosine(heading, direction);
        let is_straight = wall.is_straight() && other.is_straight();
        let width = || wall.reach() + other.reach() + (here - there).norm();
        let thickness = || wall.thickness().max(other.thickness());

        let mut span = if cosine < FLAT && is_straight && sine.abs() < PARALLEL / 2.0 {
            // They have no seam that could run away, and meet halfway between their tips.
            widened([along; 2], (here - there).norm() + width() / 4.0)
        } else if cosine < FLAT {
            // A seam that strays farther than this is given up.
            widened([along; 2], width() + SEAM_RANGE * thickness())
        } else if is_straight && sine.abs() >= PARALLEL {
            let [from, to] = face_crossings([wall, other], there - here, [heading, direction]);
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
            // The tip of the mitre is cut off one thickness past the corner.
            span = common(span, widened([0.0, wall.alignment.length], thickness()));
        }
        if let Some(bend) = wall.alignment.bend {
            span = common(span, widened([along; 2], MOST_ANGLE * bend.radius));
        }
        span
    }

    /// The cosine of a corner's angle, given the headings of its axes: -1 for walls that go on in line.
    /// A tee or a crossing gets 0, since it is neither a flat corner nor a sharp one.
    #[inline(always)]
    fn corner_cosine(&self, heading: Vec2, direction: Vec2) -> f64 {
        let [Some(first), Some(second)] = [self.at[0].end(), self.at[1].end()] else {
            return 0.0;
        };
        let sign = if first == second { 1.0 } else { -1.0 };
        heading.dot(&direction) * sign
    }

    /// Makes it the same meeting as the other wall sees it. `wall` is this one.
    #[inline]
    pub fn mirror(&mut self, wall: usize) {
        self.at.reverse();
        self.along.reverse();
        self.spans.reverse();
        self.other = wall;
        self.is_first = !self.is_first;
    }
}

/// The first and the last place at which the faces of two straight walls cross, measured along the first from a
/// point on its axis. `apart` leads from that point to one on the other axis.
///
/// ```text
///            ╱   ╱
///   ────────+───+──── last
///          ╱   ╱
///   ──────+───+──────
///   first╱   ╱
/// ```
#[inline(always)]
fn face_crossings(
    [wall, other]: [&Member; 2],
    apart: Vec2,
    [heading, direction]: [Vec2; 2],
) -> [f64; 2] {
    // Where two faces cross is linear in the distance of each from its axis.
    let axes = apart.perp(&direction);
    let own = scaled(wall.faces(), heading.dot(&direction));
    let theirs = scaled(other.faces(), -1.0);
    let times_sine = [axes + own[0] + theirs[0], axes + own[1] + theirs[1]];
    scaled(times_sine, 1.0 / heading.perp(&direction))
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
///
/// Every kind of explicit join is made by the rules for priorities. In a butt all of the wall that is named first
/// outranks all of the other, and so runs through. In a mitre all layers are equal, and so are crossed in one step.
#[inline]
pub(super) fn priorities(walls: [&Member; 2], contact: Option<&Contact>) -> [Priorities; 2] {
    let Some(Contact {
        request: Some(join),
        is_first,
        ..
    }) = contact
    else {
        return [
            Priorities::from_slice(&walls[0].priorities),
            Priorities::from_slice(&walls[1].priorities),
        ];
    };

    [0, 1].map(|side| {
        let place_in_join = if *is_first { side } else { 1 - side };
        let overrides = &join.priorities[place_in_join];
        let of_band = |(band, &own): (&Band, &u8)| match join.kind {
            JoinKind::Priority => overrides.get(band.layer).copied().unwrap_or(own),
            JoinKind::Butt => u8::from(place_in_join == 0),
            JoinKind::Mitre | JoinKind::Off => 0,
        };

        let wall = walls[side];
        wall.bands
            .iter()
            .zip(&wall.priorities)
            .map(of_band)
            .collect()
    })
}
