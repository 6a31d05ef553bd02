use std::collections::HashMap;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::Building;
use super::georeference::Georeference;
use crate::build::{BuiltWall, Options};
use crate::footprint::Trim;
use crate::geometry::BoxIndex;
use crate::join::Joinery;
use crate::parallel;
use crate::wall::Wall;

/// A building with the solids of all its walls. Walls can be edited and picked.
#[derive(Clone, Debug)]
pub struct Model {
    name: Option<String>,
    #[cfg_attr(not(feature = "export"), allow(dead_code, reason = "only the outputs pass it on"))]
    pub(crate) georeference: Option<Box<Georeference>>,
    warnings: Vec<String>,
    pub(super) options: Options,
    /// A wall keeps its slot in these lists for good, so that an edit moves nothing.
    pub(super) walls: Vec<Wall>,
    /// `None` once the wall is removed.
    pub(super) built: Vec<Option<BuiltWall>>,
    /// Empty if nothing joins.
    pub(super) trims: Vec<Trim>,
    pub(super) joinery: Option<Joinery>,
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
        let Self { name, georeference, walls, auto_joins, joins, warnings } = self;
        let (built, trims, slots, extents) = Default::default();
        let mut model = Model {
            name,
            georeference,
            warnings,
            options: options.clone(),
            walls,
            built,
            trims,
            joinery: None,
            slots,
            extents,
        };
        if auto_joins || !joins.is_empty() {
            let strays = joins.iter().filter(|join| join.walls.iter().all(|id| model.slot_of(id).is_none()));
            let strays: Vec<_> =
                strays.map(|join| format!("a join names walls that are not there: {:?}", join.walls)).collect();
            model.warnings.extend(strays);
            let joinery = Joinery::new(&model.walls, auto_joins, joins, options.tolerance, &|id| model.slot_of(id));
            model.trims = parallel::map(&model.walls, |slot, _| joinery.trim(slot));
            model.joinery = Some(joinery);
        }
        model.built = parallel::map(&model.walls, |slot, _| {
            let built = model.build_slot(slot);
            on_wall();
            Some(built)
        });
        model
    }
}

impl Model {
    /// Each wall with its solids, in the order given.
    pub fn walls(&self) -> impl Iterator<Item = (&Wall, &BuiltWall)> + Clone {
        self.entries().map(|(_, wall, built)| (wall, built))
    }

    /// The first wall with this id.
    pub fn wall(&self, id: &str) -> Option<(&Wall, &BuiltWall)> {
        self.in_slot(self.slot_of(id)?)
    }

    /// The building's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What there is to say about the model as a whole.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How the walls were built.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// As [`walls`](Self::walls), each with its slot.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, &Wall, &BuiltWall)> + Clone {
        (0..self.walls.len()).filter_map(|slot| self.in_slot(slot).map(|(wall, built)| (slot, wall, built)))
    }

    pub(crate) fn in_slot(&self, slot: usize) -> Option<(&Wall, &BuiltWall)> {
        Some((&self.walls[slot], self.built[slot].as_ref()?))
    }

    /// What its joins do to the wall in a slot.
    pub(crate) fn trim(&self, slot: usize) -> &Trim {
        self.trims.get(slot).unwrap_or(Trim::NONE)
    }

    /// The joins in which the wall in a slot comes first: the other's slot, the places on both, and any request.
    #[cfg(feature = "export")]
    pub(crate) fn connections(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [crate::JoinAt; 2], Option<&crate::Join>)> {
        self.joinery.iter().flat_map(move |joinery| joinery.connections(slot))
    }

    pub(super) fn build_slot(&self, slot: usize) -> BuiltWall {
        let mut built = BuiltWall::default();
        self.walls[slot].build_trimmed(&self.options, self.trim(slot), &mut built);
        built
    }

    pub(crate) fn slot_of(&self, id: &str) -> Option<usize> {
        let slots = self.slots.get_or_init(|| {
            let mut slots = Slots::with_capacity(self.walls.len());
            self.walls.iter().enumerate().for_each(|(slot, wall)| slots.entry(wall.id.clone()).or_default().push(slot));
            slots
        });
        slots.get(id)?.first().copied()
    }
}
