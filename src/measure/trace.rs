//! Measures a section along a wall from where it meets the faces that look up or down. That takes linear time,
//! where cutting the solid by a cylinder does not.

use std::f64::consts::{PI, TAU};

use crate::build::slicing::Parallels;
use crate::geometry::{Vec2, Vec3};
use crate::solid::Mesh;

/// The section lies this far to the right of where it is asked for, so that it runs along no edge.
const NUDGE: f64 = 7.3e-11;

/// The tops and bottoms of a section.
#[derive(Default)]
pub(crate) struct Trace {
    pub area: f64,
    /// The ends of their pieces, each as its distance along the axis and its height.
    pub points: Vec<Vec2>,
}

/// A straight piece of the section in plan: its two ends, each with its distance along the axis.
type Stretch = [(Vec2, f64); 2];

impl Parallels {
    /// The section of closed meshes, given in the wall's own frame, at `left` of the axis.
    pub fn trace(&self, meshes: &[Mesh], left: f64) -> Trace {
        let (mut trace, left) = (Trace::default(), left - NUDGE);
        let upright = |point: Vec3| Vec3::new(point.x, point.y - self.lean * point.z, point.z);
        for [a, b, c] in meshes.iter().flat_map(Mesh::corners) {
            let [a, b, c] = [upright(a), upright(b), upright(c)];
            if (b - a).xy().perp(&(c - a).xy()).abs() <= 1e-12 * (b - a).cross(&(c - a)).norm() {
                continue;
            }
            let Some(bend) = self.alignment.bend else {
                trace.add([a, b, c], [a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x)].map(|x| (Vec2::new(x, left), x)));
                continue;
            };
            let (first, step) = (bend.angle_of(a.xy()), bend.step());
            let [second, third] =
                [b, c].map(|corner| first + (bend.angle_of(corner.xy()) - first + PI).rem_euclid(TAU) - PI);
            let corner = |index: i64| {
                let angle = index as f64 * step;
                (bend.centre() + bend.spoke(angle) * bend.radius_at(left), angle * bend.radius)
            };
            for facet in (first.min(second).min(third) / step).floor() as i64
                ..(first.max(second).max(third) / step).ceil() as i64
            {
                trace.add([a, b, c], [corner(facet), corner(facet + 1)]);
            }
        }
        trace.area *= self.lean.hypot(1.0);
        trace
    }
}

impl Trace {
    /// Adds the area under a triangle that faces up, or takes away that under one that faces down.
    fn add(&mut self, [a, b, c]: [Vec3; 3], [(from, start), (to, end)]: Stretch) {
        let sides = [[a, b], [b, c], [c, a]];
        // Where the line through the stretch crosses the triangle's sides: as a fraction of it, and how high.
        let mut hits = sides.into_iter().filter_map(|[p, q]| {
            let [before, after] = [p, q].map(|corner| (to - from).perp(&(corner.xy() - from)));
            let point = ((before > 0.0) != (after > 0.0)).then(|| p + (q - p) * (before / (before - after)))?;
            Some((Vec2::new((point.xy() - from).dot(&(to - from)) / (to - from).norm_squared(), point.z), before > 0.0))
        });
        let Some(((first, is_entry), (second, _))) = hits.next().zip(hits.next()) else { return };
        let (entry, exit) = if is_entry { (first, second) } else { (second, first) };
        let [near, far] = [entry, exit].map(|hit| hit.x.clamp(0.0, 1.0));
        let length = (far - near) * (to - from).norm();
        if length != 0.0 {
            let height = |fraction: f64| entry.y + (exit.y - entry.y) * (fraction - entry.x) / (exit.x - entry.x);
            self.area += length * (height(near) + height(far)) / 2.0;
            let ends = [near, far].map(|fraction| Vec2::new(start + (end - start) * fraction, height(fraction)));
            self.points.extend(ends.into_iter().filter(|_| length.abs() > 1e3 * NUDGE));
        }
    }
}
