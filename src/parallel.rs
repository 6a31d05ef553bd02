//! The one place that knows whether there are threads.

/// Applies `work` to each item and its index. The results keep the items' order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(usize, &T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 && rayon::current_num_threads() > 1 {
        use rayon::prelude::*;
        // Left to itself, rayon makes so few tasks that one thread waits long for the last.
        const TASKS_PER_THREAD: usize = 32;
        let longest = items
            .len()
            .div_ceil(TASKS_PER_THREAD * rayon::current_num_threads());
        return items
            .par_iter()
            .with_max_len(longest)
            .enumerate()
            .map(|(index, item)| work(index, item))
            .collect();
    }
    items
        .iter()
        .enumerate()
        .map(|(index, item)| work(index, item))
        .collect()
}

/// As [`map`], for the walls of an edit. Waking a thread takes longer than all of an ordinary one, so the work stays
/// on this thread until it has taken that long.
pub(crate) fn map_edited<R: Send>(slots: &[usize], work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let mut results = Vec::with_capacity(slots.len());
    #[cfg(feature = "parallel")]
    {
        const WAKING: std::time::Duration = std::time::Duration::from_micros(40);
        let start = std::time::Instant::now();
        results.extend(
            slots
                .iter()
                .take_while(|_| start.elapsed() < WAKING)
                .map(|&slot| work(slot)),
        );
    }
    results.append(&mut map(&slots[results.len()..], |_, &slot| work(slot)));
    results
}
