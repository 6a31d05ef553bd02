//! Lowers a document to a [`Building`], and resolves the names in it.

use std::collections::{BTreeMap, HashMap};

use super::FORMAT;
use super::error::{Mistake, each, each_under, refuse};
use super::form::{self, Unit};
use super::syntax::{Exactly, Table};
use crate::join::Join;
use crate::model::Building;
use crate::wall::{Layer, LayerSetUsage, Material, Part, Storey, Wall};

pub(super) fn lower(document: form::Document) -> Result<Building, Mistake> {
    if !document.format.eq_ignore_ascii_case(FORMAT) {
        return Err(Mistake::unknown_format(&document.format));
    }
    let unit = document.unit.unwrap_or(Unit::METRE);
    let mut definitions = Definitions {
        unit,
        materials: define(document.materials, |name, own| refine(Material::new(name), own.color, own.density)),
        storeys: define(document.storeys, |name, storey| {
            storey.id.into_iter().fold(Storey::new(name, unit.length(storey.elevation)), Storey::with_id)
        }),
        layer_sets: BTreeMap::new(),
    };
    definitions.layer_sets = define(document.layer_sets, |_, layers| definitions.layers(layers));

    let walls = each_under("walls", Some(document.walls), |wall| definitions.wall(wall))?;
    let mut building = Building { name: document.name, walls, ..Building::default() };
    let ids = Ids::new(&building.walls);
    building.warnings.extend(ids.repeats());
    (building.auto_joins, building.joins) = ids.joins(document.joins).map_err(|mistake| mistake.under("joins"))?;
    Ok(building)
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
        wall.name = form.name;
        wall.type_name = form.type_name.map(Into::into);
        if let Some(layers) = form.layers {
            let usage = match layers {
                form::Layers::Listed(layers) => self.layers(layers),
                form::Layers::Named(name) => {
                    let usage = look_up(&self.layer_sets, "layer_sets", &name).map_err(|m| m.under("layers"))?;
                    wall.type_name.get_or_insert_with(|| name.into());
                    usage
                }
            };
            let usage = usage.with_direction(form.direction.map(|sense| sense.0).unwrap_or_default());
            wall.usage = match form.offset {
                Some(form::Offset::Distance(offset)) => usage.with_offset(unit.length(offset)),
                Some(form::Offset::Center(form::Center(()))) => usage.centered(),
                None => usage,
            };
        }
        let storey = form.storey.map(|name| look_up(&self.storeys, "storeys", &name));
        wall.storey = storey.transpose().map_err(|mistake| mistake.under("storey"))?;
        wall.placement = form.placement.map(|frame| unit.frame(*frame)).unwrap_or_default();
        wall.axis = form.axis.map(|axis| unit.axis(axis));
        wall.base = unit.length(form.base.unwrap_or(0.0));
        wall.height = form.height.map(|height| unit.length(height));
        wall.slant = form.slant.map(|slant| slant.0.into());
        wall.material = form.material.map(|name| self.material(name));
        wall.body = form.body.map(|body| unit.body(body)).transpose()?.unwrap_or_default();
        wall.parts = each_under("parts", form.parts, |part| self.part(part))?;
        wall.projections = each_under("projections", form.projections, |shape| unit.shape(shape))?;
        wall.clips = each_under("clips", form.clips, |clip| unit.clip(clip))?;
        wall.openings = each_under("openings", form.openings, |opening| unit.opening(opening))?;
        Ok(wall)
    }

    fn part(&mut self, part: form::Part) -> Result<Part, Mistake> {
        Ok(Part {
            id: part.id,
            name: part.name,
            step_id: None,
            material: part.material.map(|name| self.material(name)),
            body: self.unit.body(part.body)?,
            openings: each_under("openings", part.openings, |opening| self.unit.opening(opening))?,
        })
    }

    fn layers(&mut self, layers: Vec<form::Layer>) -> LayerSetUsage {
        LayerSetUsage::new(layers.into_iter().map(|layer| self.layer(layer)))
    }

    fn layer(&mut self, form: form::Layer) -> Layer {
        let material = refine(self.material(form.material.unwrap_or_default()), form.color, form.density);
        let offset = |offset: Option<f64>| self.unit.length(offset.unwrap_or(0.0));
        let mut layer = Layer::new(material, self.unit.length(form.thickness))
            .with_priority(form.priority.map_or(0, |priority| priority.0))
            .with_vertical_offsets(offset(form.bottom_offset), offset(form.top_offset))
            .with_end_offsets(offset(form.start_offset), offset(form.end_offset));
        layer.ventilated = form.ventilated.unwrap_or(false);
        layer.wraps = form.wraps.unwrap_or(false);
        layer
    }

    /// A material needs no definition. All that use one name share its data.
    fn material(&mut self, name: String) -> Material {
        self.materials.entry(name).or_insert_with_key(|name| Material::new(name)).clone()
    }
}

/// A wall is a body, or parts, or layers along an axis. Keys that its kind would ignore are refused.
fn check_kind(wall: &form::Wall) -> Result<(), Mistake> {
    if wall.layers.is_none() {
        refuse(&[("offset", wall.offset.is_some()), ("direction", wall.direction.is_some())], "without `layers`")?;
    }
    let (slant, parts) = (("slant", wall.slant.is_some()), ("parts", wall.parts.is_some()));
    if wall.body.is_some() {
        return refuse(&[parts, slant], "in a wall with a `body`");
    }
    if wall.parts.is_some() {
        return refuse(&[slant], "in a wall of `parts`");
    }
    let needed = [("axis", wall.axis.is_some()), ("height", wall.height.is_some()), ("layers", wall.layers.is_some())];
    match needed.iter().find(|(_, present)| !present) {
        Some((key, _)) => Err(Mistake::new(format!("missing key `{key}`, which a wall needs without a body or parts"))),
        None => Ok(()),
    }
}

fn refine(material: Material, color: Option<form::Color>, density: Option<form::Density>) -> Material {
    let material = color.into_iter().fold(material, |material, color| material.with_color(color.0));
    density.into_iter().fold(material, |material, density| material.with_density(density.0))
}

fn define<T, R>(table: Option<Table<T>>, mut lower: impl FnMut(&str, T) -> R) -> BTreeMap<String, R> {
    let entries = table.into_iter().flat_map(|table| table.0);
    entries.map(|(name, entry)| (name.clone(), lower(&name, entry))).collect()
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
            ids.entry(wall.id()).and_modify(|only| *only = None).or_insert(Some(wall));
        }
        Self(ids)
    }

    fn repeats(&self) -> Option<String> {
        let repeated = || self.0.iter().filter(|(_, only)| only.is_none()).map(|(id, _)| id);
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
            Some(form::Joins::Both(both)) => {
                (both.auto.unwrap_or(false), each_under("explicit", both.explicit, |join| self.join(join))?)
            }
        })
    }

    fn join(&self, form: form::Join) -> Result<Join, Mistake> {
        let priorities = form.priorities.map(|lists| lists.0).unwrap_or_default();
        for (side, id) in form.walls.0.iter().enumerate() {
            let layers = self.only(id).map_err(|mistake| mistake.at(side).under("walls"))?.layers().layers().len();
            let given = priorities[side].len();
            if given != 0 && given != layers {
                let reason = format!("there are {given} priorities for the {layers} layers of wall {id:?}");
                return Err(Mistake::new(reason).at(side).under("priorities"));
            }
        }
        let [first, second] = form.walls.0;
        let mut join = Join::new(first, second).with_kind(form.kind.map(|kind| kind.0).unwrap_or_default());
        if let Some(Exactly([first, second])) = form.at {
            join = join.at(first.0, second.0);
        }
        let [first, second] = priorities.map(|list| list.iter().map(|priority| priority.0).collect::<Vec<_>>());
        Ok(join.with_priorities(first, second))
    }

    fn only(&self, id: &str) -> Result<&'a Wall, Mistake> {
        let wall = self.0.get(id).ok_or_else(|| Mistake::new(format!("no wall has the id {id:?}")))?;
        wall.ok_or_else(|| Mistake::new(format!("more than one wall has the id {id:?}")))
    }
}
