//! The figures of a wall that its finished solids alone do not give.

use super::trace::Trace;
use crate::build::bodies::{AGREEMENT, UncutBody};
use crate::build::cuts::{Cuts, add_openings};
use crate::build::surface::surface_depth;
use crate::build::{BuiltWall, Options, Setout};
use crate::footprint::{Layout, Trim};
use crate::geometry::{Bounds, Tolerance, Vec3};
use crate::solid::{FaceRole, Mesh};
use crate::wall::Wall;

/// Gross figures are after clips and joins, and before openings.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Measures {
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub gross_footprint_area: Option<f64>,
    pub net_footprint_area: Option<f64>,
    pub gross_side_area: Option<f64>,
    pub net_side_area: Option<f64>,
    pub gross_volume: Option<f64>,
    /// By index in the layer set. Empty if the wall was not sliced.
    pub layers: Vec<LayerMeasures>,
    /// By index in the wall's parts, before the wall's openings and their own.
    pub gross_part_volumes: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LayerMeasures {
    pub gross_volume: f64,
    /// Of the layer's own middle surface, less openings.
    pub side_area: f64,
}

impl Wall {
    /// `None` for a wall that has no closed solid.
    pub(crate) fn measures(&self, tolerance: &Tolerance, trim: &Trim) -> Option<Measures> {
        let options = Options::default().with_tolerance(*tolerance);
        let layout = Layout::new(self, tolerance).ok()?;
        let setout = &Setout::new(self, &layout, trim, &options);
        let evaluator = &mut setout.evaluator();
        let mut body = UncutBody::new(setout, evaluator).ok().filter(|body| body.open.is_empty())?;
        let cuts = Cuts::clips_and(setout, evaluator, &trim.notches, &body.bounds);
        body.solids.iter_mut().for_each(|(_, brep)| cuts.apply(brep, tolerance.length));
        body.solids.retain(|(_, brep)| !brep.is_empty());
        body.solids.first()?;
        let meshes = body.local_meshes(setout);
        let depth = surface_depth(&body, || &meshes);
        let gross_surface = body.parallels.trace(&meshes, depth);
        let mut measures = dimensions(setout, &body, &gross_surface);
        measures.gross_side_area = Some(gross_surface.area);
        measures.gross_footprint_area = footprint_area(setout, &body, &meshes);
        self.add_gross_volumes(&options, trim, &mut measures);

        let mut openings = Cuts::default();
        add_openings(setout, evaluator, &self.openings, &body.bounds, &mut openings.cells);
        body.cut_parts(setout, evaluator);
        body.solids.iter_mut().for_each(|(_, brep)| openings.apply(brep, tolerance.length));
        let meshes = body.local_meshes(setout);
        let side_area = |left: f64| body.parallels.trace(&meshes, left).area;
        measures.net_side_area = Some(side_area(depth));
        measures.net_footprint_area = footprint_area(setout, &body, &meshes);
        measures.layers.truncate(if body.bands.is_empty() { 0 } else { usize::MAX });
        for (index, layer) in measures.layers.iter_mut().enumerate() {
            layer.side_area = self.middle_of(index, &body, tolerance).map_or(0.0, side_area);
        }
        Some(measures)
    }

    /// How far left of the axis a layer's middle is, if it is in the body. A membrane lies on its neighbour's face.
    fn middle_of(&self, layer: usize, body: &UncutBody, tolerance: &Tolerance) -> Option<f64> {
        let nearest = body.bands.iter().min_by_key(|band| band.layer.abs_diff(layer))?;
        let [low, high] = [nearest.low.max(body.across[0]), nearest.high.min(body.across[1])];
        let side = (layer as f64 - nearest.layer as f64).clamp(-1.0, 1.0) * self.usage.sign();
        (low < high).then(|| (low + high) / 2.0 + side * ((high - low) / 2.0 - 4.0 * tolerance.length).max(0.0))
    }

    fn add_gross_volumes(&self, options: &Options, trim: &Trim, measures: &mut Measures) {
        let (mut uncut, mut built) = (self.clone(), BuiltWall::default());
        uncut.openings.clear();
        uncut.parts.iter_mut().for_each(|part| part.openings.clear());
        uncut.build_trimmed(options, trim, &mut built);
        measures.gross_volume = Some(built.volume());
        measures.layers = vec![LayerMeasures::default(); self.usage.layers.len()];
        measures.gross_part_volumes = vec![0.0; self.parts.len()];
        for solid in &built.solids {
            match (solid.layer, solid.part) {
                (Some(layer), _) => measures.layers[layer].gross_volume += solid.mesh.volume(),
                (_, Some(part)) => measures.gross_part_volumes[part] += solid.mesh.volume(),
                _ => {}
            }
        }
    }
}

fn dimensions(setout: &Setout, body: &UncutBody, surface: &Trace) -> Measures {
    let (alignment, [right, left]) = (&setout.layout.alignment, body.across);
    let scale = alignment.bend.map_or(1.0, |bend| bend.radius_at((right + left) / 2.0) / bend.radius);
    let extent = Bounds::around(surface.points.iter().map(|point| Vec3::new(point.x * scale, 0.0, point.y)));
    let [length, _, height] = extent.size();
    let length = if alignment.is_closed() { alignment.length * scale } else { length };

    let faces = body.bands.iter().map(|band| band.high).chain([right, left]);
    let is_on_a_face =
        |point: Vec3| faces.clone().any(|face| (body.parallels.left_of(&point) - face).abs() <= AGREEMENT);
    let is_even = (setout.layout.across()[1] - setout.layout.across()[0] - (left - right)).abs() <= AGREEMENT
        || body.solids.iter().all(|(part, brep)| part.is_some() || brep.vertices().all(is_on_a_face));
    let is_level = |z: f64| (z - extent.min.z).abs().min((z - extent.max.z).abs()) <= AGREEMENT;
    let is_nominal = setout.wall.is_layered() && setout.wall.clips.is_empty();
    let is_constant = is_nominal
        || surface.points.iter().all(|point| is_level(point.y)) && {
            (surface.area / body.parallels.lean.hypot(1.0) - length * height).abs() <= 0.01 * length * height
        };
    let exists = !extent.is_empty();
    Measures {
        length: exists.then_some(length),
        width: is_even.then_some(left - right),
        height: (exists && is_constant).then_some(height),
        ..Measures::default()
    }
}

/// The plan area of the underside. The parts of an elemented wall stand on each other, and give none.
fn footprint_area(setout: &Setout, body: &UncutBody, meshes: &[Mesh]) -> Option<f64> {
    let underside = |mesh: &Mesh| -> f64 {
        let plan_area = |[a, b, c]: &[Vec3; 3]| (b - a).xy().perp(&(c - a).xy()) / 2.0;
        let tops: Vec<_> =
            mesh.corners().filter(|corners| !setout.wall.is_layered() && plan_area(corners) > 0.0).collect();
        // A body may come with its windows cut, and their heads face down too.
        let is_over_a_sill = |corners: &[Vec3; 3]| {
            let centre = corners.iter().sum::<Vec3>() / 3.0;
            let covers = |&[a, b, c]: &[Vec3; 3]| {
                [[a, b], [b, c], [c, a]].iter().all(|&[a, b]| plan_area(&[a, b, centre]) >= 0.0)
            };
            tops.iter()
                .any(|top| covers(top) && (top[1] - top[0]).cross(&(top[2] - top[0])).dot(&(centre - top[0])) > 0.0)
        };
        let bottoms = mesh.corners().zip(mesh.roles()).filter(|(_, role)| *role == FaceRole::Bottom);
        bottoms.filter(|(corners, _)| !is_over_a_sill(corners)).map(|(corners, _)| -plan_area(&corners)).sum()
    };
    // From IFC, a part without a `#` number is an item of the wall's own body.
    let is_own = |part: usize| setout.wall.step_id.is_some() && setout.wall.parts[part].step_id.is_none();
    let areas =
        body.solids.iter().zip(meshes).map(|((part, _), mesh)| part.is_none_or(is_own).then(|| underside(mesh)));
    areas.sum::<Option<f64>>().map(|area| area + 0.0)
}
