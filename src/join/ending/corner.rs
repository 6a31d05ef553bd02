//! The two ends of a node that make its corner.

use super::ray::{Barrier, Barriers, CORNER, Ray};
use super::{BandEnding, NodeSolver};
use crate::geometry::Vec2;
use crate::geometry::interval::{range_of, widened};
use crate::join::line::{self, Line};
use crate::join::member::outward;
use crate::join::node::{self, ArmMeeting};
use crate::join::seam::inner_sides;
use crate::join::thresholds::{FLAT, SHARP, SNAP, TooComplex};
use crate::layout::Band;

/// The line between two ends that meet in line is at most 30° off square, so it has crossed a wall within this
/// many times the wall's reach.
const CUT_REACH: f64 = 3.0;

/// An end that is a host.
#[derive(Clone, Copy)]
pub(super) struct CornerArm {
    pub place: usize,
    /// How far to the left of the axis the face lies that is outside the corner. A corner that is nearly flat or
    /// very sharp has none, since running on to it would take metres.
    outer_face: Option<f64>,
}

impl NodeSolver<'_> {
    /// Ends the two arms on each other, as if both stood whole.
    pub(super) fn make_corner(&mut self) -> Result<(), TooComplex> {
        let scene = self.scene;
        let Some(pair) = self.node.corner(scene.graph) else {
            return Ok(());
        };
        let places = pair.map(|end| self.node.ends.partition_point(|&other| other < end));
        let walls = places.map(|place| scene.member(self.ends[place].wall));
        let arms = node::arms(scene.graph, pair, walls);
        let meetings = [0, 1].map(|side| node::meeting(&arms, side, scene.tolerance()));

        let is_angled = (FLAT..=SHARP).contains(&arms[0].inward().dot(&arms[1].inward()));
        let has_outside = is_angled && matches!(meetings[0], ArmMeeting::Seam(_));
        // In a butt the second end is a stem.
        let hosts = match meetings[0] {
            ArmMeeting::Butt => 1,
            _ => 2,
        };

        for side in 0..hosts {
            let wall = walls[side];
            let place = places[side];
            for (index, band) in wall.bands.iter().enumerate() {
                self.ends[place].bands[index].line = match &meetings[side] {
                    ArmMeeting::Seam(seam) => seam.line(index..index + 1).to_vec(),
                    ArmMeeting::InLine { point, direction } => {
                        self.cut(place, band, *point, *direction)?
                    }
                    ArmMeeting::Butt => line::square(band, wall.along(arms[side].end)),
                };
            }

            let outer_face = has_outside.then(|| {
                let is_left_inside = inner_sides(&arms)[side];
                wall.faces()[usize::from(!is_left_inside)]
            });
            self.arms.push(CornerArm { place, outer_face });
        }
        Ok(())
    }

    /// Where a band meets the line through `point`.
    fn cut(
        &self,
        place: usize,
        band: &Band,
        point: Vec2,
        direction: Vec2,
    ) -> Result<Line, TooComplex> {
        let wall = self.member(place);
        let tip = wall.tips[self.ends[place].end];
        let half = direction * (CUT_REACH * wall.reach() + (point - tip).norm());

        let mut barriers = Barriers::default();
        barriers.add([[point - half, point + half]], CORNER);
        Ok(self.run(place, band, barriers)?.line)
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
    pub(super) fn open_corner(&mut self) -> Result<(), TooComplex> {
        let [first, second] = self.arms[..] else {
            return Ok(());
        };
        // Each runs against the other as that was before it was opened.
        let opened = [self.open_arm(first, second)?, self.open_arm(second, first)?];
        for (arm, endings) in [first, second].into_iter().zip(opened) {
            if let Some(endings) = endings {
                self.ends[arm.place].bands = endings;
            }
        }
        Ok(())
    }

    /// The arm's new endings, unless it stays as it is.
    fn open_arm(
        &self,
        arm: CornerArm,
        partner: CornerArm,
    ) -> Result<Option<Vec<BandEnding>>, TooComplex> {
        let wall = self.member(arm.place);
        let solved = &self.ends[arm.place];

        // Against a whole partner the seam stays, and only the end as drawn must be held to the outer face.
        let obstacles = self.obstacles_of_end(partner.place, solved.wall);
        let is_whole = obstacles.iter().all(|obstacle| obstacle.is_present);
        if is_whole && partner.outer_face.is_none() {
            return Ok(None);
        }

        let along = widened(range_of(self.approach(partner.place)), SNAP);
        let outer_face = partner.outer_face.map_or(Vec::new(), |left| {
            line::face(self.member(partner.place), left, along)
        });

        let open = |(band, ending): (&Band, &BandEnding)| {
            let seam = &ending.line;
            let mut barriers = Barriers::default();
            barriers.add(line::segments(wall, seam), Barrier::Absent);
            barriers.add(outer_face.iter().copied(), CORNER);
            for obstacle in obstacles.iter().filter(|it| it.is_present && !is_whole) {
                barriers.add(obstacle.outline.iter().copied(), Barrier::Solid);
            }

            let arrangement = self.arrange(arm.place, band, barriers)?;
            let way = outward(solved.end);
            let line = match is_whole {
                true => seam.clone(),
                false => arrangement.trace(way, |met| Ray(met).stop_of_open_arm()),
            };
            let drawn = Some(arrangement.trace(way, |met| Ray(met).stop_as_drawn()));
            Ok(BandEnding { line, drawn })
        };
        let endings = wall.bands.iter().zip(&solved.bands).map(open);
        endings.collect::<Result<_, _>>().map(Some)
    }
}
