//! Where a body has an item for each layer, the items show which way the layers run.

use super::WallReader;
use crate::geometry::Vec2;
use crate::ifc::lower::{Carrier, edges};
use crate::ifc::step::Value;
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
        let Some(axis) = wall
            .axis
            .as_ref()
            .map_or(Carrier::line(Vec2::zeros(), Vec2::x()), Carrier::of_axis)
        else {
            return;
        };
        let spans: Vec<[f64; 2]> = wall.body.iter().map(|shape| span(shape, &axis)).collect();
        let [right, left] = spans.iter().fold([f64::MAX, f64::MIN], |[a, b], [c, d]| {
            [a.min(*c), b.max(*d)]
        });
        let fitted = |direction, offset| LayerSetUsage {
            direction,
            offset,
            ..wall.usage.clone()
        };
        let [leftward, rightward] = [
            fitted(Direction::Positive, right),
            fitted(Direction::Negative, left),
        ];
        let [stated, turned] = if wall.usage.sign() > 0.0 {
            [leftward, rightward]
        } else {
            [rightward, leftward]
        };
        let Some(turned_layers) = layer_of_each(&spans, &turned) else {
            return;
        };
        if let Some(stated_layers) = layer_of_each(&spans, &stated) {
            let names = self
                .item_names(items)
                .into_iter()
                .filter(|_| items.entities().count() == spans.len());
            let vote = |(names, (&stated, &turned)): (Vec<String>, (&usize, &usize))| {
                let is_named = |layer: usize| {
                    names
                        .iter()
                        .any(|name| name == wall.usage.layers[layer].material.name())
                };
                i32::from(is_named(turned)) - i32::from(is_named(stated))
            };
            let votes: i32 = names
                .zip(stated_layers.iter().zip(&turned_layers))
                .map(vote)
                .sum();
            let starts_as_stated =
                !turned.unplaced && (turned.offset - wall.usage.offset).abs() <= MISFIT;
            if votes < 0 || votes == 0 && !starts_as_stated {
                return;
            }
        }
        wall.usage = turned;
        self.lowering.warn("the items of the body lie the other way round than the layers: the items' order is used");
    }

    /// For each item, the names of its style and of its aspect.
    fn item_names(&self, items: Value<'a>) -> Vec<Vec<String>> {
        let aspects = self.aspects();
        let names = |item: crate::ifc::step::Entity<'a>| {
            let holds = |items: &Value| items.entities().any(|member| member.id == item.id);
            let aspect = aspects
                .iter()
                .find(|(_, items)| holds(items))
                .and_then(|(aspect, _)| aspect.get(1).text());
            self.style_name(item).into_iter().chain(aspect).collect()
        };
        items.entities().map(names).collect()
    }
}

/// The least and the greatest distance to the left of the axis.
fn span(shape: &Shape, axis: &Carrier) -> [f64; 2] {
    let distances = edges(shape)
        .into_iter()
        .flatten()
        .map(|point| axis.distance(point.xy()));
    distances.fold([f64::MAX, f64::MIN], |[low, high], at| {
        [low.min(at), high.max(at)]
    })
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
