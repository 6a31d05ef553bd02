//! A model: what it holds for C, and how it is read, saved and freed.

use std::collections::HashSet;
use std::ffi::{CString, c_char, c_void};
use std::path::PathBuf;
use std::ptr;

use wythe::export::{self, Export};
use wythe::{BuiltWall, Model, Wall};

use crate::error::{Error, Result, WytheResult, c_string, guard};
use crate::pointers::{Growable, not_null, text, write};
use crate::results::{WallView, WytheBuiltWall, WytheSolid};
use crate::threads::with_threads;

/// Walls with their solids.
pub struct WytheModel {
    model: Model,
    threads: usize,
    source: Option<PathBuf>,
    warnings: CString,
    walls: Vec<WallView>,
    rebuilt: Vec<usize>,
    /// It stays set if an edit panics, since the views may then point to meshes that are gone.
    is_half_edited: bool,
}

/// A model as a whole.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheModelInfo {
    /// `sizeof(WytheModelInfo)`.
    pub struct_size: usize,
    /// What was assumed about the input as a whole, one to a line, or "".
    pub warnings: *const c_char,
    /// The number of walls, which are in the order given.
    pub wall_count: usize,
    /// The indices of the walls that the last edit added or rebuilt, in rising order.
    pub rebuilt: *const usize,
    /// The number of those.
    pub rebuilt_count: usize,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheModelInfo {}

/// Fills `*info`, whose `struct_size` must be set.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_info(model: *const WytheModel, info: *mut WytheModelInfo) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let WytheModel { warnings, walls, rebuilt, .. } = borrow(model)?;
        let whole = WytheModelInfo {
            struct_size: 0,
            warnings: warnings.as_ptr(),
            wall_count: walls.len(),
            rebuilt: rebuilt.as_ptr(),
            rebuilt_count: rebuilt.len(),
        };
        write("info", info, whole)
    })
}

/// Fills `*wall`, whose `struct_size` must be set.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_wall(
    model: *const WytheModel,
    wall_index: usize,
    wall: *mut WytheBuiltWall,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { write("wall", wall, item("wall", &borrow(model)?.walls, wall_index)?.for_c()) })
}

/// Fills `*solid`, whose `struct_size` must be set. No mesh is copied.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_solid(
    model: *const WytheModel,
    wall_index: usize,
    solid_index: usize,
    solid: *mut WytheSolid,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let wall = item("wall", &borrow(model)?.walls, wall_index)?;
        write("solid", solid, item("solid", &wall.solids, solid_index)?.for_c())
    })
}

/// Saves the model in the format that the extension of `path` names, but never over the file that it was read from.
///
/// `on_warning` may be null. Otherwise it is called on this thread with each warning and with `context`.
///
/// # Safety
/// Each pointer is null or points to what its type says. `on_warning` returns, and does not keep the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_save(
    model: *const WytheModel,
    path: *const c_char,
    on_warning: Option<unsafe extern "C" fn(warning: *const c_char, context: *mut c_void)>,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let warnings = borrow(model)?.save(text("path", path)?)?;
        if let Some(on_warning) = on_warning {
            warnings.iter().for_each(|warning| on_warning(c_string(warning).as_ptr(), context));
        }
        Ok(())
    })
}

/// Frees a model and all that was read from it. Null is allowed.
///
/// # Safety
/// `model` is null, or came from a build and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_free(model: *mut WytheModel) {
    if !model.is_null() {
        // SAFETY: every model is handed out as a box.
        drop(unsafe { Box::from_raw(model) });
    }
}

pub(crate) unsafe fn borrow<'a>(model: *const WytheModel) -> Result<&'a WytheModel> {
    not_null("model", model)?;
    // SAFETY: it is not null, so it is a model that has not been freed.
    let sound = Some(unsafe { &*model }).filter(|model| !model.is_half_edited);
    sound.ok_or_else(|| Error::new(WytheResult::InternalError, "an internal error left the model half edited: free it"))
}

pub(crate) unsafe fn borrow_mut<'a>(model: *mut WytheModel) -> Result<&'a mut WytheModel> {
    // SAFETY: it is a model, as `borrow` finds, and the caller promises that nothing else uses it.
    unsafe { borrow(model).map(drop).map(|()| &mut *model) }
}

pub(crate) fn unknown_wall(id: &str) -> Error {
    Error::argument(format_args!("no wall has the id {id:?}"))
}

fn item<'a, T>(kind: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    items.get(index).ok_or_else(|| Error::argument(format_args!("there is no {kind} {index} among {}", items.len())))
}

impl WytheModel {
    pub(crate) fn new(model: Model, threads: usize) -> Self {
        let walls = model.walls().map(WallView::new).collect();
        let warnings = c_string(&model.warnings().join("\n"));
        Self { model, threads, source: None, warnings, walls, rebuilt: Vec::new(), is_half_edited: false }
    }

    pub(crate) fn read_from(self, path: &str) -> Self {
        Self { source: std::path::absolute(path).ok(), ..self }
    }

    pub(crate) fn kernel(&self) -> &Model {
        &self.model
    }

    /// A wall's index and its solids. It is found by its address, since ids may repeat.
    pub(crate) fn place_of(&self, wall: &Wall) -> (usize, &BuiltWall) {
        let found = self.model.walls().enumerate().find(|(_, (own, _))| ptr::eq(*own, wall));
        found.map(|(index, (_, built))| (index, built)).expect("the wall is one of the model's")
    }

    /// Applies a `change` to `count` walls, which gives the ids that it rebuilt, and brings the views up to date.
    pub(crate) fn edit(
        &mut self,
        count: usize,
        removed: Option<usize>,
        change: impl FnOnce(&mut Model) -> Vec<String> + Send,
    ) -> Result<()> {
        // More threads would take longer to start than one wall and its neighbours take to build.
        // With none, the kernel would start rayon's own, which never end.
        let threads = if count <= 1 { 1 } else { self.threads };
        let ids = with_threads(threads, || {
            self.is_half_edited = true;
            change(&mut self.model)
        })?;
        let ids: HashSet<String> = ids.into_iter().collect();
        if let Some(index) = removed {
            self.walls.remove(index);
        }
        self.rebuilt.clear();
        for (index, wall) in self.model.walls().enumerate().filter(|(_, (wall, _))| ids.contains(wall.id())) {
            match self.walls.get_mut(index) {
                Some(view) => *view = WallView::new(wall),
                None => self.walls.push(WallView::new(wall)),
            }
            self.rebuilt.push(index);
        }
        self.is_half_edited = false;
        Ok(())
    }

    fn save(&self, path: &str) -> Result<Vec<String>> {
        let (model, options) =
            (&self.model, self.source.iter().fold(export::Options::default(), export::Options::protect));
        with_threads(self.threads, || Export::new(model, &options)?.save(path))?.map_err(|error| {
            Error::new(error.io_error().map_or(WytheResult::BadArgument, |_| WytheResult::IoError), error)
        })
    }
}
