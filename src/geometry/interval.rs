//! Closed intervals of distances, heights or angles, each written `[low, high]`. One that runs backwards is empty.
//!
//! Plain comparisons stand in for `f64::min` and `f64::max` here: they are one instruction each, where those must
//! also look for NaN.

/// The least interval that holds all of `values`.
#[inline]
pub(crate) fn range_of(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values
        .into_iter()
        .fold(empty, |interval, value| union([value; 2], interval))
}

/// What two intervals share.
#[inline]
pub(crate) fn common([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    [if a > c { a } else { c }, if b < d { b } else { d }]
}

/// The interval between two values, in whichever order they come.
#[inline]
pub(crate) fn ordered(a: f64, b: f64) -> [f64; 2] {
    union([a; 2], [b; 2])
}

/// The least interval that holds two.
#[inline]
pub(crate) fn union([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    [if a < c { a } else { c }, if b > d { b } else { d }]
}

/// Longer by `margin` at each end, or shorter if that is negative.
#[inline]
pub(crate) fn widened([low, high]: [f64; 2], margin: f64) -> [f64; 2] {
    [low - margin, high + margin]
}

/// Each value times `factor`, which may be negative.
#[inline]
pub(crate) fn scaled([low, high]: [f64; 2], factor: f64) -> [f64; 2] {
    if factor < 0.0 {
        [high * factor, low * factor]
    } else {
        [low * factor, high * factor]
    }
}

/// Whether two intervals overlap or touch.
#[inline]
pub(crate) fn meet(first: [f64; 2], second: [f64; 2]) -> bool {
    first[0] <= second[1] && second[0] <= first[1]
}
