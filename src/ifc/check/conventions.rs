//! Other ways in which exporters measure a wall, and which of them a file uses.

use super::quantities::{ComparedFigure, QuantityComparison};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Convention {
    BothSides,
    OtherLine,
    Unclipped,
    FootprintWithDoors,
    GrossIsNet,
}

/// A set of conventions.
#[derive(Clone, Copy, Default)]
pub(super) struct Conventions(u8);

impl Convention {
    const ALL: [Self; 5] = [
        Self::BothSides,
        Self::OtherLine,
        Self::Unclipped,
        Self::FootprintWithDoors,
        Self::GrossIsNet,
    ];

    fn description(self) -> &'static str {
        match self {
            Self::BothSides => "side areas count both sides",
            Self::OtherLine => "walls are measured along the axis or a face, not the centre line",
            Self::Unclipped => "clips are ignored",
            Self::FootprintWithDoors => "net footprints ignore doors",
            Self::GrossIsNet => "gross figures leave the openings out",
        }
    }
}

impl Conventions {
    const ALL: Self = Self((1 << Convention::ALL.len()) - 1);

    pub fn has(self, convention: Convention) -> bool {
        self.0 & 1 << convention as u8 != 0
    }

    /// Whether some of these conventions explain a stored figure.
    pub fn explain(self, comparison: &QuantityComparison, figure: &ComparedFigure) -> bool {
        self.subsets().any(|subset| comparison.fits(figure, subset))
    }

    fn subsets(self) -> impl Iterator<Item = Self> {
        (0..=self.0)
            .filter(move |bits| bits & !self.0 == 0)
            .map(Self)
    }

    /// What one wall needs: for each of its figures, the fewest conventions that explain it.
    fn needed_for(comparison: &QuantityComparison) -> Self {
        let fewest = |figure: &ComparedFigure| {
            let fitting = Self::ALL
                .subsets()
                .filter(|&it| comparison.fits(figure, it));
            fitting
                .min_by_key(|it| it.0.count_ones())
                .unwrap_or_default()
        };
        let each = comparison.figures.iter().map(fewest);
        Self(each.fold(0, |bits, it| bits | it.0))
    }

    /// Those that a file uses, and a sentence that says so. One wall alone makes no convention: it is a mistake.
    pub fn of_file<'a>(
        comparisons: impl Iterator<Item = &'a QuantityComparison>,
    ) -> (Self, Option<String>) {
        let mut needed_by = [0_usize; Convention::ALL.len()];
        let mut with_sides = 0;
        for comparison in comparisons {
            let needed = Self::needed_for(comparison);
            for convention in Convention::ALL {
                needed_by[convention as usize] += usize::from(needed.has(convention));
            }

            let is_side_area = |figure: &ComparedFigure| figure.name.ends_with("SideArea");
            with_sides += usize::from(comparison.figures.iter().any(is_side_area));
        }

        // The others show on some walls only, but both sides would show on all.
        let is_used = |it: &Convention| {
            let count = needed_by[*it as usize];
            count > 1 && (*it != Convention::BothSides || 2 * count > with_sides)
        };
        let used: Vec<Convention> = Convention::ALL.into_iter().filter(is_used).collect();

        let told: Vec<String> = used
            .iter()
            .map(|&it| format!("{} ({} walls)", it.description(), needed_by[it as usize]))
            .collect();
        let sentence = format!(
            "the stored quantities follow the exporter's own conventions: {}",
            told.join("; ")
        );
        let bits = used.iter().fold(0, |bits, &it| bits | 1 << it as u8);
        (Self(bits), (!used.is_empty()).then_some(sentence))
    }
}
