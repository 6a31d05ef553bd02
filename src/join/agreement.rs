//! Tells whether the two arms of a corner are alike in height, or are cut to the same section on their seam.
//!
//! ```text
//!        ___________            ___________
//!       |\    -->              |   -->
//!       | \_________           |__ ________     Left: two slopes meet in a hip, and agree.
//!       |^ |                   |^ |             Right: had one run on where the other is clipped,
//!       || |                   || |             it would stand through the roof as a fin.
//! ```

use smallvec::{SmallVec, smallvec};

use super::line;
use super::member::{Member, outward};
use super::seam::Arm;
use super::thresholds::SNAP;
use super::trim::JoinedEnd;
use crate::geometry::interval::common;
use crate::geometry::{Vec2, left_of};
use crate::layout::Band;
use crate::solid::Cell;

/// Each piece of the seam is probed near both its ends and in the middle.
const PROBES: [f64; 3] = [0.02, 0.5, 0.98];
/// How far, in metres, a probe is from the seam. A clip's boundary often lies on the seam itself.
const STAND_OFF: f64 = 1e-5;

/// Heights agree within this. It is under the snap, and so under the least range that `column` keeps.
const SAME_HEIGHT: f64 = SNAP / 2.0;

/// The ranges of height, in order, over which a layer stands at one point in plan.
type HeightRanges = SmallVec<[[f64; 2]; 2]>;

/// `seams` are the ends of the two arms. Leaning walls have another seam at each level, and never count as agreed.
pub(super) fn agree(arms: &[Arm; 2], seams: [&JoinedEnd; 2]) -> bool {
    let walls = [arms[0].wall, arms[1].wall];
    if walls.iter().any(|wall| wall.leans()) {
        return false;
    }
    if are_level(walls) {
        return true;
    }

    // Only a clip can cut the seam.
    if walls.iter().all(|wall| !wall.is_clipped()) {
        return false;
    }

    let mut is_cut = false;
    for side in 0..2 {
        match compare(&arms[side], seams[side], walls[1 - side]) {
            Sections::Differ => return false,
            Sections::AlikeAndCut => is_cut = true,
            Sections::AlikeAndWhole => {}
        }
    }
    // With no cut on the seam there is no hip. An arm may still be lower beside it, and the other then fills that.
    is_cut
}

/// What the probes show. The greatest of them counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sections {
    AlikeAndWhole,
    AlikeAndCut,
    Differ,
}

/// Whether two walls are alike in height wherever they overlap, so that there is no need to probe.
pub(super) fn are_level([first, second]: [&Member; 2]) -> bool {
    let is_shared = [0, 1].map(|side| first.shares_surface(second, side, [f64::MIN, f64::MAX]));
    let is_alike = |side: usize| is_shared[side] || first.heights[side] == second.heights[side];
    let is_whole = |wall: &Member| !wall.has_offsets() && !wall.has_clips(is_shared);
    is_alike(0) && is_alike(1) && is_whole(first) && is_whole(second)
}

/// Compares each layer of an arm with the layers across the seam from it.
fn compare(arm: &Arm, seam: &JoinedEnd, partner: &Member) -> Sections {
    let probe = |band: usize, point: Vec2, out: Vec2| {
        let left = partner.station(point + out).left;
        let holds = |band: &Band| (band.low..band.high).contains(&left);
        // Where the seam runs along the partner's outer face, there is nothing to agree with.
        // But a layer with heights of its own then runs on by itself, as it would if nothing were cut.
        let Some(theirs) = partner.bands.iter().position(holds) else {
            return stands_apart(arm.wall, band).then_some(Sections::Differ);
        };

        let own = column(arm.wall, band, point - out);
        let is_whole = own[..] == [arm.wall.band_heights(band)];
        Some(
            match are_alike(&own, &column(partner, theirs, point + out)) {
                false => Sections::Differ,
                true if is_whole => Sections::AlikeAndWhole,
                true => Sections::AlikeAndCut,
            },
        )
    };

    let mut found = Sections::AlikeAndWhole;
    for band in 0..arm.wall.bands.len() {
        line::for_segments(arm.wall, seam.line(band..band + 1), |[from, to]| {
            let direction = (to - from).try_normalize(SNAP);
            let Some(direction) = direction.filter(|_| found != Sections::Differ) else {
                return;
            };
            // The line runs from the wall's right to its left.
            let out = left_of(direction) * (-outward(arm.end) * STAND_OFF);
            let points = PROBES.iter().map(|&share| from.lerp(&to, share));
            found = points
                .filter_map(|it| probe(band, it, out))
                .fold(found, Ord::max);
        });
    }
    found
}

/// Whether a band has another bottom or top than the thickest of its wall.
fn stands_apart(wall: &Member, band: usize) -> bool {
    let thickness = |&band: &usize| wall.bands[band].high - wall.bands[band].low;
    let core = (0..wall.bands.len()).max_by(|a, b| thickness(a).total_cmp(&thickness(b)));
    core.is_some_and(|core| wall.band_heights(core) != wall.band_heights(band))
}

fn are_alike(first: &HeightRanges, second: &HeightRanges) -> bool {
    let mut heights = first.as_flattened().iter().zip(second.as_flattened());
    first.len() == second.len() && heights.all(|(a, b)| (a - b).abs() <= SAME_HEIGHT)
}

/// What a wall's clips leave of a band at a point in plan. Ranges no higher than the snap are dropped.
fn column(wall: &Member, band: usize, point: Vec2) -> HeightRanges {
    let local = wall.to_local(point);
    let is_near = |clip: &&Cell| {
        (0..2).all(|axis| (clip.bounds.min[axis]..=clip.bounds.max[axis]).contains(&local[axis]))
    };

    let mut column: HeightRanges = smallvec![wall.band_heights(band)];
    for clip in wall.clips_of(band).filter(is_near) {
        let [bottom, top] = heights_within(clip, local).map(|z| z + wall.base);
        if bottom < top {
            let outside = |&range: &[f64; 2]| {
                [[f64::MIN, bottom], [top, f64::MAX]].map(|side| common(range, side))
            };
            column = column.iter().flat_map(outside).collect();
            column.retain(|[low, high]| *high - *low > SNAP);
        }
    }
    column
}

/// From where to where the upright line through a point is in a cell. It runs backwards if it is nowhere.
fn heights_within(cell: &Cell, point: Vec2) -> [f64; 2] {
    let mut heights = [f64::MIN, f64::MAX];
    for face in &cell.faces {
        let distance = face.plane.distance(&point.push(0.0));
        let crossing = -distance / face.plane.normal.z;
        match face.plane.normal.z {
            up if up > 0.0 => heights[1] = heights[1].min(crossing),
            up if up < 0.0 => heights[0] = heights[0].max(crossing),
            // An upright face holds the whole line, or none of it.
            _ if distance >= 0.0 => return [f64::MAX, f64::MIN],
            _ => {}
        }
    }
    heights
}
