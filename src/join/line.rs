//! Lines across a wall, given by stations from right to left.
//!
//! A line is straight between its stations. On an arc it has one wherever it passes from one facet's sector into
//! the next.

use smallvec::SmallVec;

use super::member::Member;
use super::thresholds::FACET_SLACK;
use crate::geometry::Vec2;
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Band, Station};

pub(super) type Line = SmallVec<[Station; 3]>;

/// The ends of the piece that runs square across a band.
#[inline]
pub(super) fn across(band: &Band, along: f64) -> [Station; 2] {
    let at = |left: f64| Station { along, left };
    [at(band.low), at(band.high)]
}

/// The same as a line.
#[inline]
pub(super) fn square(band: &Band, along: f64) -> Line {
    Line::from_slice(&across(band, along))
}

/// The least and the greatest distance along the axis.
#[inline]
pub(super) fn range(line: &[Station]) -> [f64; 2] {
    range_of(line.iter().map(|station| station.along))
}

/// Where a straight piece, or its nearer end, is at `left` of the axis.
#[inline]
pub(super) fn along_piece(alignment: &Alignment, [from, to]: [Station; 2], left: f64) -> f64 {
    if from.along == to.along {
        return from.along;
    }

    let mut fraction = ((left - from.left) / (to.left - from.left)).clamp(0.0, 1.0);
    if let Some(bend) = alignment.bend {
        // Within a sector it is not the distance along the axis that changes evenly, but that times the radius.
        let near = bend.radius_at(from.left) * (1.0 - fraction);
        let far = bend.radius_at(to.left) * fraction;
        if near + far > 0.0 {
            fraction = (far / (near + far)).clamp(0.0, 1.0);
        }
    }
    from.along + (to.along - from.along) * fraction
}

/// Where a line is at `left` of the axis.
#[inline]
pub(super) fn along_at(alignment: &Alignment, line: &[Station], left: f64) -> f64 {
    if let &[from, to] = line
        && from.along == to.along
    {
        return from.along;
    }

    let inner = &line[1..line.len() - 1];
    let next = 1 + inner
        .iter()
        .take_while(|station| station.left < left)
        .count();
    let piece = [line[next - 1], line[next]];
    if piece[0].left < piece[1].left {
        along_piece(alignment, piece, left)
    } else {
        piece[0].along
    }
}

/// Adds a straight piece that begins as far to the left as the line ends.
pub(super) fn extend(
    alignment: &Alignment,
    line: &mut Line,
    [from, to]: [Station; 2],
    tolerance: f64,
) {
    match line[..] {
        // The piece goes on from the last station, which is needed only if the line bends there.
        [.., before, last] if (last.along - from.along).abs() <= tolerance => {
            let is_straight = || {
                let [a, b, c] = [before, last, to].map(|station| alignment.point(station));
                (b - a).perp(&(c - a)).abs() <= NOISE * tolerance * (c - a).norm()
            };
            if are_in_one_sector(alignment, before, to) && is_straight() {
                line.pop();
            }
        }
        // It is the first, or the line steps along the wall to reach it.
        _ => line.push(from),
    }
    line.push(to);
}

fn are_in_one_sector(alignment: &Alignment, a: Station, b: Station) -> bool {
    alignment.facet_length().is_none_or(|facet| {
        let [first, last] = range_of([a.along, b.along]).map(|along| along / facet);
        let sector = (first + FACET_SLACK).floor();
        last <= sector + 1.0 + FACET_SLACK
    })
}

/// Visits the straight pieces of a line, placed.
#[inline]
pub(super) fn for_segments<'a>(
    wall: &Member,
    line: impl IntoIterator<Item = &'a Station>,
    mut visit: impl FnMut([Vec2; 2]),
) {
    let mut stations = line.into_iter();
    let Some(mut from) = stations.next() else {
        return;
    };
    let mut before = wall.point(from.along, from.left);
    let mut go_to = |point: Vec2| visit([std::mem::replace(&mut before, point), point]);

    for to in stations {
        // A step runs along the wall, and so follows its facets.
        if !wall.is_straight() && from.left == to.left {
            let corners = wall
                .alignment
                .corners_between(from.along, to.along, to.left);
            corners.for_each(|corner| go_to(wall.to_model(corner)));
        }
        go_to(wall.point(to.along, to.left));
        from = to;
    }
}

/// Visits the facets of the face at `left` of the axis, between two distances along it.
#[inline]
pub(super) fn for_face(wall: &Member, left: f64, range: [f64; 2], visit: impl FnMut([Vec2; 2])) {
    for_segments(wall, &range.map(|along| Station { along, left }), visit);
}

/// Visits the outline of the area between two lines.
#[inline]
pub(super) fn for_outline(
    wall: &Member,
    [start, end]: [&[Station]; 2],
    visit: impl FnMut([Vec2; 2]),
) {
    let ring = end.iter().chain(start.iter().rev()).chain(end.first());
    for_segments(wall, ring, visit);
}
