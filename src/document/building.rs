//! Lowers a document to a [`Building`], and resolves the names in it.

use std::collections::{BTreeMap, HashMap};

use super::FORMAT;
use super::error::{Mistake, each, each_under, refuse};
use super::form::{self, Unit};
use super::syntax::{Exactly, Table};
use crate::join::Join;
use crate::model::{Building, Catalog};
use crate::wall::{Layer, LayerSetUsage, Material, Note, Part, Storey, Surfaces, Sweep, Wall};

pub(super) fn lower(document: form::Document) -> Result<Building, Mistake> {
    if !document.format.eq_ignore_ascii_case(FORMAT) {
        return Err(Mistake::unknown_format(&document.format));
    }
    let unit = document.unit.unwrap_or(Unit::METRE);
    let mut definitions = Definitions {
        unit,
        materials: define(document.materials, |name, own| {
            refine(Material::new(name), own.color, own.density)
        }),
        storeys: define(document.storeys, |name, own| {
            storey(name, unit.length(own.elevation), own.id)
        }),
        layer_sets: BTreeMap::new(),
    };
    let materials = definitions.materials.clone();
    definitions.layer_sets = define(document.layer_sets, |_, layers| definitions.layers(layers));

    let surfaces = define(document.surfaces, |name, surface| {
        unit.surface(surface).map_err(|it| it.under(name))
    });
    let surfaces = surfaces
        .into_iter()
        .map(|(name, surface)| Ok((name, surface?)))
        .collect::<Result<Surfaces, Mistake>>();
    let surfaces = surfaces.map_err(|mistake| mistake.under("surfaces"))?;

    let voids = document.voids.into_iter().flat_map(|table| table.0);
    let voids = voids.map(|(name, shape)| {
        let shape = unit
            .shape(shape)
            .map_err(|it| it.under(&name).under("voids"))?;
        Ok((name, shape))
    });
    let voids = voids.collect::<Result<_, Mistake>>()?;

    let walls = each_under("walls", Some(document.walls), |wall| {
        for (key, name) in [("top", &wall.top), ("bottom", &wall.bottom)] {
            name.as_ref()
                .map(|name| look_up(&surfaces, "surfaces", name))
                .transpose()
                .map_err(|it| it.under(key))?;
        }
        definitions.wall(wall)
    })?;
    let (name, georeference, warnings) = (
        document.name,
        document.georeference,
        document.warnings.unwrap_or_default(),
    );
    let Definitions {
        layer_sets,
        storeys,
        ..
    } = definitions;
    let catalog = Catalog {
        materials,
        layer_sets,
        storeys,
    };
    let mut building = Building {
        name,
        georeference,
        walls,
        surfaces,
        voids,
        catalog,
        source: document.source,
        warnings,
        ..Building::default()
    };
    let ids = Ids::new(&building.walls);
    let repeats = ids
        .repeats()
        .filter(|warning| !building.warnings.contains(warning));
    building.warnings.extend(repeats);
    (building.auto_joins, building.joins) = ids
        .joins(document.joins)
        .map_err(|mistake| mistake.under("joins"))?;
    Ok(building)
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

pub(super) fn lower_join(form: form::Join) -> Join {
    let [first, second] = form.walls.0;
    let mut join =
        Join::new(first, second).with_kind(form.kind.map(|kind| kind.0).unwrap_or_default());
    if let Some(Exactly([first, second])) = form.at {
        join = join.at(first.0, second.0);
    }
    let priorities = form.priorities.map(|lists| lists.0).unwrap_or_default();
    let [first, second] =
        priorities.map(|list| list.iter().map(|priority| priority.0).collect::<Vec<_>>());
    join.with_priorities(first, second)
}

/// What walls refer to by name.
struct Definitions {
    unit: Unit,
    materials: BTreeMap<String, Material>,
    layer_sets: BTreeMap<String, LayerSetUsage>,
    storeys: BTreeMap<String, Storey>,
}

impl Definitions {
    fn wall(&mut self, form: form::Wall) -> Result<Wall, Mistake> {
        check_kind(&form)?;
        let unit = self.unit;
        let mut wall = Wall::empty(form.id);
        (wall.name, wall.description, wall.tag, wall.step_id) =
            (form.name, form.description, form.tag, form.step_id);
        wall.predefined_type = form.predefined_type.map(Into::into);
        if let Some(layers) = form.layers {
            let usage = match layers {
                form::Layers::Listed(layers) => self.layers(layers),
                form::Layers::Named(name) => {
                    let usage = look_up(&self.layer_sets, "layer_sets", &name)
                        .map_err(|m| m.under("layers"))?;
                    wall.type_name = Some(name.into());
                    usage
                }
            };
            let usage =
                usage.with_direction(form.direction.map(|sense| sense.0).unwrap_or_default());
            wall.usage = match form.offset {
                Some(form::Offset::Distance(offset)) => usage.with_offset(unit.length(offset)),
                Some(form::Offset::Center(form::Center(()))) => usage.centered(),
                None => usage,
            };
            wall.usage.unplaced = form.unplaced.unwrap_or(false);
        }
        match form.type_name {
            Some(form::TypeName::Named(name)) => wall.type_name = Some(name.into()),
            Some(form::TypeName::Nameless(false)) => wall.type_name = None,
            Some(form::TypeName::Nameless(true)) => {
                return Err(Mistake::new("expected a name, or false").under("type"));
            }
            None => {}
        }
        wall.storey = form
            .storey
            .map(|storey| self.storey(storey))
            .transpose()
            .map_err(|it| it.under("storey"))?;
        wall.follows = [form.bottom, form.top].map(|name| name.map(Into::into));
        wall.notes = each_under("notes", form.notes, note)?;
        wall.placement = form
            .placement
            .map(|frame| unit.frame(*frame))
            .unwrap_or_default();
        if let Some(axis) = form.axis {
            unit.axis(axis, &mut wall).map_err(|it| it.under("axis"))?;
        }
        wall.sweeps = each_under("sweeps", form.sweeps, |sweep| self.sweep(sweep))?;
        wall.base = unit.length(form.base.unwrap_or(0.0));
        wall.height = form.height.map(|height| unit.length(height));
        wall.slant = form.slant.map(|slant| slant.0.into());
        wall.material = form.material.map(|material| self.used_material(material));
        wall.body = form
            .body
            .map(|body| unit.body(body))
            .transpose()?
            .unwrap_or_default();
        wall.parts = each_under("parts", form.parts, |part| self.part(part))?;
        wall.projections = each_under("projections", form.projections, |shape| unit.shape(shape))?;
        wall.clips = each_under("clips", form.clips, |clip| unit.clip(clip))?;
        wall.openings = each_under("openings", form.openings, |opening| unit.opening(opening))?;
        Ok(wall)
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
        let (offset, direction) = (
            ("offset", wall.offset.is_some()),
            ("direction", wall.direction.is_some()),
        );
        refuse(
            &[offset, direction, ("unplaced", wall.unplaced.is_some())],
            "without `layers`",
        )?;
    }
    let (slant, parts) = (
        ("slant", wall.slant.is_some()),
        ("parts", wall.parts.is_some()),
    );
    let (top, bottom) = (
        ("top", wall.top.is_some()),
        ("bottom", wall.bottom.is_some()),
    );
    if wall.body.is_some() {
        return refuse(&[parts, slant, top, bottom], "in a wall with a `body`");
    }
    if wall.parts.is_some() {
        return refuse(&[slant, top, bottom], "in a wall of `parts`");
    }
    let needed = [
        ("axis", wall.axis.is_some()),
        ("height", wall.height.is_some()),
        (
            "layers",
            wall.layers.is_some() || wall.sweeps.as_ref().is_some_and(|it| !it.is_empty()),
        ),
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
    id.into_iter()
        .fold(Storey::new(name, elevation), Storey::with_id)
}

fn refine(
    material: Material,
    color: Option<form::Color>,
    density: Option<form::Density>,
) -> Material {
    let material = color
        .into_iter()
        .fold(material, |material, color| material.with_color(color.0));
    density.into_iter().fold(material, |material, density| {
        material.with_density(density.0)
    })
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

fn look_up<T: Clone>(table: &BTreeMap<String, T>, key: &str, name: &str) -> Result<T, Mistake> {
    table.get(name).cloned().ok_or_else(|| {
        let known: Vec<_> = table.keys().take(20).collect();
        Mistake::new(format!("{name:?} is not in `{key}`, which has {known:?}"))
    })
}

/// The walls by id. Ids may repeat, but a join cannot name one that does.
struct Ids<'a>(HashMap<&'a str, Option<&'a Wall>>);

impl<'a> Ids<'a> {
    fn new(walls: &'a [Wall]) -> Self {
        let mut ids = HashMap::with_capacity(walls.len());
        for wall in walls {
            ids.entry(wall.id())
                .and_modify(|only| *only = None)
                .or_insert(Some(wall));
        }
        Self(ids)
    }

    fn repeats(&self) -> Option<String> {
        let repeated = || {
            self.0
                .iter()
                .filter(|(_, only)| only.is_none())
                .map(|(id, _)| id)
        };
        let first = repeated().min()?;
        Some(match repeated().count() {
            1 => format!("more than one wall has the id {first:?}"),
            count => format!("{count} ids are each used by more than one wall, such as {first:?}"),
        })
    }

    /// Whether walls join automatically, and the explicit joins.
    fn joins(&self, joins: Option<form::Joins>) -> Result<(bool, Vec<Join>), Mistake> {
        Ok(match joins {
            None => (false, Vec::new()),
            Some(form::Joins::Auto(form::Auto(()))) => (true, Vec::new()),
            Some(form::Joins::Explicit(joins)) => (false, each(joins, |join| self.join(join))?),
            Some(form::Joins::Both(both)) => (
                both.auto.unwrap_or(false),
                each_under("explicit", both.explicit, |join| self.join(join))?,
            ),
        })
    }

    fn join(&self, form: form::Join) -> Result<Join, Mistake> {
        let join = lower_join(form);
        for (side, id) in join.walls.iter().enumerate() {
            let layers = self
                .only(id)
                .map_err(|mistake| mistake.at(side).under("walls"))?
                .layers()
                .layers()
                .len();
            let given = join.priorities[side].len();
            if given != 0 && given != layers {
                let reason =
                    format!("there are {given} priorities for the {layers} layers of wall {id:?}");
                return Err(Mistake::new(reason).at(side).under("priorities"));
            }
        }
        Ok(join)
    }

    fn only(&self, id: &str) -> Result<&'a Wall, Mistake> {
        let wall = self
            .0
            .get(id)
            .ok_or_else(|| Mistake::new(format!("no wall has the id {id:?}")))?;
        wall.ok_or_else(|| Mistake::new(format!("more than one wall has the id {id:?}")))
    }
}
