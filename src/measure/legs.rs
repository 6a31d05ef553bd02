//! A wall along a path measures what its legs do together.

use super::measures::{Scope, WallMeasures};
use super::{OpeningQuantities, stripped};
use crate::geometry::Tolerance;
use crate::join::Trim;
use crate::wall::Wall;

pub(super) fn summed(
    wall: &Wall,
    tolerance: &Tolerance,
    trim: &Trim,
    scope: Scope,
) -> Option<WallMeasures> {
    let measure = |(leg, trim): (&Wall, &Trim)| {
        let built = stripped::build(leg, tolerance, trim);
        let mut measures = WallMeasures::new(leg, &built, tolerance, trim, scope)?;

        // A leg has shares of the wall's openings, under numbers of its own.
        for opening in &mut measures.openings {
            let share = opening.index.map(|index| &leg.openings[index]);
            opening.index = share.and_then(|share| wall.opening_of(leg.leg.as_ref()?, share));
        }
        Some(measures)
    };

    let legs = wall.legs.iter().zip(&trim.legs).filter_map(measure);
    let mut whole = legs.reduce(|sum, leg| added(sum, leg, tolerance.length))?;
    unite_shares(&mut whole.openings);
    Some(whole)
}

fn added(mut first: WallMeasures, mut second: WallMeasures, tolerance: f64) -> WallMeasures {
    let sum = |a: Option<f64>, b: Option<f64>| Some(a? + b?);
    let common = |a: Option<f64>, b: Option<f64>| ((a? - b?).abs() <= tolerance).then_some(a?);

    for (area, more) in first.side_areas.iter_mut().zip(&second.side_areas) {
        *area += more;
    }
    first.openings.append(&mut second.openings);

    WallMeasures {
        length: sum(first.length, second.length.or(Some(0.0))),
        width: common(first.width, second.width),
        height: common(first.height, second.height),
        gross_footprint_area: sum(first.gross_footprint_area, second.gross_footprint_area),
        net_footprint_area: sum(first.net_footprint_area, second.net_footprint_area),
        gross_side_area: sum(first.gross_side_area, second.gross_side_area),
        net_side_area: sum(first.net_side_area, second.net_side_area),
        gross_volume: sum(first.gross_volume, second.gross_volume),
        gross_weight: sum(first.gross_weight, second.gross_weight),
        ..first
    }
}

/// Makes one entry of the shares that an opening has in several legs.
fn unite_shares(openings: &mut Vec<OpeningQuantities>) {
    openings.sort_by_key(|opening| opening.index);
    openings.dedup_by(|share, first| {
        if share.index != first.index {
            return false;
        }
        first.area += share.area;
        first.own_area += share.own_area;
        first.reveal_area = first.reveal_area.zip(share.reveal_area).map(|(a, b)| a + b);
        true
    });
}
