//! What a wall loses to the projections of others, and its projections to others' bodies.
//!
//! ```text
//!            | stem |
//!         +--+------+--+
//!         |  pilaster  |        A projection keeps its shape against layers, as a body does.
//!   ------+------------+------  Of two projections, that of the wall listed first keeps what they share.
//! ```

use super::body::{Body, Piece};
use super::graph::JoinGraph;
use super::member::Member;
use super::thresholds::{SNAP, TooComplex};
use super::trim::{Notch, Taker};
use crate::geometry::interval::{meet, range_of, widened};
use crate::geometry::{Bounds, Tolerance};

/// How far, in metres, pieces reach past the wall that they are cut from, so that they graze none of its faces.
const CLEARANCE: f64 = 0.1;

/// Adds a notch for each convex piece that the wall in a slot must give up.
pub(super) fn add_notches(
    graph: &JoinGraph,
    slot: usize,
    notches: &mut Vec<Notch>,
) -> Result<(), TooComplex> {
    let wall = graph.member(slot);
    let Some(bounds) = graph.bounds(slot) else {
        return Ok(());
    };
    let mut others = graph.near(&bounds, SNAP);
    others.retain(|other| graph.are_rivals(slot, *other));
    others.sort_unstable();

    let has_own = wall.projections().is_some();
    for other in others {
        let neighbour = graph.member(other);
        let (body, taker) = match (neighbour.projections(), neighbour.body()) {
            // This wall is listed first, so its own projections keep what they share with those.
            (Some(projections), _) if has_own && slot < other => (projections, Taker::Layers),
            (Some(projections), _) => (projections, Taker::Solid),
            // The layers have given way to it already.
            (None, Some(body)) if has_own => (body, Taker::Solid),
            _ => continue,
        };

        let extent = range_of(graph.links(slot).extent());
        let cutter = NotchCutter {
            wall: wall.relative_to(wall),
            extent,
            taker,
        };
        notches.extend(cutter.notches(body, &neighbour.relative_to(wall), &graph.tolerance)?);
    }
    Ok(())
}

/// Cuts notches in one wall, in that wall's own frame.
struct NotchCutter {
    wall: Member,
    extent: [f64; 2],
    taker: Taker,
}

impl NotchCutter {
    fn notches(
        &self,
        body: &Body,
        owner: &Member,
        tolerance: &Tolerance,
    ) -> Result<Vec<Notch>, TooComplex> {
        let around: Bounds = self.wall.full_bounds(self.extent).grown(CLEARANCE);
        let mut pieces = body.pieces(owner, &around, tolerance)?;
        pieces.retain(|piece| self.may_cut(piece, tolerance.length));

        let notch = |piece: Piece| Notch {
            outline: piece.plan.into_iter().collect(),
            heights: [around.min.z, around.max.z],
            planes: piece.lids,
            taker: self.taker,
        };
        Ok(pieces.into_iter().map(notch).collect())
    }

    /// A straight and upright wall is spared the pieces that are clear of it, and so stays on the fast paths.
    fn may_cut(&self, piece: &Piece, tolerance: f64) -> bool {
        let wall = &self.wall;
        if wall.leans() || wall.alignment.bend.is_some() || wall.projections().is_some() {
            return true;
        }
        let along = range_of(piece.plan.iter().map(|corner| corner.x));
        let across = range_of(piece.plan.iter().map(|corner| corner.y));
        meet(along, widened(self.extent, -tolerance))
            && meet(across, widened(wall.faces(), -tolerance))
    }
}
