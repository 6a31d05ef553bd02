//! Trades a standard wall's stored body for the parameters that it was made from.

use super::WallReader;
use super::wall::plan_extrusion;
use crate::geometry::{Profile, Vec2};
use crate::ifc::lower::{Carrier, Path};
use crate::solid::{Base, Shape, Step};
use crate::wall::{Axis, Opening, Wall};

/// How far a stored side may lie from where the layers put it, in metres.
const MISFIT: f64 = 2e-3;

impl WallReader<'_> {
    /// A wall that is not standard keeps its body, and says why if it has layers.
    pub(super) fn rebuild(&mut self, wall: &mut Wall) {
        if let Err(reason) = parametrise(wall)
            && !wall.usage.layers.is_empty()
        {
            self.lowering.warn(format_args!("the stored body is kept, since {reason}"));
        }
    }
}

fn parametrise(wall: &mut Wall) -> Result<(), &'static str> {
    let axis = wall.axis.as_ref().and_then(carrier).ok_or("the wall has no axis")?;
    if wall.usage.unplaced || wall.usage.thickness() <= 0.0 {
        return Err("nothing says where the layers lie");
    }
    let [shape] = &wall.body[..] else { return Err("it has several items") };
    let (Base::Extrusion { profile, .. }, Some((level, sweep))) = (&shape.base, plan_extrusion(shape)) else {
        return Err("it is not a plan that is extruded upward");
    };
    if shape.steps.iter().any(|step| matches!(step, Step::Intersect(_) | Step::Unite(_))) {
        return Err("it is united or intersected with another");
    }
    // The layers are laid out at the underside.
    let underside = if sweep.z < 0.0 { sweep.xy() } else { Vec2::zeros() };
    if !profile.holes.is_empty() && wall.axis.is_some_and(|axis| axis.start != axis.end) {
        return Err("its plan has holes");
    }
    let faces = [wall.usage.offset, wall.usage.offset + wall.usage.sign() * wall.usage.thickness()];
    if !has_sides_at(shape, profile, underside, &axis, faces) {
        return Err("its sides are not those of the layers");
    }

    let up = sweep * sweep.z.signum();
    (wall.base, wall.height) = (level + sweep.z.min(0.0), Some(up.norm()));
    wall.slant = (up.xy().norm() > 1e-9 * up.z).then_some(up);
    for step in std::mem::take(&mut wall.body).into_iter().flat_map(|shape| shape.steps) {
        match step {
            Step::Clip(clip) => wall.clips.push(clip),
            Step::Subtract(cutter) => wall.openings.push(Opening::shape(cutter)),
            Step::Intersect(_) | Step::Unite(_) => {}
        }
    }
    Ok(())
}

/// Whether the plan has a side on each face of the layers, and no corner beyond them.
fn has_sides_at(shape: &Shape, profile: &Profile, shift: Vec2, axis: &Carrier, faces: [f64; 2]) -> bool {
    let corners = profile.rings().flat_map(|ring| Path::around(ring).control_points().skip(1).collect::<Vec<_>>());
    let distances: Vec<_> = corners.map(|corner| axis.distance(shape.frame.point(corner).xy() + shift)).collect();
    let within = faces[0].min(faces[1]) - MISFIT..=faces[0].max(faces[1]) + MISFIT;
    // The mitres of a very short wall may meet in one corner.
    let needed = if distances.len() > 3 { 2 } else { 1 };
    let reaches = |face: f64| distances.iter().filter(|&at| (at - face).abs() <= MISFIT).count() >= needed;
    distances.iter().all(|at| within.contains(at)) && faces.into_iter().all(reaches)
}

fn carrier(axis: &Axis) -> Option<Carrier> {
    match axis.through {
        None => Carrier::line(axis.start, axis.end),
        Some(opposite) if axis.start == axis.end => {
            let centre = (axis.start + opposite) / 2.0;
            Some(Carrier::Circle { centre, radius: (opposite - centre).norm(), turn: 1.0 })
        }
        Some(through) => Carrier::circle(axis.start, through, axis.end),
    }
}
