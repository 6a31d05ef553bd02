//! Plans and sections: the polygons in which a plane cuts solids.

use crate::build::Solid;
use crate::geometry::ring::{self, signed_area};
use crate::geometry::tolerance::EXACT;
use crate::geometry::{Frame, Profile, Tolerance, Vec2, Vec3};
use crate::solid::Mesh;

/// A level or upright plane to cut solids with, and the 2D coordinates of the cut.
///
/// ```
/// use wythe::{Axis, Building, Layer, Section, Wall};
///
/// let wall = Wall::new("north", Axis::line([0.0, 0.0], [4.0, 0.0]), [Layer::new("Brick", 0.25)], 3.0);
/// let model = Building::new([wall]).build(&Default::default());
/// let (_, built) = model.walls().next().unwrap();
///
/// let across = Section::vertical([1.0, -1.0], [1.0, 1.0]).unwrap();
/// let polygons = across.cut(&built.solids()[0]);
/// assert!((polygons[0].area() - 0.75).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// x is to the right in the drawing, y is up in it, and z points at the viewer.
    frame: Frame,
    tolerance: f64,
}

/// Where a plane meets the surface of a mesh. The material is to the left of each line.
#[derive(Default)]
pub(crate) struct Trace {
    pub rings: Vec<Vec<Vec2>>,
    /// Lines with two ends, which only an open mesh has.
    pub strands: Vec<Vec<Vec2>>,
}

/// Where the plane crosses one triangle: it enters by one edge and leaves by another.
/// An edge is named by its vertices, so rounding cannot break a ring.
struct Piercing {
    enters: [u32; 2],
    leaves: [u32; 2],
}

impl Section {
    /// The level plane at height `z`, seen from above, in the model's x and y.
    /// Where it lies on a face, it cuts what is just above.
    pub fn plan(z: f64) -> Self {
        Self::in_frame(Frame::at([0.0, 0.0, z]))
    }

    /// The upright plane through two points in plan, seen with `left` on the left. Its coordinates are the distance
    /// from `left` towards `right`, and the model's z. Where it lies on a face, it cuts what is just behind.
    ///
    /// Gives `None` if the points are the same, or not finite.
    pub fn vertical(left: impl Into<[f64; 2]>, right: impl Into<[f64; 2]>) -> Option<Self> {
        let left = Vec2::from(left.into()).push(0.0);
        let right = Vec2::from(right.into()).push(0.0);

        let along = crate::geometry::unit(right - left)?;
        let frame = Frame::from_axes(left, [along, Vec3::z(), along.cross(&Vec3::z())]);
        frame.check().is_ok().then(|| Self::in_frame(frame))
    }

    /// Sets how near to the plane a vertex counts as on it.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self {
            tolerance: tolerance.length,
            ..self
        }
    }

    /// The plane in the model: a point `[u, v]` of a cut is `[u, v, 0]` of this frame.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The areas in which the plane cuts `solid`. Outlines run anticlockwise and holes clockwise.
    /// Arcs come as the mesh's facets. Of an open mesh, only the rings that close are given.
    pub fn cut(&self, solid: &Solid) -> Vec<Profile> {
        let rings = self.trace(solid.mesh()).rings.into_iter();
        let (outlines, holes): (Vec<_>, Vec<_>) = rings.partition(|ring| signed_area(ring) > 0.0);
        let areas: Vec<f64> = outlines.iter().map(|ring| signed_area(ring)).collect();

        let polygon = |ring: &Vec<Vec2>| Profile::polygon(ring.iter().copied());
        let mut profiles: Vec<Profile> = outlines.iter().map(polygon).collect();

        // An outline may stand in another's hole, so a hole belongs to the smallest around it.
        for hole in &holes {
            let around = (0..outlines.len()).filter(|&index| encloses(&outlines[index], hole));
            if let Some(smallest) = around.min_by(|&a, &b| areas[a].total_cmp(&areas[b])) {
                let corners = polygon(hole).outline.into_vec();
                profiles[smallest].holes.push(corners);
            }
        }
        profiles
    }

    fn in_frame(frame: Frame) -> Self {
        Self {
            frame,
            tolerance: Tolerance::default().length,
        }
    }

    pub(crate) fn is_plan(&self) -> bool {
        self.frame.axis(2).z > 0.0
    }

    /// A point in the cut's coordinates, with z towards the viewer: exactly zero if the point is on the plane.
    pub(crate) fn view(&self, point: [f64; 3]) -> Vec3 {
        let mut local = self.frame.local_point(point.into());
        if local.z.abs() <= self.tolerance {
            local.z = 0.0;
        }
        local
    }

    pub(crate) fn trace(&self, mesh: &Mesh) -> Trace {
        let points: Vec<Vec3> = mesh.vertices().iter().map(|&it| self.view(it)).collect();
        let crossings = self.crossings(mesh, &points);

        // From the nearer end, which is then met exactly if it is on the plane.
        let point_on = |edge: [u32; 2]| {
            let [a, b] = edge.map(|vertex| points[vertex as usize]);
            let [near, far] = if a.z.abs() <= b.z.abs() {
                [a, b]
            } else {
                [b, a]
            };
            (near + (far - near) * (near.z / (near.z - far.z))).xy()
        };

        let mut trace = Trace::default();
        for edges in chains(&crossings) {
            let line = self.straightened(edges.iter().map(|&edge| point_on(edge)));
            if edges.first() != edges.last() {
                trace.strands.extend((line.len() > 1).then_some(line));
            } else {
                trace.rings.extend(self.closed(line));
            }
        }
        trace
    }

    /// Sorted by the edge of entry. A vertex on the plane is on a definite side, so there are no special cases.
    fn crossings(&self, mesh: &Mesh, points: &[Vec3]) -> Vec<Piercing> {
        let is_plan = self.is_plan();
        let in_front = |vertex: u32| {
            let z = points[vertex as usize].z;
            z > 0.0 || z == 0.0 && !is_plan
        };

        let crossing = |&[a, b, c]: &[u32; 3]| {
            let edges = || [[a, b], [b, c], [c, a]].into_iter();
            let enters = edges().find(|&[from, to]| in_front(from) && !in_front(to))?;
            let [behind, front] = edges().find(|&[from, to]| !in_front(from) && in_front(to))?;
            let leaves = [front, behind];
            Some(Piercing { enters, leaves })
        };
        let mut crossings: Vec<Piercing> = mesh.triangles().iter().filter_map(crossing).collect();
        crossings.sort_by_key(|crossing| crossing.enters);
        crossings
    }

    /// Drops the points that the diagonals of flat faces leave, and lines that double back along an edge.
    fn straightened(&self, points: impl Iterator<Item = Vec2>) -> Vec<Vec2> {
        let mut line: Vec<Vec2> = Vec::new();
        for point in points {
            while matches!(line[..], [.., before, last] if self.in_line(before, last, point)) {
                line.pop();
            }
            if line.last() != Some(&point) {
                line.push(point);
            }
        }
        line
    }

    /// The ring of a straightened line that ends where it starts, unless it encloses nothing.
    fn closed(&self, mut line: Vec<Vec2>) -> Option<Vec<Vec2>> {
        let mut start = 0;
        while let [first, second, ..] = line[start..]
            && let [_, .., before, last] = line[start..]
        {
            if self.in_line(before, last, first) {
                line.pop();
            } else if self.in_line(last, first, second) {
                start += 1;
            } else {
                return Some(line.split_off(start));
            }
        }
        None
    }

    /// Far stricter than the tolerance, so that a finely faceted arc keeps its corners.
    fn in_line(&self, a: Vec2, b: Vec2, c: Vec2) -> bool {
        let longest = (b - a).norm().max((c - b).norm());
        (b - a).perp(&(c - b)).abs() <= longest * EXACT * self.tolerance
    }
}

/// The edges that are met by following the crossings. A ring ends on the edge that it starts with.
fn chains(crossings: &[Piercing]) -> Vec<Vec<[u32; 2]>> {
    let after = |crossing: &Piercing| {
        let found = crossings.binary_search_by_key(&crossing.leaves, |next| next.enters);
        found.ok()
    };
    let next: Vec<Option<usize>> = crossings.iter().map(after).collect();
    let mut is_led_to = vec![false; crossings.len()];
    for &index in next.iter().flatten() {
        is_led_to[index] = true;
    }

    // Lines with two ends come first, so that each is followed from its start.
    let mut chains = Vec::new();
    let mut taken = vec![false; crossings.len()];
    let loose_starts = (0..crossings.len()).filter(|&index| !is_led_to[index]);
    for start in loose_starts.chain(0..crossings.len()) {
        if taken[start] {
            continue;
        }

        let mut edges = vec![crossings[start].enters];
        let mut at = Some(start);
        while let Some(index) = at.filter(|&index| !taken[index]) {
            taken[index] = true;
            edges.push(crossings[index].leaves);
            at = next[index];
        }
        chains.push(edges);
    }
    chains
}

/// A hole may touch its outline, so the test is made just inside the middle of its longest side.
fn encloses(outline: &[Vec2], hole: &[Vec2]) -> bool {
    let length = |[from, to]: &[Vec2; 2]| (to - from).norm_squared();
    let longest = ring::edges(hole).max_by(|a, b| length(a).total_cmp(&length(b)));
    longest.is_some_and(|[from, to]| {
        let probe = (from + to) / 2.0 - crate::geometry::left_of(to - from).normalize() * 1e-7;
        ring::encloses(outline, probe)
    })
}
