//! Timing for figures that are ratios: the contenders take turns, so that all meet the same noise.

use std::time::{Duration, Instant};

/// The least seconds per call of each contender.
pub fn race<const N: usize>(mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    const ROUNDS: usize = 25;
    const TURN: Duration = Duration::from_millis(4);
    let time = |contender: &mut dyn FnMut(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| contender());
        start.elapsed()
    };
    let calls = contenders.each_mut().map(|contender| {
        (0..24)
            .map(|power| 1 << power)
            .find(|&calls| time(*contender, calls) >= TURN)
            .unwrap_or(1 << 24)
    });
    let mut best = [f64::INFINITY; N];
    for index in (0..N).cycle().take(ROUNDS * N) {
        best[index] = best[index]
            .min(time(contenders[index], calls[index]).as_secs_f64() / f64::from(calls[index]));
    }
    best
}
