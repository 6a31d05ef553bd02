//! Holds the tiling of a sheet to the general method, and the cuts of both to the surface itself.

use fastrand::Rng;

use super::clipping::Ceiling;
use super::convex::{Convex, sides};
use super::cover::SurfaceCover;
use super::envelope::{self, PlanPiece};
use super::limit::WallLimit;
use super::region::WallRegion;
use super::sheet::Tiling;
use crate::footprint::PlanExtent;
use crate::geometry::Vec2;
use crate::join::Trim;
use crate::layout::Layout;
use crate::{Axis, Layer, Surface, Tolerance, Wall};

const NOMINAL: f64 = 3.0;

/// Triangles on a grid of 2 m about the origin. Some surfaces are flat, have a hole or a second sheet, or dip under
/// the wall's base.
fn surface(rng: &mut Rng) -> Surface {
    let cells = rng.u32(1..7);
    let relief = [0.0, 1.0, 1.0, 1.0, 1.0, 5.0][rng.usize(..6)];
    let place = |index: u32| 2.0 * f64::from(index) - f64::from(cells);
    let corners = (0..=cells).flat_map(|row| (0..=cells).map(move |column| [column, row]));
    let mut points: Vec<[f64; 3]> = corners
        .map(|[column, row]| [place(column), place(row), 4.0 - relief * rng.f64()])
        .collect();

    let mut faces = Vec::new();
    for first in (0..cells).flat_map(|row| (0..cells).map(move |it| row * (cells + 1) + it)) {
        let above = first + cells + 1;
        faces.extend([[first, first + 1, above + 1], [first, above + 1, above]]);
    }
    if rng.u8(..6) == 0 {
        faces.swap_remove(rng.usize(..faces.len()));
    }

    if rng.u8(..3) == 0 {
        let count = points.len() as u32;
        let shift = [0.0, 0.0, 0.7][rng.usize(..3)];
        let lift = [0.2, -0.2, -6.0][rng.usize(..3)];
        points.extend(
            points
                .clone()
                .iter()
                .map(|&[x, y, z]| [x + shift, y, z + lift]),
        );
        faces.extend(faces.clone().iter().map(|face| face.map(|it| it + count)));
    }
    Surface::new(points, faces).unwrap()
}

/// Half of them run along the lines of the grid, with a face or an end flush with one.
fn wall(rng: &mut Rng) -> Wall {
    let is_on_grid = rng.bool();
    let mut coordinate = || match is_on_grid {
        true => f64::from(rng.i8(-4..=4)),
        false => 8.0 * rng.f64() - 4.0,
    };
    let start = [coordinate(), coordinate()];
    let end = [start[0] + 9.0 + coordinate(), start[1]];
    let end = if is_on_grid {
        end
    } else {
        [coordinate(), coordinate()]
    };

    let aside = [
        (start[0] + end[0]) / 2.0 + 0.1 * (end[1] - start[1]),
        (start[1] + end[1]) / 2.0 - 0.1 * (end[0] - start[0]),
    ];
    let axis = match rng.u8(..5) {
        0 => Axis::arc(start, aside, end),
        _ => Axis::line(start, end),
    };
    Wall::new("wall", axis, [Layer::new("", 0.3)], NOMINAL)
}

/// The height at a point of a wall that is cut back to these pieces.
fn cut_back(pieces: &[PlanPiece], tolerance: f64) -> impl Fn(&Vec2) -> f64 + use<> {
    let ceiling = Ceiling::new(pieces, NOMINAL, tolerance);
    let top = ceiling.top();
    let cuts = ceiling.cuts(top);
    move |point| {
        let holds = |boundary: &Convex| sides(boundary).all(|side| side.at(point) <= 0.0);
        let here = cuts
            .iter()
            .filter(|cut| cut.boundary.as_ref().is_none_or(holds));
        here.map(|cut| cut.plane.at(point)).fold(top, f64::min)
    }
}

#[test]
fn a_sheet_gives_the_heights_of_the_general_method() {
    const CASES: u64 = 600;
    let tolerance = Tolerance::default();
    let length = tolerance.length;
    let mut served = 0;
    let mut shortened = 0;

    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        let surface = surface(rng);
        let wall = wall(rng);
        let Ok(layout) = Layout::new(&wall, &tolerance) else {
            continue;
        };
        let extent = PlanExtent::new(&wall, &layout, Trim::NONE);
        let [long, drawn] =
            [2.0, 0.0].map(|it| WallRegion::new(&wall, &layout, &extent, it, &tolerance));

        let mut compare = |region: &WallRegion, tiling: &Tiling| {
            let cover = SurfaceCover::new(region, &surface, WallLimit::Top, 0.0, length);
            let (faces, _) = cover.faces(|| drawn.parts.clone());
            let pieces = envelope::lowest(region.parts.clone(), &faces, length);
            let heights = [&pieces, &tiling.pieces].map(|pieces| cut_back(pieces, length));

            // Each piece of either is probed, however small it is.
            for piece in pieces.iter().chain(&tiling.pieces) {
                let part = &piece.parts[rng.usize(..piece.parts.len())];
                let middle = part.iter().sum::<Vec2>() / part.len() as f64;
                let point = middle.lerp(&part[rng.usize(..part.len())], 0.9 * rng.f64());
                let wanted = piece.height.map_or(NOMINAL, |height| height.at(&point));
                for height in &heights {
                    assert!((height(&point) - wanted).abs() < length, "seed {seed}");
                }
            }
        };

        let Some(tiling) = Tiling::of_sheet(&long, &surface, WallLimit::Top, 0.0, length) else {
            continue;
        };
        compare(&long, &tiling);
        served += 1;

        if layout.alignment.bend.is_none()
            && let Some(short) = tiling.shortened(drawn.along, length)
        {
            compare(&drawn, &short);
            shortened += 1;
        }
    }
    assert!(served > CASES * 6 / 10, "{served} of {CASES}");
    assert!(shortened > served * 7 / 10, "{shortened} of {served}");
}
