//! Where a body has an item for each layer, the items show which way the layers run.

use super::WallReader;
use crate::geometry::Vec2;
use crate::ifc::lower::{PlanCarrier, edges, extremes};
use crate::ifc::step::{Entity, Value};
use crate::solid::Shape;
use crate::wall::{Direction, LayerSetUsage, Wall};

/// How far a face of an item may lie from that of its layer, in metres.
const MISFIT: f64 = 2e-3;

impl<'a> WallReader<'a> {
    /// Turns the layers round if the items fit them better that way: by thickness, then by name, then by place.
    pub(super) fn order_layers(&mut self, wall: &mut Wall, items: Value<'a>) {
        if wall.body.len() < 2 || wall.usage.layers.len() < 2 {
            return;
        }
        let axis = match &wall.axis {
            Some(axis) => PlanCarrier::of_axis(axis),
            None => PlanCarrier::line(Vec2::zeros(), Vec2::x()),
        };
        let Some(axis) = axis else {
            return;
        };

        let spans: Vec<[f64; 2]> = wall.body.iter().map(|shape| span(shape, &axis)).collect();
        if lacks_an_outer_layer(&spans, &wall.usage) {
            return;
        }

        let [stated, turned] = both_ways(&wall.usage, &spans);
        let Some(turned_layers) = layer_of_each(&spans, &turned) else {
            return;
        };

        // If the thicknesses fit both ways, the names decide, and then where the layers start.
        if let Some(stated_layers) = layer_of_each(&spans, &stated) {
            let votes = self.votes_for_turning(wall, items, &stated_layers, &turned_layers);
            let starts_as_stated =
                !turned.unplaced && (turned.offset - wall.usage.offset).abs() <= MISFIT;
            if votes < 0 || votes == 0 && !starts_as_stated {
                return;
            }
        }

        wall.usage = turned;
        self.lowering.warn("the items of the body lie the other way round than the layers: the items' order is used");
    }

    /// How many more items are named after the layer that they fill when `turned` than as `stated`.
    fn votes_for_turning(
        &self,
        wall: &Wall,
        items: Value<'a>,
        stated: &[usize],
        turned: &[usize],
    ) -> i32 {
        // Names are of use only if each item is one shape.
        let names = self.item_names(items);
        if items.entities().count() != stated.len() {
            return 0;
        }

        let mut votes = 0;
        for (index, names) in names.iter().enumerate().take(stated.len()) {
            let is_named = |layer: usize| {
                let material = wall.usage.layers[layer].material.name();
                names.iter().any(|name| name == material)
            };
            votes += i32::from(is_named(turned[index])) - i32::from(is_named(stated[index]));
        }
        votes
    }

    /// For each item, the names of its style and of its aspect.
    fn item_names(&self, items: Value<'a>) -> Vec<Vec<String>> {
        let aspects = self.aspects();
        let names = |item: Entity<'a>| {
            let holds = |items: &Value| items.entities().any(|member| member.id == item.id);
            let aspect = aspects.iter().find(|aspect| holds(&aspect.items));
            let aspect_name = aspect.and_then(|aspect| aspect.entity.get(1).text());
            self.style_name(item)
                .into_iter()
                .chain(aspect_name)
                .collect()
        };
        items.entities().map(names).collect()
    }
}

/// Whether each item fills a layer where the usage places that, and an outer layer has none, as when a roof leaves
/// nothing of it. The items' own faces then say nothing of where the layers start.
fn lacks_an_outer_layer(spans: &[[f64; 2]], usage: &LayerSetUsage) -> bool {
    let [right, left] = extremes(spans.iter().flatten().copied());
    let is_thinner = left - right < usage.thickness() - 2.0 * MISFIT;
    is_thinner && !usage.unplaced && layer_of_each(spans, usage).is_some()
}

/// The layers laid from one face of the items: in their stated direction, and turned round.
fn both_ways(usage: &LayerSetUsage, spans: &[[f64; 2]]) -> [LayerSetUsage; 2] {
    let right = spans.iter().fold(f64::MAX, |low, span| low.min(span[0]));
    let left = spans.iter().fold(f64::MIN, |high, span| high.max(span[1]));
    let fitted = |direction, offset| LayerSetUsage {
        direction,
        offset,
        ..usage.clone()
    };

    let leftward = fitted(Direction::Positive, right);
    let rightward = fitted(Direction::Negative, left);
    if usage.sign() > 0.0 {
        [leftward, rightward]
    } else {
        [rightward, leftward]
    }
}

/// The least and the greatest distance to the left of the axis.
fn span(shape: &Shape, axis: &PlanCarrier) -> [f64; 2] {
    let points = edges(shape).into_iter().flatten();
    extremes(points.map(|point| axis.distance(point.xy())))
}

/// The layer that each span fills, if each fills one.
fn layer_of_each(spans: &[[f64; 2]], usage: &LayerSetUsage) -> Option<Vec<usize>> {
    let bands = usage.bands(usage.offset, 0.0);
    let layer = |&[low, high]: &[f64; 2]| {
        let band = bands
            .iter()
            .find(|band| (band.low - low).abs().max((band.high - high).abs()) <= MISFIT)?;
        Some(band.layer)
    };
    spans.iter().map(layer).collect()
}
