//! The two ends of a node that make its corner.

use std::cell::RefCell;
use std::rc::Rc;

use super::NodeSolver;
use super::ray::{Barrier, Course, Stop};
use crate::geometry::Vec2;
use crate::geometry::interval::{range_of, widened};
use crate::join::graph::JoinGraph;
use crate::join::line::{self, Line};
use crate::join::node::{self, ArmMeeting, End};
use crate::join::seam::inner_sides;
use crate::join::thresholds::{FLAT, SHARP, SNAP};

/// The line between two ends that meet in line is at most 30° off square, so it has crossed a wall within this
/// many times the wall's reach.
const CUT_REACH: f64 = 3.0;

/// An end that is a host.
#[derive(Clone, Copy, Debug)]
pub(super) struct CornerArm {
    pub place: usize,
    /// How far to the left of the axis the face lies that is outside the corner. A corner that is nearly flat or
    /// very sharp has none, since running on to it would take metres.
    outer_face: Option<f64>,
}

/// What is known of a scene's corners. It is the same in all tiers, and on arcs it takes long to find.
#[derive(Clone, Default)]
pub(in crate::join) struct SolvedCorners {
    meetings: ByCorner<Rc<[ArmMeeting; 2]>>,
    agreements: ByCorner<bool>,
}

type ByCorner<T> = RefCell<Vec<([End; 2], T)>>;

impl SolvedCorners {
    pub(super) fn is_agreed(&self, graph: &JoinGraph, pair: [End; 2]) -> bool {
        recall(&self.agreements, pair, || {
            node::agreed_seams(graph, pair).is_some()
        })
    }
}

fn recall<T: Clone>(known: &ByCorner<T>, pair: [End; 2], find: impl FnOnce() -> T) -> T {
    let mut known = known.borrow_mut();
    if let Some((_, found)) = known.iter().find(|(corner, _)| *corner == pair) {
        return found.clone();
    }
    let found = find();
    known.push((pair, found.clone()));
    found
}

impl<'a> NodeSolver<'a> {
    /// Ends the two arms on each other, as if both stood whole.
    pub(super) fn make_corner(&mut self) {
        let scene = self.scene;
        let Some(pair) = self.node.corner(scene.graph) else {
            return;
        };
        let places = pair.map(|end| self.node.ends.partition_point(|&other| other < end));
        let walls = places.map(|place| scene.member(self.ends[place].wall));
        let arms = node::arms(scene.graph, pair, walls);
        let meetings = recall(&scene.corners.meetings, pair, || {
            Rc::new([0, 1].map(|side| node::meeting(&arms, side, scene.tolerance())))
        });

        let is_angled = (FLAT..=SHARP).contains(&arms[0].inward().dot(&arms[1].inward()));
        let has_outside = is_angled && matches!(meetings[0], ArmMeeting::Seam(_));
        // Without a seam the second end is a stem.
        let arm_count = match meetings[0] {
            ArmMeeting::NoSeam => 1,
            _ => 2,
        };

        for side in 0..arm_count {
            let wall = walls[side];
            let place = places[side];
            self.end_arm(place, &meetings[side]);

            let outer_face = has_outside.then(|| {
                let is_left_inside = inner_sides(&arms)[side];
                wall.faces()[usize::from(!is_left_inside)]
            });
            self.arms.push(CornerArm { place, outer_face });
        }
    }

    fn end_arm(&mut self, place: usize, meeting: &ArmMeeting) {
        let wall = self.member(place);
        let tip = self.tip(place);
        let course = match *meeting {
            ArmMeeting::InLine { point, direction } => {
                Some(self.course_to_cut(place, point, direction))
            }
            _ => None,
        };

        for (band, ending) in self.ends[place].bands.iter_mut().enumerate() {
            ending.line = match (meeting, &course) {
                (ArmMeeting::Seam(seam), _) => Line::from_slice(seam.line(band..band + 1)),
                (_, Some(course)) => course.stop_of_stem(band, tip).line,
                (_, None) => line::square(&wall.bands[band], tip),
            };
        }
    }

    /// The course of an end that has only the line through `point` in its way.
    fn course_to_cut(&self, place: usize, point: Vec2, direction: Vec2) -> Course<'a> {
        let wall = self.member(place);
        let tip = wall.tips[self.ends[place].end];
        let half = direction * (CUT_REACH * wall.reach() + (point - tip).norm());

        let mut course = self.course(place);
        course.add([point - half, point + half], |_| Barrier::HOST);
        course.end_host();
        course
    }

    /// Lets each arm run on, as far as the other's outer face, where the other has no layer.
    ///
    /// ```text
    ///   both stand          above the lower one
    ///   -------+            -------+
    ///         /|                   |
    ///   ----+  |            ----+--+
    ///       |  |                :  :
    /// ```
    pub(super) fn open_corner(&mut self) {
        let [first, second] = self.arms[..] else {
            return;
        };

        // Each runs against the other as that was before it was opened.
        let courses = [
            self.course_of_arm(first, second),
            self.course_of_arm(second, first),
        ];
        for ([arm, partner], course) in [[first, second], [second, first]].iter().zip(&courses) {
            let Some(course) = course else {
                continue;
            };
            let tip = self.tip(arm.place);
            let keeps_seam = self.is_whole(partner.place);
            for (band, ending) in self.ends[arm.place].bands.iter_mut().enumerate() {
                let line = match keeps_seam {
                    true => std::mem::take(&mut ending.line),
                    false => course.stop_of_open_arm(band, &ending.line, tip),
                };
                *ending = course.ending(band, line, tip);
            }
        }
    }

    fn is_whole(&self, place: usize) -> bool {
        !self.presence[self.ends[place].wall].contains(&false)
    }

    /// What its partner puts in the way of an arm, unless the arm stays as it is.
    fn course_of_arm(&self, arm: CornerArm, partner: CornerArm) -> Option<Course<'a>> {
        // Against a whole partner the seam stays, and only the end as drawn must be held to the outer face.
        let is_whole = self.is_whole(partner.place);
        if is_whole && partner.outer_face.is_none() {
            return None;
        }

        let mut course = self.course(arm.place);
        if let Some(left) = partner.outer_face {
            let along = widened(range_of(self.approach(partner.place)), SNAP);
            line::for_face(self.member(partner.place), left, along, |facet| {
                course.add(facet, |_| Barrier::HOST);
            });
            course.end_host();
        }

        let presence = &self.presence[self.ends[partner.place].wall];
        let solid = Barrier {
            stop: Some(Stop::Solid),
            is_of_host: false,
        };
        for band in (0..presence.len()).filter(|&band| presence[band] && !is_whole) {
            let depth = self.depth_in_the_way(partner.place, self.ends[arm.place].wall);
            self.for_outline_of_end(partner.place, band, depth, |side| {
                course.add(side, |_| solid)
            });
        }
        Some(course)
    }
}
