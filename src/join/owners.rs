//! Gives each cell one owner.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::arrangement::{Cells, StripCell};
use super::claim::{Claims, Standing};
use super::contact::priorities;
use super::scene::{Neighbour, Scene};
use super::sectors::radii;
use super::thresholds::SNAP;

use crate::geometry::Vec2;
use crate::geometry::interval::{meet, range_of, widened};
use crate::layout::{Band, Station};

/// Among no more walls than this, it is as quick to ask all of them about each cell.
const MOST_UNCROWDED: usize = 5;

/// A band, or a piece of a body, of a wall of the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Owner {
    pub wall: usize,
    pub band: usize,
}

/// Which cells must have their true owner.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scrutiny {
    All,
    /// Those that the own wall wins. Any other may be given to a wall that claims it but does not win it, and where
    /// no pockets are sought, to none.
    OwnWall,
}

/// Finds the owners of places in a scene.
pub(super) struct Arbiter<'a> {
    scene: &'a Scene<'a>,
    /// Each wall that claims anything, and from where to where along the own wall.
    reaches: SmallVec<[(usize, [f64; 2]); 8]>,
}

/// A band or a piece whose plan holds a place. That is the same in all tiers.
#[derive(Clone, Copy)]
struct Candidate {
    owner: Owner,
    /// The place, as that wall sees it.
    station: Station,
}

/// A band or a piece that claims a cell in a tier, and how.
#[derive(Clone, Copy)]
struct Claimant {
    owner: Owner,
    standing: Standing,
}

impl<'a> Arbiter<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        // On a long wall, most neighbours are far from any one cell.
        let reaches = (0..scene.walls.len())
            .filter_map(|wall| Some((wall, reach_along_own(scene, wall)?)))
            .collect();
        Self { scene, reaches }
    }

    /// By tier and by cell: who has it. That is one of those who claim it, if any does.
    pub fn owners(
        &self,
        cells: &Cells,
        tiers: &[Claims],
        scrutiny: Scrutiny,
    ) -> Vec<Vec<Option<Owner>>> {
        let own = self.scene.member(self.scene.own);
        let mut owners = vec![vec![None; cells.all.len()]; tiers.len()];
        let mut candidates = Vec::new();

        // In a crowd, the wall that had one cell most often rules the own wall out of the next too.
        let takes_shortcut = scrutiny == Scrutiny::OwnWall && self.reaches.len() > MOST_UNCROWDED;
        let mut last_winner = None;

        let needs_all = scrutiny == Scrutiny::All || self.scene.may_have_pockets();
        let is_alone: SmallVec<[bool; 8]> = tiers.iter().map(|it| self.is_alone(it)).collect();

        for (cell, &StripCell { middle, .. }) in cells.all.iter().enumerate() {
            if !needs_all && self.settle_alone(middle, cell, &mut owners, tiers, &is_alone) {
                continue;
            }

            let point = own.point(middle.along, middle.left);
            if let Some(rival) = last_winner.filter(|&it| takes_shortcut && it != self.scene.own) {
                let pair =
                    [self.scene.own, rival].map(|wall| self.candidate_of(wall, middle, point));
                let is_settled = owners.iter_mut().zip(tiers).all(|(owners, claims)| {
                    owners[cell] = self.sure_rival(pair, claims);
                    owners[cell].is_some()
                });
                if is_settled {
                    continue;
                }
            }

            self.gather(middle, point, &mut candidates);
            for (owners, claims) in owners.iter_mut().zip(tiers) {
                owners[cell] = self.winner(&candidates, claims);
                last_winner = owners[cell].map(|it| it.wall).or(last_winner);
            }
        }
        owners
    }

    /// Whether no other wall stands in a tier.
    fn is_alone(&self, claims: &Claims) -> bool {
        let is_missing = |wall: usize| !claims.presence[wall].contains(&true);
        self.reaches
            .iter()
            .all(|&(wall, _)| wall == self.scene.own || is_missing(wall))
    }

    /// Gives the own wall a cell in each tier in which it claims that and is alone. Tells whether that is all: it
    /// claims the cell in no other tier, and so no neighbour need be asked.
    #[inline]
    fn settle_alone(
        &self,
        place: Station,
        cell: usize,
        owners: &mut [Vec<Option<Owner>>],
        tiers: &[Claims],
        is_alone: &[bool],
    ) -> bool {
        // The own wall has no body, so the point plays no part.
        let Some(own) = self.candidate_of(self.scene.own, place, Vec2::zeros()) else {
            return true;
        };
        for (tier, claims) in tiers.iter().enumerate() {
            if self.claimant(&own, claims).is_some() {
                if !is_alone[tier] {
                    return false;
                }
                owners[tier][cell] = Some(own.owner);
            }
        }
        true
    }

    /// The true owner of one place.
    pub fn owner_at(&self, place: Station, claims: &Claims) -> Option<Owner> {
        let point = self
            .scene
            .member(self.scene.own)
            .point(place.along, place.left);
        let mut candidates = Vec::new();
        self.gather(place, point, &mut candidates);
        self.winner(&candidates, claims)
    }

    /// The second candidate, if it claims the place so that the first, which is the own wall's, cannot have it.
    #[inline]
    fn sure_rival(&self, [own, rival]: [Option<Candidate>; 2], claims: &Claims) -> Option<Owner> {
        let rival = self.claimant(&rival?, claims)?;
        let own = own.and_then(|own| self.claimant(&own, claims));
        own.is_none_or(|own| own.standing < rival.standing)
            .then_some(rival.owner)
    }

    /// Of a body, any one of its pieces there.
    #[inline]
    fn candidate_of(&self, wall: usize, place: Station, point: Vec2) -> Option<Candidate> {
        let mut found = None;
        self.for_candidates_of(wall, place, point, |it| found = Some(it));
        found
    }

    /// `point` is the place in plan. The candidates are in the order of their walls.
    #[inline]
    fn gather(&self, place: Station, point: Vec2, candidates: &mut Vec<Candidate>) {
        candidates.clear();
        for &(wall, reach) in &self.reaches {
            if meet(reach, [place.along; 2]) {
                self.for_candidates_of(wall, place, point, |it| candidates.push(it));
            }
        }
    }

    #[inline]
    fn for_candidates_of(
        &self,
        wall: usize,
        place: Station,
        point: Vec2,
        mut visit: impl FnMut(Candidate),
    ) {
        let neighbour = &self.scene.walls[wall];
        let station = match wall == self.scene.own {
            true => place,
            false if may_hold(neighbour, point) => neighbour.member.station(point),
            false => return,
        };
        for_holders(neighbour, point, station, |band| {
            let owner = Owner { wall, band };
            visit(Candidate { owner, station });
        });
    }

    #[inline]
    fn winner(&self, candidates: &[Candidate], claims: &Claims) -> Option<Owner> {
        let mut holder: Option<Claimant> = None;
        for later in candidates.iter().filter_map(|it| self.claimant(it, claims)) {
            if holder.is_none_or(|holder| displaces(self.scene, later, holder)) {
                holder = Some(later);
            }
        }
        Some(holder?.owner)
    }

    #[inline]
    fn claimant(
        &self,
        &Candidate { owner, station }: &Candidate,
        claims: &Claims,
    ) -> Option<Claimant> {
        claims.presence[owner.wall][owner.band].then_some(())?;
        let standing = match claims.bands[owner.wall].get(owner.band) {
            Some(claim) => claim.standing(&self.scene.member(owner.wall).alignment, station)?,
            // It is a piece of a body.
            None => Standing::ByRule,
        };
        Some(Claimant { owner, standing })
    }
}

/// From where to where along the own wall another may claim anything.
fn reach_along_own(scene: &Scene, wall: usize) -> Option<[f64; 2]> {
    let range = scene.walls[wall].range?;
    let own = scene.member(scene.own);
    let other = scene.member(wall);
    if !own.is_straight() || !other.is_straight() {
        return Some([f64::MIN, f64::MAX]);
    }

    let axis = range.map(|along| own.station(other.axis_point(along)).along);
    Some(widened(range_of(axis), other.reach() + SNAP))
}

/// Rules out most points beside an arc, on which a station takes long to find.
#[inline]
fn may_hold(Neighbour { member, pieces, .. }: &Neighbour, point: Vec2) -> bool {
    let bend = member.alignment.bend.filter(|_| pieces.is_empty());
    bend.is_none_or(|bend| {
        let distance = (member.to_local(point) - bend.centre()).norm();
        meet([distance; 2], widened(radii(&bend, member.faces()), SNAP))
    })
}

/// Visits the band of a wall that a point lies in, or the pieces of a body, which may stand over each other.
#[inline]
fn for_holders(wall: &Neighbour, point: Vec2, station: Station, mut visit: impl FnMut(usize)) {
    if wall.member.body().is_some() {
        let pieces = 0..wall.pieces.len();
        return pieces
            .filter(|&it| wall.pieces[it].covers(point))
            .for_each(visit);
    }

    let holds = |band: &Band| (band.low..band.high).contains(&station.left);
    if meet([station.left; 2], wall.member.faces())
        && let Some(band) = wall.member.bands.iter().position(holds)
    {
        visit(band);
    }
}

/// The one rule for who yields, where two claims overlap. `holder` is listed before `later`, and wins all ties.
///
/// ```text
///         │ 40 │
///   ──────┼────┼──────
///     10  │ a  │          a: both reach it by rule, and the higher priority wins.
///   ──────┼────┼──────
///     90  ╎ b  ╎          b: the stem was drawn this far, but is stopped before. The claim by rule wins.
///   ──────────────────
/// ```
fn displaces(scene: &Scene, later: Claimant, holder: Claimant) -> bool {
    let owners = [later.owner, holder.owner];
    let walls = owners.map(|owner| scene.member(owner.wall));
    let slots = owners.map(|owner| scene.walls[owner.wall].slot);

    // A body keeps its shape, since nothing can be taken from it.
    let [later_is_body, holder_is_body] = walls.map(|wall| wall.body().is_some());
    if later_is_body || holder_is_body {
        return !holder_is_body;
    }

    // A layer that gets there by the rules beats one that was only drawn there.
    if later.standing != holder.standing {
        return later.standing == Standing::ByRule;
    }

    // Of walls that are drawn over each other the first keeps what they share, so that its layers stay whole.
    if scene.graph.lie_along(slots[0], slots[1]) {
        return false;
    }

    // The higher priority wins, then the stronger wall, then the one listed first.
    let priorities = priorities(walls, scene.graph.contact_between(slots[0], slots[1]));
    let rank = |side: usize| {
        let priority = priorities[side][owners[side].band];
        (priority, walls[side].strength, Reverse(slots[side]))
    };
    rank(0) > rank(1)
}
