//! What each layer would fill in plan, if it lost no cell to another.

use super::body::Piece;
use super::contact::{Cause, Contact};
use super::ending::{Ending, SolvedEnd, Touching, endings, stop_at_crossing};
use super::line::{self, Line};
use super::member::Member;
use super::scene::Scene;
use super::thresholds::TooComplex;
use super::zones::Presence;
use crate::JoinAt;
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, range_of};
use crate::layout::{Alignment, Station};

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
    pub ends: [Ending; 2],
    /// Where walls that cross it stop it.
    pub gaps: Vec<[Line; 2]>,
}

impl Claim {
    pub fn standing(&self, alignment: &Alignment, at: Station) -> Option<Standing> {
        let is_between = |[start, end]: [&Line; 2]| {
            line::along_at(alignment, start, at.left) < at.along
                && at.along < line::along_at(alignment, end, at.left)
        };
        if alignment.is_closed() || is_between(self.ends.each_ref().map(|end| &end.line)) {
            let laps = [0.0, -1.0, 1.0]
                .into_iter()
                .take(if alignment.is_closed() { 3 } else { 1 });
            let is_in_gap = |(gap, lap): (&[Line; 2], f64)| {
                let [start, end] = gap
                    .each_ref()
                    .map(|line| line::along_at(alignment, line, at.left));
                (start..end).contains(&(at.along + lap * alignment.length))
            };
            let is_stopped = laps
                .flat_map(|lap| self.gaps.iter().map(move |gap| (gap, lap)))
                .any(is_in_gap);
            return Some(if is_stopped {
                Standing::Drawn
            } else {
                Standing::ByRule
            });
        }
        let is_within = |end: usize| {
            let lines = [Some(&self.ends[end].line), self.ends[end].drawn.as_ref()]
                .into_iter()
                .flatten();
            lines
                .map(|line| line::along_at(alignment, line, at.left))
                .any(|along| (at.along < along) == (end == 1))
        };
        (is_within(0) && is_within(1)).then_some(Standing::Drawn)
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        let ends = self
            .ends
            .iter()
            .flat_map(|end| [Some(&end.line), end.drawn.as_ref()])
            .flatten();
        ends.chain(self.gaps.iter().flatten())
    }
}

/// The claims in one tier.
pub(super) struct Claims {
    /// By wall of the scene and by band. A body has none: it claims its pieces.
    pub bands: Vec<Vec<Claim>>,
    /// By end of the own wall.
    pub touch: [Touching; 2],
}

pub(super) fn claims(scene: &Scene, presence: &Presence) -> Result<Claims, TooComplex> {
    let mut claims = Claims {
        bands: scene
            .walls
            .iter()
            .map(|wall| as_drawn(&wall.member))
            .collect(),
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
            let is_joined = scene.graph.contacts_at((wall.slot, end)).next().is_some();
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
        claims.add_gaps(scene, presence, index, range)?;
    }
    Ok(claims)
}

/// The claims of a wall whose ends are both free.
fn as_drawn(wall: &Member) -> Vec<Claim> {
    let ending =
        |band: usize, end| Ending::on(line::square(&wall.bands[band], wall.free_end(band, end)));
    let claim = |band: usize| Claim {
        ends: [ending(band, 0), ending(band, 1)],
        gaps: Vec::new(),
    };
    match wall.body() {
        Some(_) => Vec::new(),
        None => (0..wall.bands.len()).map(claim).collect(),
    }
}

impl Claims {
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
            claim.ends[end] = Ending::on(line::square(band, beyond));
        }
    }

    /// Stops a wall at each that runs through it within `range`: one that is listed before it, or a body.
    fn add_gaps(
        &mut self,
        scene: &Scene,
        presence: &Presence,
        index: usize,
        range: [f64; 2],
    ) -> Result<(), TooComplex> {
        let wall = &scene.walls[index];
        let standing = (0..scene.walls.len()).filter(|&host| presence[host].contains(&true));
        for host in standing {
            let gives_way = |contact: &&Contact| {
                let is_crossing = contact.at == [JoinAt::Path; 2] && contact.cause != Cause::Along;
                let yields = !contact.is_first || scene.member(host).body().is_some();
                let is_in_sight =
                    meet(contact.spans[0], range) || wall.member.alignment.is_closed();
                is_crossing && yields && is_in_sight
            };

            let contacts = scene
                .graph
                .contacts_between(wall.slot, scene.walls[host].slot);
            for contact in contacts.filter(gives_way) {
                let gaps = stop_at_crossing(scene, presence, [index, host], contact)?;
                for (claim, gap) in self.bands[index].iter_mut().zip(gaps) {
                    claim.gaps.push(gap);
                }
            }
        }
        Ok(())
    }
}

/// Every segment at which the claims of some tier may change. The own wall's faces are left to the arrangement.
pub(super) fn outlines(scene: &Scene, tiers: &[(&Presence, Claims)]) -> Vec<[Vec2; 2]> {
    let mut segments = Vec::new();
    for (index, wall) in scene.walls.iter().enumerate() {
        let (member, Some(range)) = (&wall.member, wall.range) else {
            continue;
        };
        segments.extend(wall.pieces.iter().flat_map(Piece::sides));

        let mut lines = Vec::<&Line>::new();
        for (presence, claims) in tiers {
            let standing = claims.bands[index]
                .iter()
                .zip(&presence[index])
                .filter(|(_, stands)| **stands);
            for line in standing.flat_map(|(claim, _)| claim.lines()) {
                if !lines.contains(&line) {
                    lines.push(line);
                }
            }
        }
        segments.extend(lines.iter().flat_map(|line| line::segments(member, line)));
        if index != scene.own && !lines.is_empty() {
            let faces = member
                .bands
                .iter()
                .map(|band| band.low)
                .chain([member.faces()[1]]);
            let along = common(
                range,
                range_of(lines.iter().flat_map(|line| line::range(line))),
            );
            segments.extend(
                faces
                    .filter(|_| along[0] < along[1])
                    .flat_map(|left| line::face(member, left, along)),
            );
        }
    }
    segments
}
