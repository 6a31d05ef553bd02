//! The storey that a wall is on.

use super::{WallReader, global_id};
use crate::ifc::attribute::{NAME, PLACEMENT};
use crate::ifc::lower::{Context, Lowering};
use crate::ifc::step::{Entity, Kind, Visit};
use crate::wall::Storey;

/// Heights within this many metres are one.
const SAME_LEVEL: f64 = 1e-3;

impl<'a> WallReader<'a> {
    /// The wall may be a part of what is contained, and the container may be a space within the storey.
    pub(super) fn storey(&self) -> Option<Storey> {
        let source = self.source;
        let container = source
            .lineage(self.wall.id)
            .find_map(|id| source.relations.container.first(id));
        let start = container.or_else(|| source.relations.whole.first(self.wall.id))?;

        let read = || {
            let mut above = source
                .lineage(start)
                .filter_map(|id| self.visit.entity(id).ok());
            Ok(above
                .find(|element| element.kind == Kind::BuildingStorey)
                .map(|storey| self.read_storey(storey)))
        };
        source.cache.storeys.get_or_read(start, read).ok()?
    }

    fn read_storey(&self, storey: Entity<'a>) -> Storey {
        let long_name = storey.get(if self.source.context.release_2 { 9 } else { 7 });
        let name = storey
            .get(NAME)
            .text()
            .or_else(|| long_name.text())
            .unwrap_or_else(|| format!("#{}", storey.id));
        Storey::new(name, self.elevation(storey)).with_id(global_id(storey))
    }

    /// The placement is what the walls stand on, so it wins. But some exporters leave every storey at the
    /// building's origin, and give its level only as an attribute.
    fn elevation(&self, storey: Entity<'a>) -> f64 {
        let context = &self.source.context;
        let own = StoreyHeight::of(context, self.visit, storey);
        let (Some(placed), Some(stated)) = (own.placed, own.stated) else {
            return own.placed.or(own.stated).unwrap_or(0.0);
        };

        let all = self.all_levels();
        let is_beside = |other: &&StoreyHeight| {
            other
                .placed
                .is_some_and(|z| (z - placed).abs() < SAME_LEVEL)
        };
        let stacked = all
            .iter()
            .filter(is_beside)
            .filter_map(|other| other.stated);

        // Storeys that are placed at one height and state several cannot be placed rightly.
        let is_unplaced = match all.len() {
            1 => placed == 0.0,
            _ => stacked
                .clone()
                .any(|other| (other - stated).abs() > SAME_LEVEL),
        };
        if own.is_lifted || !is_unplaced {
            return placed;
        }

        // The attribute counts from the building's origin, unless it plainly holds that already.
        let nearest_to = |z: f64| {
            stacked
                .clone()
                .map(|other| (other - z).abs())
                .fold(f64::MAX, f64::min)
        };
        if nearest_to(placed) < nearest_to(0.0) {
            stated
        } else {
            placed + stated
        }
    }

    fn all_levels(&self) -> &[StoreyHeight] {
        self.source.cache.levels.get_or_init(|| {
            let visit = self.visit.beside();
            let level = |storey| StoreyHeight::of(&self.source.context, &visit, storey);
            visit.all(Kind::BuildingStorey).map(level).collect()
        })
    }
}

/// What a file says of the height of a storey.
pub(super) struct StoreyHeight {
    placed: Option<f64>,
    stated: Option<f64>,
    /// Its placement is above or below the one that it is relative to.
    is_lifted: bool,
}

impl StoreyHeight {
    fn of<'a>(context: &'a Context, visit: &'a Visit<'a>, storey: Entity<'a>) -> Self {
        let [stated, relative] = if context.release_2 { [10, 4] } else { [9, 1] };
        let mut lowering = Lowering::new(context, visit);
        let placement = storey.get(PLACEMENT).entity().ok();
        let lift = placement.and_then(|placement| lowering.frame(placement.get(relative)).ok());

        Self {
            placed: placement
                .and_then(|_| lowering.model_frame(storey).ok())
                .map(|frame| frame.origin.z),
            stated: storey
                .get(stated)
                .given()
                .and_then(|stated| context.length(stated).ok()),
            is_lifted: lift.is_some_and(|frame| frame.origin.z.abs() > SAME_LEVEL),
        }
    }
}
