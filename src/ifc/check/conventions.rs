//! Other ways in which exporters measure a wall, and which of them a file uses.

use super::quantities::{Comparison, Figure};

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
    pub fn has(self, convention: Convention) -> bool {
        self.0 & 1 << convention as u8 != 0
    }

    /// Whether some of these conventions explain a stored figure.
    pub fn explain(self, comparison: &Comparison, figure: &Figure) -> bool {
        self.subsets().any(|subset| comparison.fits(figure, subset))
    }

    fn subsets(self) -> impl Iterator<Item = Self> {
        (0..=self.0)
            .filter(move |bits| bits & !self.0 == 0)
            .map(Self)
    }

    /// Those that a file uses, and a sentence that says so. One wall alone makes no convention: it is a mistake.
    pub fn of_file<'a>(
        comparisons: impl Iterator<Item = &'a Comparison>,
    ) -> (Self, Option<String>) {
        let (mut needed_by, mut with_sides) = ([0_usize; Convention::ALL.len()], 0);
        for comparison in comparisons {
            let fewest = |figure: &Figure| {
                let fitting = Self((1 << Convention::ALL.len()) - 1)
                    .subsets()
                    .filter(|&it| comparison.fits(figure, it));
                fitting
                    .min_by_key(|it| it.0.count_ones())
                    .unwrap_or_default()
                    .0
            };
            let needed = Self(
                comparison
                    .figures
                    .iter()
                    .map(fewest)
                    .fold(0, |all, bits| all | bits),
            );
            Convention::ALL
                .into_iter()
                .filter(|&it| needed.has(it))
                .for_each(|it| needed_by[it as usize] += 1);
            with_sides += usize::from(
                comparison
                    .figures
                    .iter()
                    .any(|figure| figure.name.ends_with("SideArea")),
            );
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
        (
            Self(used.iter().fold(0, |bits, &it| bits | 1 << it as u8)),
            (!used.is_empty()).then_some(sentence),
        )
    }
}
