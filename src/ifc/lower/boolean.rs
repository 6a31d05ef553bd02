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

/// One boolean result in a chain: what it does to the result before it.
struct Operation<'a> {
    result: Entity<'a>,
    operator: Operator,
    operand: Value<'a>,
}

fn is_boolean(kind: Kind) -> bool {
    matches!(kind, Kind::BooleanResult | Kind::BooleanClippingResult)
}

fn is_half_space(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::HalfSpaceSolid | Kind::BoxedHalfSpace | Kind::PolygonalBoundedHalfSpace
    )
}

/// The first solid of a chain of boolean results, and the operations on it, the last one first.
///
/// A chain nests through its first operands. It is walked in a loop, since it may be very long.
fn unchained(result: Entity<'_>) -> Parsed<(Entity<'_>, Vec<Operation<'_>>)> {
    let mut chain = Vec::<Operation>::new();
    let mut first = result;
    while is_boolean(first.kind) {
        // Floyd's test: in a cycle some link equals the one at half its position.
        let halfway = chain.get(chain.len() / 2);
        if halfway.is_some_and(|link| link.result.id == first.id) {
            return Err(first.flaw("is an operand of itself, in a cycle"));
        }

        let operator = first.get(0).choice(&OPERATORS)?;
        let mut operands = [first.get(1), first.get(2)];
        if operator != Operator::Difference && is_better_swapped(operands) {
            operands.reverse();
        }

        chain.push(Operation {
            result: first,
            operator,
            operand: operands[1],
        });
        first = operands[0].entity()?;
    }
    Ok((first, chain))
}

/// A half-space is no solid to start from, and a chain stays flat only through its first operands.
fn is_better_swapped(operands: [Value; 2]) -> bool {
    let kind_of = |operand: Value| operand.entity().map_or(Kind::Other, |it| it.kind);
    let [first, second] = operands.map(kind_of);
    is_half_space(first) || is_boolean(second) && !is_boolean(first)
}

impl Lowering<'_> {
    pub(super) fn add_boolean(&mut self, result: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let (first, chain) = unchained(result)?;
        let mut bases = Vec::with_capacity(1);
        self.add_solids(first, &mut bases)?;

        for Operation {
            result,
            operator,
            operand,
        } in chain.into_iter().rev()
        {
            let outcome = operand
                .entity()
                .and_then(|operand| self.apply(operator, operand, &mut bases));
            match outcome {
                Err(flaw) if self.visit.is_exhausted() => return Err(flaw),
                Err(flaw) => self.leave_out(format_args!("the second operand of {result}"), flaw),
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
                let others = self.solids_of(operand)?;
                let union = bases.drain(..).chain(others).reduce(Shape::unite);
                *bases = union.into_iter().collect();
            }

            // An operand that holds nothing has nothing in common with the bases.
            Operator::Intersection if is_half_space(operand.kind) => {
                match self.half_space(operand)? {
                    Some(clip) => keep_within(clip, &mut steps),
                    None => bases.clear(),
                }
            }
            Operator::Intersection => {
                match self.solids_of(operand)?.into_iter().reduce(Shape::unite) {
                    Some(other) => steps.push(Step::Intersect(other)),
                    None => bases.clear(),
                }
            }
        }
        add_steps(operand, bases, steps)
    }

    fn solids_of(&mut self, item: Entity) -> Parsed<Vec<Shape>> {
        let mut shapes = Vec::new();
        self.add_solids(item, &mut shapes)?;
        Ok(shapes)
    }

    /// The steps that take a list of items away. An item that cannot be read is left out with a note.
    pub fn cuts(&mut self, owner: Entity, items: Value) -> Parsed<Vec<Step>> {
        let is_clip = |item: &Value| item.entity().is_ok_and(|item| is_half_space(item.kind));
        let mut steps = Vec::new();
        let noted = self.noted;
        for item in items.list()?.filter(is_clip) {
            if let Err(flaw) = self.add_cuts(item.entity()?, &mut steps) {
                self.leave_out(format_args!("an item of {owner}"), flaw);
            }
        }

        let solids = items.list()?.filter(|item| !is_clip(item));
        let cutters = self.as_cutter(|this| this.solids(solids))?;
        steps.extend(cutters.into_iter().map(Step::Subtract));

        // If a note was made, it already says why nothing is cut.
        if steps.is_empty() && self.noted == noted && items.list()?.next().is_some() {
            return Err(owner.flaw("has a body that is no solid"));
        }
        Ok(steps)
    }

    pub(super) fn add_cuts(&mut self, cutter: Entity, steps: &mut Vec<Step>) -> Parsed<()> {
        if is_half_space(cutter.kind) {
            steps.extend(self.half_space(cutter)?.map(Step::Clip));
        } else {
            let noted = self.noted;
            let shapes = self.as_cutter(|this| this.solids_of(cutter))?;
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
        let points_away = solid.get(1).boolean()?;
        let inward = if points_away {
            -plane.axis(2)
        } else {
            plane.axis(2)
        };
        let clip = Clip::plane(plane.origin, inward);
        if solid.kind != Kind::PolygonalBoundedHalfSpace {
            return Ok(Some(clip));
        }

        let Some(boundary) = self.area_within(solid.get(3))? else {
            self.warn(solid.flaw("has a boundary without area, and holds nothing"));
            return Ok(None);
        };

        // A clip has one boundary, so one that falls into several pieces stays as it is drawn.
        let pieces = self.untangled(solid, boundary.clone())?;
        let boundary = if let [only] = &pieces[..] {
            only.clone()
        } else {
            boundary
        };
        Ok(Some(clip.within_frame(boundary, self.frame(solid.get(2))?)))
    }
}

/// Adds the steps that keep just what `clip` would take away.
fn keep_within(clip: Clip, steps: &mut Vec<Step>) {
    steps.push(Step::Clip(Clip::plane(clip.point, -clip.normal)));
    if let Some(boundary) = clip.boundary {
        let start = boundary.1.compose(&Frame::at([0.0, 0.0, -PRISM_REACH]));
        let prism = Shape::extrusion(boundary.0, start, 2.0 * PRISM_REACH);
        steps.push(Step::Intersect(prism));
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

    // The last shape takes the steps themselves, so a single shape needs no copy.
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
            let boundary = clip.boundary.as_ref();
            SHAPE_WORK + boundary.map_or(0, |boundary| size_of_val(boundary.0.outline()))
        }
        Step::Subtract(shape) | Step::Intersect(shape) | Step::Unite(shape) => item::weight(shape),
    }
}
