//! Threads that last for one call, so that an app can fork or unload the library between calls.

use std::thread;

use rayon::ThreadPoolBuilder;

use crate::error::{Error, Result, WytheResult};

/// Runs `work` with `count` threads for the kernel to use, or one for each core if that is zero.
pub(crate) fn with_threads<R: Send>(count: usize, work: impl FnOnce() -> R + Send) -> Result<R> {
    let mut workers = Vec::new();
    let pool = ThreadPoolBuilder::new()
        .num_threads(count)
        .spawn_handler(|worker| {
            thread::Builder::new()
                .spawn(|| worker.run())
                .map(|handle| workers.push(handle))
        })
        .build();

    // The pool is dropped here, which tells its threads to end.
    let result = pool.map(|pool| pool.install(work));
    for worker in workers {
        worker.join().ok();
    }

    // Rayon's queues keep a record of each ended thread until a live one tidies up. Valgrind calls those possibly lost.
    crossbeam_epoch::pin().flush();
    result.map_err(|error| {
        Error::new(WytheResult::InternalError, error).within("cannot start threads")
    })
}
