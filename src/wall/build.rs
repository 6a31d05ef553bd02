use super::{BuiltWall, Options, Wall};

impl Wall {
    /// Builds the wall into `built`, whose buffers are used again.
    pub fn build_into(&self, _options: &Options, built: &mut BuiltWall) {
        *built = BuiltWall::default();
    }
}
