//! The lines and arcs of a path, and a plain wall on each.

use std::sync::Arc;

use super::curve::{Cubic, TightBend};
use super::openings;
use crate::geometry::{Fault, Problem, Tolerance, Vec2, left_of};
use crate::layout::{Track, span};
use crate::wall::{Axis, LayerSetUsage, Leg, Wall, WallPath};

/// The most legs that one path may come to, once its curves are chords.
const MOST_LEGS: usize = 20_000;

/// Chords sag by at least this many tolerances. Finer ones would be welded into each other.
const LEAST_SAG: f64 = 5.0;

/// Points nearer than this, in metres, are one point. Joins could not tell the two ends of such a leg apart.
const SHORTEST: f64 = 3e-3;

/// One line or arc of a path.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub axis: Axis,
    pub track: Track,
    /// How far along the path it starts.
    pub start: f64,
    /// It is a chord of a curve.
    pub is_facet: bool,
}

impl Segment {
    pub fn range(&self) -> [f64; 2] {
        [self.start, self.start + self.track.length]
    }
}

/// The segments of a checked path, for a wall whose faces are `across` from it. Also says whether they close.
fn segments(
    path: &WallPath,
    across: [f64; 2],
    tolerance: &Tolerance,
) -> Result<(Vec<Segment>, bool), Fault> {
    let sag = tolerance.chord.max(LEAST_SAG * tolerance.length);
    let mut chain = Chain {
        segments: Vec::new(),
        tip: path.points[0].point,
    };

    for (index, (from, to)) in path.segments().enumerate() {
        let Some([first, second]) = from.controls else {
            chain.run_to(to, from.bulge, false);
            continue;
        };
        let too_tight = |TightBend(place)| {
            let field = format!("axis.points[{index}], at a bend of its curve,");
            let place = format_args!("({:.3}, {:.3})", place.x, place.y);
            Fault::new(&field, place, Problem::PastCentre)
        };
        let curve = Cubic([from.point, first, second, to]);
        for corner in curve.chords(across, sag).map_err(too_tight)? {
            chain.run_to(corner, 0.0, true);
        }

        let count = chain.segments.len();
        Fault::unless(
            count <= MOST_LEGS,
            "axis.chords",
            count,
            Problem::TooComplex,
        )?;
    }

    let start = path.points[0].point;
    let has_length = !chain.segments.is_empty();
    Fault::unless(
        has_length,
        "axis.points",
        [path.points[0].point()],
        Problem::NoLength,
    )?;
    let is_closed = chain.segments.len() > 1 && (chain.tip - start).norm() < SHORTEST;
    Ok((chain.segments, is_closed))
}

struct Chain {
    segments: Vec<Segment>,
    tip: Vec2,
}

impl Chain {
    fn run_to(&mut self, end: Vec2, bulge: f64, is_facet: bool) {
        let chord = end - self.tip;
        let track = Track::new(self.tip, end, 4.0 * bulge.atan());
        let Some(track) = track.filter(|_| chord.norm() >= SHORTEST) else {
            return;
        };

        let middle = (self.tip + end) / 2.0 - left_of(chord) * (bulge / 2.0);
        self.segments.push(Segment {
            axis: match track.curvature {
                0.0 => Axis::line(self.tip, end),
                _ => Axis::arc(self.tip, middle, end),
            },
            track,
            start: self.segments.last().map_or(0.0, |last| last.range()[1]),
            is_facet,
        });
        self.tip = end;
    }
}

impl Wall {
    /// The segments of its path, and whether they close.
    pub(crate) fn segments(&self, tolerance: &Tolerance) -> Result<(Vec<Segment>, bool), Fault> {
        let path = self
            .path()
            .ok_or_else(|| Fault::new("axis", self.axis, Problem::Missing))?;
        let faces = span(&self.usage.bands(self.usage.offset, tolerance.length));
        segments(path, self.with_sweeps_across(faces), tolerance)
    }

    /// A plain wall for each segment of its path.
    pub(crate) fn plain_legs(&self, tolerance: &Tolerance) -> Result<Vec<Self>, Fault> {
        // The legs take the names of the surfaces along, and fail if those are unknown.
        let bare = Self {
            follows: [None, None],
            ..self.clone()
        };
        tolerance.check()?;
        bare.check()?;
        let (segments, is_closed) = self.segments(tolerance)?;

        let owner: Arc<str> = self.id.as_str().into();
        let count = segments.len();
        let template = Self {
            path: None,
            openings: Vec::new(),
            projections: Vec::new(),
            notes: Vec::new(),
            follows: self.follows.clone(),
            ..bare
        };
        let leg = |(index, segment): (usize, &Segment)| {
            let goes_on = [is_closed || index > 0, is_closed || index + 1 < count];
            Self {
                id: format!("{owner} (leg {index})"),
                axis: Some(segment.axis),
                usage: with_own_ends(&self.usage, goes_on),
                leg: Some(Box::new(Leg {
                    owner: owner.clone(),
                    index,
                    count,
                    start: segment.start,
                    is_facet: segment.is_facet,
                    goes_on,
                })),
                ..template.clone()
            }
        };

        let mut legs: Vec<Self> = segments.iter().enumerate().map(leg).collect();
        openings::hand_out(self, &segments, is_closed, &mut legs, tolerance);
        Ok(legs)
    }
}

/// End offsets belong to the two ends of the whole path.
fn with_own_ends(usage: &LayerSetUsage, goes_on: [bool; 2]) -> LayerSetUsage {
    if usage.layers.iter().all(|it| it.end_offsets == [0.0; 2]) {
        return usage.clone();
    }
    usage.changed(|_, layer| {
        for end in (0..2).filter(|&end| goes_on[end]) {
            layer.end_offsets[end] = 0.0;
        }
    })
}

impl Wall {
    /// Which of its legs is nearest to a point of the model's plan.
    pub(crate) fn leg_near(&self, point: Vec2) -> usize {
        let distance =
            |leg: &Self| Track::in_model(leg).map_or(f64::MAX, |it| it.distance_to(point));
        let distances = self.legs.iter().map(distance).enumerate();
        distances
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |(leg, _)| leg)
    }
}
