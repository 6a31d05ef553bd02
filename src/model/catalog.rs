use std::collections::BTreeMap;

use crate::wall::{LayerSetUsage, Material, Storey};

/// What a document defined by name, used or not. Walls that are added later may name it too.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "document"), expect(dead_code))]
pub(crate) struct Catalog {
    pub materials: BTreeMap<String, Material>,
    pub layer_sets: BTreeMap<String, LayerSetUsage>,
    pub storeys: BTreeMap<String, Storey>,
}

/// Each wall holds all that it needs, so names do not tell two buildings apart.
impl PartialEq for Catalog {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
