//! Runs the kernel without the GIL, on threads that belong to this process.

use std::sync::Mutex;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Rayon's global pool will not do: a child that `multiprocessing` forks has none of its threads, and would wait
/// for ever. The lock is taken only with the GIL, so no fork finds it held.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

pub fn in_parallel<R: Send>(py: Python<'_>, work: impl FnOnce() -> R + Send) -> PyResult<R> {
    let pool = pool()?;
    Ok(py.detach(|| pool.install(work)))
}

fn pool() -> PyResult<&'static ThreadPool> {
    let process = std::process::id();
    let mut current = POOL.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    if let Some((_, pool)) = current.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }

    let pool = ThreadPoolBuilder::new()
        .thread_name(|index| format!("wythe-{index}"))
        .build();
    let pool =
        pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(current.insert((process, Box::leak(Box::new(pool)))).1)
}
