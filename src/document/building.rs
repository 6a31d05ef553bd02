//! Lowers a document to a [`Building`], and resolves the names in it.

use std::collections::BTreeMap;

use super::FORMAT;
use super::error::{Mistake, each_under, refuse};
use super::form::{self, Unit};
use super::joins::Ids;
use super::syntax::Table;
use crate::model::{Building, Catalog};
use crate::wall::{Layer, LayerSetUsage, Material, Note, Part, Storey, Surfaces, Sweep, Wall};

/// How many of a table's names are listed where a name is not among them.
const LISTED: usize = 20;

pub(super) fn lower(document: form::Document) -> Result<Building, Mistake> {
    if !document.format.eq_ignore_ascii_case(FORMAT) {
        return Err(Mistake::unknown_format(&document.format));
    }

    let unit = document.unit.unwrap_or(Unit::METRE);
    let materials = define(document.materials, |name, own| {
        refine(Material::new(name), own.color, own.density)
    });
    let storeys = define(document.storeys, |name, own| {
        storey(name, unit.length(own.elevation), own.id)
    });

    // The definitions gather each material that is named. The catalog keeps only those that are defined.
    let mut definitions = Definitions {
        unit,
        materials: materials.clone(),
        layer_sets: BTreeMap::new(),
        storeys,
    };
    definitions.layer_sets = define(document.layer_sets, |_, layers| definitions.layers(layers));

    let surfaces = try_define("surfaces", document.surfaces, |it| unit.surface(it))?;
    let voids = try_define("voids", document.voids, |it| unit.shape(it))?;
    let walls = each_under("walls", Some(document.walls), |wall| {
        check_surfaces(&wall, &surfaces)?;
        definitions.wall(wall)
    })?;

    let ids = Ids::new(&walls);
    let joins = ids.joins(document.joins).map_err(|it| it.under("joins"))?;

    // A saved document has the warning already.
    let mut warnings = document.warnings.unwrap_or_default();
    warnings.extend(ids.repeats().filter(|warning| !warnings.contains(warning)));

    Ok(Building {
        name: document.name,
        georeference: document.georeference,
        walls,
        auto_joins: joins.auto,
        joins: joins.explicit,
        surfaces,
        voids,
        catalog: Catalog {
            materials,
            layer_sets: definitions.layer_sets,
            storeys: definitions.storeys,
        },
        source: document.source,
        warnings,
    })
}

fn check_surfaces(wall: &form::Wall, surfaces: &Surfaces) -> Result<(), Mistake> {
    for (key, name) in [("top", &wall.top), ("bottom", &wall.bottom)] {
        if let Some(name) = name {
            look_up(surfaces, "surfaces", name).map_err(|it| it.under(key))?;
        }
    }
    Ok(())
}

/// A wall outside a document, in metres. It may name what the catalog has, or the type or the storey of another.
pub(super) fn lower_wall<'a>(
    wall: form::Wall,
    catalog: &Catalog,
    mut others: impl Iterator<Item = &'a Wall> + Clone,
) -> Result<Wall, Mistake> {
    let Catalog {
        materials,
        mut layer_sets,
        mut storeys,
    } = catalog.clone();

    if let Some(form::Layers::Named(name)) = &wall.layers
        && !layer_sets.contains_key(name)
        && let Some(other) = others.clone().find(|other| other.type_name() == Some(name))
    {
        layer_sets.insert(
            name.clone(),
            LayerSetUsage::new(other.usage.layers.iter().cloned()),
        );
    }

    if let Some(form::StoreyUse::Named(name)) = &wall.storey
        && !storeys.contains_key(name)
        && let Some(storey) =
            others.find_map(|other| other.storey().filter(|storey| storey.name() == name))
    {
        storeys.insert(name.clone(), storey.clone());
    }

    Definitions {
        unit: Unit::METRE,
        materials,
        layer_sets,
        storeys,
    }
    .wall(wall)
}

/// What walls refer to by name.
struct Definitions {
    unit: Unit,
    materials: BTreeMap<String, Material>,
    layer_sets: BTreeMap<String, LayerSetUsage>,
    storeys: BTreeMap<String, Storey>,
}

impl Definitions {
    /// Of several mistakes the first is told, so the order of the steps shows in messages.
    fn wall(&mut self, mut form: form::Wall) -> Result<Wall, Mistake> {
        check_kind(&form)?;
        let unit = self.unit;
        let mut wall = Wall::empty(std::mem::take(&mut form.id));
        self.add_layers(&mut form, &mut wall)?;
        self.add_labels(&mut form, &mut wall)?;

        if let Some(frame) = form.placement {
            wall.placement = unit.frame(*frame);
        }
        if let Some(axis) = form.axis {
            unit.axis(axis, &mut wall).map_err(|it| it.under("axis"))?;
        }
        wall.base = unit.length(form.base.unwrap_or(0.0));
        wall.height = form.height.map(|height| unit.length(height));
        wall.slant = form.slant.map(|slant| slant.0.into());
        wall.follows = [form.bottom, form.top].map(|name| name.map(Into::into));

        wall.sweeps = each_under("sweeps", form.sweeps, |sweep| self.sweep(sweep))?;
        wall.material = form.material.map(|material| self.used_material(material));
        if let Some(body) = form.body {
            wall.body = unit.body(body)?;
        }
        wall.parts = each_under("parts", form.parts, |part| self.part(part))?;

        wall.projections = each_under("projections", form.projections, |shape| unit.shape(shape))?;
        wall.clips = each_under("clips", form.clips, |clip| unit.clip(clip))?;
        wall.openings = each_under("openings", form.openings, |opening| unit.opening(opening))?;
        Ok(wall)
    }

    /// Moves the layers from `form` to `wall`. The name of a layer set becomes the wall's type.
    fn add_layers(&mut self, form: &mut form::Wall, wall: &mut Wall) -> Result<(), Mistake> {
        let usage = match form.layers.take() {
            None => return Ok(()),
            Some(form::Layers::Listed(layers)) => self.layers(layers),
            Some(form::Layers::Named(name)) => {
                let usage = look_up(&self.layer_sets, "layer_sets", &name);
                wall.type_name = Some(name.into());
                usage.map_err(|it| it.under("layers"))?
            }
        };

        // The direction comes first, since the centre depends on it.
        let usage = usage.with_direction(form.direction.map(|sense| sense.0).unwrap_or_default());
        wall.usage = match form.offset {
            Some(form::Offset::Distance(offset)) => usage.with_offset(self.unit.length(offset)),
            Some(form::Offset::Center(form::Center(()))) => usage.centered(),
            None => usage,
        };
        wall.usage.unplaced = form.unplaced.unwrap_or(false);
        Ok(())
    }

    /// Moves all that is no geometry from `form` to `wall`. A `type` overrules the name of the layer set.
    fn add_labels(&self, form: &mut form::Wall, wall: &mut Wall) -> Result<(), Mistake> {
        wall.name = form.name.take();
        wall.description = form.description.take();
        wall.tag = form.tag.take();
        wall.step_id = form.step_id;
        wall.predefined_type = form.predefined_type.take().map(Into::into);

        match form.type_name.take() {
            Some(form::TypeName::Named(name)) => wall.type_name = Some(name.into()),
            Some(form::TypeName::Nameless(false)) => wall.type_name = None,
            Some(form::TypeName::Nameless(true)) => {
                return Err(Mistake::new("expected a name, or false").under("type"));
            }
            None => {}
        }

        if let Some(storey) = form.storey.take() {
            wall.storey = Some(self.storey(storey).map_err(|it| it.under("storey"))?);
        }
        wall.notes = each_under("notes", form.notes.take(), note)?;
        Ok(())
    }

    fn sweep(&mut self, sweep: form::Sweep) -> Result<Sweep, Mistake> {
        let profile = self.unit.profile(sweep.profile);
        Ok(Sweep {
            profile: profile.map_err(|it| it.under("profile"))?,
            material: sweep.material.map(|material| self.used_material(material)),
            is_from_top: sweep.from.is_some_and(|datum| datum.0),
        })
    }

    fn part(&mut self, part: form::Part) -> Result<Part, Mistake> {
        Ok(Part {
            id: part.id,
            name: part.name,
            step_id: part.step_id,
            material: part.material.map(|material| self.used_material(material)),
            body: self.unit.body(part.body)?,
            openings: each_under("openings", part.openings, |opening| {
                self.unit.opening(opening)
            })?,
        })
    }

    fn layers(&mut self, layers: Vec<form::Layer>) -> LayerSetUsage {
        LayerSetUsage::new(layers.into_iter().map(|layer| self.layer(layer)))
    }

    fn layer(&mut self, form: form::Layer) -> Layer {
        let material = refine(
            self.material(form.material.unwrap_or_default()),
            form.color,
            form.density,
        );
        let offset = |offset: Option<f64>| self.unit.length(offset.unwrap_or(0.0));
        let mut layer = Layer::new(material, self.unit.length(form.thickness))
            .with_priority(form.priority.map_or(0, |priority| priority.0))
            .with_vertical_offsets(offset(form.bottom_offset), offset(form.top_offset))
            .with_end_offsets(offset(form.start_offset), offset(form.end_offset));
        layer.ventilated = form.ventilated.unwrap_or(false);
        layer.wraps = form.wraps.unwrap_or(false);
        layer
    }

    fn storey(&self, form: form::StoreyUse) -> Result<Storey, Mistake> {
        match form {
            form::StoreyUse::Named(name) => look_up(&self.storeys, "storeys", &name),
            form::StoreyUse::Own(own) => {
                Ok(storey(&own.name, self.unit.length(own.elevation), own.id))
            }
        }
    }

    fn used_material(&mut self, form: form::MaterialUse) -> Material {
        match form {
            form::MaterialUse::Named(name) => self.material(name),
            form::MaterialUse::Own(own) => refine(self.material(own.name), own.color, own.density),
        }
    }

    /// A material needs no definition. All that use one name share its data.
    fn material(&mut self, name: String) -> Material {
        self.materials
            .entry(name)
            .or_insert_with_key(|name| Material::new(name))
            .clone()
    }
}

/// A wall is a body, or parts, or layers along an axis. Keys that its kind would ignore are refused.
fn check_kind(wall: &form::Wall) -> Result<(), Mistake> {
    if wall.layers.is_none() {
        let of_layers = [
            ("offset", wall.offset.is_some()),
            ("direction", wall.direction.is_some()),
            ("unplaced", wall.unplaced.is_some()),
        ];
        refuse(&of_layers, "without `layers`")?;
    }

    let slant = ("slant", wall.slant.is_some());
    let parts = ("parts", wall.parts.is_some());
    let top = ("top", wall.top.is_some());
    let bottom = ("bottom", wall.bottom.is_some());

    if wall.body.is_some() {
        return refuse(&[parts, slant, top, bottom], "in a wall with a `body`");
    }
    if wall.parts.is_some() {
        return refuse(&[slant, top, bottom], "in a wall of `parts`");
    }

    // Sweeps alone can be a wall.
    let has_sweeps = wall.sweeps.as_ref().is_some_and(|it| !it.is_empty());
    let needed = [
        ("axis", wall.axis.is_some()),
        ("height", wall.height.is_some()),
        ("layers", wall.layers.is_some() || has_sweeps),
    ];
    match needed.iter().find(|(_, present)| !present) {
        Some((key, _)) => Err(Mistake::new(format!(
            "missing key `{key}`, which a wall needs without a body or parts"
        ))),
        None => Ok(()),
    }
}

fn note(form: form::Note) -> Result<Note, Mistake> {
    match (form.warning, form.unapplied, form.failure) {
        (Some(text), None, None) => Ok(Note::Warning(text)),
        (None, Some(text), None) => Ok(Note::Unapplied(text)),
        (None, None, Some(text)) => Ok(Note::Failure(text)),
        _ => Err(Mistake::new(
            "a note has one key: `warning`, `unapplied` or `failure`",
        )),
    }
}

fn storey(name: &str, elevation: f64, id: Option<String>) -> Storey {
    let storey = Storey::new(name, elevation);
    match id {
        Some(id) => storey.with_id(id),
        None => storey,
    }
}

/// The material, with whichever of these is given in place of its own.
fn refine(
    mut material: Material,
    color: Option<form::Color>,
    density: Option<form::Density>,
) -> Material {
    if let Some(form::Color(color)) = color {
        material = material.with_color(color);
    }
    if let Some(form::Density(density)) = density {
        material = material.with_density(density);
    }
    material
}

fn define<T, R>(
    table: Option<Table<T>>,
    mut lower: impl FnMut(&str, T) -> R,
) -> BTreeMap<String, R> {
    let entries = table.into_iter().flat_map(|table| table.0);
    entries
        .map(|(name, entry)| (name.clone(), lower(&name, entry)))
        .collect()
}

/// As [`define`], for the table under `key`, whose entries may be refused.
fn try_define<T, R>(
    key: &str,
    table: Option<Table<T>>,
    lower: impl Fn(T) -> Result<R, Mistake>,
) -> Result<BTreeMap<String, R>, Mistake> {
    let mut defined = BTreeMap::new();
    for (name, entry) in table.into_iter().flat_map(|table| table.0) {
        let lowered = lower(entry).map_err(|it| it.under(&name).under(key))?;
        defined.insert(name, lowered);
    }
    Ok(defined)
}

fn look_up<T: Clone>(table: &BTreeMap<String, T>, key: &str, name: &str) -> Result<T, Mistake> {
    table.get(name).cloned().ok_or_else(|| {
        let known: Vec<_> = table.keys().take(LISTED).collect();
        Mistake::new(format!("{name:?} is not in `{key}`, which has {known:?}"))
    })
}
