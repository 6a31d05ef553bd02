//! A closed range of distances, heights or angles.

/// The values from `low` to `high`, both included. It is empty if `low` is the greater.
///
/// Plain comparisons stand in for `f64::min` and `f64::max` here: they are one instruction each, where those must
/// also look for NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    #[inline]
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The interval that holds one value alone.
    #[inline]
    pub const fn at(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The interval between two values, in whichever order they come.
    #[inline]
    pub fn between(first: f64, second: f64) -> Self {
        Self::at(first).including(second)
    }

    /// The least interval that holds all of `values`.
    #[inline]
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// `low`, then `high`.
    #[inline]
    pub fn limits(self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// Negative if the interval is empty.
    #[inline]
    pub fn length(self) -> f64 {
        self.high - self.low
    }

    #[inline]
    pub fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Whether all of `other` lies in it.
    #[inline]
    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Whether the two overlap or touch.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    /// What the two share.
    #[inline]
    pub fn common(self, other: Self) -> Self {
        let low = if self.low > other.low {
            self.low
        } else {
            other.low
        };
        let high = if self.high < other.high {
            self.high
        } else {
            other.high
        };
        Self { low, high }
    }

    /// The least interval that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        let low = if other.low < self.low {
            other.low
        } else {
            self.low
        };
        let high = if other.high > self.high {
            other.high
        } else {
            self.high
        };
        Self { low, high }
    }

    /// The least interval that holds it and `value`.
    #[inline]
    pub fn including(self, value: f64) -> Self {
        self.union(Self::at(value))
    }

    /// Longer by `margin` at each end, or shorter if that is negative.
    #[inline]
    pub fn widened(self, margin: f64) -> Self {
        Self::new(self.low - margin, self.high + margin)
    }

    #[inline]
    pub fn shifted(self, distance: f64) -> Self {
        Self::new(self.low + distance, self.high + distance)
    }

    /// Each value times `factor`, which may be negative.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        if factor < 0.0 {
            Self::new(self.high * factor, self.low * factor)
        } else {
            Self::new(self.low * factor, self.high * factor)
        }
    }
}

impl From<[f64; 2]> for Interval {
    #[inline]
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}
