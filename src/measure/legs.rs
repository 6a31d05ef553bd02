//! A wall along a path measures what its legs do together.

use super::OpeningQuantities;
use super::measures::{Measures, Scope};
use crate::build::{BuiltWall, Options};
use crate::geometry::Tolerance;
use crate::join::Trim;
use crate::wall::Wall;

pub(super) fn summed(
    wall: &Wall,
    tolerance: &Tolerance,
    trim: &Trim,
    scope: Scope,
) -> Option<Measures> {
    let options = Options::default().with_tolerance(*tolerance);
    let measure = |(leg, trim): (&Wall, &Trim)| {
        let mut built = BuiltWall::default();
        leg.build_trimmed(&options, trim, &mut built);
        let mut measures = Measures::new(leg, &built, tolerance, trim, scope)?;

        for opening in &mut measures.openings {
            let share = opening.index.map(|index| &leg.openings[index]);
            opening.index = share.and_then(|share| wall.opening_of(leg.leg.as_ref()?, share));
        }
        Some(measures)
    };

    let legs = wall.legs.iter().zip(&trim.legs).filter_map(measure);
    let mut whole = legs.reduce(|sum, leg| added(sum, leg, tolerance.length))?;
    whole.openings.sort_by_key(|opening| opening.index);
    whole.openings.dedup_by(|share, first| {
        let is_same = share.index == first.index;
        if is_same {
            first.absorb(share);
        }
        is_same
    });
    Some(whole)
}

fn added(mut first: Measures, mut second: Measures, tolerance: f64) -> Measures {
    let sum = |a: Option<f64>, b: Option<f64>| Some(a? + b?);
    let common = |a: Option<f64>, b: Option<f64>| {
        a.filter(|a| b.is_some_and(|b| (a - b).abs() <= tolerance))
    };

    for (area, more) in first.side_areas.iter_mut().zip(&second.side_areas) {
        *area += more;
    }
    first.openings.append(&mut second.openings);
    Measures {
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

impl OpeningQuantities {
    fn absorb(&mut self, share: &Self) {
        self.area += share.area;
        self.own_area += share.own_area;
        self.reveal_area = self.reveal_area.zip(share.reveal_area).map(|(a, b)| a + b);
    }
}
