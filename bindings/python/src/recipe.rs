//! All that a model was made from. A pickle holds this, and loading builds it again, to the same bytes.
//! An edited model is pickled as its document. The history is not kept.
//!
//! It is stored as CBOR, by the names of the fields and variants here and in the descriptions. Later releases must
//! read those: rename none, give each new field a `#[serde(default)]`, and then raise [`FORMAT`].

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use wythe::Tolerance;
use wythe::ifc::{ReadOptions, UpdateOptions};

use crate::description::{Building, Wall};
use crate::errors::{InputError, extract, unknown, unsaved};
use crate::openings::Void;
use crate::optionally::Optionally;
use crate::shapes::{Axis, Clip};

/// The first byte of a stored recipe. An older release would pass over fields that it does not know.
const FORMAT: u8 = 3;

#[derive(Serialize, Deserialize)]
pub struct Recipe {
    source: Source,
    options: Options,
    /// Only format 1 has any.
    #[serde(default, skip_serializing)]
    edits: Vec<Edit>,
}

#[derive(Serialize, Deserialize)]
pub enum Source {
    File(#[serde(with = "serde_bytes")] Vec<u8>),
    Described(Building),
}

#[derive(Deserialize)]
enum Edit {
    /// The change applies to `wall`, or without one to the wall that is in the model.
    Put {
        id: String,
        wall: Option<Box<Wall>>,
        change: Change,
    },
    Remove(String),
}

impl Edit {
    fn apply(&self, model: &mut wythe::Model) -> PyResult<()> {
        match self {
            Self::Put { id, wall, change } => {
                let wall = match wall {
                    Some(wall) => wall.lower()?,
                    None => model.wall(id).ok_or_else(|| unknown(id))?.0.clone(),
                };
                model.set_wall(change.apply(wall));
            }
            Self::Remove(id) => {
                model.remove_wall(id).ok_or_else(|| unknown(id))?;
            }
        }
        Ok(())
    }
}

impl Recipe {
    pub fn new(source: Source, options: Options) -> Self {
        Self {
            source,
            options,
            edits: Vec::new(),
        }
    }

    /// That of a model with these options, as it is now.
    pub fn of(model: &wythe::Model, options: Options) -> PyResult<Self> {
        Ok(Self::new(
            Source::File(model.to_document().map_err(unsaved)?.into_bytes()),
            options,
        ))
    }

    pub fn options(&self) -> Options {
        self.options
    }

    /// Whether the source alone gives the model.
    pub fn is_whole(&self) -> bool {
        self.edits.is_empty()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![FORMAT];
        ciborium::into_writer(self, &mut bytes).expect("memory takes any bytes");
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let (&format, stored) = bytes.split_first().unwrap_or((&FORMAT, &[]));
        if format > FORMAT {
            return Err(InputError::new_err(
                "the model was pickled by a later version of Wythe",
            ));
        }
        ciborium::from_reader(stored)
            .map_err(|error| InputError::new_err(format!("the pickle is damaged: {error}")))
    }

    /// Whether the kernel would have more than one thing to do at a time.
    pub fn needs_threads(&self) -> bool {
        !(self.edits.is_empty()
            && matches!(&self.source, Source::Described(building) if building.walls.len() <= 1))
    }

    pub fn build(&self) -> PyResult<wythe::Model> {
        let building = match &self.source {
            Source::Described(building) => building.lower()?,
            Source::File(bytes) => wythe::Building::read(bytes, &self.options.reading())
                .map_err(|error| InputError::new_err(error.to_string()))?,
        };

        let mut model = building.build(&self.options.building());
        for edit in &self.edits {
            edit.apply(&mut model)?;
        }
        model.clear_history();
        Ok(model)
    }
}

/// What format 1 kept of a call of `Model.update_wall`.
#[derive(Deserialize)]
struct Change {
    axis: Option<Axis>,
    base: Option<f64>,
    height: Option<f64>,
    clips: Option<Vec<Clip>>,
    openings: Option<Vec<Void>>,
}

impl Change {
    fn apply(&self, wall: wythe::Wall) -> wythe::Wall {
        wall.with_some(self.axis.as_ref().map(Axis::lower), wythe::Wall::with_axis)
            .with_some(self.base, wythe::Wall::with_base)
            .with_some(self.height, wythe::Wall::with_height)
            .with_some(self.clips.as_ref(), |wall, clips| {
                wall.with_clips(clips.iter().map(Clip::lower))
            })
            .with_some(self.openings.as_ref(), |wall, voids| {
                wall.with_openings(voids.iter().map(Void::lower))
            })
    }
}

/// The keyword arguments of `build`.
#[derive(Clone, Copy, Serialize, Deserialize)]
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
            return Err(InputError::new_err(
                "`whole` and `surface` exclude each other",
            ));
        }
        Ok(Self {
            tolerance,
            chord_tolerance,
            whole,
            surface,
            rebuild,
        })
    }

    pub fn building(&self) -> wythe::Options {
        wythe::Options::default()
            .with_tolerance(self.tolerance())
            .with_if(self.whole, wythe::Options::whole)
            .with_if(self.surface, wythe::Options::surface)
    }

    pub fn updating(&self) -> UpdateOptions {
        UpdateOptions::default()
            .with_tolerance(self.tolerance())
            .with_if(self.rebuild, UpdateOptions::rebuild)
    }

    fn reading(&self) -> ReadOptions {
        ReadOptions::default()
            .with_tolerance(self.tolerance())
            .with_if(self.rebuild, ReadOptions::rebuild)
    }

    fn tolerance(&self) -> Tolerance {
        Tolerance::default()
            .with_some(self.tolerance, Tolerance::with_length)
            .with_some(self.chord_tolerance, Tolerance::with_chord)
    }
}
