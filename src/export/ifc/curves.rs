//! Placements, curves and profiles, in entities that every schema has.

use std::f64::consts::TAU;

use super::step::{Id, Real, Step, entity, list, logical};
use crate::geometry::{CircularArc, Corner, Frame, Profile, Tolerance, Vec2};
use crate::path::Segment;
use crate::wall::{Axis, Wall};

impl Step {
    /// An `IfcAxis2Placement3D` for a rigid frame.
    pub fn frame(&mut self, frame: &Frame) -> Id {
        let origin = self.point(frame.origin.as_slice());
        if frame.axes == Frame::default().axes {
            return entity!(self, "AXIS2PLACEMENT3D({origin},$,$)");
        }
        let [z, x] = [2, 0].map(|index| self.direction(frame.axis(index)));
        entity!(self, "AXIS2PLACEMENT3D({origin},{z},{x})")
    }

    pub fn placement(&mut self, parent: Id, frame: &Frame) -> Id {
        let frame = self.frame(frame);
        entity!(self, "LOCALPLACEMENT({parent},{frame})")
    }

    /// The curve of a wall's axis or of its path. A Bézier curve is written as its chords.
    pub fn run_of(&mut self, wall: &Wall, tolerance: &Tolerance) -> Option<Id> {
        if let Some(axis) = &wall.axis {
            return Some(self.axis(axis));
        }
        let (segments, is_closed) = wall.segments(tolerance).ok()?;
        let corner = |it: &Segment| Corner::arc(it.axis.start, (it.track.sweep() / 4.0).tan());
        let corners: Vec<Corner> = segments.iter().map(corner).collect();
        let open_end = segments.last().filter(|_| !is_closed).map(|it| it.axis.end);
        Some(self.chain(&corners, open_end))
    }

    fn axis(&mut self, axis: &Axis) -> Id {
        let Axis {
            start,
            through,
            end,
        } = *axis;

        let Some(through) = through else {
            let ends = [start, end].map(|point| self.point(point.as_slice()));
            return entity!(self, "POLYLINE({})", list(ends));
        };

        // A full circle, with `through` opposite its start.
        if start == end {
            let circle = self.circle((start + through) / 2.0, start);
            let turn = Real(TAU);
            return entity!(
                self,
                "TRIMMEDCURVE({circle},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE({turn})),.T.,.PARAMETER.)"
            );
        }

        let ends = [start, end].map(|point| self.point(point.as_slice()));
        self.arc(
            [start, end],
            ends,
            CircularArc::bulge_through(start, through, end),
        )
    }

    pub fn profile(&mut self, profile: &Profile) -> Id {
        let outline = self.outline(profile.outline());
        let holes: Vec<Id> = profile.holes().map(|hole| self.outline(hole)).collect();
        match holes[..] {
            [] => entity!(self, "ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"),
            _ => entity!(
                self,
                "ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outline},{})",
                list(&holes)
            ),
        }
    }

    /// A closed curve: a polyline, or a composite curve if it has arcs.
    pub fn outline(&mut self, corners: &[Corner]) -> Id {
        self.chain(corners, None)
    }

    /// The curve that leaves each of the corners, and leads to `end` or else back to the first.
    fn chain(&mut self, corners: &[Corner], end: Option<Vec2>) -> Id {
        let mut points: Vec<Id> = corners
            .iter()
            .map(|corner| self.point(corner.point.as_slice()))
            .collect();
        points.push(end.map_or(points[0], |end| self.point(end.as_slice())));
        if corners.iter().all(|corner| corner.bulge == 0.0) {
            return entity!(self, "POLYLINE({})", list(&points));
        }

        // Straight sides in a row make one polyline, and each arc is a segment alone.
        let mut segments = Vec::new();
        let mut first = 0;
        for run in corners.chunk_by(|a, b| a.bulge == 0.0 && b.bulge == 0.0) {
            let last = first + run.len();
            let curve = if run[0].bulge == 0.0 {
                entity!(self, "POLYLINE({})", list(&points[first..=last]))
            } else {
                let next = corners.get(last).map(|corner| corner.point);
                let ends = [run[0].point, next.or(end).unwrap_or(corners[0].point)];
                self.arc(ends, [points[first], points[last]], run[0].bulge)
            };
            segments.push(entity!(
                self,
                "COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})"
            ));
            first = last;
        }
        entity!(self, "COMPOSITECURVE({},.F.)", list(&segments))
    }

    /// It is trimmed both by points and by angles, since readers differ in which they understand.
    fn arc(&mut self, [from, to]: [Vec2; 2], [start, end]: [Id; 2], bulge: f64) -> Id {
        let CircularArc { centre, sweep, .. } = CircularArc::from_bulge(from, to, bulge);
        let circle = self.circle(centre, from);
        let angle = Real(sweep.rem_euclid(TAU));
        let sense = logical(sweep > 0.0);

        if !self.dialect.has_radians {
            return entity!(
                self,
                "TRIMMEDCURVE({circle},({start}),({end}),{sense},.CARTESIAN.)"
            );
        }
        entity!(
            self,
            "TRIMMEDCURVE({circle},({start},IFCPARAMETERVALUE(0.)),({end},IFCPARAMETERVALUE({angle})),{sense},.CARTESIAN.)"
        )
    }

    /// The circle whose angles count from `start`.
    fn circle(&mut self, centre: Vec2, start: Vec2) -> Id {
        let spoke = start - centre;
        let centre = self.point(centre.as_slice());
        let zero = entity!(
            self,
            "DIRECTION({})",
            list(<[f64; 2]>::from(spoke.normalize()).map(Real))
        );
        let position = entity!(self, "AXIS2PLACEMENT2D({centre},{zero})");
        let radius = self.lengths()(spoke.norm());
        entity!(self, "CIRCLE({position},{radius})")
    }
}
