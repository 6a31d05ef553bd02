//! Where the layers of the ends in a node stop.
//!
//! ```text
//!             | stem |
//!             |      |
//!   ----------+--+   +-----+
//!     arm        |___|   / |      The two arms of the corner stop at their seam (`corner`).
//!   -------------------+   |      Every other layer runs on along its own wall, until it meets
//!                      |arm|      a layer that it cannot pass or its host's far face (`stems`).
//! ```
//!
//! A layer is run as a bundle of rays along its wall. What may be in its way is an `obstacle`, and `ray` has the
//! rules that say at which of them a ray stops. A wall that another runs through is stopped as two stems (`crossing`).

mod corner;
mod cracks;
mod crossing;
mod obstacle;
mod ray;
mod solved;
mod stems;

pub(super) use corner::SolvedCorners;
pub(super) use crossing::stop_at_crossing;
pub(super) use solved::SolvedNodes;

use smallvec::SmallVec;

use super::line::{self, Line};
use super::member::{Member, outward};
use super::node::{self, End, WallNode};
use super::scene::{Neighbour, Scene};
use super::thresholds::{MOST_ENDS, SNAP, TooComplex};
use super::zones::Presence;
use crate::geometry::Vec2;
use crate::geometry::interval::{meet, range_of, widened};
use corner::CornerArm;
use ray::Course;

/// Where one band stops at one end.
#[derive(Clone, Debug)]
pub(super) struct BandEnding {
    pub line: Line,
    /// How far it goes where nothing else fills the space.
    pub drawn: Option<Line>,
}

impl BandEnding {
    pub fn on(line: Line) -> Self {
        Self { line, drawn: None }
    }
}

/// Whether an end touches the others of its node. Over several tiers the greatest counts: walls that touch at
/// any height are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touching {
    /// No other stands there, or nobody asked.
    #[default]
    Unknown,
    Misses,
    Meets,
}

/// The endings of one wall of the scene at one of its ends.
pub(super) struct SolvedEnd {
    pub wall: usize,
    pub end: usize,
    pub bands: Vec<BandEnding>,
    pub touch: Touching,
}

/// The endings of all ends that share a node with this one in a tier.
///
/// Take a corner of a wall that is 3 high and one that is 2 high. Up to 2 both stand, and each ends on the seam. From
/// 2 to 3 the high one is alone. The low one is then taken in as absent, so that there is still a seam and an outer
/// face, and the corner is opened: the high one runs on to that face. `share` extrudes it that far, and makes a notch
/// of what lies past the seam below 2.
pub(super) fn endings(
    scene: &Scene,
    presence: &Presence,
    wall: usize,
    end: usize,
) -> Result<Vec<SolvedEnd>, TooComplex> {
    let graph = scene.graph;
    let start = End::new(scene.walls[wall].slot, end);
    let stands = |slot: usize| {
        scene
            .find(slot)
            .is_some_and(|wall| presence[wall].contains(&true))
    };

    // In a hip, an arm that is clipped away still ends the other on their seam.
    let hip = hip_at(scene, start, stands);
    let is_arm_of_hip = |slot: usize| hip.iter().flatten().any(|arm| arm.slot == slot);
    let mut node = WallNode::at(graph, start, |slot| stands(slot) || is_arm_of_hip(slot));

    // Above or below its neighbours, an end still goes as far as they would let it.
    let is_alone = node.ends.len() == 1 && node.passing.is_empty();
    if is_alone {
        let is_met = |slot: usize| {
            scene.find(slot).is_some() && graph.contacts_at(start).any(|it| it.other == slot)
        };
        node = WallNode::at(graph, start, is_met);
    }
    if node.ends.len() > MOST_ENDS {
        return Err(TooComplex);
    }

    let mut solver = NodeSolver::new(scene, presence, node);
    let is_hip = hip.is_some() && hip == solver.node.corner(graph);
    solver.solve_once(is_hip);

    if is_alone {
        // The others do not stand here, and served only to shape this end.
        solver.ends.retain(|it| (it.wall, it.end) == (wall, end));
    } else {
        solver.mark_apart();
    }
    Ok(solver.ends)
}

/// The corner of the node at an end, if clips cut both its arms to one section on their seam, and only one of
/// them `stands` in this tier. Clips that slope the side faces count too.
fn hip_at(scene: &Scene, start: End, stands: impl Fn(usize) -> bool) -> Option<[End; 2]> {
    let graph = scene.graph;
    let has_clips = |wall: &Neighbour| wall.member.is_clipped();
    let is_missing = |wall: &Neighbour| !stands(wall.slot);
    (scene.walls.iter().any(has_clips) && scene.walls.iter().any(is_missing)).then_some(())?;

    let node = WallNode::at(graph, start, |slot| scene.find(slot).is_some());
    let pair = node.corner(graph)?;
    (stands(pair[0].slot) != stands(pair[1].slot)).then_some(())?;

    let is_clipped = |arm: &End| graph.member(arm.slot).is_clipped();
    let is_hip = pair.iter().any(is_clipped) && scene.corners.is_agreed(graph, pair);
    is_hip.then_some(pair)
}

/// The solving of one node in one tier. An end is named by its place among the node's ends.
struct NodeSolver<'a> {
    scene: &'a Scene<'a>,
    presence: &'a Presence,
    node: WallNode<'a>,
    /// By place. A band that has not been run yet has an empty line.
    ends: Vec<SolvedEnd>,
    /// The ends that are hosts. There are none where a wall passes through the node.
    arms: SmallVec<[CornerArm; 2]>,
}

impl<'a> NodeSolver<'a> {
    fn new(scene: &'a Scene<'a>, presence: &'a Presence, node: WallNode<'a>) -> Self {
        let unsolved = |&End { slot, end }: &End| {
            let wall = scene.find(slot)?;
            Some(SolvedEnd {
                wall,
                end,
                bands: Vec::new(),
                touch: Touching::Unknown,
            })
        };
        Self {
            scene,
            presence,
            ends: node.ends.iter().filter_map(unsolved).collect(),
            node,
            arms: SmallVec::new(),
        }
    }

    fn solve(&mut self, is_hip: bool) {
        for solved in &mut self.ends {
            let count = self.scene.member(solved.wall).bands.len();
            solved.bands = vec![BandEnding::on(Line::new()); count];
        }

        self.make_corner();
        self.run_stems();
        if !is_hip {
            self.open_corner();
        }
    }

    fn member(&self, place: usize) -> &'a Member {
        self.scene.member(self.ends[place].wall)
    }

    fn is_arm(&self, place: usize) -> bool {
        self.arms.iter().any(|arm| arm.place == place)
    }

    /// From where to where along its axis an end may lie, with the side towards its wall first.
    fn approach(&self, place: usize) -> [f64; 2] {
        node::approach(self.scene.graph, self.node.ends[place])
    }

    /// How far along its axis an end was drawn.
    fn tip(&self, place: usize) -> f64 {
        self.member(place).along(self.ends[place].end)
    }

    /// The part of a wall in which an end may lie, with nothing in the way yet.
    fn course(&self, place: usize) -> Course<'a> {
        // Obstacles reach a whole snap past the approach, so that none of their own ends is in the course.
        let along = widened(range_of(self.approach(place)), SNAP / 2.0);
        let way = outward(self.ends[place].end);
        Course::new(self.member(place), along, way, self.scene.tolerance())
    }

    /// The own end misses the others if none of them comes between its faces.
    ///
    /// ```text
    ///   ---------+
    ///     own    |
    ///   ---------+
    ///   - - - - -o- - - - -     The axes meet, but the layers lie to either side of them.
    ///            +---------
    ///            |  other
    /// ```
    fn mark_apart(&mut self) {
        let own = self.scene.own;
        let Some(place) = self.ends.iter().position(|solved| solved.wall == own) else {
            return;
        };
        if !self.node.passing.is_empty() {
            return;
        }

        let wall = self.member(place);
        let between_faces = widened(wall.faces(), SNAP);
        let comes_between = |segment: [Vec2; 2]| {
            let across = range_of(segment.map(|point| wall.station(point).left));
            meet(across, between_faces)
        };
        let is_met = (0..self.ends.len())
            .filter(|&other| other != place)
            .any(|other| self.has_side(other, comes_between));
        self.ends[place].touch = match is_met {
            true => Touching::Meets,
            false => Touching::Misses,
        };
    }

    /// Whether any side of all that an end may fill passes a test.
    fn has_side(&self, place: usize, test: impl Fn([Vec2; 2]) -> bool) -> bool {
        let wall = self.member(place);
        let depth = self.depth_in_the_way(place, self.scene.own);

        let mut bands = self.ends[place].bands.iter().enumerate();
        bands.any(|(band, ending)| {
            let mut is_found = false;
            let mut visit = |side| is_found = is_found || test(side);
            self.for_outline_of_end(place, band, depth, &mut visit);

            // A layer that is stopped early still stands as far as it was drawn, where nothing else does.
            if let Some(drawn) = &ending.drawn {
                line::for_outline(wall, [&ending.line, drawn], visit);
            }
            is_found
        })
    }
}
