//! The walls and solids that are picked, as every format sees them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use super::names::Names;
use super::options::Pick;
use super::palette::Palette;
use super::rooms::Storeys;
use super::{Error, Options, explode};
use crate::build::{BuiltWall, Solid};
use crate::geometry::Vec3;
use crate::measure::{Quantities, Scope};
use crate::model::Model;
use crate::solid::Mesh;
use crate::wall::{Layer, Material, Part, Storey, Wall};

/// About this many triangles make one task for a thread. It fixes the layout of a GLB file, so it is a constant.
const CHUNK_TRIANGLES: usize = 4096;

/// A picked wall.
pub(super) struct Entry<'a> {
    pub wall: &'a Wall,
    pub built: &'a BuiltWall,
    /// Its slot in the model.
    pub index: usize,
    pub pieces: Range<usize>,
}

/// A picked solid.
pub(super) struct Piece<'a> {
    pub solid: &'a Solid,
    /// Its wall's place in the scene.
    pub entry: usize,
    /// Its place among its wall's solids.
    pub place: usize,
    /// Unique within the wall: the layer's index if that is, else the solid's.
    pub number: usize,
    /// How far an exploded view moves it.
    pub shift: Vec3,
}

impl<'a> Piece<'a> {
    pub fn material(&self) -> Option<&'a str> {
        material_of(self.solid)
    }
}

pub(super) struct Scene<'a> {
    pub model: &'a Model,
    pub options: Options,
    pub walls: Vec<Entry<'a>>,
    pub pieces: Vec<Piece<'a>>,
    names: OnceLock<Names<'a>>,
    palette: OnceLock<Palette<'a>>,
    storeys: OnceLock<Storeys<'a>>,
}

impl<'a> Scene<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Self, Error> {
        if !(0.0..=1e3).contains(&options.explode) {
            return Err(Error::refusal(format!(
                "the gap of {} m to explode by is not 0 to 1000",
                options.explode
            )));
        }
        let cut_at = options
            .section
            .map(|section| section.frame().origin.z)
            .or(options.plan_height);
        if let Some(height) = cut_at.filter(|height| !height.is_finite()) {
            return Err(Error::refusal(format!(
                "the height {height} to cut a plan at is not finite"
            )));
        }
        if let Some(area) = options
            .deduct_over
            .filter(|area| !(0.0..f64::INFINITY).contains(area))
        {
            return Err(Error::refusal(format!(
                "the area {area} over which openings are deducted must be finite, and not negative"
            )));
        }
        check_picks(model, options)?;
        let (mut walls, mut pieces) = (Vec::new(), Vec::new());
        for (index, wall, built) in model.entries() {
            if !(picks(&options.walls, wall, is_wall)
                && picks(&options.storeys, wall, is_on_storey))
            {
                continue;
            }
            let (first, solids) = (pieces.len(), built.solids());
            let by_layer = solids.is_sorted_by(|a, b| a.layer() < b.layer());
            for (place, solid) in solids.iter().enumerate() {
                if picks_material(options, material_of(solid), solid.is_ventilated()) {
                    let number = if by_layer && solids[0].layer().is_some() {
                        solid.layer()
                    } else {
                        None
                    };
                    pieces.push(Piece {
                        solid,
                        entry: walls.len(),
                        place,
                        number: number.unwrap_or(place),
                        shift: Vec3::zeros(),
                    });
                }
            }
            if options.explode > 0.0 {
                explode::spread(wall, built, options.explode, &mut pieces[first..]);
            }
            walls.push(Entry {
                wall,
                built,
                index,
                pieces: first..pieces.len(),
            });
        }
        Ok(Self {
            model,
            options: options.clone(),
            walls,
            pieces,
            names: OnceLock::new(),
            palette: OnceLock::new(),
            storeys: OnceLock::new(),
        })
    }

    /// The name of a piece in the mesh files and in the report.
    pub fn name(&self, piece: &Piece) -> String {
        self.names.get_or_init(|| Names::new(&self.walls)).of(piece)
    }

    pub fn part(&self, piece: &Piece) -> Option<&'a Part> {
        self.walls[piece.entry]
            .wall
            .parts()
            .get(piece.solid.part()?)
    }

    pub fn storeys(&self) -> &Storeys<'a> {
        self.storeys.get_or_init(|| Storeys::of(self))
    }

    pub fn palette(&self) -> &Palette<'a> {
        self.palette.get_or_init(|| Palette::new(&self.pieces))
    }

    /// The picked layers of a wall with their indices, whether or not they have solids.
    pub fn layers(&self, entry: &Entry<'a>) -> impl Iterator<Item = (usize, &'a Layer)> {
        let layers = entry.wall.layers().layers().iter().enumerate();
        layers.filter(|(_, layer)| {
            picks_material(
                &self.options,
                Some(layer.material().name()),
                layer.is_ventilated(),
            )
        })
    }

    pub fn quantities(&self, entry: &Entry) -> Quantities {
        self.model
            .quantities_in_slot(entry.index, Scope::All)
            .expect("each entry is a wall of the model")
    }

    /// The pieces in runs that are each worth a task. None is empty.
    pub fn chunks(&self) -> Vec<Range<usize>> {
        let (mut chunks, mut start, mut triangles) = (Vec::new(), 0, 0);
        for (index, piece) in self.pieces.iter().enumerate() {
            triangles += piece.solid.triangle_count();
            if triangles >= CHUNK_TRIANGLES || index + 1 == self.pieces.len() {
                chunks.push(start..index + 1);
                (start, triangles) = (index + 1, 0);
            }
        }
        chunks
    }

    /// Gives `visit` each piece of a chunk with its mesh, which is built again if the model has not kept it.
    pub fn for_each_mesh(&self, chunk: Range<usize>, mut visit: impl FnMut(&Piece<'a>, &Mesh)) {
        for pieces in self.pieces[chunk].chunk_by(|a, b| a.entry == b.entry) {
            let entry = &self.walls[pieces[0].entry];
            let rebuilt = pieces[0]
                .solid
                .dropped
                .as_ref()
                .map(|_| self.model.build_slot(entry.index));
            let solids = rebuilt.as_ref().unwrap_or(entry.built).solids();
            pieces
                .iter()
                .for_each(|piece| visit(piece, solids[piece.place].mesh()));
        }
    }

    pub fn triangle_count(&self) -> usize {
        self.pieces
            .iter()
            .map(|piece| piece.solid.triangle_count())
            .sum()
    }
}

/// What tells one storey from another.
pub(super) type StoreyKey<'a> = (Option<&'a str>, &'a str, u64);

pub(super) fn storey_key(storey: &Storey) -> StoreyKey<'_> {
    (storey.id(), storey.name(), storey.elevation().to_bits())
}

fn material_of(solid: &Solid) -> Option<&str> {
    solid
        .material()
        .map(Material::name)
        .filter(|name| !name.is_empty())
}

fn picks<T>(wanted: &Pick, item: &T, matches: fn(&T, &str) -> bool) -> bool {
    wanted
        .as_ref()
        .is_none_or(|wanted| wanted.iter().any(|wanted| matches(item, wanted)))
}

fn is_wall(wall: &Wall, wanted: &str) -> bool {
    let step_id = wanted
        .strip_prefix('#')
        .and_then(|number| number.parse().ok());
    wall.id() == wanted
        || is_named(wall.name(), wanted)
        || step_id.is_some() && wall.step_id() == step_id
}

fn is_on_storey(wall: &Wall, wanted: &str) -> bool {
    wall.storey()
        .is_some_and(|storey| storey.id() == Some(wanted) || is_named(Some(storey.name()), wanted))
}

fn picks_material(options: &Options, name: Option<&str>, is_air: bool) -> bool {
    picks(&options.materials, &name, |name, wanted| {
        is_named(*name, wanted)
    }) && !(options.without_air && is_air)
}

fn is_named(name: Option<&str>, wanted: &str) -> bool {
    fn folded(text: &str) -> impl Iterator<Item = char> {
        text.trim().chars().flat_map(char::to_lowercase)
    }
    name.is_some_and(|name| folded(name).eq(folded(wanted)))
}

/// A misspelt name would otherwise give an empty file.
fn check_picks(model: &Model, options: &Options) -> Result<(), Error> {
    if (model.options().whole || model.options().surface)
        && (options.materials.is_some() || options.without_air)
    {
        return Err(Error::refusal(
            "a model built whole or as surfaces has no layers to pick by material or as air",
        ));
    }
    let walls = || model.walls().map(|(wall, _)| wall);
    let solids = || model.walls().flat_map(|(_, built)| built.solids());
    if let Some(wanted) = options
        .walls
        .iter()
        .flatten()
        .find(|wanted| !walls().any(|wall| is_wall(wall, wanted)))
    {
        return Err(not_found("wall", wanted, walls().map(Wall::id).collect()));
    }
    if let Some(wanted) = options
        .storeys
        .iter()
        .flatten()
        .find(|wanted| !walls().any(|wall| is_on_storey(wall, wanted)))
    {
        return Err(not_found(
            "storey",
            wanted,
            walls()
                .filter_map(|wall| Some(wall.storey()?.name()))
                .collect(),
        ));
    }
    let of_layers = || {
        walls()
            .flat_map(|wall| wall.layers().layers())
            .map(|layer| layer.material().name())
    };
    let materials = || solids().filter_map(material_of).chain(of_layers());
    if let Some(wanted) = options
        .materials
        .iter()
        .flatten()
        .find(|wanted| !materials().any(|name| is_named(Some(name), wanted)))
    {
        return Err(not_found("material", wanted, materials().collect()));
    }
    Ok(())
}

fn not_found(kind: &str, wanted: &str, known: BTreeSet<&str>) -> Error {
    const LISTED: usize = 20;
    let names = known
        .iter()
        .take(LISTED)
        .map(|name| format!("{name:?}"))
        .collect::<Vec<_>>()
        .join(", ");
    let known = match known.len() {
        0 => "none".to_owned(),
        1..=LISTED => names,
        count => format!("{names} and {} more", count - LISTED),
    };
    Error::refusal(format!(
        "there is no {kind} {wanted:?}; the model has {known}"
    ))
}
