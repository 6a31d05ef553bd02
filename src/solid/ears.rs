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

    let rings = loops(points.len(), sides).into_iter();
    let (mut outlines, holes): (Vec<_>, Vec<_>) = rings.partition(|ring| area(points, ring) > 0.0);
    for hole in holes {
        bridge(points, &mut outlines, hole);
    }
    for ring in outlines {
        clip_loop(points, ring, triangles);
    }

    triangles.iter().all(|triangle| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        orientation(&a, &b, &c) > -MOST_FOLD * tolerance * ((b - a).norm() + (c - b).norm())
    })
}

/// Chains the sides into loops that visit no vertex twice.
pub(super) fn loops(vertices: usize, sides: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut exits = vec![Vec::new(); vertices];
    for &[from, to] in sides {
        exits[from as usize].push(to);
    }

    let mut found = Vec::new();
    let mut on_path = vec![false; vertices];
    for start in 0..vertices as u32 {
        let mut path = Vec::new();
        let mut here = start;
        while let Some(next) = exits[here as usize].pop() {
            on_path[here as usize] = true;
            path.push(here);

            // Where the path meets itself, the loop is taken off it, and it goes on from there.
            if on_path[next as usize] {
                let first = path.iter().rposition(|&vertex| vertex == next);
                let ring = path.split_off(first.unwrap_or(0));
                for &vertex in &ring {
                    on_path[vertex as usize] = false;
                }
                found.push(ring);
            }
            here = next;
        }
    }
    found
}

/// Twice the signed area.
fn area(points: &[Vec2], ring: &[u32]) -> f64 {
    let at = |vertex: u32| &points[vertex as usize];
    ring.windows(2)
        .map(|side| orientation(at(ring[0]), at(side[0]), at(side[1])))
        .sum()
}

/// A line from a corner of an outline to one of a hole. Corners go by their places in their rings.
#[derive(Clone, Copy)]
struct Bridge {
    squared_length: f64,
    outline: usize,
    outline_corner: usize,
    hole_corner: usize,
}

/// Joins a hole to an outline where the two are nearest. Without one to join, it becomes a loop of its own.
fn bridge(points: &[Vec2], outlines: &mut Vec<Vec<u32>>, mut hole: Vec<u32>) {
    let Some(bridge) = shortest_bridge(points, outlines, &hole) else {
        return outlines.push(hole);
    };
    let outline = &mut outlines[bridge.outline];
    let place = bridge.outline_corner;
    hole.rotate_left(bridge.hole_corner);

    // The outline runs over the bridge and back, unless the two share that vertex.
    if hole[0] != outline[place] {
        hole.push(hole[0]);
        hole.insert(0, outline[place]);
    }
    outline.splice(place..place, hole);
}

fn shortest_bridge(points: &[Vec2], outlines: &[Vec<u32>], hole: &[u32]) -> Option<Bridge> {
    let mut shortest = None::<Bridge>;
    for (outline, ring) in outlines.iter().enumerate() {
        if ring.len() >= LONGEST_SEARCH {
            continue;
        }
        for (outline_corner, &a) in ring.iter().enumerate() {
            for (hole_corner, &b) in hole.iter().enumerate() {
                let squared_length = (points[a as usize] - points[b as usize]).norm_squared();
                if shortest.is_none_or(|other| squared_length < other.squared_length) {
                    shortest = Some(Bridge {
                        squared_length,
                        outline,
                        outline_corner,
                        hole_corner,
                    });
                }
            }
        }
    }
    shortest
}

/// Cuts off the best ear until none is left.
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

        // A bridge repeats its vertices, so an ear may name one twice.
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
