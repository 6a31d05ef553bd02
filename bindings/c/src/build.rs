//! The three ways to a model.

use std::ffi::{c_char, c_void};
use std::ptr;

use wythe::ifc::ReadOptions;
use wythe::{Building, InputError, Options, Tolerance};

use crate::error::{Error, Result, WytheResult, guard};
use crate::model::WytheModel;
use crate::pointers::{Growable, array, each, not_null, read, text};
use crate::threads::with_threads;
use crate::wall::WytheWall;

/// How walls are built.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct WytheOptions {
    /// `sizeof(WytheOptions)`.
    pub struct_size: usize,
    /// The distance under which two faces are one. Zero means 0.00001.
    pub tolerance: f64,
    /// The most that a facet may stray from its arc. Zero means 0.001.
    pub chord_tolerance: f64,
    /// Gives one solid for each wall, with no faces between its layers.
    pub whole: bool,
    /// Joins walls wherever their axes meet or cross, besides any joins that a file asks for.
    pub auto_joins: bool,
    /// Builds standard IFC walls from their axes and layers, not their stored bodies, and joins them again.
    pub rebuild: bool,
    /// How many threads work while the caller waits, up to 1024. Zero means one for each core.
    pub threads: usize,
}

// SAFETY: it starts with its size, holds only numbers and flags, and ends in a full word.
unsafe impl Growable for WytheOptions {}

/// Builds `count` walls. `options` may be null. On success free `*model` with `wythe_model_free`; else it is null.
///
/// A wall with a bad value fails alone, and the call is still OK: see each wall's `status`.
///
/// # Safety
/// Each pointer, also in the structs, is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_build_walls(
    walls: *const WytheWall,
    count: usize,
    options: *const WytheOptions,
    model: *mut *mut WytheModel,
) -> WytheResult {
    // SAFETY: as the caller promises.
    unsafe {
        deliver(options, model, |options| {
            let building = Building::new(each("walls", walls, count, |wall| wall.lower())?);
            // Threads would take far longer to start than one wall takes to build.
            if count <= 1 {
                Ok(options.build(building))
            } else {
                with_threads(options.threads, || options.build(building))
            }
        })
    }
}

/// As `wythe_build_walls`, from an IFC file, an ifcZIP file or a wall document, told apart by content.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_build_file(
    path: *const c_char,
    options: *const WytheOptions,
    model: *mut *mut WytheModel,
) -> WytheResult {
    // SAFETY: as the caller promises.
    unsafe {
        deliver(options, model, |options| {
            let path = text("path", path)?;
            let model = options.read_and_build(|reading| Building::open(path, reading));
            Ok(model.map_err(|error| error.within(path))?.read_from(path))
        })
    }
}

/// As `wythe_build_file`, from the `size` bytes of such a file in memory.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_build_bytes(
    bytes: *const c_void,
    size: usize,
    options: *const WytheOptions,
    model: *mut *mut WytheModel,
) -> WytheResult {
    // SAFETY: as the caller promises.
    unsafe {
        deliver(options, model, |options| {
            let bytes = array("bytes", bytes.cast::<u8>(), size)?;
            options.read_and_build(|reading| Building::read(bytes, reading))
        })
    }
}

unsafe fn deliver(
    options: *const WytheOptions,
    model: *mut *mut WytheModel,
    build: impl FnOnce(WytheOptions) -> Result<WytheModel>,
) -> WytheResult {
    guard(|| {
        not_null("model", model)?;
        // SAFETY: neither pointer is followed if it is null, and otherwise it points to what its type says.
        unsafe {
            model.write(ptr::null_mut());
            model.write(Box::into_raw(Box::new(build(WytheOptions::at(options)?)?)));
        }
        Ok(())
    })
}

impl WytheOptions {
    /// `options` is null, for the defaults, or points to what its type says.
    pub(crate) unsafe fn at(options: *const Self) -> Result<Self> {
        let options = if options.is_null() {
            Ok(Self::default())
        } else {
            // SAFETY: as the caller promises.
            unsafe { read(options) }
        };
        options
            .and_then(Self::checked)
            .map_err(|error| error.within("options"))
    }

    fn checked(self) -> Result<Self> {
        match self.threads {
            0..=1024 => Ok(self),
            threads => Err(Error::argument(format_args!(
                "threads is {threads}, and must be at most 1024"
            ))),
        }
    }

    pub(crate) fn tolerance(&self) -> Tolerance {
        let usual = Tolerance::default();
        let or = |value: f64, default: f64| if value == 0.0 { default } else { value };
        usual
            .with_length(or(self.tolerance, usual.length()))
            .with_chord(or(self.chord_tolerance, usual.chord()))
    }

    fn build(&self, building: Building) -> WytheModel {
        let building = if self.auto_joins {
            building.with_auto_joins()
        } else {
            building
        };
        let options = Options::default().with_tolerance(self.tolerance());
        let options = if self.whole { options.whole() } else { options };
        WytheModel::new(building.build(&options), self.threads)
    }

    fn read_and_build(
        &self,
        read: impl FnOnce(&ReadOptions) -> std::result::Result<Building, InputError> + Send,
    ) -> Result<WytheModel> {
        let reading = ReadOptions::default().with_tolerance(self.tolerance());
        let reading = if self.rebuild {
            reading.rebuild()
        } else {
            reading
        };

        let read_and_build = || read(&reading).map(|building| self.build(building));
        Ok(with_threads(self.threads, read_and_build)??)
    }
}
