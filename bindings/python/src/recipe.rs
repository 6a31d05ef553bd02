//! All that a model was made from. A pickle holds this, and loading builds it again, to the same bytes.
//!
//! It is stored as CBOR, by the names of the fields and variants here and in the descriptions. Later releases must
//! read those: rename none, give each new field a `#[serde(default)]`, and then raise [`FORMAT`].

use std::collections::HashMap;

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use wythe::Tolerance;
use wythe::ifc::ReadOptions;

use crate::description::{Building, Wall};
use crate::errors::{InputError, extract};
use crate::optionally::Optionally;
use crate::shapes::{Axis, Clip, Void};

/// The first byte of a stored recipe. An older release would pass over fields that it does not know.
const FORMAT: u8 = 1;

#[derive(Serialize, Deserialize)]
pub struct Recipe {
    source: Source,
    options: Options,
    edits: Vec<Edit>,
    /// For each wall, the edit that further edits of it are folded into, so that a long drag takes no memory.
    #[serde(skip)]
    latest: HashMap<String, usize>,
}

#[derive(Serialize, Deserialize)]
pub enum Source {
    File(#[serde(with = "serde_bytes")] Vec<u8>),
    Described(Building),
}

#[derive(Serialize, Deserialize)]
enum Edit {
    /// The change applies to `wall`, or without one to the wall that is in the model.
    Put {
        id: String,
        wall: Option<Box<Wall>>,
        change: Change,
    },
    Remove(String),
}

impl Recipe {
    pub fn new(source: Source, options: Options) -> Self {
        Self { source, options, edits: Vec::new(), latest: HashMap::new() }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![FORMAT];
        ciborium::into_writer(self, &mut bytes).expect("memory takes any bytes");
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let (&format, stored) = bytes.split_first().unwrap_or((&FORMAT, &[]));
        if format > FORMAT {
            return Err(InputError::new_err("the model was pickled by a later version of Wythe"));
        }
        ciborium::from_reader(stored).map_err(|error| InputError::new_err(format!("the pickle is damaged: {error}")))
    }

    /// Whether the kernel would have more than one thing to do at a time.
    pub fn needs_threads(&self) -> bool {
        !(self.edits.is_empty() && matches!(&self.source, Source::Described(building) if building.walls.len() <= 1))
    }

    pub fn build(&self) -> PyResult<wythe::Model> {
        let building = match &self.source {
            Source::Described(building) => building.lower()?,
            Source::File(bytes) => wythe::Building::read(bytes, &self.options.reading())
                .map_err(|error| InputError::new_err(error.to_string()))?,
        };
        let mut model = building.build(&self.options.building());
        for edit in &self.edits {
            match edit {
                Edit::Put { wall: Some(wall), change, .. } => model.set_wall(change.apply(wall.lower()?)?),
                Edit::Put { id, wall: None, change } => change.apply_in(&mut model, id)?,
                Edit::Remove(id) => model.remove_wall(id).ok_or_else(|| unknown(id))?,
            };
        }
        Ok(model)
    }

    pub fn record_wall(&mut self, new: Wall) {
        let (wall, change) = self.latest_edit(&new.id);
        (*wall, *change) = (Some(Box::new(new)), Change::default());
    }

    pub fn record_change(&mut self, id: &str, new: Change) {
        let (_, change) = self.latest_edit(id);
        *change = new.over(std::mem::take(change));
    }

    pub fn record_removal(&mut self, id: &str) {
        self.latest.remove(id);
        self.edits.push(Edit::Remove(id.to_owned()));
    }

    fn latest_edit(&mut self, id: &str) -> (&mut Option<Box<Wall>>, &mut Change) {
        let index = *self.latest.entry(id.to_owned()).or_insert_with(|| {
            self.edits.push(Edit::Put { id: id.to_owned(), wall: None, change: Change::default() });
            self.edits.len() - 1
        });
        match &mut self.edits[index] {
            Edit::Put { wall, change, .. } => (wall, change),
            Edit::Remove(_) => unreachable!("a removal is never a wall's latest edit"),
        }
    }
}

pub fn unknown(id: &str) -> PyErr {
    PyKeyError::new_err(id.to_owned())
}

/// The arguments of `Model.update_wall`.
#[derive(Default, FromPyObject, Serialize, Deserialize)]
#[pyo3(from_item_all)]
pub struct Change {
    axis: Option<Axis>,
    base: Option<f64>,
    height: Option<f64>,
    clips: Option<Vec<Clip>>,
    openings: Option<Vec<Void>>,
}

impl Change {
    pub fn apply_in(&self, model: &mut wythe::Model, id: &str) -> PyResult<Vec<String>> {
        let (wall, _) = model.wall(id).ok_or_else(|| unknown(id))?;
        Ok(model.set_wall(self.apply(wall.clone())?))
    }

    fn apply(&self, wall: wythe::Wall) -> PyResult<wythe::Wall> {
        let reshapes = self.axis.is_some() || self.base.is_some() || self.height.is_some();
        if reshapes && !(wall.body().is_empty() && wall.parts().is_empty()) {
            let reason = "it is given by a body or parts, which its axis, base and height do not reshape";
            return Err(InputError::new_err(format!("wall {:?}: {reason}", wall.id())));
        }
        Ok(wall
            .with_some(self.axis.as_ref().map(Axis::lower), wythe::Wall::with_axis)
            .with_some(self.base, wythe::Wall::with_base)
            .with_some(self.height, wythe::Wall::with_height)
            .with_some(self.clips.as_ref(), |wall, clips| wall.with_clips(clips.iter().map(Clip::lower)))
            .with_some(self.openings.as_ref(), |wall, voids| wall.with_openings(voids.iter().map(Void::lower))))
    }

    fn over(self, earlier: Self) -> Self {
        Self {
            axis: self.axis.or(earlier.axis),
            base: self.base.or(earlier.base),
            height: self.height.or(earlier.height),
            clips: self.clips.or(earlier.clips),
            openings: self.openings.or(earlier.openings),
        }
    }
}

/// The keyword arguments of `build`.
#[derive(Serialize, Deserialize)]
pub struct Options {
    tolerance: Option<f64>,
    chord_tolerance: Option<f64>,
    whole: bool,
    surface: bool,
    rebuild: bool,
}

impl Options {
    /// They come as a tuple, which is quicker to make and to read than a dict.
    pub fn new(arguments: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (tolerance, chord_tolerance, whole, surface, rebuild) = extract(arguments)?;
        if whole && surface {
            return Err(InputError::new_err("`whole` and `surface` exclude each other"));
        }
        Ok(Self { tolerance, chord_tolerance, whole, surface, rebuild })
    }

    pub fn building(&self) -> wythe::Options {
        wythe::Options::default()
            .with_tolerance(self.tolerance())
            .with_if(self.whole, wythe::Options::whole)
            .with_if(self.surface, wythe::Options::surface)
    }

    fn reading(&self) -> ReadOptions {
        ReadOptions::default().with_tolerance(self.tolerance()).with_if(self.rebuild, ReadOptions::rebuild)
    }

    fn tolerance(&self) -> Tolerance {
        Tolerance::default()
            .with_some(self.tolerance, Tolerance::with_length)
            .with_some(self.chord_tolerance, Tolerance::with_chord)
    }
}
