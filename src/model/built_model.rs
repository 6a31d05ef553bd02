use super::Building;
use crate::wall::{BuiltWall, Measures, Options, Trim, Wall};

/// A building with the solids of all its walls.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) building: Building,
    pub(crate) options: Options,
    built: Vec<BuiltWall>,
}

impl Building {
    /// Builds every wall, in parallel with the `parallel` feature. A wall that fails does not stop the others.
    pub fn build(self, options: &Options) -> Model {
        self.build_with_progress(options, &|| ())
    }

    /// As [`build`](Self::build), and calls `on_wall` after each wall, from any thread.
    pub fn build_with_progress(self, options: &Options, on_wall: &(dyn Fn() + Sync)) -> Model {
        let built = crate::parallel::map(&self.walls, |_, wall| {
            let mut built = BuiltWall::default();
            wall.build_trimmed(options, Trim::NONE, &mut built);
            on_wall();
            built
        });
        Model { building: self, options: *options, built }
    }
}

impl Model {
    /// Each wall with its solids, in the order given.
    pub fn walls(&self) -> impl Iterator<Item = (&Wall, &BuiltWall)> + Clone {
        self.building.walls.iter().zip(&self.built)
    }

    /// The figures of the wall at `index` of [`walls`](Self::walls), with its joins.
    pub(crate) fn measures(&self, index: usize) -> Option<Measures> {
        self.building.walls[index].measures(&self.options.tolerance, Trim::NONE)
    }

    /// The building's name.
    pub fn name(&self) -> Option<&str> {
        self.building.name()
    }

    /// What there is to say about the model as a whole.
    pub fn warnings(&self) -> &[String] {
        self.building.warnings()
    }

    /// How the walls were built.
    pub fn options(&self) -> &Options {
        &self.options
    }
}
