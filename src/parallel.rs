//! The one place that knows whether there are threads.

/// Applies `work` to each item and its index. The results keep the items' order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(usize, &T) -> R + Sync) -> Vec<R> {
    let mut results = Vec::with_capacity(items.len());
    #[cfg(feature = "parallel")]
    {
        use rayon::prelude::*;
        // Waking a thread takes longer than all of an ordinary edit. So a few items are begun here, to see what they cost.
        const FEW: usize = 16;
        const WAKING: std::time::Duration = std::time::Duration::from_micros(40);
        let start = std::time::Instant::now();
        while let Some(item) = items.get(results.len()).filter(|_| items.len() <= FEW && start.elapsed() < WAKING) {
            results.push(work(results.len(), item));
        }
        let (done, rest) = (results.len(), &items[results.len()..]);
        if rest.len() > 1 {
            results.par_extend(rest.par_iter().enumerate().map(|(index, item)| work(done + index, item)));
        }
    }
    results.extend(items.iter().enumerate().skip(results.len()).map(|(index, item)| work(index, item)));
    results
}
