//! The solids of any product: a wall, a part or a projection.

use super::WallReader;
use super::representation::Representations;
use crate::ifc::lower::{bounds, weight};
use crate::ifc::step::{Entity, Parsed};
use crate::solid::Shape;

/// Bodies whose boxes reach less than this many metres into each other lie side by side.
const OVERLAP: f64 = 1e-3;

impl<'a> WallReader<'a> {
    pub(super) fn representations(&mut self, product: Entity<'a>) -> Parsed<Representations<'a>> {
        product.check_syntax()?;
        let shapes = Representations::of(product, self.source.context.release_2)?;
        if let Some(flaw) = &shapes.unread {
            self.lowering
                .leave_out(format_args!("a representation of {product}"), flaw);
        }
        Ok(shapes)
    }

    /// A further body beside the first is more of the product. One in the same place is another form of it.
    pub(super) fn body(&mut self, product: Entity, shapes: &Representations) -> Parsed<Vec<Shape>> {
        let Some(items) = shapes.body else {
            return Ok(Vec::new());
        };
        let mut body = self.lowering.solids(items.list()?)?;

        for items in &shapes.other_bodies {
            product.spend(body.iter().map(weight).sum())?;
            match self.lowering.solids(items.list()?) {
                Ok(other) if !bounds(&other).grown(-OVERLAP).meets(&bounds(&body)) => {
                    body.extend(other)
                }
                Ok(_) => self.lowering.warn(product.flaw(format_args!(
                    "has another body in the same place, {}: only the first is used",
                    items.owner()
                ))),
                Err(flaw) => self
                    .lowering
                    .leave_out(format_args!("another body of {product}"), flaw),
            }
        }
        Ok(body)
    }

    /// The solids that stand in for a missing body, if there are any.
    pub(super) fn stand_in(
        &mut self,
        product: Entity,
        shapes: &Representations,
    ) -> Parsed<Vec<Shape>> {
        let Some((items, name)) = shapes.stand_in() else {
            return Ok(Vec::new());
        };
        self.lowering
            .warn(product.flaw(format_args!("has no body: it is built from its {name}")));
        self.lowering.solids(items.list()?)
    }
}
