//! Restates a wall for the file that it came from, where its placement, axis and features stay as they are.

use std::collections::{BTreeMap, HashSet};
use std::iter::once;

use super::prism::prisms;
use super::{Restater, Search, Target, build};
use crate::build::{BuiltWall, Solid, Status};
use crate::footprint::Footprint;
use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Frame, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::{Base, Shape, Step, sweep};
use crate::wall::{Joint, Opening, Part, Void, Wall};

/// What takes the place of a stored body, in the frame of the wall's placement.
#[derive(Default)]
pub(crate) struct Replacement {
    /// It is empty if there are layers.
    pub body: Vec<Shape>,
    /// The index of each layer that has a solid, and its items.
    pub layers: Vec<(usize, Vec<Shape>)>,
    /// What tees take, where no clip can.
    pub recesses: Vec<(Joint, Shape)>,
}

impl Replacement {
    /// The most parametric shapes that give the `target` under the features of the `stored` wall.
    pub fn find(target: Target, stored: &Wall, in_layers: bool) -> Option<Self> {
        let Target {
            wall,
            trim,
            built,
            options,
        } = target;
        if !wall.projections.is_empty() {
            // Projections are elements of their own, and stay so.
            let wall = &Wall {
                projections: Vec::new(),
                ..wall.clone()
            };
            return Self::find(
                Target {
                    wall,
                    built: &build(wall, options, trim),
                    ..target
                },
                stored,
                in_layers,
            );
        }
        let layout = &Layout::new(wall, &options.tolerance).ok()?;
        let restater = Restater::new(layout, options.tolerance, built.local_bounds()?);
        let search = Search {
            wall,
            trim,
            options,
            built,
            solids: built.solids().iter().collect(),
            written: built.solids().iter().collect(),
            layout,
            footprint: Footprint::new(wall, layout, trim),
            restater,
        };
        let in_body = if in_layers {
            None
        } else {
            search.as_body(stored)
        };
        in_body.or_else(|| search.as_layers(stored))
    }
}

impl Search<'_> {
    fn as_body(&self, stored: &Wall) -> Option<Replacement> {
        let attempt = |body, recesses| {
            self.confirm(
                Replacement {
                    body,
                    recesses,
                    layers: Vec::new(),
                },
                stored,
            )
        };
        let extruded = || {
            attempt(
                self.extrusions(once(0..self.layout.bands.len())),
                self.recess_shapes(),
            )
            .or_else(|| attempt(self.extrusions(self.bands(None)), self.recess_shapes()))
        };
        self.wall.is_layered().then(extruded).flatten().or_else(|| {
            let whole = build(
                &self.uncut(stored),
                &self.options.clone().whole(),
                self.trim,
            );
            attempt(self.simplest(&whole, None, &[]), Vec::new())
        })
    }

    fn as_layers(&self, stored: &Wall) -> Option<Replacement> {
        let mut indices: Vec<usize> = self
            .solids
            .iter()
            .map(|solid| solid.layer())
            .collect::<Option<_>>()?;
        indices.sort_unstable();
        indices.dedup();
        let attempt = |items: &dyn Fn(usize) -> Vec<Shape>, recesses| {
            let layers = indices.iter().map(|&layer| (layer, items(layer))).collect();
            self.confirm(
                Replacement {
                    body: Vec::new(),
                    layers,
                    recesses,
                },
                stored,
            )
        };
        let from_build = |wall: &Wall, steps: &[Step]| {
            let built = build(wall, self.options, self.trim);
            attempt(
                &|layer| self.simplest(&built, Some(layer), steps),
                Vec::new(),
            )
        };
        let parametric = match &self.wall.body[..] {
            // A reader takes the facets of an arc from the layers, and a wall in parts has none.
            [] if self.layout.alignment.bend.is_none() => attempt(
                &|layer| self.extrusions(self.bands(Some(layer))),
                self.recess_shapes(),
            ),
            // The extrusion is sliced without its clips, and each slice gets them again.
            [only]
                if !only.steps.is_empty()
                    && only.steps.iter().all(|step| matches!(step, Step::Clip(_))) =>
            {
                let body = vec![Shape {
                    steps: Vec::new(),
                    ..only.clone()
                }];
                from_build(
                    &Wall {
                        body,
                        ..self.uncut(stored)
                    },
                    &only.clone().placed(&self.restater.to_own).steps,
                )
            }
            _ => None,
        };
        let as_triangles = |built: &BuiltWall| {
            let solids = |layer| {
                built
                    .solids()
                    .iter()
                    .filter(move |solid| solid.layer() == Some(layer))
            };
            attempt(
                &|layer| {
                    solids(layer)
                        .map(|solid| self.restater.faces_of(solid))
                        .collect()
                },
                Vec::new(),
            )
        };
        parametric
            .or_else(|| from_build(&self.uncut(stored), &[]))
            .or_else(|| as_triangles(&build(&self.uncut(stored), self.options, self.trim)))
            .or_else(|| as_triangles(self.built))
    }

    /// The wall without the cuts that the file's features go on making.
    fn uncut(&self, stored: &Wall) -> Wall {
        let features: HashSet<_> = stored.openings.iter().filter_map(Opening::id).collect();
        let mut uncut = self.wall.clone();
        uncut
            .openings
            .retain(|opening| opening.id().is_none_or(|id| !features.contains(id)));
        uncut.clips.retain(|clip| !stored.clips.contains(clip));
        uncut
    }

    /// All solids of a build, or those of one layer, under `steps`: as extrusions if they are any.
    fn simplest(&self, built: &BuiltWall, layer: Option<usize>, steps: &[Step]) -> Vec<Shape> {
        let (frame, direction) = match self
            .wall
            .body
            .first()
            .map(|shape| (&shape.base, &shape.frame))
        {
            Some((
                Base::Extrusion {
                    direction, depth, ..
                },
                frame,
            )) => {
                let frame = self.layout.own.localise(frame);
                (
                    Frame::new([0.0; 3], frame.axis(0), frame.normal(Vec3::z())),
                    sweep(&frame, direction, *depth),
                )
            }
            _ => (Frame::default(), Vec3::z()),
        };
        let shapes_of = |solid: &Solid| {
            let found = prisms(
                solid.mesh(),
                &self.layout.frame,
                &frame,
                direction,
                self.options.tolerance.length,
            );
            found.unwrap_or_else(|| vec![self.restater.faces_of(solid)])
        };
        let shapes = built
            .solids()
            .iter()
            .filter(|it| layer.is_none() || it.layer() == layer)
            .flat_map(shapes_of);
        self.restater.items(
            shapes
                .map(|shape| Shape {
                    steps: steps.to_vec(),
                    ..shape
                })
                .collect(),
        )
    }

    fn recess_shapes(&self) -> Vec<(Joint, Shape)> {
        let shape = |recess: Opening| match (recess.joint()?, recess.void) {
            (joint, Void::Shaped(shape)) => Some((joint, *shape)),
            _ => None,
        };
        self.recesses().into_iter().filter_map(shape).collect()
    }

    /// Moves a candidate from the wall's own frame to its placement's, and builds it as a reader would.
    fn confirm(&self, mut candidate: Replacement, stored: &Wall) -> Option<Replacement> {
        let Replacement {
            body,
            layers,
            recesses,
        } = &mut candidate;
        if body.is_empty() && layers.is_empty() || layers.iter().any(|(_, items)| items.is_empty())
        {
            return None;
        }

        for shape in layers
            .iter_mut()
            .flat_map(|(_, items)| items)
            .chain(body.iter_mut())
            .chain(recesses.iter_mut().map(|(_, shape)| shape))
        {
            *shape = shape.clone().placed(&self.layout.own);
        }

        // The file's own features go on cutting it, and the recesses are openings too.
        let part = |(_, items): &(usize, Vec<Shape>)| Part {
            body: items.clone(),
            ..Part::new("", items[0].clone())
        };
        let read = Wall {
            body: body.clone(),
            parts: layers.iter().map(part).collect(),
            openings: stored
                .openings
                .iter()
                .cloned()
                .chain(recesses.iter().map(|(_, it)| Opening::shape(it.clone())))
                .collect(),
            projections: Vec::new(),
            notes: Vec::new(),
            ..stored.clone()
        };

        let mut built = build(&read, self.options, Trim::NONE);
        for solid in &mut built.solids {
            solid.layer = solid.part.map(|part| layers[part].0).or(solid.layer);
        }
        let is_faithful = built.status() == Status::Ok
            && are_alike(self.built, &built, FLUSH * self.options.tolerance.length);
        is_faithful.then_some(candidate)
    }
}

/// Whether each layer has the same volume in the same place, to within `distance` over its surface.
pub(crate) fn are_alike(first: &BuiltWall, second: &BuiltWall, distance: f64) -> bool {
    let vertex = first
        .solids()
        .iter()
        .chain(second.solids())
        .find_map(|solid| solid.mesh.vertices.first());
    let (origin, mut reach) = (vertex.map_or(Vec3::zeros(), |&it| Vec3::from(it)), 0.0_f64);
    // By layer: half the area of both, and the differences in volume and in its first moment.
    let mut sums: BTreeMap<Option<usize>, (f64, f64, Vec3)> = BTreeMap::new();
    for (sign, built) in [(1.0, first), (-1.0, second)] {
        for solid in built.solids() {
            let (area, volume, moment) = sums.entry(solid.layer()).or_default();
            *area += solid.mesh.area() / 2.0;
            for [a, b, c] in solid
                .mesh
                .corners()
                .map(|corners| corners.map(|corner| corner - origin))
            {
                let tetrahedron = sign * a.dot(&b.cross(&c)) / 6.0;
                *volume += tetrahedron;
                *moment += (a + b + c) * tetrahedron / 4.0;
                reach = reach.max(a.norm());
            }
        }
    }
    sums.values()
        .all(|(area, volume, moment)| volume.abs().max(moment.norm() / reach) <= area * distance)
}
