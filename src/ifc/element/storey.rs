//! The storey that a wall is on.

use super::{WallReader, global_id};
use crate::ifc::lower::Lowering;
use crate::ifc::step::{Entity, Kind};
use crate::wall::Storey;

impl<'a> WallReader<'a> {
    /// The wall may be a part of what is contained, and the container may be a space within the storey.
    pub(super) fn storey(&self) -> Option<Storey> {
        let source = self.source;
        let container = source.lineage(self.wall.id).find_map(|id| source.relations.container.first(id));
        let start = container.or_else(|| source.relations.whole.first(self.wall.id))?;
        let read = || {
            let mut above = source.lineage(start).filter_map(|id| self.visit.entity(id).ok());
            Ok(above.find(|element| element.kind == Kind::BuildingStorey).map(|storey| self.read_storey(storey)))
        };
        source.catalogue.storeys.get_or_read(start, read).ok()?
    }

    fn read_storey(&self, storey: Entity<'a>) -> Storey {
        let context = &self.source.context;
        let [long_name, stated] = if context.release_2 { [9, 10] } else { [7, 9] }.map(|index| storey.get(index));
        // Some exporters leave every storey at the origin, and give its level only as an attribute.
        let placed = Lowering::new(context, self.visit).model_frame(storey).map(|frame| frame.origin.z);
        let elevation = placed.ok().filter(|&z| z != 0.0).or_else(|| context.length(stated).ok());
        let name = storey.get(2).text().or_else(|| long_name.text()).unwrap_or_else(|| format!("#{}", storey.id));
        Storey::new(name, elevation.unwrap_or(0.0)).with_id(global_id(storey))
    }
}
