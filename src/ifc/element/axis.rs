//! The 'Axis' representation, as a line or an arc.

use super::WallReader;
use crate::geometry::{Frame, Vec2};
use crate::ifc::lower::{Carrier, Path};
use crate::ifc::step::{Kind, Parsed, Value};
use crate::wall::{Axis, Direction, LayerSetUsage, Wall};

impl WallReader<'_> {
    /// Layers cannot be placed beside an axis that is not understood, so the wall then loses them.
    pub(super) fn add_axis(&mut self, wall: &mut Wall, items: Value) {
        let has_layers = !wall.usage.layers.is_empty();
        let tolerance = self.source.context.tolerance.length;
        match self.axis_path(items) {
            Ok(path) => match Carrier::of_path(&path) {
                Some(carrier) => return set_axis(wall, &path, carrier, tolerance),
                None if path.control_points().all(|point| (point - path.ends()[0]).xy().norm() <= tolerance) => {
                    if has_layers {
                        self.lowering.warn("the axis has no length: the layers are taken to run along x");
                    }
                    return;
                }
                None if has_layers => {
                    self.lowering.warn("the axis is neither a line nor an arc: the body is kept whole")
                }
                None => {}
            },
            Err(flaw) => {
                self.lowering.leave_out(if has_layers { "the axis, and with it the layers," } else { "the axis" }, flaw)
            }
        }
        if let [only] = &wall.usage.layers[..] {
            wall.material = Some(only.material.clone());
        }
        wall.usage = LayerSetUsage::default();
    }

    fn axis_path(&mut self, items: Value) -> Parsed<Path> {
        let curves: Vec<_> = items.list()?.map(Value::entity).collect::<Parsed<_>>()?;
        let (wrapper, (frame, inner)) = match curves[..] {
            [item] if item.kind == Kind::MappedItem => (item, self.lowering.mapping(item)?),
            [set] if matches!(set.kind, Kind::GeometricSet | Kind::GeometricCurveSet) => {
                (set, (Frame::default(), set.get(0)))
            }
            _ => return self.lowering.joined_path(&curves),
        };
        self.lowering.enter(wrapper)?;
        let path = self.axis_path(inner);
        self.lowering.leave();
        Ok(path?.mapped(|point| frame.point(point)))
    }
}

fn set_axis(wall: &mut Wall, path: &Path, carrier: Carrier, tolerance: f64) {
    let [start, end] = path.ends().map(|point| point.xy());
    wall.axis = Some(match carrier {
        Carrier::Line { .. } => Axis::line(start, end),
        Carrier::Circle { centre, turn, .. } if path.is_closed(tolerance) => {
            // A full circle can only run anticlockwise, so left and right may change places.
            if turn < 0.0 {
                wall.usage.offset = -wall.usage.offset;
                wall.usage.direction = if wall.usage.sign() > 0.0 { Direction::Negative } else { Direction::Positive };
            }
            Axis::arc(start, 2.0 * centre - start, start)
        }
        Carrier::Circle { centre, radius, turn } => {
            let chord: Vec2 = (end - start).normalize();
            Axis::arc(start, centre + Vec2::new(chord.y, -chord.x) * (radius * turn), end)
        }
    });
}
