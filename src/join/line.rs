//! Lines across a wall, given by stations from right to left.
//!
//! A line is straight between its stations. On an arc it has one wherever it passes from one facet's sector into
//! the next.

use super::member::Member;
use super::thresholds::FACET_SLACK;
use crate::geometry::Vec2;
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Band, Station};

pub(super) type Line = Vec<Station>;

/// The line that runs square across a band.
pub(super) fn square(band: &Band, along: f64) -> Line {
    vec![
        Station {
            along,
            left: band.low,
        },
        Station {
            along,
            left: band.high,
        },
    ]
}

/// The least and the greatest distance along the axis.
pub(super) fn range(line: &[Station]) -> [f64; 2] {
    range_of(line.iter().map(|station| station.along))
}

/// Where a straight piece, or its nearer end, is at `left` of the axis.
#[inline]
pub(super) fn along_piece(alignment: &Alignment, [from, to]: [Station; 2], left: f64) -> f64 {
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
    let next = line
        .partition_point(|station| station.left < left)
        .clamp(1, line.len() - 1);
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
            let [a, b, c] = [before, last, to].map(|station| alignment.point(station));
            let is_straight = (b - a).perp(&(c - a)).abs() <= NOISE * tolerance * (c - a).norm();
            if is_straight && are_in_one_sector(alignment, before, to) {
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

/// The straight pieces of a line, placed.
pub(super) fn segments<'a>(
    wall: &'a Member,
    line: &'a [Station],
) -> impl Iterator<Item = [Vec2; 2]> + 'a {
    line.windows(2).flat_map(move |pair| {
        let from = pair[0];
        let to = pair[1];

        // A step runs along the wall, and so follows its facets.
        let step_end = if from.left == to.left {
            to.along
        } else {
            from.along
        };
        let corners = wall
            .alignment
            .corners_between(from.along, step_end, from.left);

        let mut before = wall.point(from.along, from.left);
        let onward = corners
            .map(|corner| wall.to_model(corner))
            .chain([wall.point(to.along, to.left)]);
        onward.map(move |point| [std::mem::replace(&mut before, point), point])
    })
}

/// The facets of the face at `left` of the axis, between two distances along it.
pub(super) fn face(wall: &Member, left: f64, range: [f64; 2]) -> Vec<[Vec2; 2]> {
    segments(wall, &range.map(|along| Station { along, left })).collect()
}

/// The outline of the area between two lines.
pub(super) fn outline(wall: &Member, [start, end]: [&[Station]; 2]) -> Vec<[Vec2; 2]> {
    let ring: Line = end
        .iter()
        .chain(start.iter().rev())
        .chain(end.first())
        .copied()
        .collect();
    segments(wall, &ring).collect()
}
