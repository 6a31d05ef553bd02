//! Writes a built model as meshes, a report, a take-off, a drawing or IFC.
//!
//! ```
//! use wythe::export::{Export, Format, Options};
//! use wythe::{Axis, Building, Layer, Wall};
//!
//! let wall = Wall::new("north", Axis::line([0.0, 0.0], [4.0, 0.0]), [Layer::new("Brick", 0.2)], 3.0);
//! let model = Building::new([wall]).build(&Default::default());
//!
//! let mut bytes = Vec::new();
//! Export::new(&model, &Options::default())?.write(Format::Glb, &mut bytes)?;
//! assert!(bytes.starts_with(b"glTF"));
//! # Ok::<(), wythe::export::Error>(())
//! ```

mod cancel;
mod csv;
#[cfg(feature = "document")]
mod document;
mod dxf;
mod error;
mod explode;
mod files;
mod format;
mod glb;
pub(crate) mod ifc;
mod names;
mod obj;
mod options;
mod palette;
mod picks;
mod report;
mod rooms;
mod scene;
mod stl;
mod stream;
mod svg;
mod view;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

pub use cancel::Cancel;
pub use error::Error;
use files::Files;
#[cfg(feature = "ifc")]
pub(crate) use files::save_durably;
pub use format::Format;
pub use ifc::IfcSchema;
pub use options::Options;
use scene::Scene;

use crate::build::{BuiltWall, Solid};
use crate::measure::Quantities;
use crate::model::Model;
use crate::rooms::Room;
use crate::wall::{Storey, Wall};

/// The picked walls and solids of a model, ready to be written in any number of formats.
///
/// The bytes depend on nothing but the model and the options, apart from the timing in a report.
pub struct Export<'a>(Scene<'a>);

impl<'a> Export<'a> {
    /// Picks what `options` ask for.
    ///
    /// # Errors
    /// If a wall, storey or material that is asked for is not in the model, or an option is out of range.
    /// If materials are picked, or air left out, in a model that was not built layer by layer.
    pub fn new(model: &'a Model, options: &Options) -> Result<Self, Error> {
        Scene::new(model, options).map(Self)
    }

    /// The picked walls, in the model's order.
    pub fn walls(&self) -> impl ExactSizeIterator<Item = (&'a Wall, &'a BuiltWall)> + Clone {
        self.0.walls.iter().map(|entry| (entry.wall, entry.built))
    }

    /// The picked solids of the picked walls.
    pub fn solids(&self) -> impl ExactSizeIterator<Item = &'a Solid> + Clone {
        self.0.pieces.iter().map(|piece| piece.solid)
    }

    /// The quantities of each picked wall, measured in parallel.
    pub fn quantities(&self) -> Vec<Quantities> {
        crate::parallel::map(&self.0.walls, |_, entry| self.0.quantities(entry))
    }

    /// The rooms of each storey that has a picked wall, at the height of its plan, from the lowest up.
    pub fn rooms(&self) -> &[(Option<&'a Storey>, Room)] {
        &self.0.storeys().rooms
    }

    /// How many triangles the picked solids have.
    pub fn triangle_count(&self) -> usize {
        self.0.triangle_count()
    }

    /// Writes one format to `out`, which needs no buffer, and gives any warnings.
    /// OBJ written this way names no material library: its colours are [`Format::Mtl`].
    ///
    /// # Errors
    /// If `out` fails, or the model is too large for the format.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<Vec<String>, Error> {
        let mut job = Job::new();
        self.encode(format, None, &mut job, &mut out)?;
        out.flush()?;
        Ok(job.warnings)
    }

    /// As [`write`](Self::write), to memory. Gives the bytes and any warnings.
    ///
    /// # Errors
    /// If the model is too large for the format.
    pub fn to_bytes(&self, format: Format) -> Result<(Vec<u8>, Vec<String>), Error> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)
            .map(|warnings| (bytes, warnings))
    }

    /// Saves a file in the format that its extension names, as [`save_all`](Self::save_all) does.
    ///
    /// # Errors
    /// If the extension names no format, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        self.save_all([(Format::from_path(&path)?, path)])
    }

    /// Saves several files, and gives any warnings. An OBJ file gets an MTL file beside it.
    ///
    /// Each is written under a temporary name, and they are renamed once all are complete.
    /// A report gives the warnings and the time of the files listed before it.
    ///
    /// # Errors
    /// If a file cannot be written, is listed twice or is [protected](Options::protect), or if the save is
    /// [cancelled](Cancel). No file is changed then.
    pub fn save_all<P: AsRef<Path>>(
        &self,
        files: impl IntoIterator<Item = (Format, P)>,
    ) -> Result<Vec<String>, Error> {
        let mut job = Job::new();
        let mut staged = Files::new(&self.0.options);
        for (format, path) in files {
            let path = path.as_ref();
            let library = (format == Format::Obj).then(|| obj::library_beside(path));
            staged.stage(path, |out| {
                self.encode(format, library.as_deref(), &mut job, out)
            })?;
            if let Some(library) = library {
                staged.stage(&library, |out| Ok(obj::write_library(&self.0, out)?))?;
            }
        }

        staged.commit()?;
        Ok(job.warnings)
    }

    fn encode(
        &self,
        format: Format,
        library: Option<&Path>,
        job: &mut Job,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let scene = &self.0;
        match format {
            Format::Glb => glb::write(scene, out)?,
            Format::Obj => obj::write(scene, library, out)?,
            Format::Mtl => obj::write_library(scene, out)?,
            Format::Stl => job.warnings.extend(stl::write(scene, out)?),
            Format::Csv => csv::write(scene, out)?,
            Format::Svg => job.warnings.extend(svg::write(scene, out)?),
            Format::Dxf => job.warnings.extend(dxf::write(scene, out)?),
            Format::Ifc => job.warnings.extend(ifc::write(scene, out)?),
            Format::Report => report::write(scene, &job.warnings, job.started, out)?,
            #[cfg(feature = "document")]
            Format::Document => job.warnings.extend(document::write(scene, out)?),
        }
        Ok(())
    }
}

impl fmt::Debug for Export<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export")
            .field("options", &self.0.options)
            .finish_non_exhaustive()
    }
}

/// What the files of one call have in common.
struct Job {
    /// `None` in a browser, where the standard library has no clock.
    started: Option<Instant>,
    warnings: Vec<String>,
}

impl Job {
    fn new() -> Self {
        Self {
            started: (!cfg!(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now),
            warnings: Vec::new(),
        }
    }
}
