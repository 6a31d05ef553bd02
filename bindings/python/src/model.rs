//! The native half of `wythe.Model`.

use std::path::PathBuf;
use std::sync::{OnceLock, PoisonError, RwLock, RwLockReadGuard};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use pyo3::types::PyTuple;
use wythe::export::Format;
use wythe::{Bounds, JoinAt, Keep, Section, document};

use crate::description::{Join, Layer, Wall, lower_all};
use crate::errors::{InputError, extract, refused, unknown, unsaved, unwritten};
use crate::export::Request;
use crate::recipe::{Options, Recipe};
use crate::results;
use crate::shapes::{Shape, Surface};
use crate::threads::in_parallel;

/// The fields of `wythe.Junction`.
type Junction = (String, &'static str, &'static str, (f64, f64));

#[pyclass(frozen, module = "wythe._native")]
pub struct Model(RwLock<State>);

pub struct State {
    pub model: wythe::Model,
    /// `None` once the model is no longer as its source says.
    recipe: Option<Recipe>,
    options: Options,
    /// Made when first asked for, so that `model.walls[i]` in a loop copies no mesh twice.
    walls: OnceLock<Py<PyTuple>>,
}

impl Model {
    pub fn new(py: Python<'_>, recipe: Recipe) -> PyResult<Self> {
        // Waking another thread takes longer than building one wall.
        let model = if recipe.needs_threads() {
            in_parallel(py, || recipe.build())?
        } else {
            py.detach(|| recipe.build())
        }?;

        let options = recipe.options();
        let recipe = Some(recipe).filter(Recipe::is_whole);
        Ok(Self(RwLock::new(State {
            model,
            recipe,
            options,
            walls: OnceLock::new(),
        })))
    }

    pub fn read(&self, py: Python<'_>) -> PyResult<RwLockReadGuard<'_, State>> {
        self.0.read_py_attached(py).map_err(broken)
    }

    /// The lock is taken out here, since a pool thread that waited for it could be the one that its holder needs.
    fn edit(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(&mut wythe::Model) -> PyResult<Vec<String>> + Send,
    ) -> PyResult<Vec<String>> {
        let mut state = self.0.write_py_attached(py).map_err(broken)?;
        let State {
            model,
            recipe,
            walls,
            ..
        } = &mut *state;
        let outdated = walls.take();
        let rebuilt = in_parallel(py, || edit(model).inspect(|_| *recipe = None));

        // Freeing Python objects can run any code, which must not find the lock held.
        drop(state);
        drop(outdated);
        rebuilt?
    }

    /// An edit that builds no wall.
    fn keep_walls(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut wythe::Model) + Send,
    ) -> PyResult<Vec<String>> {
        self.edit(py, |model| {
            change(model);
            Ok(Vec::new())
        })
    }

    fn cut<'py>(
        &self,
        py: Python<'py>,
        section: Option<Section>,
        otherwise: &'static str,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let section = section.ok_or_else(|| InputError::new_err(otherwise))?;
        let model = &self.read(py)?.model;
        results::polygons(py, &py.detach(|| model.section(&section)))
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

    fn ids(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let model = &self.read(py)?.model;
        Ok(model.walls().map(|(it, _)| it.id().to_owned()).collect())
    }

    fn axis(&self, py: Python<'_>, id: &str) -> PyResult<Option<Vec<(f64, f64, f64)>>> {
        let model = &self.read(py)?.model;
        model.wall(id).ok_or_else(|| unknown(id))?;
        let points = py.detach(|| model.axis(id));
        Ok(points.map(|points| points.into_iter().map(Into::into).collect()))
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
        results::wall(py, wall, built.clone())
    }

    fn describe(&self, py: Python<'_>, id: &str) -> PyResult<String> {
        let model = &self.read(py)?.model;
        let wall = py.detach(|| model.describe(id));
        document::write_wall(&wall.ok_or_else(|| unknown(id))?).map_err(unsaved)
    }

    fn descriptions(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.read(py)?
            .model
            .walls()
            .map(|(wall, _)| document::write_wall(wall).map_err(unsaved))
            .collect()
    }

    fn joins(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        Ok(self
            .read(py)?
            .model
            .joins()
            .map(document::write_join)
            .collect())
    }

    fn auto_joins(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.read(py)?.model.has_auto_joins())
    }

    fn surfaces(&self, py: Python<'_>) -> PyResult<Vec<(String, String)>> {
        Ok(self
            .read(py)?
            .model
            .surfaces()
            .map(|(name, it)| (name.to_owned(), document::write_surface(it)))
            .collect())
    }

    fn voids(&self, py: Python<'_>) -> PyResult<Vec<(String, String)>> {
        let model = &self.read(py)?.model;
        let written = |(name, shape): (&str, _)| (name.to_owned(), document::write_shape(shape));
        Ok(model.voids().map(written).collect())
    }

    fn to_document(&self, py: Python<'_>) -> PyResult<String> {
        let model = &self.read(py)?.model;
        in_parallel(py, || model.to_document())?.map_err(unsaved)
    }

    fn set_walls(
        &self,
        py: Python<'_>,
        walls: &Bound<'_, PyAny>,
        strict: bool,
    ) -> PyResult<Vec<String>> {
        let walls = lower_all(&extract::<Vec<Wall>>(walls)?, Wall::lower)?;
        self.edit(py, |model| {
            if strict {
                model.try_set_walls(walls).map_err(refused)
            } else {
                Ok(model.set_walls(walls))
            }
        })
    }

    fn remove_wall(&self, py: Python<'_>, id: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| model.remove_wall(id).ok_or_else(|| unknown(id)))
    }

    fn junctions(&self, py: Python<'_>, id: &str) -> PyResult<Vec<Junction>> {
        let junctions = self.read(py)?.model.junctions(id).map_err(refused)?;
        let fields = |it: wythe::Junction| {
            (
                it.other,
                it.at.as_str(),
                it.other_at.as_str(),
                it.point.into(),
            )
        };
        Ok(junctions.into_iter().map(fields).collect())
    }

    fn move_end(
        &self,
        py: Python<'_>,
        id: &str,
        at: &str,
        point: [f64; 2],
    ) -> PyResult<Vec<String>> {
        let end = [JoinAt::Start, JoinAt::End]
            .into_iter()
            .find(|it| it.as_str() == at);
        let end =
            end.ok_or_else(|| InputError::new_err(format!("at: {at:?} is not start or end")))?;
        self.edit(py, |model| model.move_end(id, end, point).map_err(refused))
    }

    fn move_wall(&self, py: Python<'_>, id: &str, distance: f64) -> PyResult<Vec<String>> {
        self.edit(py, |model| model.move_wall(id, distance).map_err(refused))
    }

    fn split_wall(
        &self,
        py: Python<'_>,
        id: &str,
        along: f64,
        new_id: &str,
    ) -> PyResult<Vec<String>> {
        self.edit(py, |model| {
            model.split_wall(id, along, new_id).map_err(refused)
        })
    }

    fn merge_walls(&self, py: Python<'_>, first: &str, second: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| {
            model.merge_walls(first, second).map_err(refused)
        })
    }

    fn reverse_wall(&self, py: Python<'_>, id: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| model.reverse_wall(id).map_err(refused))
    }

    fn flip_wall(&self, py: Python<'_>, id: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| model.flip_wall(id).map_err(refused))
    }

    fn set_type(
        &self,
        py: Python<'_>,
        name: &str,
        layers: &Bound<'_, PyAny>,
        keep: &str,
    ) -> PyResult<Vec<String>> {
        let layers: Vec<_> = extract::<Vec<Layer>>(layers)?
            .iter()
            .map(Layer::lower)
            .collect();
        let unknown =
            || InputError::new_err(format!("keep: {keep:?} is not left, right or center"));
        let keep = Keep::from_name(keep).ok_or_else(unknown)?;
        self.edit(py, |model| {
            model.set_type(name, layers, keep).map_err(refused)
        })
    }

    fn set_join(&self, py: Python<'_>, join: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
        let join = extract::<Join>(join)?.lower()?;
        self.edit(py, |model| model.set_join(join).map_err(refused))
    }

    fn remove_join(&self, py: Python<'_>, first: &str, second: &str) -> PyResult<Vec<String>> {
        let missing = || unknown(&format!("{first:?} and {second:?} have no explicit join"));
        self.edit(py, |model| {
            model.remove_join(first, second).ok_or_else(missing)
        })
    }

    fn set_auto_joins(&self, py: Python<'_>, auto_joins: bool) -> PyResult<Vec<String>> {
        self.edit(py, |model| Ok(model.set_auto_joins(auto_joins)))
    }

    fn set_name(&self, py: Python<'_>, name: Option<&str>) -> PyResult<Vec<String>> {
        self.keep_walls(py, |model| model.set_name(name))
    }

    fn set_surface(
        &self,
        py: Python<'_>,
        name: &str,
        surface: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<String>> {
        let surface = extract::<Surface>(surface)?.lower(name)?;
        self.edit(py, |model| Ok(model.set_surface(name, surface)))
    }

    fn remove_surface(&self, py: Python<'_>, name: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| {
            model
                .remove_surface(name)
                .map(|()| Vec::new())
                .map_err(refused)
        })
    }

    fn set_void(
        &self,
        py: Python<'_>,
        name: &str,
        shape: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<String>> {
        let shape = extract::<Shape>(shape)?.lower();
        self.edit(py, |model| model.set_void(name, shape).map_err(refused))
    }

    fn remove_void(&self, py: Python<'_>, name: &str) -> PyResult<Vec<String>> {
        self.edit(py, |model| {
            model.remove_void(name).ok_or_else(|| unknown(name))
        })
    }

    fn undo(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.edit(py, |model| Ok(model.undo().unwrap_or_default()))
    }

    fn redo(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.edit(py, |model| Ok(model.redo().unwrap_or_default()))
    }

    fn begin_group(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.keep_walls(py, |model| model.begin_group())
    }

    fn end_group(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.keep_walls(py, |model| model.end_group())
    }

    fn clear_history(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.keep_walls(py, |model| model.clear_history())
    }

    fn cancel_group(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.edit(py, |model| Ok(model.cancel_group()))
    }

    fn can_step(&self, py: Python<'_>) -> PyResult<(bool, bool)> {
        self.read(py)
            .map(|state| (state.model.can_undo(), state.model.can_redo()))
    }

    fn set_history_limit(&self, py: Python<'_>, steps: usize) -> PyResult<Vec<String>> {
        self.keep_walls(py, |model| model.set_history_limit(steps))
    }

    fn plan<'py>(&self, py: Python<'py>, z: f64) -> PyResult<Bound<'py, PyTuple>> {
        self.cut(
            py,
            Some(Section::plan(z)).filter(|_| z.is_finite()),
            "a plan needs a finite height",
        )
    }

    fn section<'py>(
        &self,
        py: Python<'py>,
        left: [f64; 2],
        right: [f64; 2],
    ) -> PyResult<Bound<'py, PyTuple>> {
        self.cut(
            py,
            Section::vertical(left, right),
            "a section needs two different points",
        )
    }

    fn rooms<'py>(&self, py: Python<'py>, z: f64) -> PyResult<Bound<'py, PyTuple>> {
        if !z.is_finite() {
            return Err(InputError::new_err("rooms need a finite height"));
        }
        let model = &self.read(py)?.model;
        results::rooms(py, &in_parallel(py, || model.rooms(z))?)
    }

    fn pick<'py>(
        &self,
        py: Python<'py>,
        origin: [f64; 3],
        direction: [f64; 3],
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let model = &self.read(py)?.model;
        model
            .pick(origin, direction)
            .map(|hit| results::hit(py, model, &hit))
            .transpose()
    }

    fn walls_in<'py>(
        &self,
        py: Python<'py>,
        corner: [f64; 3],
        opposite: [f64; 3],
    ) -> PyResult<Bound<'py, PyTuple>> {
        results::walls(
            py,
            self.read(py)?
                .model
                .walls_in(&Bounds::new(corner, opposite)),
        )
    }

    fn quantities<'py>(&self, py: Python<'py>, id: &str) -> PyResult<Bound<'py, PyAny>> {
        let model = &self.read(py)?.model;
        let quantities = py.detach(|| model.quantities(id));
        results::quantities(py, quantities.ok_or_else(|| unknown(id))?)
    }

    fn export(
        &self,
        py: Python<'_>,
        path: PathBuf,
        request: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<String>> {
        let request: Request = extract(request)?;
        let model = &self.read(py)?.model;
        in_parallel(py, || request.pick(model)?.save(path).map_err(unwritten))?
    }

    fn to_bytes(
        &self,
        py: Python<'_>,
        format: &str,
        request: &Bound<'_, PyAny>,
    ) -> PyResult<(Vec<u8>, Vec<String>)> {
        let format = Format::from_name(format).map_err(unwritten)?;
        let request = extract::<Request>(request)?;
        let model = &self.read(py)?.model;
        in_parallel(py, || {
            request.pick(model)?.to_bytes(format).map_err(unwritten)
        })?
    }

    fn recipe(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let State {
            model,
            recipe,
            options,
            ..
        } = &*self.read(py)?;
        match recipe {
            Some(recipe) => Ok(py.detach(|| recipe.to_bytes())),
            None => in_parallel(py, || Ok(Recipe::of(model, *options)?.to_bytes()))?,
        }
    }
}
