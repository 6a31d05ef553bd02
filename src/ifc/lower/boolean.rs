//! Boolean results and half-spaces, lowered to flat lists of steps.

use super::Lowering;
use super::item::{self, SHAPE_WORK};
use crate::geometry::Frame;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{Clip, Shape, Step};

/// How far the prism of a bounded half-space reaches each way, in metres, where it must be a solid.
const PRISM_REACH: f64 = 1e4;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Difference,
    Union,
    Intersection,
}

const OPERATORS: [(&str, Operator); 3] = [
    ("DIFFERENCE", Operator::Difference),
    ("UNION", Operator::Union),
    ("INTERSECTION", Operator::Intersection),
];

fn is_boolean(kind: Kind) -> bool {
    matches!(kind, Kind::BooleanResult | Kind::BooleanClippingResult)
}

fn is_half_space(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::HalfSpaceSolid | Kind::BoxedHalfSpace | Kind::PolygonalBoundedHalfSpace
    )
}

impl Lowering<'_> {
    pub(super) fn add_boolean(&mut self, result: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        // A chain nests through its first operands. It is walked in a loop, since it may be very long.
        let (mut chain, mut first) = (Vec::<(Entity, Operator, Value)>::new(), result);
        while is_boolean(first.kind) {
            if chain
                .get(chain.len() / 2)
                .is_some_and(|(link, ..)| link.id == first.id)
            {
                return Err(first.flaw("is an operand of itself, in a cycle"));
            }
            let (operator, mut operands) = (
                first.get(0).choice(&OPERATORS)?,
                [first.get(1), first.get(2)],
            );
            if operator != Operator::Difference {
                let [a, b] = operands
                    .map(|operand| operand.entity().map_or(Kind::Other, |operand| operand.kind));
                if is_half_space(a) || is_boolean(b) && !is_boolean(a) {
                    operands.reverse();
                }
            }
            chain.push((first, operator, operands[1]));
            first = operands[0].entity()?;
        }

        let mut bases = Vec::with_capacity(1);
        self.add_solids(first, &mut bases)?;
        for (link, operator, operand) in chain.into_iter().rev() {
            match operand
                .entity()
                .and_then(|operand| self.apply(operator, operand, &mut bases))
            {
                Err(flaw) if self.visit.is_exhausted() => return Err(flaw),
                Err(flaw) => self.leave_out(format_args!("the second operand of {link}"), flaw),
                Ok(()) => {}
            }
        }
        shapes.append(&mut bases);
        Ok(())
    }

    fn apply(&mut self, operator: Operator, operand: Entity, bases: &mut Vec<Shape>) -> Parsed<()> {
        let mut steps = Vec::new();
        match operator {
            Operator::Difference => self.add_cuts(operand, &mut steps)?,
            Operator::Union => {
                let mut others = Vec::new();
                self.add_solids(operand, &mut others)?;
                *bases = bases
                    .drain(..)
                    .chain(others)
                    .reduce(Shape::unite)
                    .into_iter()
                    .collect();
            }
            Operator::Intersection if is_half_space(operand.kind) => {
                match self.half_space(operand)? {
                    Some(Clip {
                        point,
                        normal,
                        boundary,
                    }) => {
                        steps.push(Step::Clip(Clip::plane(point, -normal)));
                        steps.extend(boundary.map(|boundary| {
                            let start = boundary.1.compose(&Frame::at([0.0, 0.0, -PRISM_REACH]));
                            Step::Intersect(Shape::extrusion(boundary.0, start, 2.0 * PRISM_REACH))
                        }));
                    }
                    None => bases.clear(),
                }
            }
            Operator::Intersection => {
                let mut others = Vec::new();
                self.add_solids(operand, &mut others)?;
                match others.into_iter().reduce(Shape::unite) {
                    Some(other) => steps.push(Step::Intersect(other)),
                    None => bases.clear(),
                }
            }
        }
        add_steps(operand, bases, steps)
    }

    /// The steps that take a list of items away. An item that cannot be read is left out with a note.
    pub fn cuts(&mut self, owner: Entity, items: Value) -> Parsed<Vec<Step>> {
        let is_clip = |item: &Value| item.entity().is_ok_and(|item| is_half_space(item.kind));
        let (mut steps, noted) = (Vec::new(), self.noted);
        for item in items.list()?.filter(is_clip) {
            if let Err(flaw) = self.add_cuts(item.entity()?, &mut steps) {
                self.leave_out(format_args!("an item of {owner}"), flaw);
            }
        }
        let solids = items.list()?.filter(|item| !is_clip(item));
        steps.extend(
            self.as_cutter(|this| this.solids(solids))?
                .into_iter()
                .map(Step::Subtract),
        );
        if steps.is_empty() && self.noted == noted && items.list()?.next().is_some() {
            return Err(owner.flaw("has a body that is no solid"));
        }
        Ok(steps)
    }

    pub(super) fn add_cuts(&mut self, cutter: Entity, steps: &mut Vec<Step>) -> Parsed<()> {
        if is_half_space(cutter.kind) {
            steps.extend(self.half_space(cutter)?.map(Step::Clip));
        } else {
            let (mut shapes, noted) = (Vec::new(), self.noted);
            self.as_cutter(|this| this.add_solids(cutter, &mut shapes))?;
            if shapes.is_empty() && self.noted == noted {
                return Err(cutter.flaw("holds no solid"));
            }
            steps.extend(shapes.into_iter().map(Step::Subtract));
        }
        Ok(())
    }

    fn as_cutter<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.cutting, true);
        let result = read(self);
        self.cutting = outer;
        result
    }

    /// The clip that takes the half-space away, or `None` if its boundary encloses nothing.
    fn half_space(&mut self, solid: Entity) -> Parsed<Option<Clip>> {
        let surface = self.basis_surface(solid.get(0))?;
        if surface.kind != Kind::Plane {
            return Err(surface.unreadable_as("the surface of a half-space"));
        }
        let plane = self.frame(surface.get(0))?;
        // The flag says that the normal points away from the half-space's material.
        let clip = Clip::plane(
            plane.origin,
            if solid.get(1).boolean()? {
                -plane.axis(2)
            } else {
                plane.axis(2)
            },
        );
        if solid.kind != Kind::PolygonalBoundedHalfSpace {
            return Ok(Some(clip));
        }
        let Some(boundary) = self.area_within(solid.get(3))? else {
            self.warn(solid.flaw("has a boundary without area, and holds nothing"));
            return Ok(None);
        };
        let pieces = self.untangled(solid, boundary.clone())?;
        let boundary = if let [only] = &pieces[..] {
            only.clone()
        } else {
            boundary
        };
        Ok(Some(clip.within_frame(boundary, self.frame(solid.get(2))?)))
    }
}

/// Applies the same steps to each shape.
pub(crate) fn add_steps(owner: Entity, shapes: &mut [Shape], steps: Vec<Step>) -> Parsed<()> {
    let Some((last, others)) = shapes.split_last_mut() else {
        return Ok(());
    };
    for shape in others {
        owner.spend(steps.iter().map(weight).sum::<usize>() + 1)?;
        shape.steps.extend_from_slice(&steps);
    }
    if last.steps.is_empty() {
        last.steps = steps;
    } else {
        last.steps.extend(steps);
    }
    Ok(())
}

/// The work of copying a step.
pub(super) fn weight(step: &Step) -> usize {
    match step {
        Step::Clip(clip) => {
            SHAPE_WORK
                + clip
                    .boundary
                    .as_ref()
                    .map_or(0, |boundary| size_of_val(boundary.0.outline()))
        }
        Step::Subtract(shape) | Step::Intersect(shape) | Step::Unite(shape) => item::weight(shape),
    }
}
