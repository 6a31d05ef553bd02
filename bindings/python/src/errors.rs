//! The package's exceptions, and one clear message for an argument that cannot be read.

use std::{io, iter};

use pyo3::exceptions::{PyAttributeError, PyKeyError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(wythe._errors, EditError);
pyo3::import_exception!(wythe._errors, ExportError);
pyo3::import_exception!(wythe._errors, InputError);
pyo3::import_exception!(wythe._errors, WallError);

/// Reads a nested argument. PyO3 raises an error for each level; this raises one, with the way to the fault.
pub fn extract<'py, T: FromPyObjectOwned<'py>>(object: &Bound<'py, PyAny>) -> PyResult<T> {
    object
        .extract::<T>()
        .map_err(|error| flattened(object.py(), error.into()))
}

/// One error for a chain of causes. The innermost picks its class.
fn flattened(py: Python<'_>, error: PyErr) -> PyErr {
    let chain: Vec<PyErr> =
        iter::successors(Some(error.clone_ref(py)), |error| error.cause(py)).collect();
    let step = |error: &PyErr| {
        let message = error.value(py).to_string();
        message.replace("failed to extract field ", "")
    };
    let message = chain.iter().map(step).collect::<Vec<_>>().join(": ");

    let root = chain.last().unwrap_or(&error);
    if root.is_instance_of::<PyValueError>(py) || root.is_instance_of::<PyOverflowError>(py) {
        InputError::new_err(message)
    } else if root.is_instance_of::<PyTypeError>(py) || root.is_instance_of::<PyAttributeError>(py)
    {
        PyTypeError::new_err(message)
    } else {
        root.clone_ref(py)
    }
}

/// Reads one of a few words, in any letter case.
pub fn word<T: Copy>(field: &str, given: &str, words: &[(&str, T)]) -> PyResult<T> {
    words
        .iter()
        .find(|(word, _)| word.eq_ignore_ascii_case(given))
        .map(|&(_, value)| value)
        .ok_or_else(|| {
            let words: Vec<_> = words.iter().map(|(word, _)| word).collect();
            InputError::new_err(format!("{field}: {given:?} is not one of {words:?}"))
        })
}

pub fn unknown(id: &str) -> PyErr {
    PyKeyError::new_err(id.to_owned())
}

pub fn refused(error: wythe::EditError) -> PyErr {
    match &error {
        wythe::EditError::UnknownWall(name)
        | wythe::EditError::UnknownSurface(name)
        | wythe::EditError::UnknownType(name) => unknown(name),
        _ => EditError::new_err(error.to_string()),
    }
}

pub fn unsaved(error: wythe::WallError) -> PyErr {
    WallError::new_err(error.to_string())
}

pub fn unwritten(error: wythe::export::Error) -> PyErr {
    match error.io_error() {
        Some(cause) => io::Error::new(cause.kind(), error.to_string()).into(),
        None => ExportError::new_err(error.to_string()),
    }
}
