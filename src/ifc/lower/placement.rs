//! Axis placements, transformation operators, and the chains that place products.

use smallvec::SmallVec;

use super::{Lowering, direction};
use crate::geometry::{Frame, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

const OBJECT_PLACEMENTS: [Kind; 3] = [
    Kind::LocalPlacement,
    Kind::GridPlacement,
    Kind::LinearPlacement,
];

/// Object placements from a product's own upward, each with its frame in the next.
type Chain = SmallVec<[(u64, Frame); 4]>;

impl<'a> Lowering<'a> {
    /// An `IfcAxis2Placement`. One that is not given changes nothing.
    pub fn frame(&mut self, value: Value) -> Parsed<Frame> {
        let Some(value) = value.given() else {
            return Ok(Frame::default());
        };
        let placement = value.entity_of(&[Kind::Axis2Placement3D, Kind::Axis2Placement2D])?;
        let origin = self.point(placement.get(0))?;
        let (z, x) = match placement.kind {
            Kind::Axis2Placement3D => (
                placement.get(1).optional(direction)?,
                placement.get(2).optional(direction)?,
            ),
            _ => (None, placement.get(1).optional(direction)?),
        };
        Ok(Frame::from_axes(origin, self.square_axes(placement, z, x)))
    }

    /// The point and the direction of an `IfcAxis1Placement`.
    pub(super) fn axis_line(&self, value: Value) -> Parsed<(Vec3, Vec3)> {
        let axis = value.entity_of(&[Kind::Axis1Placement])?;
        Ok((
            self.point(axis.get(0))?,
            axis.get(1).optional(direction)?.unwrap_or_else(Vec3::z),
        ))
    }

    fn square_axes(&mut self, owner: Entity, z: Option<Vec3>, x: Option<Vec3>) -> [Vec3; 3] {
        let z = z.unwrap_or_else(Vec3::z);
        let y_from = |x: Vec3| z.cross(&x).try_normalize(1e-9);
        let y = x.and_then(y_from).unwrap_or_else(|| {
            if x.is_some() {
                self.warn(owner.flaw("has its x direction along its z axis: the default is used"));
            }
            y_from(Vec3::x()).unwrap_or_else(|| z.cross(&Vec3::y()))
        });
        [y.cross(&z), y, z]
    }

    /// An `IfcCartesianTransformationOperator`, which may scale and mirror.
    pub(super) fn operator(&mut self, value: Value) -> Parsed<Frame> {
        let Some(value) = value.given() else {
            return Ok(Frame::default());
        };
        let operator = value.entity()?;
        let scale_at = |index, default: f64| match operator
            .get(index)
            .optional(Value::real)?
            .unwrap_or(default)
        {
            scale if (1e-9..=1e9).contains(&scale.abs()) => Ok(scale),
            scale => {
                Err(operator.flaw(format_args!("has a scale that is out of range: {scale:?}")))
            }
        };
        let flat = match operator.kind {
            Kind::CartesianTransformationOperator2D
            | Kind::CartesianTransformationOperator2DnonUniform => true,
            Kind::CartesianTransformationOperator3D
            | Kind::CartesianTransformationOperator3DnonUniform => false,
            _ => return Err(operator.unreadable_as("a transformation operator")),
        };
        let (first, second) = (
            operator.get(0).optional(direction)?,
            operator.get(1).optional(direction)?,
        );
        let scale = scale_at(3, 1.0)?;
        let ([x, y, z], wanted_y, scales) = if flat {
            let first = first.or(second.map(|y| y.cross(&Vec3::z())));
            (
                self.square_axes(operator, None, first),
                second,
                [scale, scale_at(4, scale)?, 1.0],
            )
        } else {
            let axes = self.square_axes(operator, operator.get(4).optional(direction)?, first);
            (
                axes,
                second.or(Some(Vec3::y())),
                [scale, scale_at(5, scale)?, scale_at(6, scale)?],
            )
        };
        let y = if wanted_y.is_some_and(|wanted| wanted.dot(&y) < -1e-9) {
            -y
        } else {
            y
        };
        Ok(Frame::from_axes(
            self.point(operator.get(2))?,
            [x * scales[0], y * scales[1], z * scales[2]],
        ))
    }

    /// Where a product stands in the model.
    pub fn model_frame(&mut self, product: Entity<'a>) -> Parsed<Frame> {
        let (known, noted) = (&self.context.placements, self.noted);
        let mut frame = None;
        let chain = self.chain(placement_of(product)?, |id| {
            frame = known.get(id);
            frame.is_some()
        })?;
        let mut frame = frame.unwrap_or_default();
        for (index, (id, local)) in chain.iter().enumerate().rev() {
            frame = frame.compose(local);
            // A placement with a warning is read again for each wall, so that each gets the warning.
            if index > 0 && self.noted == noted {
                known.keep(*id, frame);
            }
        }
        Ok(frame)
    }

    /// Where a product stands in the frame of `host`. What their chains share is left out and so adds no error.
    pub fn relative_frame(&mut self, product: Entity<'a>, host: Entity<'a>) -> Parsed<Frame> {
        let (host_id, mut reaches_host) = (host.get(5).id().ok(), false);
        let mut chain = self.chain(placement_of(product)?, |id| {
            reaches_host = Some(id) == host_id;
            reaches_host
        })?;
        if reaches_host {
            return Ok(composed(&chain));
        }
        let mut host_chain = self.chain(placement_of(host)?, |_| false)?;
        while chain
            .last()
            .zip(host_chain.last())
            .is_some_and(|(a, b)| a.0 == b.0)
        {
            chain.pop();
            host_chain.pop();
        }
        Ok(composed(&host_chain).localise(&composed(&chain)))
    }

    /// Follows placements upward, to the last or to the one before `stop_at` holds.
    fn chain(
        &mut self,
        mut next: Option<Entity<'a>>,
        mut stop_at: impl FnMut(u64) -> bool,
    ) -> Parsed<Chain> {
        let mut chain = Chain::new();
        while let Some(placement) = next.filter(|placement| !stop_at(placement.id)) {
            // Floyd's test: in a cycle some link equals the one at half its position.
            if chain
                .get(chain.len() / 2)
                .is_some_and(|&(id, _)| id == placement.id)
            {
                return Err(placement.flaw("is placed relative to itself, in a cycle"));
            }
            let frame;
            (frame, next) = self.link(placement)?;
            chain.push((placement.id, frame));
        }
        Ok(chain)
    }

    /// A placement's own frame, and the placement that it is relative to.
    fn link(&mut self, placement: Entity<'a>) -> Parsed<(Frame, Option<Entity<'a>>)> {
        let parent = || {
            placement
                .get(0)
                .optional(|parent| parent.entity_of(&OBJECT_PLACEMENTS))
        };
        match placement.kind {
            Kind::GridPlacement => {
                let (frame, grid) = self.grid_frame(placement)?;
                Ok((frame, placement_of(grid)?))
            }
            Kind::LinearPlacement => match placement.get(2).given() {
                Some(position) => Ok((self.frame(position)?, parent()?)),
                None => {
                    Err(placement.flaw("has no Cartesian position, and alignments are not read"))
                }
            },
            // In R2.0 a placement is relative to a product, and the last of those is the project.
            _ if self.context.release_2 => {
                let product = placement
                    .get(3)
                    .optional(Value::entity)?
                    .filter(|product| product.kind != Kind::Project);
                Ok((
                    self.frame(placement.get(4))?,
                    product.map_or(Ok(None), placement_of)?,
                ))
            }
            _ => Ok((self.frame(placement.get(1))?, parent()?)),
        }
    }
}

fn placement_of(product: Entity<'_>) -> Parsed<Option<Entity<'_>>> {
    product
        .get(5)
        .optional(|placement| placement.entity_of(&OBJECT_PLACEMENTS))
}

fn composed(chain: &Chain) -> Frame {
    chain
        .iter()
        .rev()
        .map(|&(_, frame)| frame)
        .reduce(|parent, child| parent.compose(&child))
        .unwrap_or_default()
}
