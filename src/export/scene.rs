//! The walls and solids that are picked, as every format sees them.

use std::ops::Range;
use std::sync::OnceLock;

use super::names::SolidNames;
use super::palette::Palette;
use super::picks::{check_picks, material_of, picks_material, picks_wall};
use super::rooms::StoreyRooms;
use super::{Error, Options, explode};
use crate::build::{BuiltWall, Solid};
use crate::geometry::Vec3;
use crate::measure::{Quantities, Scope};
use crate::model::Model;
use crate::solid::Mesh;
use crate::wall::{Layer, Part, Storey, Wall};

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
pub(super) struct ScenePiece<'a> {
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

impl<'a> ScenePiece<'a> {
    pub fn material(&self) -> Option<&'a str> {
        material_of(self.solid)
    }
}

pub(super) struct Scene<'a> {
    pub model: &'a Model,
    pub options: Options,
    pub walls: Vec<Entry<'a>>,
    pub pieces: Vec<ScenePiece<'a>>,
    names: OnceLock<SolidNames<'a>>,
    palette: OnceLock<Palette<'a>>,
    storeys: OnceLock<StoreyRooms<'a>>,
}

impl<'a> Scene<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Self, Error> {
        options.check()?;
        check_picks(model, options)?;

        let mut scene = Self {
            model,
            options: options.clone(),
            walls: Vec::new(),
            pieces: Vec::new(),
            names: OnceLock::new(),
            palette: OnceLock::new(),
            storeys: OnceLock::new(),
        };
        for (index, wall, built) in model.entries() {
            if picks_wall(options, wall) {
                scene.add_wall(index, wall, built);
            }
        }
        Ok(scene)
    }

    /// Adds the wall in slot `index`, with those of its solids that are picked.
    fn add_wall(&mut self, index: usize, wall: &'a Wall, built: &'a BuiltWall) {
        let first = self.pieces.len();
        let solids = built.solids();

        // `None` sorts first, so if the first solid has a layer then each has one of its own.
        let is_by_layer = solids.is_sorted_by(|a, b| a.layer() < b.layer())
            && solids.first().is_some_and(|solid| solid.layer().is_some());
        for (place, solid) in solids.iter().enumerate() {
            if picks_material(&self.options, material_of(solid), solid.is_ventilated()) {
                self.pieces.push(ScenePiece {
                    solid,
                    entry: self.walls.len(),
                    place,
                    number: solid.layer().filter(|_| is_by_layer).unwrap_or(place),
                    shift: Vec3::zeros(),
                });
            }
        }

        let gap = self.options.explode;
        if gap > 0.0 {
            explode::spread(wall, built, gap, &mut self.pieces[first..]);
        }
        self.walls.push(Entry {
            wall,
            built,
            index,
            pieces: first..self.pieces.len(),
        });
    }

    /// The picked solids of a wall.
    pub fn pieces_of(&self, entry: &Entry) -> &[ScenePiece<'a>] {
        &self.pieces[entry.pieces.clone()]
    }

    /// The name of a piece in the mesh files and in the report.
    pub fn name(&self, piece: &ScenePiece) -> String {
        self.names
            .get_or_init(|| SolidNames::new(&self.walls))
            .of(piece)
    }

    pub fn part(&self, piece: &ScenePiece) -> Option<&'a Part> {
        self.walls[piece.entry]
            .wall
            .parts()
            .get(piece.solid.part()?)
    }

    pub fn storeys(&self) -> &StoreyRooms<'a> {
        self.storeys.get_or_init(|| StoreyRooms::of(self))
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
        let mut chunks = Vec::new();
        let mut start = 0;
        let mut triangles = 0;
        for (index, piece) in self.pieces.iter().enumerate() {
            triangles += piece.solid.triangle_count();
            if triangles >= CHUNK_TRIANGLES || index + 1 == self.pieces.len() {
                chunks.push(start..index + 1);
                start = index + 1;
                triangles = 0;
            }
        }
        chunks
    }

    /// Gives `visit` each piece of a chunk with its mesh, which is built again if the model has not kept it.
    pub fn for_each_mesh(
        &self,
        chunk: Range<usize>,
        mut visit: impl FnMut(&ScenePiece<'a>, &Mesh),
    ) {
        for pieces in self.pieces[chunk].chunk_by(|a, b| a.entry == b.entry) {
            let entry = &self.walls[pieces[0].entry];
            let is_dropped = pieces[0].solid.dropped.is_some();
            let rebuilt = is_dropped.then(|| self.model.build_slot(entry.index));
            let solids = rebuilt.as_ref().unwrap_or(entry.built).solids();

            for piece in pieces {
                visit(piece, solids[piece.place].mesh());
            }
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
