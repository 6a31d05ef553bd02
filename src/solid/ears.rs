//! Triangulates a face whose sides cross, which the sweep refuses. The triangles always close the face, and
//! overlap as little as ear clipping can manage.

use super::sweep::orientation;
use crate::geometry::Vec2;

/// Welding may move each corner of a thin triangle, and so turn it over by this many tolerances.
const MOST_FOLD: f64 = 4.0;

/// Longer loops get a plain fan: the search for ears grows with the cube of the length.
const LONGEST_SEARCH: usize = 400;

/// Replaces `triangles`, and tells whether those that face backward are all thinner than the tolerance.
pub(super) fn clip(
    points: &[Vec2],
    sides: &[[u32; 2]],
    tolerance: f64,
    triangles: &mut Vec<[u32; 3]>,
) -> bool {
    triangles.clear();
    let (mut outlines, holes): (Vec<_>, Vec<_>) = loops(points.len(), sides)
        .into_iter()
        .partition(|ring| area(points, ring) > 0.0);
    for hole in holes {
        bridge(points, &mut outlines, hole);
    }
    outlines
        .into_iter()
        .for_each(|ring| clip_loop(points, ring, triangles));
    triangles.iter().all(|triangle| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        orientation(&a, &b, &c) > -MOST_FOLD * tolerance * ((b - a).norm() + (c - b).norm())
    })
}

/// Chains the sides into loops that visit no vertex twice.
pub(super) fn loops(vertices: usize, sides: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut exits = vec![Vec::new(); vertices];
    sides
        .iter()
        .for_each(|&[from, to]| exits[from as usize].push(to));
    let (mut found, mut on_path) = (Vec::new(), vec![false; vertices]);
    for start in 0..vertices as u32 {
        let (mut path, mut here) = (Vec::new(), start);
        while let Some(next) = exits[here as usize].pop() {
            on_path[here as usize] = true;
            path.push(here);
            if on_path[next as usize] {
                let ring =
                    path.split_off(path.iter().rposition(|&vertex| vertex == next).unwrap_or(0));
                ring.iter()
                    .for_each(|&vertex| on_path[vertex as usize] = false);
                found.push(ring);
            }
            here = next;
        }
    }
    found
}

fn area(points: &[Vec2], ring: &[u32]) -> f64 {
    let at = |vertex: u32| &points[vertex as usize];
    ring.windows(2)
        .map(|side| orientation(at(ring[0]), at(side[0]), at(side[1])))
        .sum()
}

/// Joins a hole to an outline where the two are nearest.
fn bridge(points: &[Vec2], outlines: &mut Vec<Vec<u32>>, mut hole: Vec<u32>) {
    let mut nearest: Option<(f64, usize, usize, usize)> = None;
    for (index, outline) in outlines
        .iter()
        .enumerate()
        .filter(|(_, outline)| outline.len() < LONGEST_SEARCH)
    {
        for (outer, &a) in outline.iter().enumerate() {
            for (inner, &b) in hole.iter().enumerate() {
                let distance = (points[a as usize] - points[b as usize]).norm_squared();
                if nearest.is_none_or(|(least, ..)| distance < least) {
                    nearest = Some((distance, index, outer, inner));
                }
            }
        }
    }
    let Some((_, index, outer, inner)) = nearest else {
        return outlines.push(hole);
    };
    hole.rotate_left(inner);
    let outline = &mut outlines[index];
    if hole[0] != outline[outer] {
        hole.push(hole[0]);
        hole.insert(0, outline[outer]);
    }
    outline.splice(outer..outer, hole);
}

fn clip_loop(points: &[Vec2], mut ring: Vec<u32>, triangles: &mut Vec<[u32; 3]>) {
    while ring.len() >= 3 {
        let count = ring.len();
        let ear = |tip: usize| {
            [
                ring[(tip + count - 1) % count],
                ring[tip],
                ring[(tip + 1) % count],
            ]
        };
        let merits = (0..count).map(|tip| (merit(points, &ring, ear(tip)), tip));
        let best = if count > LONGEST_SEARCH {
            None
        } else {
            merits.max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let tip = best.map_or(count - 1, |(_, tip)| tip);
        let [a, b, c] = ear(tip);
        if a != b && b != c && c != a {
            triangles.push([a, b, c]);
        }
        ring.remove(tip);
    }
}

/// Positive for a true ear, and greater the plumper it is. Otherwise, minus the area that it would spoil.
fn merit(points: &[Vec2], ring: &[u32], ear: [u32; 3]) -> f64 {
    let [a, b, c] = ear.map(|vertex| points[vertex as usize]);
    let area = orientation(&a, &b, &c);
    let covers = |vertex: &u32| {
        let point = &points[*vertex as usize];
        !ear.contains(vertex)
            && [(a, b), (b, c), (c, a)]
                .iter()
                .all(|(from, to)| orientation(from, to, point) >= 0.0)
    };
    if area > 0.0 && !ring.iter().any(covers) {
        area / ((b - a).norm_squared() + (c - b).norm_squared() + (a - c).norm_squared())
    } else {
        -area.abs()
    }
}
