//! Straight walls in line may meet in a step. A third that runs obliquely over it would enclose a pocket, so the wall
//! that stands out fills that with a wedge.

use smallvec::SmallVec;

use super::member::{Member, outward};
use crate::footprint::{JoinedEnd, Station};

/// A wall, and its start (0) or its end (1).
type Tip<'a> = (&'a Member, usize);

/// A triangle on a square end.
struct Wedge {
    /// Where it is longest: on the face of the wall in line.
    root: f64,
    /// Where it runs out.
    edge: f64,
    length: f64,
}

/// The end `square` of a wall with any wedges that it needs. `next` goes on in line.
pub(super) fn filled<'a>(
    (wall, end): Tip,
    square: JoinedEnd,
    next: Tip,
    stems: impl Iterator<Item = Tip<'a>> + Clone,
    tolerance: f64,
) -> JoinedEnd {
    let along = square.line(0..1)[0].along;
    let wedges: SmallVec<[Wedge; 2]> = steps(wall, next, tolerance)
        .filter_map(|step| {
            let wedges = stems.clone().filter_map(|stem| wedge((wall, end), along, step, stem, tolerance));
            wedges.filter(|wedge| wedge.length < next.0.alignment.length).max_by(|a, b| a.length.total_cmp(&b.length))
        })
        .collect();
    if wedges.is_empty() {
        return square;
    }
    JoinedEnd::new(wall.bands.len(), |index, out| {
        let (band, first) = (&wall.bands[index], out.len());
        let mut lefts: Vec<f64> = wedges.iter().flat_map(|wedge| [wedge.root, wedge.edge]).collect();
        lefts.retain(|left| (band.low + tolerance..band.high - tolerance).contains(left));
        lefts.extend([band.low, band.high]);
        lefts.sort_by(f64::total_cmp);
        for strip in lefts.windows(2) {
            let middle = (strip[0] + strip[1]) / 2.0;
            let wedge = wedges.iter().find(|wedge| (middle - wedge.root) * (middle - wedge.edge) < 0.0);
            for &left in strip {
                let added = wedge.map_or(0.0, |it| it.length * (it.edge - left) / (it.edge - it.root));
                let station = Station { along: along + outward(end) * added, left };
                if out[first..].last() != Some(&station) {
                    out.push(station);
                }
            }
        }
    })
}

/// On each side where a wall stands out: the face of the next, and its own.
fn steps(wall: &Member, (next, end): Tip, tolerance: f64) -> impl Iterator<Item = [f64; 2]> {
    let (offset, heading) = (wall.to_local(next.tips[end]).y, wall.turn_back(next.at(0.0).1));
    let (own, [a, b]) = (wall.faces(), next.faces().map(|left| offset + heading.x.signum() * left));
    let is_in_line = [wall, next].iter().all(|wall| wall.alignment.bend.is_none()) && heading.y.abs() <= tolerance;
    let within = own[0] - tolerance..=own[1] + tolerance;
    [[a.min(b), own[0]], [a.max(b), own[1]]]
        .into_iter()
        .filter(move |[root, face]| is_in_line && within.contains(root) && (face - root).abs() > tolerance)
}

/// The pocket that a stem would leave under it, if it runs over the step and on into the next wall.
fn wedge((wall, end): Tip, along: f64, [root, face]: [f64; 2], (stem, tip): Tip, tolerance: f64) -> Option<Wedge> {
    let heading = -wall.turn_back(stem.end(tip).1);
    let length = -heading.x * outward(end) * (face - root) / heading.y;
    let comes_over = heading.y * (face - root) < 0.0 && length > tolerance;
    (comes_over && stem.alignment.bend.is_none() && wall.shares_height(stem)).then_some(())?;
    // How far out on the step the faces of the stem pass, from 0 to 1.
    let [inner, outer] =
        [root, face].map(|left| stem.station(wall.to_model(wall.alignment.point(Station { along, left }))).left);
    let [a, b] = stem.faces().map(|left| (left - inner) / (outer - inner));
    let (reach, slack) = (a.max(b), tolerance / (outer - inner).abs());
    let skin = wall.priorities[if face < root { 0 } else { wall.bands.len() - 1 }];
    let gets_past = reach > 1.0 + slack || reach > slack && stem.strength.0 > skin;
    let reach = reach.min(1.0);
    (gets_past && a.min(b) < 1.0).then_some(Wedge { root, edge: root + (face - root) * reach, length: length * reach })
}
