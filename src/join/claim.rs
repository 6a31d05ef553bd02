//! What each layer would fill in plan, if it lost no cell to another.
//!
//! ```text
//!   start               gap                end     drawn end
//!     ┌───────────┬─────────────┬───────────┬ ─ ─ ─ ─ ─ ┐
//!     │  by rule  │    drawn    │  by rule  │   drawn        one band, from above
//!     └───────────┴─────────────┴───────────┴ ─ ─ ─ ─ ─ ┘
//! ```

use smallvec::SmallVec;

use super::arrangement::Arrangement;
use super::body::Piece;
use super::contact::{Contact, ContactCause};
use super::cover::Cover;
use super::ending::{BandEnding, SolvedEnd, Touching, endings, stop_at_crossing};
use super::line::{self, Line};
use super::node::End;
use super::scene::{Neighbour, Scene};
use super::thresholds::{SNAP, TooComplex};
use super::zones::{Presence, Stands};
use crate::JoinAt;
use crate::geometry::interval::{common, meet, range_of};
use crate::layout::{Alignment, Station};

/// It is quicker to look through so many contacts than to look up each wall of a scene among them.
const FEW_CONTACTS: usize = 16;
/// Where more walls than this end, it pays to hide the outlines that part nothing.
const MOST_UNCOVERED: usize = 7;

/// How a layer claims a point. Any claim by rule beats all that are only drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// The wall was drawn there, but the layer is stopped before. It keeps the point if nothing else fills it.
    Drawn,
    /// The layer gets there by the rules of corners, tees and crossings.
    ByRule,
}

/// The claim of one band.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub ends: [BandEnding; 2],
    /// Where walls that cross it stop it.
    pub gaps: Vec<[Line; 2]>,
}

impl Claim {
    /// How the band claims a place between its faces, if it does.
    #[inline]
    pub fn standing(&self, alignment: &Alignment, at: Station) -> Option<Standing> {
        let along = |line: &Line| line::along_at(alignment, line, at.left);
        let [start, end] = &self.ends;

        if alignment.is_closed() || (along(&start.line) < at.along && at.along < along(&end.line)) {
            return Some(
                match !self.gaps.is_empty() && self.is_in_a_gap(alignment, at) {
                    true => Standing::Drawn,
                    false => Standing::ByRule,
                },
            );
        }

        // At each end, the farther of its two lines counts.
        let is_before = |line: &Line| at.along < along(line);
        let is_past_start =
            !is_before(&start.line) || start.drawn.as_ref().is_some_and(|it| !is_before(it));
        let is_before_end = is_before(&end.line) || end.drawn.as_ref().is_some_and(is_before);
        (is_past_start && is_before_end).then_some(Standing::Drawn)
    }

    fn is_in_a_gap(&self, alignment: &Alignment, at: Station) -> bool {
        // On a whole circle, a gap may be measured a turn ahead or behind.
        let laps: &[f64] = match alignment.is_closed() {
            true => &[0.0, -1.0, 1.0],
            false => &[0.0],
        };
        self.gaps.iter().any(|gap| {
            let [start, end] = gap
                .each_ref()
                .map(|line| line::along_at(alignment, line, at.left));
            laps.iter()
                .any(|lap| (start..end).contains(&(at.along + lap * alignment.length)))
        })
    }

    #[inline]
    fn for_lines<'a>(&'a self, mut visit: impl FnMut(ClaimLine<'a>)) {
        for end in &self.ends {
            visit((&end.line, Standing::ByRule));
            if let Some(drawn) = &end.drawn {
                visit((drawn, Standing::Drawn));
            }
        }
        for line in self.gaps.iter().flatten() {
            visit((line, Standing::ByRule));
        }
    }
}

/// The claims in one tier.
pub(super) struct Claims<'a> {
    /// The layers that stand there.
    pub presence: &'a Presence,
    /// By wall of the scene and by band. A body has none: it claims its pieces. Nor has a wall that does not stand
    /// in sight.
    pub bands: Vec<Vec<Claim>>,
    /// By end of the own wall.
    pub touch: [Touching; 2],
}

/// Every wall starts as it was drawn. Then its joined ends are run, and it is stopped at its crossings.
pub(super) fn claims<'a>(scene: &Scene, presence: &'a Presence) -> Result<Claims<'a>, TooComplex> {
    let mut claims = Claims {
        presence,
        bands: scene.walls.iter().zip(presence).map(as_drawn).collect(),
        touch: Default::default(),
    };

    // A node is solved for all its ends at once.
    let mut is_solved = vec![[false; 2]; scene.walls.len()];
    for (index, wall) in scene.walls.iter().enumerate() {
        let stands = wall.member.body().is_none() && presence[index].contains(&true);
        let Some(range) = wall.range.filter(|_| stands) else {
            continue;
        };

        for end in 0..2 {
            let is_joined = scene.graph.is_joined(End::new(wall.slot, end));
            if is_solved[index][end] || !is_joined {
                continue;
            }
            if !scene.shows_end(index, end) {
                claims.run_out_of_sight(scene, index, end);
                continue;
            }
            for solved in endings(scene, presence, index, end)? {
                is_solved[solved.wall][solved.end] = true;
                claims.set_end(scene, solved);
            }
        }
        claims.add_gaps(scene, index, range);
    }
    Ok(claims)
}

/// The claims of a wall whose ends are both free.
fn as_drawn((wall, stands): (&Neighbour, &Stands)) -> Vec<Claim> {
    let is_seen = wall.range.is_some() && stands.contains(&true);
    let wall = &wall.member;
    let ending = |band: usize, end| {
        BandEnding::on(line::square(&wall.bands[band], wall.free_end(band, end)))
    };
    let claim = |band: usize| Claim {
        ends: [ending(band, 0), ending(band, 1)],
        gaps: Vec::new(),
    };
    match is_seen && wall.body().is_none() {
        true => (0..wall.bands.len()).map(claim).collect(),
        false => Vec::new(),
    }
}

impl Claims<'_> {
    fn set_end(&mut self, scene: &Scene, solved: SolvedEnd) {
        if solved.wall == scene.own && scene.has_end[solved.end] {
            self.touch[solved.end] = solved.touch;
        }
        for (claim, ending) in self.bands[solved.wall].iter_mut().zip(solved.bands) {
            claim.ends[solved.end] = ending;
        }
    }

    /// A joined end that lies outside the window need not be solved: any line beyond the window will do.
    fn run_out_of_sight(&mut self, scene: &Scene, wall: usize, end: usize) {
        let beyond = scene.graph.links(scene.walls[wall].slot).extent()[end];
        for (claim, band) in self.bands[wall].iter_mut().zip(&scene.member(wall).bands) {
            claim.ends[end] = BandEnding::on(line::square(band, beyond));
        }
    }

    /// Stops a wall at each that runs through it within `range`: one that is listed before it, or a body.
    fn add_gaps(&mut self, scene: &Scene, index: usize, range: [f64; 2]) {
        let presence = self.presence;
        let wall = &scene.walls[index];
        let contacts = scene.graph.all_contacts(wall.slot);
        if contacts.len() <= FEW_CONTACTS && contacts.iter().all(|it| it.at != [JoinAt::Path; 2]) {
            return;
        }

        let standing = (0..scene.walls.len()).filter(|&host| presence[host].contains(&true));
        for host in standing {
            let gives_way = |contact: &&Contact| {
                let is_crossing =
                    contact.at == [JoinAt::Path; 2] && contact.cause != ContactCause::Along;
                let yields = !contact.is_first || scene.member(host).body().is_some();
                let is_in_sight =
                    meet(contact.spans[0], range) || wall.member.alignment.is_closed();
                is_crossing && yields && is_in_sight
            };

            let contacts = scene
                .graph
                .contacts_between(wall.slot, scene.walls[host].slot);
            for contact in contacts.filter(gives_way) {
                let gaps = stop_at_crossing(scene, presence, [index, host], contact);
                for (claim, gap) in self.bands[index].iter_mut().zip(gaps) {
                    claim.gaps.push(gap);
                }
            }
        }
    }
}

/// Adds every segment at which the claims of some tier may change. The own wall's faces are left to the arrangement.
pub(super) fn add_outlines(scene: &Scene, tiers: &[Claims], arrangement: &mut Arrangement) {
    let has_end_here = |&wall: &usize| (0..2).any(|end| scene.shows_end(wall, end));
    let is_crowded = (0..scene.walls.len()).filter(has_end_here).count() > MOST_UNCOVERED;
    let cover = is_crowded.then(|| Cover::new(scene, tiers));

    for (index, wall) in scene.walls.iter().enumerate() {
        let Neighbour {
            member,
            pieces,
            range: Some(range),
            ..
        } = wall
        else {
            continue;
        };

        // The own wall may be extruded up to its drawn ends, so those always part cells.
        let cover = cover.as_ref().filter(|_| index != scene.own);
        let mut add = |segment, standing| match (cover, standing) {
            (Some(cover), Standing::Drawn) => {
                if let Some(seen) = arrangement.part_in_sight(segment) {
                    cover.for_bare_parts(seen, |it| arrangement.add(it));
                }
            }
            _ => arrangement.add(segment),
        };
        for side in pieces.iter().flat_map(Piece::sides) {
            add(side, Standing::ByRule);
        }

        let lines = distinct_lines(tiers, index);
        for &(line, standing) in &lines {
            line::for_segments(member, line, |segment| add(segment, standing));
        }

        // Its faces matter only between those lines, and as far as they are in sight.
        let claimed = range_of(lines.iter().flat_map(|(line, _)| line::range(line)));
        let along = common(*range, claimed);
        if index == scene.own || along[0] >= along[1] {
            continue;
        }
        let right_faces = member.bands.iter().map(|band| band.low);
        for left in right_faces.chain([member.faces()[1]]) {
            let [from, to] = match cover {
                Some(_) => reach_by_rule(&lines, left).map(|it| it.clamp(along[0], along[1])),
                None => along,
            };
            let parts = [
                ([along[0], from], Standing::Drawn),
                ([from, to], Standing::ByRule),
                ([to, along[1]], Standing::Drawn),
            ];
            for (part, standing) in parts.into_iter().filter(|([from, to], _)| from < to) {
                line::for_face(member, left, part, |facet| add(facet, standing));
            }
        }
    }
}

/// A line at which a claim begins or ends, and the claim that it bounds.
type ClaimLine<'a> = (&'a Line, Standing);

/// From where to where the face at `left` of the axis may bound a claim by rule.
fn reach_by_rule(lines: &[ClaimLine], left: f64) -> [f64; 2] {
    let by_rule = lines
        .iter()
        .filter(|(_, standing)| *standing == Standing::ByRule);
    let on_face = by_rule
        .flat_map(|(line, _)| line.iter())
        .filter(|at| (at.left - left).abs() <= SNAP);
    range_of(on_face.map(|at| at.along))
}

/// Each line of a wall, once, from the tiers in which its band stands.
fn distinct_lines<'a>(tiers: &'a [Claims], wall: usize) -> SmallVec<[ClaimLine<'a>; 24]> {
    let mut lines = SmallVec::new();
    for tier in tiers {
        let first = lines.len();
        let bands = tier.bands[wall].iter().zip(&tier.presence[wall]);
        for claim in bands.filter_map(|(claim, &stands)| stands.then_some(claim)) {
            claim.for_lines(|line| {
                if !lines[..first].contains(&line) {
                    lines.push(line);
                }
            });
        }
    }
    lines
}
