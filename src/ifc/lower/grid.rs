//! Placements where two axes of a grid cross.

use super::{Lowering, PlanCarrier, SpacePath, direction};
use crate::geometry::{Frame, Vec2, Vec3, left_of};
use crate::ifc::step::{Entity, Kind, Parsed};

/// The attributes of an `IfcGrid` that list its U, V and W axes.
const AXIS_LISTS: std::ops::Range<usize> = 7..10;

/// A heading that is shorter than this in plan gives no direction.
const SHORTEST_HEADING: f64 = 1e-12;

/// An `IfcGridAxis`.
struct GridLine {
    id: u64,
    carrier: PlanCarrier,
    /// As it is drawn, in facets.
    path: SpacePath,
}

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
        let first = placement.get(0).entity();
        let is_first = first.is_ok_and(|first| first.kind == Kind::VirtualGridIntersection);
        let location = usize::from(!is_first);
        let crossing = self.crossing(placement.get(location).entity()?)?;

        let heading = placement.get(location + 1);
        let x = match heading.optional(|heading| heading.entity())? {
            Some(target) if target.kind == Kind::Direction => direction(heading)?.xy(),
            Some(target) => (self.crossing(target)?.point - crossing.point).xy(),
            None => crossing.along,
        };
        let x = x
            .try_normalize(SHORTEST_HEADING)
            .ok_or_else(|| placement.flaw("has an x direction of no length"))?;
        let axes = [x.push(0.0), left_of(x).push(0.0), Vec3::z()];

        let grid = self.grid_with(crossing.first_axis);
        let grid = grid.ok_or_else(|| placement.flaw("lies on an axis that no IfcGrid lists"))?;
        Ok((Frame::from_axes(crossing.point, axes), grid))
    }

    fn grid_with(&self, axis: u64) -> Option<Entity<'a>> {
        let lists_axis = |grid: &Entity| {
            AXIS_LISTS
                .flat_map(|index| grid.get(index).ids())
                .any(|id| id == axis)
        };
        self.visit.all(Kind::Grid).find(lists_axis)
    }

    fn crossing(&mut self, intersection: Entity) -> Parsed<GridPoint> {
        let intersection = intersection.of(&[Kind::VirtualGridIntersection])?;
        let offsets = intersection
            .get(1)
            .optional(|list| self.coordinates(list))?
            .unwrap_or_default();

        let mut axes = Vec::new();
        for axis in intersection.get(0).list()?.take(3) {
            axes.push(self.grid_line(axis.entity_of(&[Kind::GridAxis])?)?);
        }
        let [first, second] = &axes[..] else {
            return Err(intersection.flaw("does not have two axes"));
        };

        // A circle is crossed twice: take the crossing that is nearer to the axes as they are drawn.
        let distance = |point: &Vec2| {
            let to = |axis: &GridLine| axis.path.locate(point.push(0.0)).distance;
            to(first) + to(second)
        };
        let across = second.carrier.shifted(offsets.y);
        let crossings = first.carrier.shifted(offsets.x).crossings(&across);
        let point = crossings
            .into_iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .ok_or_else(|| intersection.flaw("has axes that do not cross"))?;

        Ok(GridPoint {
            point: point.push(offsets.z),
            along: -left_of(first.carrier.left_at(point)),
            first_axis: first.id,
        })
    }

    fn grid_line(&mut self, axis: Entity) -> Parsed<GridLine> {
        let curve = axis.get(1).entity()?;
        let path = self.open_path(curve)?.directed(axis.get(2).boolean()?);
        let carrier =
            PlanCarrier::of_path(&path).ok_or_else(|| axis.flaw("is neither a line nor an arc"))?;
        Ok(GridLine {
            id: axis.id,
            carrier,
            path: self.faceted(curve, &path)?,
        })
    }
}
