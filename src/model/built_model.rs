use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::explicit_joins::ExplicitJoins;
use super::georeference::Georeference;
use super::history::History;
use super::imported::Original;
use super::joining::Joining;
use super::voids::NamedVoids;
use super::{Building, Catalog};
use crate::attach::Follower;
use crate::build::{BuiltWall, Options};
use crate::geometry::BoxIndex;
use crate::join::Join;
use crate::parallel;
use crate::solid::Shape;
use crate::wall::{Surface, Surfaces, Wall};

/// A building with the solids of all its walls. It can be edited, picked and saved, and edits can be undone.
///
/// An id means the first wall that has it. Each edit gives the ids of the walls that it rebuilt, in the model's
/// order, and leaves the model as a full build would make it.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) name: Option<String>,
    pub(crate) georeference: Option<Box<Georeference>>,
    warnings: Vec<String>,
    pub(crate) catalog: Catalog,
    pub(crate) source: Option<String>,
    pub(super) options: Options,
    /// As the joins see them. A wall keeps its slot for good, so that an edit moves nothing.
    pub(super) walls: Vec<Wall>,
    /// `None` once the wall is removed.
    pub(super) built: Vec<Option<BuiltWall>>,
    pub(super) surfaces: Surfaces,
    /// By slot.
    pub(super) followers: HashMap<usize, Follower>,
    /// For each name of a surface, the slots of the walls that follow it.
    pub(super) following: HashMap<Arc<str>, BTreeSet<usize>>,
    pub(super) voids: NamedVoids,
    /// By slot, for the walls that have sweeps or that voids cut: as they are built.
    pub(super) finished: HashMap<usize, Box<Wall>>,
    /// No sweep reaches farther than this from its wall's layers. It is zero until there is one.
    pub(super) sweep_reach: f64,
    pub(super) auto_joins: bool,
    pub(super) joins: ExplicitJoins,
    pub(super) joining: Joining,
    pub(super) history: History,
    /// By slot, for the walls from IFC that have been edited.
    pub(super) originals: HashMap<usize, Arc<Original>>,
    /// By id. It is made when first needed, as is `extents`.
    pub(super) slots: OnceLock<Slots>,
    pub(super) extents: OnceLock<BoxIndex>,
}

pub(super) type Slots = HashMap<String, SmallVec<[usize; 2]>>;

impl Building {
    /// Joins and builds every wall, in parallel with the `parallel` feature.
    /// A wall that fails does not stop the others: its [`Status`](crate::Status) says so.
    pub fn build(self, options: &Options) -> Model {
        self.build_with_progress(options, &|| ())
    }

    /// As [`build`](Self::build), and calls `on_wall` after each wall, from any thread.
    pub fn build_with_progress(self, options: &Options, on_wall: &(dyn Fn() + Sync)) -> Model {
        self.build_each(options, &|_| on_wall())
    }

    /// For the command, and no part of the released interface. The model keeps no mesh, and serves only to write
    /// glTF, OBJ and STL without `exploded`: those build each wall again as they reach it.
    #[doc(hidden)]
    pub fn build_for_mesh_files(self, options: &Options, on_wall: &(dyn Fn() + Sync)) -> Model {
        self.build_each(options, &|built| {
            built.drop_meshes();
            on_wall();
        })
    }

    fn build_each(self, options: &Options, on_wall: &(dyn Fn(&mut BuiltWall) + Sync)) -> Model {
        let mut model = Model::unbuilt(self, options);
        model.warn_of_stray_joins();
        model.warn_of_bad_voids();

        model.attach(0..model.walls.len());
        model.join_all();
        model.fit(&model.followers.keys().copied().collect::<Vec<_>>());
        model.note_sweeps(0..model.walls.len());

        let moulder = model.moulder();
        let made = parallel::map(&model.walls, |slot, _| {
            let mut made = model.make(slot, &moulder);
            on_wall(&mut made.built);
            made
        });
        drop(moulder);

        let built = made.into_iter().enumerate();
        model.built = built
            .map(|(slot, made)| Some(model.keep(slot, made)))
            .collect();
        model
    }
}

impl Model {
    fn unbuilt(building: Building, options: &Options) -> Self {
        let Building {
            name,
            georeference,
            walls,
            auto_joins,
            joins,
            surfaces,
            voids,
            catalog,
            source,
            warnings,
        } = building;
        Self {
            name,
            georeference,
            warnings,
            catalog,
            source,
            options: options.clone(),
            walls,
            built: Vec::new(),
            surfaces,
            followers: HashMap::new(),
            following: HashMap::new(),
            voids: NamedVoids::new(voids, &options.tolerance),
            finished: HashMap::new(),
            sweep_reach: 0.0,
            auto_joins,
            joins: ExplicitJoins::new(joins),
            joining: Joining::default(),
            history: History::default(),
            originals: HashMap::new(),
            slots: OnceLock::new(),
            extents: OnceLock::new(),
        }
    }

    fn warn_of_stray_joins(&mut self) {
        let is_stray = |join: &&Join| join.walls.iter().all(|id| self.slot_of(id).is_none());
        let warning =
            |join: &Join| format!("a join names walls that are not there: {:?}", join.walls);
        let mut fresh: Vec<String> = self.joins().filter(is_stray).map(warning).collect();

        // A building that was taken from a model has that one's warnings already.
        fresh.retain(|warning| !self.warnings.contains(warning));
        self.warnings.extend(fresh);
    }

    fn warn_of_bad_voids(&mut self) {
        for (name, _) in self.voids.all() {
            let fault = self.voids.fault(name);
            let warning = fault.map(|fault| format!("the void {name:?} was not cut: {fault}"));
            let fresh = warning.filter(|warning| !self.warnings.contains(warning));
            self.warnings.extend(fresh);
        }
    }

    /// Each wall with its solids, in the order given.
    pub fn walls(&self) -> impl Iterator<Item = (&Wall, &BuiltWall)> + Clone {
        (0..self.walls.len()).filter_map(|slot| self.as_given(slot))
    }

    /// The first wall with this id. To edit it, start from [`describe`](Self::describe).
    pub fn wall(&self, id: &str) -> Option<(&Wall, &BuiltWall)> {
        self.as_given(self.slot_of(id)?)
    }

    /// The building's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether walls join wherever they meet.
    pub fn has_auto_joins(&self) -> bool {
        self.auto_joins
    }

    /// The explicit joins.
    pub fn joins(&self) -> impl Iterator<Item = &Join> {
        self.joins.all()
    }

    /// The surfaces, in the order of their names.
    pub fn surfaces(&self) -> impl Iterator<Item = (&str, &Surface)> {
        self.surfaces
            .iter()
            .map(|(name, surface)| (name.as_str(), surface))
    }

    /// The surface of this name.
    pub fn surface(&self, name: &str) -> Option<&Surface> {
        self.surfaces.get(name)
    }

    /// The voids, in the order of their names.
    pub fn voids(&self) -> impl Iterator<Item = (&str, &Shape)> {
        self.voids.all()
    }

    /// What there is to say about the model as a whole.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How the walls were built.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The building as it is now. With the same options it builds the same solids.
    pub fn to_building(&self) -> Building {
        Building {
            name: self.name.clone(),
            georeference: self.georeference.clone(),
            walls: self.walls().map(|(wall, _)| wall.clone()).collect(),
            auto_joins: self.auto_joins,
            joins: self.joins().cloned().collect(),
            surfaces: self.surfaces.clone(),
            voids: self
                .voids()
                .map(|(name, shape)| (name.to_owned(), shape.clone()))
                .collect(),
            catalog: self.catalog.clone(),
            source: self.source.clone(),
            warnings: self.warnings.clone(),
        }
    }

    /// Each wall as it is built, which is fitted to the surfaces that it follows, with its slot.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, &Wall, &BuiltWall)> + Clone {
        (0..self.walls.len())
            .filter_map(|slot| self.in_slot(slot).map(|(wall, built)| (slot, wall, built)))
    }

    pub(crate) fn in_slot(&self, slot: usize) -> Option<(&Wall, &BuiltWall)> {
        Some((self.as_built(slot), self.built[slot].as_ref()?))
    }

    /// As [`in_slot`](Self::in_slot), with the wall as it was described.
    pub(crate) fn as_given(&self, slot: usize) -> Option<(&Wall, &BuiltWall)> {
        let built = self.built.get(slot)?.as_ref()?;
        let follower = self.followers.get(&slot);
        let wall = follower.map_or(&self.walls[slot], |it| &it.described);
        Some((wall, built))
    }

    fn as_built(&self, slot: usize) -> &Wall {
        let finished = self.finished.get(&slot).map(Box::as_ref);
        finished.unwrap_or_else(|| self.fitted(slot))
    }

    pub(super) fn fitted(&self, slot: usize) -> &Wall {
        self.followers
            .get(&slot)
            .map_or(&self.walls[slot], |follower| &follower.fitted)
    }

    #[cfg(feature = "export")]
    pub(crate) fn build_slot(&self, slot: usize) -> BuiltWall {
        let mut built = BuiltWall::default();
        self.as_built(slot)
            .build_trimmed(&self.options, self.trim(slot), &mut built);
        built
    }

    pub(crate) fn slot_of(&self, id: &str) -> Option<usize> {
        self.slots().get(id)?.first().copied()
    }

    pub(super) fn slots(&self) -> &Slots {
        self.slots.get_or_init(|| {
            let mut slots = Slots::with_capacity(self.walls.len());
            for (slot, wall) in self.walls.iter().enumerate() {
                slots.entry(wall.id.clone()).or_default().push(slot);
            }
            slots
        })
    }
}
