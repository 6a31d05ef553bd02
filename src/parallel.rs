//! The one place that knows whether there are threads.

/// Applies `work` to each item and its index. The results keep the items' order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(usize, &T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 {
        use rayon::prelude::*;
        return items.par_iter().enumerate().map(|(index, item)| work(index, item)).collect();
    }
    items.iter().enumerate().map(|(index, item)| work(index, item)).collect()
}
