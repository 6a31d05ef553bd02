//! Restates a wall in the terms that IFC has: a body that is sliced into layers, or parts, under openings.
//!
//! Forms are tried from the most parametric down. Each is built as a reader would build it, and the first that
//! gives the wall's own solids is taken.

mod gross_parts;
#[cfg(feature = "ifc")]
pub(crate) mod in_place;
mod joints;
mod openings;
mod plan;
mod prism;
mod shapes;
mod uncut;

use std::cell::LazyCell;
use std::iter::once;
use std::ops::Range;

use shapes::Restater;

use crate::build::{BuiltWall, Options, Solid, Status};
use crate::export::scene::{Entry, Scene};
use crate::footprint::Footprint;
use crate::geometry::tolerance::{AGREEMENT, FLUSH};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::measure::{Quantities, Scope};
use crate::solid::{Base, Shape};
use crate::wall::{Axis, Part, Wall};

/// A wall as it is wanted, built layer by layer.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub wall: &'a Wall,
    pub trim: &'a Trim,
    pub built: &'a BuiltWall,
    pub options: &'a Options,
}

pub(crate) struct Form {
    /// The wall's own frame in the model.
    pub frame: Frame,
    /// Given in that frame, with no clips, joins or projections but those in its shapes.
    pub wall: Wall,
    /// The shapes have their holes already, and the openings are only for reference.
    pub is_cut: bool,
    /// The height that the offsets of layers are measured from.
    pub extent: f64,
    pub surface: Vec<Shape>,
    pub quantities: Option<Quantities>,
    /// A reader must infer the figures from other shapes than those that they were measured on.
    pub may_measure_otherwise: bool,
}

impl Form {
    /// `None` for a wall of which no solid is picked.
    pub(super) fn of(scene: &Scene, entry: &Entry) -> Option<Self> {
        let (wall, trim, asked) = (
            entry.wall,
            scene.model.trim(entry.index),
            scene.model.options(),
        );
        let picked = &scene.pieces[entry.pieces.clone()];
        let is_narrowed = picked.len() < entry.built.solids().len();
        if is_narrowed && picked.is_empty() {
            return None;
        }
        let options = Options::default().with_tolerance(asked.tolerance);
        let rebuilt = (*asked != options).then(|| build(wall, &options, trim));
        let built = rebuilt.as_ref().unwrap_or(entry.built);
        let is_picked = |solid: &Solid| {
            !is_narrowed || picked.iter().any(|it| it.solid.owner() == solid.owner())
        };

        let target = Target {
            wall,
            trim,
            built,
            options: &options,
        };
        let first = built.solids().first();
        let has_layers = first.map_or(wall.is_layered(), |solid| solid.layer().is_some());
        let in_parts = is_narrowed || scene.options.layer_parts && !asked.whole && has_layers;
        let surfaces = if asked.surface {
            entry.built.solids()
        } else {
            &[]
        };
        let mut form = Self::new(target, &is_picked, in_parts, surfaces)?;
        if is_narrowed {
            form.wall.uncut = None;
            form.may_measure_otherwise = false;
            return Some(form);
        }

        let own = wall.joined_quantities(built, &options.tolerance, trim, Scope::BaseQuantities);
        if form.may_measure_otherwise {
            form.may_measure_otherwise = !form.measures_as(&own, &options);
        }
        form.quantities = Some(own);
        Some(form)
    }

    /// Without quantities. `None` for a wall that has no solid even before its openings and notches, unless it is
    /// layers of which its clips or its joins leave nothing.
    pub fn new(
        target: Target,
        is_picked: &dyn Fn(&Solid) -> bool,
        in_parts: bool,
        surfaces: &[Solid],
    ) -> Option<Self> {
        let Target {
            wall,
            trim,
            built,
            options,
        } = target;
        let layout = Layout::new(wall, &options.tolerance).ok()?;

        // A layer that openings or notches remove is written all the same, since it counts in gross figures.
        let layers = built.solids().iter().filter_map(Solid::layer).count();
        let may_lack_layers = wall.is_layered() && layers < layout.bands.len();
        let uncut = may_lack_layers.then(|| gross_parts::uncut(wall, trim, options));
        let written = uncut.as_ref().unwrap_or(built);
        let is_removed = wall.is_layered() || wall.uncut().is_some();
        let drawn = (is_removed && built.status() == Status::Ok).then(|| drawn_bounds(&layout));
        let bounds = written.local_bounds().or(drawn)?;

        let search = Search {
            wall,
            trim,
            options,
            built,
            solids: picked(built, is_picked),
            written: picked(written, is_picked),
            layout: &layout,
            footprint: Footprint::new(wall, &layout, trim),
            restater: Restater::new(&layout, options.tolerance, bounds),
        };

        let (mut restated, kind) =
            search.run(in_parts || wall.body.is_empty() && !wall.parts.is_empty());
        let is_known = search.add_uncut(&mut restated, kind);
        let is_as_stored = matches!(kind, FormKind::StoredBody | FormKind::StoredParts);

        Some(Self {
            frame: layout.frame,
            wall: restated,
            is_cut: matches!(kind, FormKind::AsBuilt),
            may_measure_otherwise: !is_known && !is_as_stored,
            extent: wall.height.unwrap_or(bounds.size()[2]),
            surface: surfaces
                .iter()
                .map(|solid| search.restater.faces_of(solid))
                .collect(),
            quantities: None,
        })
    }

    /// Whether a reader would find these figures in it, or none in their place.
    fn measures_as(&self, wanted: &Quantities, options: &Options) -> bool {
        let mut read = self.wall.clone();
        read.placement = self.frame;
        read.usage.unplaced = !self.has_usage();
        if self.is_cut {
            read.openings.clear();
        }

        let built = build(&read, options, Trim::NONE);
        let found = read.joined_quantities(
            &built,
            &options.tolerance,
            Trim::NONE,
            Scope::BaseQuantities,
        );
        let mut pairs = wanted.named().into_iter().zip(found.named());
        pairs.all(|((.., wanted), (.., found))| match (wanted, found) {
            (Some(wanted), Some(found)) => (wanted - found).abs() <= AGREEMENT * wanted.max(1.0),
            (_, found) => found.is_none(),
        })
    }

    pub fn has_solids(&self) -> bool {
        !self.wall.body.is_empty() || !self.wall.parts.is_empty()
    }

    /// Whether a layer set usage says where the layers lie in the body.
    pub fn has_usage(&self) -> bool {
        !self.wall.body.is_empty() && !self.wall.usage.unplaced && is_swept(&self.wall.body)
    }

    /// Whether the wall is one upright extrusion of layers along an axis.
    pub fn is_standard(&self) -> bool {
        let is_upright = |shape: &Shape| {
            let is_level = shape.frame.axis(2) == Vec3::z();
            is_level
                && matches!(shape.base, Base::Extrusion { direction, .. } if direction == Vec3::z())
        };
        let has_layers =
            self.has_usage() && self.wall.usage.thickness() > 1e-9 && self.wall.axis.is_some();
        let stands = self.frame.axis(2).xy().norm() < 1e-9 && self.frame.axis(2).z > 0.0;
        has_layers && stands && matches!(&self.wall.body[..], [only] if is_upright(only))
    }
}

/// A way to write a wall: as a body, or as parts.
#[derive(Clone, Copy)]
enum FormKind {
    OneExtrusion,
    ExtrusionForEachLayer,
    ExtrudedPath,
    StoredBody,
    OneMesh,
    ExtrudedParts,
    StoredParts,
    GrossParts,
    MeshParts,
    /// The triangles of the finished solids, where no form that leaves the openings to the reader is faithful.
    AsBuilt,
}

/// In the order in which they are tried.
const FORMS: [FormKind; 9] = [
    FormKind::OneExtrusion,
    FormKind::ExtrusionForEachLayer,
    FormKind::ExtrudedPath,
    FormKind::StoredBody,
    FormKind::OneMesh,
    FormKind::ExtrudedParts,
    FormKind::StoredParts,
    FormKind::GrossParts,
    FormKind::MeshParts,
];

impl FormKind {
    /// Whether it is the footprint extruded, and so needs a recess for each notch that no clip can make.
    fn is_extruded(self) -> bool {
        matches!(
            self,
            Self::OneExtrusion | Self::ExtrusionForEachLayer | Self::ExtrudedParts
        )
    }
}

/// The search for one wall's form.
struct Search<'a> {
    wall: &'a Wall,
    trim: &'a Trim,
    options: &'a Options,
    built: &'a BuiltWall,
    /// Those that are picked.
    solids: Vec<&'a Solid>,
    /// The same, and those of the layers that are wholly cut away.
    written: Vec<&'a Solid>,
    layout: &'a Layout,
    footprint: Footprint<'a>,
    restater: Restater<'a>,
}

impl Search<'_> {
    fn run(&self, has_parts: bool) -> (Wall, FormKind) {
        let mut bare = self.bare();
        if self.written.is_empty() {
            bare.openings.clear();
            return (bare, FormKind::AsBuilt);
        }
        if let Some(found) = self.under_openings(&bare, has_parts) {
            return found;
        }
        (
            self.form(FormKind::AsBuilt, &bare, has_parts),
            FormKind::AsBuilt,
        )
    }

    fn as_built(&self, bare: Wall, has_parts: bool) -> Wall {
        let is_one_lump = !has_parts && self.solids.iter().all(|it| it.owner() == [None; 3]);
        match is_one_lump {
            true => Wall {
                body: self.meshes(self.built, None),
                ..bare
            },
            false => Wall {
                parts: self.parts(|it| self.meshes(self.built, Some(it)), false),
                ..bare
            },
        }
    }

    /// All of the form but its body or its parts.
    fn bare(&self) -> Wall {
        let wall = self.wall;
        let origin = self.layout.own.origin.xy();
        Wall {
            axis: self.axis(),
            path: wall.path().map(|path| path.moved(-origin).into()),
            // IFC cannot say that a finish wraps: its returns are in the shapes.
            usage: wall.usage.changed(|_, layer| layer.wraps = false),
            material: wall.material.clone(),
            openings: match wall.legs.is_empty() {
                true => self.openings(&wall.openings),
                false => self.openings_of_legs(),
            },
            ..Wall::empty("")
        }
    }

    /// The first form that leaves the cutting of the openings to the reader.
    fn under_openings(&self, bare: &Wall, has_parts: bool) -> Option<(Wall, FormKind)> {
        let has_layers = self.written.iter().any(|solid| solid.layer().is_some());
        let recesses = LazyCell::new(|| self.recesses());

        let applicable = FORMS
            .into_iter()
            .filter(|&kind| self.applies(kind, has_parts, has_layers));
        applicable
            .map(|kind| {
                let mut form = self.form(kind, bare, has_parts);
                if kind.is_extruded() {
                    form.openings.extend_from_slice(&recesses);
                }
                (form, kind)
            })
            .filter(|(form, _)| !has_layers || is_swept(&form.body))
            .find(|(form, _)| self.is_faithful(form))
    }

    fn applies(&self, kind: FormKind, has_parts: bool, has_layers: bool) -> bool {
        let wall = self.wall;
        let is_extruded = wall.is_layered() && wall.sweeps.is_empty();
        let may_be_body = !has_parts && wall.sweeps.is_empty();

        match kind {
            FormKind::OneExtrusion => may_be_body && is_extruded && self.footprint.is_level(),
            FormKind::ExtrusionForEachLayer => may_be_body && is_extruded,
            FormKind::ExtrudedPath => may_be_body && wall.has_legs(),
            FormKind::StoredBody => may_be_body && !wall.is_parametric(),
            FormKind::OneMesh => may_be_body && !has_layers,

            FormKind::ExtrudedParts => is_extruded,
            FormKind::StoredParts => !wall.parts.is_empty(),
            FormKind::GrossParts => {
                wall.is_layered() && (!self.trim.notches.is_empty() || !wall.sweeps.is_empty())
            }
            FormKind::MeshParts | FormKind::AsBuilt => true,
        }
    }

    fn form(&self, kind: FormKind, bare: &Wall, has_parts: bool) -> Wall {
        let wall = self.wall;
        let with_body = |body: Vec<Shape>| Wall {
            body,
            ..bare.clone()
        };
        let with_parts = |body: &dyn Fn(&Solid) -> Vec<Shape>| Wall {
            parts: self.parts(body, true),
            ..bare.clone()
        };

        match kind {
            FormKind::OneExtrusion => with_body(self.extrusions(once(self.footprint.all()))),
            FormKind::ExtrusionForEachLayer => with_body(self.extrusions(self.bands(None))),
            FormKind::ExtrudedPath => with_body(self.extruded_path()),
            FormKind::StoredBody => with_body(self.stored(&wall.body)),
            FormKind::OneMesh => {
                let uncut = lined(wall, &self.options.clone().whole(), self.trim);
                with_body(self.meshes(&uncut, None))
            }

            FormKind::ExtrudedParts => with_parts(&|it| self.extrusions(self.bands(it.layer()))),
            FormKind::StoredParts => with_parts(&|it| self.stored_part(it)),
            FormKind::GrossParts => self.gross_parts(bare),
            FormKind::MeshParts => {
                let uncut = lined(wall, self.options, self.trim);
                with_parts(&|it| self.meshes(&uncut, Some(it)))
            }
            FormKind::AsBuilt => self.as_built(bare.clone(), has_parts),
        }
    }

    /// The plan of a wall along a path, extruded and clipped, if the wall is just that.
    fn extruded_path(&self) -> Vec<Shape> {
        let mut unclipped = self.wall.clone();
        for leg in &mut unclipped.legs {
            leg.openings.clear();
            leg.clips.retain(|clip| !self.wall.clips.contains(clip));
        }
        let whole = build(&unclipped, &self.options.clone().whole(), self.trim);

        let tolerance = self.options.tolerance.length;
        let extrusions = |solid: &Solid| {
            prism::prisms(
                solid.mesh(),
                &self.layout.frame,
                &Frame::default(),
                self.layout.rise,
                tolerance,
            )
        };
        let shapes = whole.solids().iter().filter_map(extrusions).flatten();
        self.stored(&Vec::from_iter(
            shapes.map(|shape| shape.placed(&self.layout.own)),
        ))
    }

    /// Whether each layer or part has the volume that it should, to within the tolerance over its surface.
    fn is_faithful(&self, candidate: &Wall) -> bool {
        let built = build(candidate, self.options, Trim::NONE);
        let found: Vec<&Solid> = built.solids().iter().collect();
        let volume = |solids: &[&Solid]| {
            solids
                .iter()
                .filter_map(|solid| solid.volume())
                .sum::<f64>()
        };
        let agree = |(wanted, found): (&[&Solid], &[&Solid])| {
            let area: f64 = wanted.iter().map(|solid| solid.mesh().area()).sum();
            (found[0].part().is_some() || found[0].layer() == wanted[0].layer())
                && (volume(wanted) - volume(found)).abs()
                    <= area * FLUSH * self.options.tolerance.length
        };
        (built.status() == Status::Ok || built.status() == self.built.status())
            && by_owner(&self.solids).count() == by_owner(&found).count()
            && by_owner(&self.solids).zip(by_owner(&found)).all(agree)
    }

    /// Layers need an axis. Where the wall has none they run along x.
    fn axis(&self) -> Option<Axis> {
        let (alignment, bounds) = (&self.layout.alignment, &self.restater.bounds);
        if self.wall.axis.is_none() {
            let is_needed = !self.wall.usage.layers.is_empty()
                && !self.wall.usage.unplaced
                && self.wall.path.is_none();
            return is_needed.then(|| Axis::line([bounds.min.x, 0.0], [bounds.max.x, 0.0]));
        }
        let [start, middle, end] =
            [0.0, 0.5, 1.0].map(|share| alignment.at(share * alignment.length).0);
        Some(match alignment.bend {
            Some(_) => Axis::arc(
                start,
                middle,
                if alignment.is_closed() { start } else { end },
            ),
            None => Axis::line(start, end),
        })
    }

    /// One by one, the bands that have a picked solid, or only that of `layer`.
    fn bands(&self, layer: Option<usize>) -> impl Iterator<Item = Range<usize>> {
        let is_wanted = move |index: usize| {
            layer.is_none_or(|layer| layer == index)
                && self
                    .written
                    .iter()
                    .any(|solid| solid.layer() == Some(index))
        };
        let bands = self.layout.bands.iter().enumerate();
        bands
            .filter(move |(_, band)| is_wanted(band.layer))
            .map(|(place, _)| place..place + 1)
    }

    /// Shapes of the wall or of one of its parts, under the wall's clips.
    fn stored(&self, shapes: &[Shape]) -> Vec<Shape> {
        let clipped = |shape: &Shape| {
            self.wall
                .clips
                .iter()
                .cloned()
                .fold(shape.clone(), Shape::clip)
        };
        self.restater.items(
            shapes
                .iter()
                .map(|shape| clipped(shape).placed(&self.restater.to_own))
                .collect(),
        )
    }

    fn stored_part(&self, solid: &Solid) -> Vec<Shape> {
        solid
            .part()
            .map_or(Vec::new(), |part| self.stored(&self.wall.parts[part].body))
    }

    /// All solids of a build, or those of the same layer or part as `like`.
    fn meshes(&self, built: &BuiltWall, like: Option<&Solid>) -> Vec<Shape> {
        let solids = built
            .solids()
            .iter()
            .filter(|solid| like.is_none_or(|like| like.owner() == solid.owner()));
        solids.map(|solid| self.restater.faces_of(solid)).collect()
    }

    /// A part for each picked layer or part that has a `body`, which is given one of its solids.
    fn parts(&self, body: impl Fn(&Solid) -> Vec<Shape>, with_openings: bool) -> Vec<Part> {
        let part = |solid: &Solid| {
            let source = solid.part().map(|part| &self.wall.parts[part]);
            let (id, name) = match (source, solid.sweep()) {
                (Some(part), _) => (part.id.clone(), part.name.clone()),
                (None, Some(sweep)) => (format!("sweep {sweep}"), Some(Part::name_of_sweep(sweep))),
                (None, None) => {
                    let material = solid.material().map(|it| it.name().to_owned());
                    (format!("layer {}", solid.layer().unwrap_or(0)), material)
                }
            };

            Part {
                id,
                name,
                step_id: None,
                material: solid.material().cloned(),
                body: body(solid),
                openings: source
                    .filter(|_| with_openings)
                    .map_or(Vec::new(), |part| self.openings(&part.openings)),
            }
        };

        let parts = by_owner(&self.written).map(|solids| part(solids[0]));
        let mut parts: Vec<Part> = parts.collect();
        parts.retain(|part| !part.body.is_empty());
        parts
    }
}

/// The box of a straight wall as it is drawn. It stands in for that of solids, where there are none.
fn drawn_bounds(layout: &Layout) -> Bounds {
    let [right, left] = layout.across();
    Bounds::new(
        [0.0, right, 0.0],
        [layout.alignment.length, left, layout.rise.z],
    )
}

/// Only such a body may have a layer set usage. The layers of any other are written as parts.
fn is_swept(body: &[Shape]) -> bool {
    body.iter()
        .all(|shape| matches!(shape.base, Base::Extrusion { .. }))
}

fn build(wall: &Wall, options: &Options, trim: &Trim) -> BuiltWall {
    let mut built = BuiltWall::default();
    wall.build_trimmed(options, trim, &mut built);
    built
}

fn picked<'a>(built: &'a BuiltWall, is_picked: &dyn Fn(&Solid) -> bool) -> Vec<&'a Solid> {
    built.solids().iter().filter(|it| is_picked(it)).collect()
}

/// A wall with its openings lined, but not cut.
fn lined(wall: &Wall, options: &Options, trim: &Trim) -> BuiltWall {
    let mut uncut = wall.clone();
    for part in &mut uncut.parts {
        part.openings.clear();
    }
    let options = Options {
        general_only: !uncut.openings.is_empty(),
        leaves_openings_filled: true,
        ..options.clone()
    };
    build(&uncut, &options, trim)
}

fn by_owner<'a>(solids: &'a [&'a Solid]) -> impl Iterator<Item = &'a [&'a Solid]> {
    solids.chunk_by(|a, b| a.owner() == b.owner())
}
