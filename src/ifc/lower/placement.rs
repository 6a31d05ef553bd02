//! Axis placements, transformation operators, and the chains that place products.

use smallvec::SmallVec;

use super::{Lowering, direction};
use crate::geometry::{Frame, Vec3};
use crate::ifc::attribute::PLACEMENT;
use crate::ifc::step::{Entity, Kind, Parsed, Value};

const OBJECT_PLACEMENTS: [Kind; 3] = [
    Kind::LocalPlacement,
    Kind::GridPlacement,
    Kind::LinearPlacement,
];

/// Unit vectors whose cross or dot product is within this of zero are parallel, or square.
const NEGLIGIBLE: f64 = 1e-9;

/// What a transformation operator may scale by.
const SCALES: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// An object placement, with its frame in the one that it is relative to.
#[derive(Clone, Copy)]
struct ChainLink {
    id: u64,
    frame: Frame,
}

/// Object placements from a product's own upward.
type PlacementChain = SmallVec<[ChainLink; 4]>;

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

    /// Right-handed axes with this z, and an x as near to the given one as is square to it.
    fn square_axes(&mut self, owner: Entity, z: Option<Vec3>, x: Option<Vec3>) -> [Vec3; 3] {
        let z = z.unwrap_or_else(Vec3::z);
        let y_from = |x: Vec3| z.cross(&x).try_normalize(NEGLIGIBLE);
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
        let flat = match operator.kind {
            Kind::CartesianTransformationOperator2D
            | Kind::CartesianTransformationOperator2DnonUniform => true,
            Kind::CartesianTransformationOperator3D
            | Kind::CartesianTransformationOperator3DnonUniform => false,
            _ => return Err(operator.unreadable_as("a transformation operator")),
        };

        let first = operator.get(0).optional(direction)?;
        let second = operator.get(1).optional(direction)?;
        let scale = scale_at(operator, 3, 1.0)?;

        let axes;
        let scales;
        if flat {
            let first = first.or(second.map(|y| y.cross(&Vec3::z())));
            axes = self.square_axes(operator, None, first);
            scales = [scale, scale_at(operator, 4, scale)?, 1.0];
        } else {
            axes = self.square_axes(operator, operator.get(4).optional(direction)?, first);
            scales = [
                scale,
                scale_at(operator, 5, scale)?,
                scale_at(operator, 6, scale)?,
            ];
        }

        // It mirrors if its y axis opposes the right-handed one. Only in space has that axis a default.
        let [x, y, z] = axes;
        let wanted_y = second.or((!flat).then(Vec3::y));
        let mirrors = wanted_y.is_some_and(|wanted| wanted.dot(&y) < -NEGLIGIBLE);
        let y = if mirrors { -y } else { y };

        let origin = self.point(operator.get(2))?;
        Ok(Frame::from_axes(
            origin,
            [x * scales[0], y * scales[1], z * scales[2]],
        ))
    }

    /// Where a product stands in the model.
    pub fn model_frame(&mut self, product: Entity<'a>) -> Parsed<Frame> {
        let known = &self.context.placements;
        let noted = self.noted;
        let mut frame = None;
        let chain = self.chain(placement_of(product)?, |id| {
            frame = known.get(id);
            frame.is_some()
        })?;

        let mut frame = frame.unwrap_or_default();
        for (index, link) in chain.iter().enumerate().rev() {
            frame = frame.compose(&link.frame);
            // A placement with a warning is read again for each wall, so that each gets the warning.
            if index > 0 && self.noted == noted {
                known.keep(link.id, frame);
            }
        }
        Ok(frame)
    }

    /// Where a product stands in the frame of `host`. What their chains share is left out and so adds no error.
    pub fn relative_frame(&mut self, product: Entity<'a>, host: Entity<'a>) -> Parsed<Frame> {
        let host_id = host.get(PLACEMENT).id().ok();
        let mut reaches_host = false;
        let mut chain = self.chain(placement_of(product)?, |id| {
            reaches_host = Some(id) == host_id;
            reaches_host
        })?;
        if reaches_host {
            return Ok(composed(&chain));
        }

        let mut host_chain = self.chain(placement_of(host)?, |_| false)?;
        while let (Some(own), Some(hosts)) = (chain.last(), host_chain.last())
            && own.id == hosts.id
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
    ) -> Parsed<PlacementChain> {
        let mut chain = PlacementChain::new();
        while let Some(placement) = next.filter(|placement| !stop_at(placement.id)) {
            // Floyd's test: in a cycle some link equals the one at half its position.
            let halfway = chain.get(chain.len() / 2);
            if halfway.is_some_and(|link| link.id == placement.id) {
                return Err(placement.flaw("is placed relative to itself, in a cycle"));
            }

            let (frame, parent) = self.link(placement)?;
            chain.push(ChainLink {
                id: placement.id,
                frame,
            });
            next = parent;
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

fn scale_at(operator: Entity, index: usize, default: f64) -> Parsed<f64> {
    let stated = operator.get(index).optional(Value::real)?;
    let scale = stated.unwrap_or(default);
    if !SCALES.contains(&scale.abs()) {
        return Err(operator.flaw(format_args!("has a scale that is out of range: {scale:?}")));
    }
    Ok(scale)
}

fn placement_of(product: Entity<'_>) -> Parsed<Option<Entity<'_>>> {
    product
        .get(PLACEMENT)
        .optional(|placement| placement.entity_of(&OBJECT_PLACEMENTS))
}

fn composed(chain: &PlacementChain) -> Frame {
    chain
        .iter()
        .rev()
        .map(|link| link.frame)
        .reduce(|parent, child| parent.compose(&child))
        .unwrap_or_default()
}
