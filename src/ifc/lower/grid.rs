//! Placements where two axes of a grid cross.

use super::{Carrier, Lowering, direction};
use crate::geometry::{Frame, Vec2, Vec3, left_of};
use crate::ifc::step::{Entity, Kind, Parsed};

struct GridPoint {
    point: Vec3,
    /// The direction of the first axis there.
    along: Vec2,
    first_axis: u64,
}

impl<'a> Lowering<'a> {
    /// The frame of an `IfcGridPlacement` in its grid, and that grid.
    pub(super) fn grid_frame(&mut self, placement: Entity<'a>) -> Parsed<(Frame, Entity<'a>)> {
        // IFC4X3 puts another placement before the location.
        let first = placement
            .get(0)
            .entity()
            .is_ok_and(|first| first.kind == Kind::VirtualGridIntersection);
        let (location, heading) = (
            placement.get(usize::from(!first)),
            placement.get(usize::from(!first) + 1),
        );
        let crossing = self.crossing(location.entity()?)?;
        let x = match heading.optional(|heading| heading.entity())? {
            Some(target) if target.kind == Kind::Direction => direction(heading)?.xy(),
            Some(target) => (self.crossing(target)?.point - crossing.point).xy(),
            None => crossing.along,
        };
        let x = x
            .try_normalize(1e-12)
            .ok_or_else(|| placement.flaw("has an x direction of no length"))?;
        let lists_axis = |grid: &Entity| {
            let mut axes = (7..10)
                .filter_map(|index| grid.get(index).list().ok())
                .flatten();
            axes.any(|axis| axis.id() == Ok(crossing.first_axis))
        };
        let grid = self.visit.all(Kind::Grid).find(lists_axis);
        let grid = grid.ok_or_else(|| placement.flaw("lies on an axis that no IfcGrid lists"))?;
        Ok((
            Frame::from_axes(
                crossing.point,
                [x.push(0.0), left_of(x).push(0.0), Vec3::z()],
            ),
            grid,
        ))
    }

    fn crossing(&mut self, intersection: Entity) -> Parsed<GridPoint> {
        let intersection = intersection.of(&[Kind::VirtualGridIntersection])?;
        let offsets = intersection
            .get(1)
            .optional(|list| self.coordinates(list))?
            .unwrap_or_default();
        let mut axes = Vec::new();
        for axis in intersection.get(0).list()?.take(3) {
            let axis = axis.entity_of(&[Kind::GridAxis])?;
            let curve = axis.get(1).entity()?;
            let path = self.open_path(curve)?.directed(axis.get(2).boolean()?);
            let carrier =
                Carrier::of_path(&path).ok_or_else(|| axis.flaw("is neither a line nor an arc"))?;
            axes.push((axis.id, carrier, self.faceted(curve, &path)?));
        }
        let [(first_axis, first, first_path), (_, second, second_path)] = &axes[..] else {
            return Err(intersection.flaw("does not have two axes"));
        };
        // A circle is crossed twice: take the crossing that is nearer to the axes as they are drawn.
        let distance = |point: &Vec2| {
            first_path.locate(point.push(0.0)).1 + second_path.locate(point.push(0.0)).1
        };
        let point = (first
            .shifted(offsets.x)
            .crossings(&second.shifted(offsets.y))
            .into_iter())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .ok_or_else(|| intersection.flaw("has axes that do not cross"))?;
        Ok(GridPoint {
            point: point.push(offsets.z),
            along: -left_of(first.left_at(point)),
            first_axis: *first_axis,
        })
    }
}
