//! The native half of `wythe.Model`.

use std::path::PathBuf;
use std::sync::{OnceLock, PoisonError, RwLock, RwLockReadGuard};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use pyo3::types::PyTuple;
use wythe::Bounds;

use crate::description::Wall;
use crate::errors::extract;
use crate::export::Request;
use crate::recipe::{Change, Recipe, unknown};
use crate::results;
use crate::threads::in_parallel;

#[pyclass(frozen, module = "wythe._native")]
pub struct Model(RwLock<State>);

struct State {
    model: wythe::Model,
    recipe: Recipe,
    /// Made when first asked for, so that `model.walls[i]` in a loop copies no mesh twice.
    walls: OnceLock<Py<PyTuple>>,
}

impl Model {
    pub fn new(py: Python<'_>, recipe: Recipe) -> PyResult<Self> {
        // Waking another thread takes longer than building one wall.
        let model =
            if recipe.needs_threads() { in_parallel(py, || recipe.build())? } else { py.detach(|| recipe.build()) }?;
        Ok(Self(RwLock::new(State { model, recipe, walls: OnceLock::new() })))
    }

    fn read(&self, py: Python<'_>) -> PyResult<RwLockReadGuard<'_, State>> {
        self.0.read_py_attached(py).map_err(broken)
    }

    /// The lock is taken out here, since a pool thread that waited for it could be the one that its holder needs.
    fn edit(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(&mut wythe::Model, &mut Recipe) -> PyResult<Vec<String>> + Send,
    ) -> PyResult<Vec<String>> {
        let mut state = self.0.write_py_attached(py).map_err(broken)?;
        let State { model, recipe, walls } = &mut *state;
        let outdated = walls.take();
        let rebuilt = in_parallel(py, || edit(model, recipe));
        // Freeing Python objects can run any code, which must not find the lock held.
        drop(state);
        drop(outdated);
        rebuilt?
    }
}

fn broken<T>(_: PoisonError<T>) -> PyErr {
    PyRuntimeError::new_err("an internal error left this model half edited: build it again")
}

#[pymethods]
impl Model {
    fn name(&self, py: Python<'_>) -> PyResult<Option<String>> {
        Ok(self.read(py)?.model.name().map(str::to_owned))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        Ok(self.read(py)?.model.warnings().to_vec())
    }

    fn wall_count(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.read(py)?.model.walls().count())
    }

    fn walls(&self, py: Python<'_>) -> PyResult<Py<PyTuple>> {
        let state = self.read(py)?;
        if let Some(walls) = state.walls.get() {
            return Ok(walls.clone_ref(py));
        }
        let walls = results::walls(py, state.model.walls())?.unbind();
        Ok(state.walls.get_or_init(|| walls).clone_ref(py))
    }

    fn wall<'py>(&self, py: Python<'py>, id: &str) -> PyResult<Bound<'py, PyAny>> {
        let state = self.read(py)?;
        let (wall, built) = state.model.wall(id).ok_or_else(|| unknown(id))?;
        results::wall(py, wall, built)
    }

    fn set_walls(&self, py: Python<'_>, walls: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
        let walls: Vec<Wall> = extract(walls)?;
        self.edit(py, |model, recipe| {
            let rebuilt = model.set_walls(walls.iter().map(Wall::lower).collect::<PyResult<Vec<_>>>()?);
            walls.into_iter().for_each(|wall| recipe.record_wall(wall));
            Ok(rebuilt)
        })
    }

    fn update_wall(&self, py: Python<'_>, id: &str, change: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
        let change: Change = extract(change)?;
        self.edit(py, |model, recipe| change.apply_in(model, id).inspect(|_| recipe.record_change(id, change)))
    }

    fn remove_wall(&self, py: Python<'_>, id: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model, recipe| {
            model.remove_wall(id).inspect(|_| recipe.record_removal(id)).ok_or_else(|| unknown(id))
        })
    }

    fn pick<'py>(&self, py: Python<'py>, origin: [f64; 3], direction: [f64; 3]) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.read(py)?.model.pick(origin, direction).map(|hit| results::hit(py, &hit)).transpose()
    }

    fn walls_in<'py>(&self, py: Python<'py>, corner: [f64; 3], opposite: [f64; 3]) -> PyResult<Bound<'py, PyTuple>> {
        results::walls(py, self.read(py)?.model.walls_in(&Bounds::new(corner, opposite)))
    }

    fn quantities<'py>(&self, py: Python<'py>, id: &str) -> PyResult<Bound<'py, PyAny>> {
        let model = &self.read(py)?.model;
        results::quantities(py, py.detach(|| model.quantities(id)).ok_or_else(|| unknown(id))?)
    }

    fn export(&self, py: Python<'_>, path: PathBuf, request: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
        let request: Request = extract(request)?;
        let model = &self.read(py)?.model;
        in_parallel(py, || request.save(model, &path))?
    }

    fn recipe(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let recipe = &self.read(py)?.recipe;
        Ok(py.detach(|| recipe.to_bytes()))
    }
}
