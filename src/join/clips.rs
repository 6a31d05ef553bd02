//! What a wall's clips remove, as convex cells in its own frame.

use std::ops::Range;
use std::sync::OnceLock;

use crate::geometry::ring::Spokes;
use crate::geometry::{Bounds, Frame, Tolerance};
use crate::layout::Layout;
use crate::solid::{Cell, Clip, Evaluator};
use crate::wall::{FittedSide, Wall};

/// How far beyond a wall's size its clips are evaluated, since joins make it longer.
const CLIP_RANGE: f64 = 100.0;

pub(super) const ALL_BANDS: Range<usize> = 0..usize::MAX;

/// The place of the group of clips that fit no side.
const REST: usize = 2;

/// Convex space that some bands of a wall lack.
#[derive(Debug)]
pub(super) struct ClipCell {
    pub bands: Range<usize>,
    pub cell: Cell,
}

/// By bottom and top: the clips that fit that side to a surface are left out.
pub(super) type IgnoredSides = [bool; 2];

/// A wall's clips. Most junctions ignore those that fit it to a surface, so cells are made when they are asked for.
#[derive(Debug)]
pub(super) struct Clips {
    /// Those that fit the bottom, those that fit the top, and the rest.
    groups: [ClipGroup; 3],
    frame: Frame,
    spokes: Option<Spokes>,
    range: f64,
    tolerance: Tolerance,
}

#[derive(Debug, Default)]
struct ClipGroup {
    /// Each with the bands that it cuts.
    clips: Vec<(Clip, Range<usize>)>,
    cells: OnceLock<Vec<ClipCell>>,
}

impl Clips {
    /// `None` if the wall has none.
    pub fn new(wall: &Wall, layout: &Layout, tolerance: Tolerance) -> Option<Self> {
        let mut groups: [ClipGroup; 3] = Default::default();

        // The clips that fit each side are one range of the wall's list.
        let sides = wall.fit.as_ref().map_or(&[][..], |fit| &fit.sides);
        for (index, clip) in wall.clips.iter().enumerate() {
            let has_clip = |side: &Option<FittedSide>| {
                side.as_ref().is_some_and(|it| it.clips.contains(&index))
            };
            let group = sides.iter().position(has_clip).unwrap_or(REST);
            groups[group].clips.push((clip.clone(), ALL_BANDS));
        }
        for own in wall.fit.iter().flat_map(|fit| &fit.band_clips) {
            groups[REST]
                .clips
                .push((own.clip.clone(), own.bands.clone()));
        }

        groups.iter().any(|it| !it.clips.is_empty()).then(|| Self {
            groups,
            frame: layout.own,
            spokes: layout.alignment.bend.map(|bend| bend.spokes()),
            range: layout.alignment.length + layout.rise.norm() + CLIP_RANGE,
            tolerance,
        })
    }

    #[inline]
    pub fn has_any(&self, ignored: IgnoredSides) -> bool {
        self.groups(ignored).next().is_some()
    }

    pub fn cells(&self, ignored: IgnoredSides) -> impl Iterator<Item = &ClipCell> {
        let groups = self.groups(ignored);
        groups.flat_map(|group| group.cells.get_or_init(|| self.cells_of_group(group)))
    }

    #[inline]
    fn groups(&self, [bottom, top]: IgnoredSides) -> impl Iterator<Item = &ClipGroup> {
        let groups = self.groups.iter().zip([bottom, top, false]);
        groups.filter_map(|(group, is_ignored)| {
            (!is_ignored && !group.clips.is_empty()).then_some(group)
        })
    }

    fn cells_of_group(&self, group: &ClipGroup) -> Vec<ClipCell> {
        let mut evaluator = Evaluator::new(self.frame, self.tolerance);
        evaluator.spokes = self.spokes;

        let mut cells = Vec::with_capacity(group.clips.len());
        for run in group.clips.chunk_by(|(_, a), (_, b)| a == b) {
            let (_, bands) = &run[0];
            let found = cells_of(run.iter().map(|(clip, _)| clip), &mut evaluator, self.range);
            cells.extend(found.map(|cell| ClipCell {
                bands: bands.clone(),
                cell,
            }));
        }
        cells
    }
}

/// A clip that cannot be evaluated is left out here as it is in the build, which reports it.
fn cells_of<'a>(
    clips: impl Iterator<Item = &'a Clip>,
    evaluator: &mut Evaluator,
    range: f64,
) -> impl Iterator<Item = Cell> {
    let everywhere = Bounds::new([0.0; 3], [0.0; 3]).grown(range);
    let mut planes = Vec::new();
    let mut cells = Vec::new();
    for clip in clips {
        evaluator
            .clip(clip, &everywhere, &mut planes, &mut cells)
            .unwrap_or_default();
    }

    // What lies behind such a plane is kept, but what lies behind the faces of a cell is removed.
    for face in &mut planes {
        face.plane = face.plane.flipped();
    }
    let half_spaces = planes.into_iter().map(move |face| Cell {
        faces: [face].into_iter().collect(),
        bounds: everywhere,
    });

    // Whole half-spaces come first: they leave the fewest zones for the others to split.
    half_spaces.chain(cells)
}
