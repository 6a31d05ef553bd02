//! The layers of a straight wall as rows of four-sided pieces in plan, and the short way for a wall with no holes.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Setout, Solids};
use crate::geometry::Vec3;
use crate::geometry::tolerance::{IN_LINE, WELD_REACH};
use crate::join::Notch;
use crate::layout::{Band, Station};
use crate::solid::{ConvexSection, Evaluator, Prismoid, Ruling};

/// A stretch of some bands between two straight lines across them.
pub(crate) type Trapezoid = [Ruling; 2];

/// The trapezoid of some bands, if each of their ends is one straight line.
#[inline]
pub(super) fn straight_ends(setout: &Setout, bundle: Range<usize>) -> Option<Trapezoid> {
    let bands = &setout.layout.bands[bundle.clone()];
    let ruling = |end: usize| {
        let Some(joined) = &setout.trim.ends[end] else {
            let offset = |band: &Band| setout.wall.usage.layers[band.layer].end_offsets[end];
            let along = setout.layout.alignment.length * end as f64 + offset(&bands[0]);
            let ruling = [
                Vec3::new(along, bands[0].low, 0.0),
                Vec3::new(along, bands[bands.len() - 1].high, 0.0),
            ];
            return bands
                .iter()
                .all(|band| offset(band) == offset(&bands[0]))
                .then_some(ruling);
        };
        let line = joined.line(bundle.clone());
        let (first, last) = (line[0], line[line.len() - 1]);
        let slope = (last.along - first.along) / (last.left - first.left);
        let is_on = |station: &Station| {
            (first.along + slope * (station.left - first.left) - station.along).abs()
                <= IN_LINE * setout.tolerance
        };
        line.iter().all(is_on).then(|| {
            [
                Vec3::new(first.along, first.left, 0.0),
                Vec3::new(last.along, last.left, 0.0),
            ]
        })
    };
    let trapezoid = [ruling(0)?, ruling(1)?];
    precedes(setout, &trapezoid[0], &trapezoid[1]).then_some(trapezoid)
}

/// The pieces of a band, if its ends are straight and each notch misses it or runs right across it.
pub(super) fn of_band(setout: &Setout, index: usize) -> Option<SmallVec<[Trapezoid; 2]>> {
    let (band, [mut start, end]) = (
        &setout.layout.bands[index],
        straight_ends(setout, index..index + 1)?,
    );
    let [bottom, top] = setout.heights(band);
    (top - bottom > setout.tolerance).then_some(())?;
    let mut gaps = SmallVec::<[Trapezoid; 4]>::new();
    let (low, high) = (band.low + setout.tolerance, band.high - setout.tolerance);
    let may_reach = |notch: &&Notch| {
        notch.outline.iter().any(|corner| corner.y > low)
            && notch.outline.iter().any(|corner| corner.y < high)
    };
    for notch in setout.trim.notches.iter().filter(may_reach) {
        if let Some(gap) = gap(setout, notch, band)? {
            gaps.push(gap);
        }
    }
    gaps.sort_by(|a, b| (a[0][0].x + a[0][1].x).total_cmp(&(b[0][0].x + b[0][1].x)));
    // Gaps whose starts cross have no order.
    let is_in_order = |pair: &[Trapezoid]| {
        (0..2).all(|side| pair[0][0][side].x <= pair[1][0][side].x + setout.tolerance)
    };
    gaps.windows(2).all(is_in_order).then_some(())?;
    let mut trapezoids = SmallVec::new();
    for &[from, to] in &gaps {
        if !is_before(setout, &start, &to)? || !is_before(setout, &from, &end)? {
            continue;
        }
        if is_before(setout, &start, &from)? {
            trapezoids.push([start, from]);
        }
        if !is_before(setout, &to, &end)? {
            return Some(trapezoids);
        }
        start = to;
    }
    trapezoids.push([start, end]);
    Some(trapezoids)
}

/// Whether there is room between two rulings. `None` if there is on one side only.
#[inline]
fn is_before(setout: &Setout, first: &Ruling, second: &Ruling) -> Option<bool> {
    let (right, left) = (
        second[0].x - first[0].x > setout.tolerance,
        second[1].x - first[1].x > setout.tolerance,
    );
    (right == left).then_some(right)
}

/// The trapezoid that a notch takes from a band, if any. The outer `None` is for a notch that takes another shape.
fn gap(setout: &Setout, notch: &Notch, band: &Band) -> Option<Option<Trapezoid>> {
    let (low, high) = (band.low + setout.tolerance, band.high - setout.tolerance);
    let (corners, mut rulings, mut count) = (&notch.outline[..], [[Vec3::zeros(); 2]; 2], 0);
    for (index, from) in corners.iter().enumerate() {
        let to = corners.get(index + 1).unwrap_or(&corners[0]);
        let (least, greatest) = if from.y < to.y {
            (from.y, to.y)
        } else {
            (to.y, from.y)
        };
        if greatest > low && least < high {
            (least <= low && greatest >= high).then_some(())?;
            let slope = (to.x - from.x) / (to.y - from.y);
            let at = |y: f64| Vec3::new(from.x + slope * (y - from.y), y, 0.0);
            *rulings.get_mut(count)? = [at(band.low), at(band.high)];
            count += 1;
        }
    }
    let [bottom, top] = setout.heights(band);
    let is_full = notch.planes.is_empty()
        && notch.heights[0] <= bottom + setout.tolerance
        && notch.heights[1] >= top - setout.tolerance;
    let [a, b] = &rulings;
    match count {
        0 => Some(None),
        2 if is_full && precedes(setout, a, b) => Some(Some([*a, *b])),
        2 if is_full && precedes(setout, b, a) => Some(Some([*b, *a])),
        _ => None,
    }
}

#[inline]
fn precedes(setout: &Setout, first: &Ruling, second: &Ruling) -> bool {
    is_before(setout, first, second) == Some(true)
}

/// Adds the layers of a wall that only planes and notches cut. It declines if those change a section on the way through.
#[inline]
pub(super) fn convex(setout: &Setout, evaluator: &Evaluator, solids: &mut Solids) -> Option<()> {
    let bands = &setout.layout.bands[..];
    let is_one_bundle = setout.trim.notches.is_empty() && setout.is_level();
    if let Some(trapezoid) = is_one_bundle
        .then(|| straight_ends(setout, 0..bands.len()))
        .flatten()
    {
        return add_bundle(setout, evaluator, solids, bands, &[trapezoid]);
    }
    (!setout.options.whole).then_some(())?;
    (0..bands.len()).try_for_each(|index| {
        let trapezoids = of_band(setout, index)?;
        let is_clear = |pair: &[Ruling]| {
            (0..2).all(|side| pair[1][side].x - pair[0][side].x > WELD_REACH * setout.tolerance)
        };
        trapezoids
            .as_flattened()
            .windows(2)
            .all(is_clear)
            .then_some(())?;
        add_bundle(
            setout,
            evaluator,
            solids,
            &bands[index..=index],
            &trapezoids,
        )
    })
}

#[inline]
fn add_bundle(
    setout: &Setout,
    evaluator: &Evaluator,
    solids: &mut Solids,
    bands: &[Band],
    trapezoids: &[Trapezoid],
) -> Option<()> {
    let (heights, mut prismoid) = (setout.heights(&bands[0]), Prismoid::new());
    (heights[1] - heights[0] > setout.tolerance).then_some(())?;
    for trapezoid in trapezoids {
        let mut section = ConvexSection::block(trapezoid, heights);
        for clip in &setout.wall.clips {
            let plane = evaluator.plane(clip);
            section.trim(
                &plane,
                setout.role_of(&plane.normal, &Vec3::zeros()),
                setout.tolerance,
            )?;
        }
        prismoid.add(&section);
    }
    if !prismoid.is_empty() {
        solids.emit_slices(&prismoid, bands, crate::layout::span(bands));
    }
    Some(())
}
