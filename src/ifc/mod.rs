//! Reads the walls of an IFC file: IFC R2.0, IFC2X to IFC2X3, IFC4 and IFC4X3, plain or zipped.
//!
//! The reader only translates. It gives the same [`Building`] that an app could describe itself.
//!
//! ```no_run
//! use wythe::{Options, ifc};
//!
//! let building = ifc::read(&std::fs::read("house.ifc")?, &ifc::ReadOptions::default())?;
//! for (wall, built) in building.build(&Options::default()).walls() {
//!     println!("{}: {:.3} m³", wall.id(), built.volume());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attribute;
mod check;
mod container;
mod element;
mod error;
mod georeference;
mod lower;
mod memo;
mod options;
mod quantity_sets;
mod relations;
mod source;
mod step;
mod units;
#[cfg(feature = "export")]
mod update;

pub use check::{Checked, Finding, Rule, Severity, check};
pub use error::ReadError;
pub use options::ReadOptions;
#[cfg(feature = "export")]
pub use update::{UpdateOptions, Updated, UpdatedWall, update, update_from_model};

use crate::model::Building;
use crate::model::rebuild::Rebuild;
use crate::wall::Wall;
use source::Source;
use step::{Kind, StepFile};

/// How many characters a GlobalId has.
const GLOBAL_ID_LENGTH: usize = 22;

const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// Reads the walls of an IFC or ifcZIP file, in the order of the file.
///
/// A broken wall is no error here: it fails alone when it is built, and says why.
///
/// # Errors
///
/// The file is of another format, is truncated, has no usable length unit, or is past a limit.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Building, ReadError> {
    with_walls(bytes, options, |source, ids, mut warnings| {
        let mut walls = crate::parallel::map(ids, |_, &id| {
            element::read_wall(source, id, element::Purpose::Build)
        });

        let mut joins = Vec::new();
        if options.rebuild {
            element::make_ids_unique(&mut walls);
            let rebuild = Rebuild::begin(&mut walls, options.tolerance);
            joins = element::read_joins(source, &mut walls, &mut warnings);
            rebuild.settle(&mut walls, &mut joins);
        }

        let georeference = georeference::read(source, &mut warnings);
        Building {
            name: source.name.clone(),
            source: Some(digest(source, &walls)),
            georeference,
            joins,
            warnings,
            ..Building::new(walls)
        }
    })
}

/// Tells one file from another by its length and by the ids, numbers and places of its walls. It is FNV-1a, which
/// stays the same from release to release, as saved documents need.
fn digest(source: &Source, walls: &[Wall]) -> String {
    let of_wall = |wall: &Wall| {
        let millimetres = |metres: f64| (metres * 1e3).round() as i64 as u64;
        let place = wall.placement.origin.map(millimetres);
        let numbers = [wall.step_id.unwrap_or_default(), place.x, place.y, place.z];
        // A GlobalId that is used twice may have had its number appended.
        let id = wall.id.bytes().take(GLOBAL_ID_LENGTH).map(u64::from);
        numbers
            .into_iter()
            .chain(id)
            .collect::<smallvec::SmallVec<[u64; 26]>>()
    };

    let words = walls
        .iter()
        .flat_map(of_wall)
        .chain([source.file.text.len() as u64]);
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(FNV_PRIME);
    let hash = words.fold(FNV_OFFSET_BASIS, mix);
    format!("{hash:016x}")
}

/// Opens a file, and gives `work` the ids of its walls and the warnings so far.
fn with_walls<T>(
    bytes: &[u8],
    options: &ReadOptions,
    work: impl FnOnce(&Source, &[u64], Vec<String>) -> T,
) -> Result<T, ReadError> {
    options
        .tolerance
        .check()
        .map_err(|fault| ReadError::new(fault.to_string()))?;

    let mut warnings = Vec::new();
    let text = container::step_text(bytes, &mut warnings)?;
    let mut spare = Vec::new();
    let file = StepFile::index(&text, &mut spare)?;
    let source = Source::open(&file, options, &mut warnings)?;

    let ids = file.ids(&[Kind::Wall, Kind::WallStandardCase, Kind::WallElementedCase]);
    if let Some(damage) = file.warnings.first().filter(|_| ids.is_empty()) {
        return Err(ReadError::new(format!(
            "no wall can be found, and {damage}"
        )));
    }

    let outcome = work(&source, &ids, warnings);
    if file.is_exhausted() {
        return Err(ReadError::new(
            "the file's walls expand to more geometry than the limit for a file of its size",
        ));
    }
    Ok(outcome)
}
