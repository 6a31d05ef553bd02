//! A wall that is built and measured without a building.

use super::{Building, Model};
use crate::build::{BuiltWall, Options};
use crate::join::Trim;
use crate::measure::{Quantities, Scope};
use crate::wall::{Wall, WallError};

impl Wall {
    /// Builds one closed solid for each layer, with the default options.
    ///
    /// # Errors
    /// If a parameter is bad. The error names the wall, the field and the value.
    pub fn build(&self) -> Result<BuiltWall, WallError> {
        self.build_with(&Options::default())
    }

    /// As [`build`](Self::build), with other options.
    ///
    /// # Errors
    /// If a parameter is bad.
    pub fn build_with(&self, options: &Options) -> Result<BuiltWall, WallError> {
        let mut built = BuiltWall::default();
        self.build_into(options, &mut built)?;
        Ok(built)
    }

    /// As [`build_with`](Self::build_with), but overwrites `built` and uses its buffers again.
    ///
    /// # Errors
    /// If a parameter is bad. `built` is then a failed wall with no solids.
    pub fn build_into(&self, options: &Options, built: &mut BuiltWall) -> Result<(), WallError> {
        match self.in_own_model(options) {
            Some(model) => model.into_first(built),
            None => self.build_trimmed(options, Trim::NONE, built),
        }
        built.error.clone().map_or(Ok(()), Err)
    }

    /// The quantities of this wall alone, of which `built` is the build with `options`. One with openings is built once
    /// more, without them.
    ///
    /// For a wall that is joined to others, use [`Model::quantities`](crate::Model::quantities).
    pub fn quantities(&self, built: &BuiltWall, options: &Options) -> Quantities {
        match self.in_own_model(options) {
            Some(model) => model.quantities_in_slot(0, Scope::All).unwrap_or_default(),
            None => self.joined_quantities(built, &options.tolerance, Trim::NONE, Scope::All),
        }
    }

    /// A path has junctions of its own, and sweeps end as junctions say. So these need a model.
    #[inline]
    fn in_own_model(&self, options: &Options) -> Option<Model> {
        let is_plain = self.path.is_none() && self.sweeps.is_empty();
        (!is_plain).then(|| Building::new([self.clone()]).build(options))
    }
}

impl Model {
    fn into_first(mut self, built: &mut BuiltWall) {
        *built = self.built.swap_remove(0).unwrap_or_default();
    }
}
