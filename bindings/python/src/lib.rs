//! The native module of the Python package. The public API, with its types and its docs, is in `python/wythe`.

mod description;
mod errors;
mod export;
mod model;
mod openings;
mod optionally;
mod recipe;
mod results;
mod shapes;
mod threads;

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wythe::ifc;

use errors::{InputError, WallError, extract, unwritten};
use model::Model;
use optionally::Optionally;
use recipe::{Options, Recipe, Source};
use threads::in_parallel;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Model>()?;
    module.add_function(wrap_pyfunction!(build, module)?)?;
    module.add_function(wrap_pyfunction!(build_wall, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(update, module)?)?;
    module.add_function(wrap_pyfunction!(restore, module)?)
}

#[pyfunction]
fn build(py: Python<'_>, source: &Bound<'_, PyAny>, options: &Bound<'_, PyAny>) -> PyResult<Model> {
    let source = match source.cast::<PyBytes>() {
        Ok(bytes) => Source::File(bytes.as_bytes().to_vec()),
        Err(_) => Source::Described(extract(source)?),
    };
    Model::new(py, Recipe::new(source, Options::new(options)?))
}

#[pyfunction]
fn build_wall<'py>(
    py: Python<'py>,
    wall: &Bound<'py, PyAny>,
    options: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let wall = extract::<description::Wall>(wall)?.lower()?;
    let options = Options::new(options)?.building();
    let built = py
        .detach(|| wall.build_with(&options))
        .map_err(|error| WallError::new_err(error.to_string()))?;
    results::wall(py, &wall, built)
}

#[pyfunction]
fn check<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let checked = in_parallel(py, || ifc::check(bytes, &ifc::ReadOptions::default()))?;
    results::checked(
        py,
        &checked.map_err(|error| InputError::new_err(error.to_string()))?,
    )
}

#[pyfunction]
fn update(
    py: Python<'_>,
    bytes: &[u8],
    output: Option<PathBuf>,
    quantities: bool,
    layer_parts: bool,
    options: &Bound<'_, PyAny>,
    model: Option<&Bound<'_, Model>>,
) -> PyResult<(Vec<u8>, String)> {
    let options = Options::new(options)?
        .updating()
        .with_if(quantities, ifc::UpdateOptions::quantities)
        .with_if(layer_parts, ifc::UpdateOptions::layer_parts);
    let state = model.map(|model| model.get().read(py)).transpose()?;
    let edited = state.as_ref().map(|state| &state.model);

    in_parallel(py, || {
        let updated = match edited {
            Some(model) => ifc::update_from_model(bytes, model, &options),
            None => ifc::update(bytes, &options),
        };
        let updated = updated.map_err(|error| InputError::new_err(error.to_string()))?;
        if let Some(path) = output {
            updated.save(path).map_err(unwritten)?;
        }
        let summary = updated.to_json();
        Ok((updated.into_bytes(), summary))
    })?
}

#[pyfunction]
fn restore(py: Python<'_>, recipe: &[u8]) -> PyResult<Model> {
    Model::new(py, Recipe::from_bytes(recipe)?)
}
