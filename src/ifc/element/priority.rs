//! The priorities that layers join by: the file's own, or else inferred.

use super::WallReader;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind};
use crate::wall::Layer;

const CORE: u8 = 80;
const LEAF: u8 = 60;
const INSULATION: u8 = 40;
const AIR: u8 = 30;
const FINISH: u8 = 20;

/// A layer of no known sort that is thinner than this many metres is a finish.
const THINNEST_LEAF: f64 = 0.04;

/// Parts of words in a category, in lower case.
const CATEGORIES: [(&str, u8); 7] = [
    ("finish", FINISH),
    ("membrane", FINISH),
    ("insul", INSULATION),
    ("air", AIR),
    ("bearing", CORE),
    ("struct", CORE),
    ("core", CORE),
];

/// Parts of words in a material's name, in lower case.
const NAMES: [(&str, u8); 9] = [
    ("insul", INSULATION),
    ("isol", INSULATION),
    ("dämm", INSULATION),
    ("daemm", INSULATION),
    ("wool", INSULATION),
    ("air space", AIR),
    ("air gap", AIR),
    ("cavity", AIR),
    ("luft", AIR),
];

impl WallReader<'_> {
    pub(super) fn set_priorities(&self, entities: &[Entity], layers: &mut [Layer]) {
        let scale = self.source.priorities();
        if scale.highest > 0.0 {
            for (layer, entity) in layers.iter_mut().zip(entities) {
                layer.priority = scale.apply(stated(*entity));
            }
        } else if self.source.rebuild {
            infer(entities, layers);
        }
    }
}

impl Source<'_> {
    /// The scale of the priorities that the file's layers have.
    pub(super) fn priorities(&self) -> Scale {
        *self.cache.priorities.get_or_init(|| {
            let visit = self.file.visit();
            let layers = visit
                .all(Kind::MaterialLayer)
                .chain(visit.all(Kind::MaterialLayerWithOffsets));
            layers.map(stated).fold(Scale::default(), Scale::with)
        })
    }
}

fn stated(layer: Entity) -> f64 {
    layer
        .get(6)
        .given()
        .and_then(|priority| priority.real().ok())
        .unwrap_or(0.0)
}

/// What priorities are counted to. Some exporters count to 999, and early IFC4 from 0 to 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    highest: f64,
    has_fractions: bool,
}

impl Scale {
    pub fn with(self, priority: f64) -> Self {
        Self {
            highest: self.highest.max(priority),
            has_fractions: self.has_fractions || priority.fract() != 0.0,
        }
    }

    /// The priority from 0 to 100.
    pub fn apply(self, priority: f64) -> u8 {
        let top = if self.has_fractions && self.highest <= 1.0 {
            1.0
        } else {
            self.highest.max(100.0)
        };
        (priority * 100.0 / top).round() as u8
    }
}

/// Words tell what they can. Of the other layers the thickest is the core, unless one is named already.
fn infer(entities: &[Entity], layers: &mut [Layer]) {
    let told: Vec<_> = layers
        .iter()
        .zip(entities)
        .map(|(layer, &entity)| told_by_words(entity, layer))
        .collect();

    let untold = layers.iter().zip(&told).filter(|(_, told)| told.is_none());
    let thickest = untold.map(|(layer, _)| layer.thickness).fold(0.0, f64::max);
    let needs_core = !told.contains(&Some(CORE));

    let total: f64 = layers.iter().map(|layer| layer.thickness).sum();
    for (layer, told) in layers.iter_mut().zip(told) {
        let is_thin = layer.thickness < THINNEST_LEAF && layer.thickness < total / 2.0;
        let guessed = if is_thin {
            FINISH
        } else if needs_core && layer.thickness == thickest {
            CORE
        } else {
            LEAF
        };
        layer.priority = told.unwrap_or(guessed);
    }
}

fn told_by_words(entity: Entity, layer: &Layer) -> Option<u8> {
    let look_up = |text: &str, table: &[(&str, u8)]| {
        let text = text.to_lowercase();
        table
            .iter()
            .find(|(word, _)| text.contains(word))
            .map(|&(_, priority)| priority)
    };

    let of_material = || entity.get(0).entity().ok()?.get(2).text();
    let categories = [entity.get(5).text(), of_material()];
    if layer.ventilated {
        return Some(AIR);
    }

    let mut categories = categories.iter().flatten();
    let by_category = categories.find_map(|category| look_up(category, &CATEGORIES));
    by_category.or_else(|| look_up(layer.material.name(), &NAMES))
}
