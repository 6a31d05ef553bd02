//! The 'Axis' representation, as a line, an arc or a path.

use super::WallReader;
use crate::geometry::interval::range_of;
use crate::geometry::{Frame, Vec2, Vec3, left_of, ring};
use crate::ifc::lower::{PlanCarrier, SpacePath, edges, extremes};
use crate::ifc::step::{Kind, Parsed, Value};
use crate::wall::{Axis, LayerSetUsage, Wall};

/// How far a body may differ in thickness from its layers, and an axis from level, in metres.
const MISFIT: f64 = 1e-3;

/// How many of a body's longest edges are tried as its direction. The very longest may be diagonals.
const MOST_GUESSES: usize = 32;

/// A body that is up to this many times as deep as its layers may be a straight wall with piers.
const MOST_BULGE: f64 = 4.0;

/// A closed axis that is narrower than this many metres outlines its wall, and does not enclose a room.
const THICKEST: f64 = 0.5;

/// A unit direction whose x is no more than this runs along y, and the sign of that x is noise.
const ALONG_Y: f64 = 1e-6;

impl WallReader<'_> {
    /// Layers cannot be placed beside an axis that is not understood, so the wall then loses them.
    pub(super) fn add_axis(&mut self, wall: &mut Wall, items: Value) {
        match self.axis_path(items) {
            Ok(path) => self.follow_axis(wall, &path),
            Err(flaw) => {
                let what = match wall.usage.layers.is_empty() {
                    true => "the axis",
                    false => "the axis, and with it the layers,",
                };
                self.lowering.leave_out(what, flaw);
                drop_layers(wall);
            }
        }
    }

    fn follow_axis(&mut self, wall: &mut Wall, path: &SpacePath) {
        let has_layers = !wall.usage.layers.is_empty();
        let tolerance = self.source.context.tolerance.length;
        let carrier = PlanCarrier::of_path(path);

        if carrier.is_none() && is_run(path, wall, tolerance) {
            if wall.body.is_empty() {
                wall.base = path.ends()[0].z;
            }
            wall.path = Some(path.in_plan(tolerance).into());
            return;
        }

        if leads_nowhere(path, tolerance) {
            if has_layers {
                self.lowering.warn(
                        "the axis has no length in plan, or is a closed outline: the layers follow the body",
                    );
            }
            return self.guess_axis(wall);
        }

        let Some(carrier) = carrier else {
            if has_layers {
                self.lowering
                    .warn("the axis is not level, and no line: the body is kept whole");
            }
            return drop_layers(wall);
        };
        if wall.body.is_empty() && has_layers {
            self.stand_on_axis(wall, path);
        }
        set_axis(wall, path, carrier, tolerance);
    }

    fn stand_on_axis(&mut self, wall: &mut Wall, path: &SpacePath) {
        wall.base = path.ends()[0].z;
        let is_off_level = |point: Vec3| (point.z - wall.base).abs() > MISFIT;
        if path.control_points().any(is_off_level) {
            self.lowering
                .warn("the axis is not level: the wall stands at the height of its start");
        }
    }

    /// Without an axis the layers run along x, unless the body is as thick as they are only in another direction.
    pub(super) fn guess_axis(&mut self, wall: &mut Wall) {
        let thickness = wall.usage.thickness();
        if thickness <= 0.0 {
            return;
        }

        let edges = wall.body.iter().flat_map(edges);
        let mut sides: Vec<_> = edges.map(|ends| ends.map(|point| point.xy())).collect();
        if is_as_thick(&sides, Vec2::x(), thickness) {
            return;
        }

        let Some(along) = fitting_heading(&mut sides, thickness) else {
            if wall.usage.layers.len() > 1 && is_bent(wall, thickness) {
                self.lowering.warn(
                    "the wall has no axis, and its body does not run straight along x: it is kept whole",
                );
                drop_layers(wall);
            }
            return;
        };

        // The axis lies on the right face of the body.
        let right = left_of(along) * span(&sides, left_of(along))[0];
        let [start, end] = span(&sides, along).map(|at| right + along * at);
        wall.axis = Some(Axis::line(start, end));
        wall.usage.unplaced = true;
        self.lowering.warn(
            "the wall has no axis, and its body does not run along x: the layers follow the body",
        );
    }

    fn axis_path(&mut self, items: Value) -> Parsed<SpacePath> {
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

/// From where to where sides reach in a direction.
fn span(sides: &[[Vec2; 2]], along: Vec2) -> [f64; 2] {
    extremes(sides.iter().flatten().map(|point| along.dot(point)))
}

/// Whether a body with these sides has this thickness, if it runs `along`.
fn is_as_thick(sides: &[[Vec2; 2]], along: Vec2, thickness: f64) -> bool {
    let [right, left] = span(sides, left_of(along));
    (left - right - thickness).abs() <= MISFIT
}

/// The direction of the longest side along which a body has this thickness. It points to +x, or else to +y.
fn fitting_heading(sides: &mut [[Vec2; 2]], thickness: f64) -> Option<Vec2> {
    sides.sort_by(|[a, b], [c, d]| (d - c).norm_squared().total_cmp(&(b - a).norm_squared()));
    let mut headings = sides
        .iter()
        .take(MOST_GUESSES)
        .filter_map(|[from, to]| (to - from).try_normalize(thickness));
    let along = headings.find(|&along| is_as_thick(sides, along, thickness))?;

    let leading = if along.x.abs() > ALONG_Y {
        along.x
    } else {
        along.y
    };
    Some(along * leading.signum())
}

/// Whether a wall may run along a path: it is level, and if it is closed it has room for the wall inside it. Some
/// exporters give the outline of the wall as its axis.
fn is_run(path: &SpacePath, wall: &Wall, tolerance: f64) -> bool {
    let [low, high] = range_of(path.control_points().map(|point| point.z));
    let corners: Vec<Vec2> = path.control_points().map(|point| point.xy()).collect();
    let perimeter: f64 = ring::edges(&corners)
        .map(|[from, to]| (to - from).norm())
        .sum();
    // Twice the area over the perimeter is the width of a long, narrow outline.
    let width = 2.0 * ring::signed_area(&corners).abs() / perimeter;

    let is_open = !leads_nowhere(path, tolerance);
    high - low <= MISFIT
        && (is_open || path.is_closed(tolerance) && width > wall.usage.thickness().max(THICKEST))
}

/// Whether a path ends where it starts in plan, and is no circle. It may stand upright, or outline the wall.
fn leads_nowhere(path: &SpacePath, tolerance: f64) -> bool {
    let [start, end] = path.ends();
    let is_circle = matches!(PlanCarrier::of_path(path), Some(PlanCarrier::Circle { .. }));
    (end - start).xy().norm() <= tolerance && !is_circle
}

/// Whether planes along x would cut a body across its run, as they would a curve, an L or a ring.
/// It is judged at its foot, where a lean does not show.
fn is_bent(wall: &Wall, thickness: f64) -> bool {
    let edges: Vec<_> = wall.body.iter().flat_map(edges).collect();
    let [foot, _] = range_of(edges.iter().flatten().map(|point| point.z));
    let at_foot = || {
        let level = edges.iter();
        level.filter(|ends| ends.iter().all(|point| point.z <= foot + MISFIT))
    };
    let [right, left] = range_of(at_foot().flatten().map(|point| point.y));

    // A mesh has diagonals too, so a straight body is one with sides along x for at least half its length.
    let [start, end] = range_of(at_foot().flatten().map(|point| point.x));
    let along_x = at_foot().filter(|[from, to]| (to.y - from.y).abs() <= MISFIT);
    let straight: f64 = along_x.map(|[from, to]| (to.x - from.x).abs()).sum();
    left - right > MOST_BULGE * thickness || straight < (end - start) / 2.0
}

fn drop_layers(wall: &mut Wall) {
    if let [only] = &wall.usage.layers[..] {
        wall.material = Some(only.material.clone());
    }
    wall.usage = LayerSetUsage::default();
}

fn set_axis(wall: &mut Wall, path: &SpacePath, carrier: PlanCarrier, tolerance: f64) {
    let [start, end] = path.ends().map(|point| point.xy());
    wall.axis = Some(match carrier {
        PlanCarrier::Line { .. } => Axis::line(start, end),
        PlanCarrier::Circle { centre, turn, .. } if path.is_closed(tolerance) => {
            // A full circle can only run anticlockwise, so left and right may change places.
            if turn < 0.0 {
                wall.usage = wall.usage.turned(-wall.usage.offset);
            }
            Axis::arc(start, 2.0 * centre - start, start)
        }
        PlanCarrier::Circle {
            centre,
            radius,
            turn,
        } => {
            // The middle of an arc lies to the right of its chord if it runs anticlockwise.
            let chord: Vec2 = (end - start).normalize();
            let middle = centre + Vec2::new(chord.y, -chord.x) * (radius * turn);
            Axis::arc(start, middle, end)
        }
    });
}
