//! A model: what it holds for C, and how it is read, saved and freed.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{CString, c_char};
use std::path::PathBuf;
use std::ptr;
use std::sync::{Mutex, PoisonError};

use wythe::export::{self, Export};
use wythe::{BuiltWall, Model, Wall};

use crate::error::{Error, Result, WytheResult, c_string, guard};
use crate::pointers::{Growable, not_null, write};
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
    /// Texts that have been lent to C for as long as the model lives.
    lent: Mutex<BTreeSet<CString>>,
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
    /// There is a step to undo.
    pub can_undo: bool,
    /// There is a step to redo.
    pub can_redo: bool,
    /// The number of explicit joins.
    pub join_count: usize,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheModelInfo {}

/// Fills `*info`, whose `struct_size` must be set.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_info(
    model: *const WytheModel,
    info: *mut WytheModelInfo,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let WytheModel {
            model,
            warnings,
            walls,
            rebuilt,
            ..
        } = borrow(model)?;
        let whole = WytheModelInfo {
            struct_size: 0,
            warnings: warnings.as_ptr(),
            wall_count: walls.len(),
            rebuilt: rebuilt.as_ptr(),
            rebuilt_count: rebuilt.len(),
            can_undo: model.can_undo(),
            can_redo: model.can_redo(),
            join_count: model.joins().count(),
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
    guard(|| unsafe {
        let view = item("wall", &borrow(model)?.walls, wall_index)?;
        write("wall", wall, view.for_c())
    })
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
        let view = item("solid", &wall.solids, solid_index)?;
        write("solid", solid, view.for_c())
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
    sound.ok_or_else(|| {
        Error::new(
            WytheResult::InternalError,
            "an internal error left the model half edited: free it",
        )
    })
}

pub(crate) unsafe fn borrow_mut<'a>(model: *mut WytheModel) -> Result<&'a mut WytheModel> {
    // SAFETY: it is a model, as `borrow` finds, and the caller promises that nothing else uses it.
    unsafe { borrow(model).map(drop).map(|()| &mut *model) }
}

pub(crate) fn unknown_wall(id: &str) -> Error {
    Error::argument(format_args!("no wall has the id {id:?}"))
}

pub(crate) fn item<'a, T>(kind: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    items.get(index).ok_or_else(|| {
        Error::argument(format_args!(
            "there is no {kind} {index} among {}",
            items.len()
        ))
    })
}

/// How much an edit may rebuild.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// One wall and its neighbours.
    OneWall,
    ManyWalls,
}

impl WytheModel {
    pub(crate) fn new(model: Model, threads: usize) -> Self {
        let walls = model.walls().map(WallView::new).collect();
        let warnings = c_string(&model.warnings().join("\n"));
        Self {
            model,
            threads,
            source: None,
            warnings,
            walls,
            rebuilt: Vec::new(),
            lent: Mutex::default(),
            is_half_edited: false,
        }
    }

    pub(crate) fn read_from(self, path: &str) -> Self {
        Self {
            source: std::path::absolute(path).ok(),
            ..self
        }
    }

    pub(crate) fn kernel(&self) -> &Model {
        &self.model
    }

    pub(crate) fn views(&self) -> &[WallView] {
        &self.walls
    }

    /// The solids of the wall at an index. Its id is the quick way, unless another wall has that too.
    pub(crate) fn built(&self, index: usize) -> &BuiltWall {
        let view = &self.walls[index];
        let by_id = self
            .model
            .wall(&view.id)
            .filter(|(_, built)| view.shows(built));
        by_id
            .or_else(|| self.model.walls().nth(index))
            .expect("each view has its wall")
            .1
    }

    /// A wall's index and its solids. It is found by its address, since ids may repeat.
    pub(crate) fn place_of(&self, wall: &Wall) -> (usize, &BuiltWall) {
        let found = self
            .model
            .walls()
            .enumerate()
            .find(|(_, (own, _))| ptr::eq(*own, wall));
        found
            .map(|(index, (_, built))| (index, built))
            .expect("the wall is one of the model's")
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// A copy of a text that lasts until the model is freed.
    pub(crate) fn lend(&self, text: &str) -> *const c_char {
        let text = c_string(text);
        let mut lent = self.lent.lock().unwrap_or_else(PoisonError::into_inner);

        // A set keeps the copy that it has, and moving a `CString` does not move its bytes.
        lent.insert(text.clone());
        lent.get(&text).map_or(ptr::null(), |it| it.as_ptr())
    }

    /// Applies a `change`, which gives the ids that it rebuilt or removed, and brings the views up to date.
    pub(crate) fn edit(
        &mut self,
        reach: Reach,
        change: impl FnOnce(&mut Model) -> Result<Vec<String>> + Send,
    ) -> Result<()> {
        // More threads would take longer to start than one wall and its neighbours take to build.
        // With none, the kernel would start rayon's own, which never end.
        let threads = match reach {
            Reach::OneWall => 1,
            Reach::ManyWalls => self.threads,
        };
        let outcome = with_threads(threads, || {
            self.is_half_edited = true;
            change(&mut self.model)
        })?;

        self.rebuilt.clear();
        match &outcome {
            Ok(changed) => self.renew_views(changed),
            // A refused edit may have been tried and taken back, which gives the same meshes in other places.
            Err(_) => self.walls = self.model.walls().map(WallView::new).collect(),
        }
        self.is_half_edited = false;
        outcome.map(drop)
    }

    /// Makes new views of the walls with these ids, and lists them as rebuilt. The other walls are in the order
    /// that they had, so they take their views in turn.
    fn renew_views(&mut self, changed: &[String]) {
        let changed: HashSet<&str> = changed.iter().map(String::as_str).collect();
        let views = std::mem::take(&mut self.walls).into_iter();
        let mut kept = views.filter(|view| !changed.contains(view.id.as_str()));

        for (index, (wall, built)) in self.model.walls().enumerate() {
            if !changed.contains(wall.id())
                && let Some(view) = kept.next()
            {
                self.walls.push(view);
            } else {
                self.walls.push(WallView::new((wall, built)));
                self.rebuilt.push(index);
            }
        }
    }

    /// Applies a change that builds no wall.
    pub(crate) fn keep_walls(&mut self, change: impl FnOnce(&mut Model)) -> Result<()> {
        change(&mut self.model);
        Ok(())
    }

    /// Runs an export with options in JSON, if there are any.
    pub(crate) fn export<R: Send>(
        &self,
        options: Option<&str>,
        run: impl FnOnce(Export) -> std::result::Result<R, export::Error> + Send,
    ) -> Result<R> {
        let options = options.map_or(Ok(export::Options::default()), export::Options::from_json)?;
        let model = &self.model;
        let options = self.source.iter().fold(options, export::Options::protect);
        Ok(with_threads(self.threads, || {
            run(Export::new(model, &options)?)
        })??)
    }
}
