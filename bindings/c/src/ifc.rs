//! Checks an IFC file, and writes results back into it.

use std::ffi::c_void;

use wythe::ifc::{self, ReadOptions, UpdateOptions, Updated};

use crate::build::WytheOptions;
use crate::bytes::WytheBytes;
use crate::error::{Error, Result, WytheResult, guard};
use crate::model::{WytheModel, borrow};
use crate::pointers::array;
use crate::threads::with_threads;

/// Gives each wall one set of base quantities, in place of any that it has.
pub const WYTHE_UPDATE_QUANTITIES: u32 = 1;
/// Gives each layered wall a part for each layer, in place of its body.
pub const WYTHE_UPDATE_LAYER_PARTS: u32 = 2;
/// Joins the walls again, and writes the bodies that this changes.
pub const WYTHE_UPDATE_REBUILD: u32 = 4;

/// Checks the `size` bytes of an IFC or ifcZIP file, and gives the findings in JSON, as `wythe check --json` does.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_check(
    bytes: *const c_void,
    size: usize,
    findings: *mut WytheBytes,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        WytheBytes::deliver("findings", findings, || {
            let bytes = array("bytes", bytes.cast::<u8>(), size)?;
            let checked = with_threads(0, || ifc::check(bytes, &ReadOptions::default()))?
                .map_err(Error::input)?;
            Ok(checked.to_json().into_bytes())
        })
    })
}

/// Gives the `size` bytes of an IFC or ifcZIP file back with what the `WYTHE_UPDATE_` flags in `what` ask for.
///
/// Of `options`, which may be null, the tolerances and the threads count. `summary` may be null. Otherwise it says in
/// JSON what became of each wall: one that is not OK is left as it was.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_update(
    bytes: *const c_void,
    size: usize,
    what: u32,
    options: *const WytheOptions,
    file: *mut WytheBytes,
    summary: *mut WytheBytes,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        deliver_update(file, summary, || {
            let bytes = array("bytes", bytes.cast::<u8>(), size)?;
            let options = WytheOptions::at(options)?;
            let asked = asked(what)?.with_tolerance(options.tolerance());
            with_threads(options.threads, || ifc::update(bytes, &asked))?.map_err(Error::input)
        })
    })
}

/// As `wythe_update`, and writes the model's edits too. The bytes must be those that the model was read from.
/// `what` may be zero.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_update(
    model: *const WytheModel,
    bytes: *const c_void,
    size: usize,
    what: u32,
    file: *mut WytheBytes,
    summary: *mut WytheBytes,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        deliver_update(file, summary, || {
            let model = borrow(model)?;
            let bytes = array("bytes", bytes.cast::<u8>(), size)?;
            let asked = asked(what)?;

            let edited = model.kernel();
            let update = || ifc::update_from_model(bytes, edited, &asked);
            with_threads(model.threads(), update)?.map_err(Error::input)
        })
    })
}

/// # Safety
/// Each pointer is null or can be written.
unsafe fn deliver_update(
    file: *mut WytheBytes,
    summary: *mut WytheBytes,
    update: impl FnOnce() -> Result<Updated>,
) -> Result<()> {
    let mut told = Vec::new();
    let content = || {
        let updated = update()?;
        told = updated.to_json().into_bytes();
        Ok(updated.into_bytes())
    };

    // SAFETY: as the caller promises.
    let outcome = unsafe { WytheBytes::deliver("file", file, content) };
    if summary.is_null() {
        return outcome;
    }
    // SAFETY: as above.
    unsafe { WytheBytes::deliver("summary", summary, || outcome.map(|()| told)) }
}

fn asked(what: u32) -> Result<UpdateOptions> {
    let flags = [
        (
            WYTHE_UPDATE_QUANTITIES,
            UpdateOptions::quantities as fn(_) -> _,
        ),
        (WYTHE_UPDATE_LAYER_PARTS, UpdateOptions::layer_parts),
        (WYTHE_UPDATE_REBUILD, UpdateOptions::rebuild),
    ];

    let mut options = UpdateOptions::default();
    let mut unknown = what;
    for (flag, ask) in flags {
        if what & flag != 0 {
            options = ask(options);
            unknown &= !flag;
        }
    }

    match unknown {
        0 => Ok(options),
        _ => Err(Error::argument(format_args!(
            "what is {what}, which has unknown flags"
        ))),
    }
}
