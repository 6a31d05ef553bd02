//! Turns the cells that a wall owns into its ends, its notches and its infills.

use std::collections::BTreeSet;

use super::arrangement::{Arrangement, Cells, Trapezoid, Window};
use super::claim::{self, Claims, Standing};
use super::ending::Touching;
use super::leaning;
use super::line::{self, Line};
use super::member::outward;
use super::owners::{Candidates, Owner};
use super::pockets;
use super::regions::{for_neighbours, regions};
use super::scene::Scene;
use super::thresholds::{SNAP, TooComplex};
use super::trim::{Infill, JoinedEnd, Notch, Taker};
use super::zones::{self, Presence, Zone};
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Bounds, Plane, Vec2};
use crate::layout::{Outline, Station};

/// What one junction does to one wall.
#[derive(Default)]
pub(super) struct Share {
    /// Of the ends that lie in the junction.
    pub ends: [Option<JoinedEnd>; 2],
    pub notches: Vec<Notch>,
    pub infills: Vec<Infill>,
    /// By end.
    pub touch: [Touching; 2],
}

/// How a cell differs from the band that is extruded between its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    /// A neighbour has it.
    Taken,
    /// The band does not reach it in this tier.
    Unreached,
    /// The band fills it as part of a pocket.
    Gained,
}

/// The cells of a junction, and by tier its claims and the owner of each cell.
pub(super) struct Plan<'a> {
    pub cells: Cells,
    pub claims: Vec<(&'a Presence, Claims)>,
    owners: Vec<Vec<Option<Owner>>>,
}

impl<'a> Plan<'a> {
    /// No cell runs across any of `dividers`, which are distances along the own wall.
    pub fn new(
        scene: &Scene,
        tiers: &[&'a Presence],
        dividers: &[f64],
    ) -> Result<Self, TooComplex> {
        let own = scene.member(scene.own);
        let claims = tiers
            .iter()
            .map(|&presence| Ok((presence, claim::claims(scene, presence)?)));
        let claims = claims.collect::<Result<Vec<_>, _>>()?;
        let across = |along: &f64| scene.window.across.map(|left| own.point(*along, left));
        let segments = claim::outlines(scene, &claims)
            .into_iter()
            .chain(scene.along.iter().chain(dividers).map(across));
        let faces: Vec<f64> = own
            .bands
            .iter()
            .flat_map(|band| [band.low, band.high])
            .collect();
        let cells = Arrangement::new(
            own,
            scene.window,
            &faces,
            segments.map(|it| (it, ())),
            scene.tolerance(),
        )?
        .cells();

        let candidates = Candidates::new(scene, &cells);
        let owners_in = |(presence, claims): &(&Presence, Claims)| {
            let mut owners = candidates.owners(scene, presence, claims);
            pockets::fill(scene, &cells, &mut owners);
            owners
        };
        Ok(Self {
            owners: claims.iter().map(owners_in).collect(),
            cells,
            claims,
        })
    }

    /// What must be done to a cell in a tier, if a band is extruded between `ends`.
    pub fn change(
        &self,
        scene: &Scene,
        tier: usize,
        band: usize,
        ends: &[Line; 2],
        cell: usize,
    ) -> Option<Change> {
        let (own, middle) = (scene.member(scene.own), self.cells.all[cell].middle);
        let is_owned = self.owners[tier][cell]
            == Some(Owner {
                wall: scene.own,
                band,
            });
        let is_in_band = meet(
            [middle.left; 2],
            [own.bands[band].low, own.bands[band].high],
        );
        if !is_in_band || !self.is_between(ends.each_ref(), middle) {
            return (is_owned
                && (!is_in_band || self.standing(scene, tier, band, middle).is_none()))
            .then_some(Change::Gained);
        }
        if is_owned || !meet([middle.along; 2], scene.along) {
            return None;
        }
        let claimed = self.claims[tier].1.bands[scene.own][band]
            .ends
            .each_ref()
            .map(|end| &end.line);
        Some(if self.is_between(claimed, middle) {
            Change::Taken
        } else {
            Change::Unreached
        })
    }

    /// The pairs of walls that share a border in a tier, if they may enclose a pocket.
    pub fn touching(&self, scene: &Scene, tier: usize) -> BTreeSet<[usize; 2]> {
        let mut pairs = BTreeSet::new();
        if scene.may_have_pockets() {
            for_neighbours(&self.cells, |cells, _| {
                match cells.map(|cell| self.owners[tier][cell]) {
                    [Some(a), Some(b)] if a.wall != b.wall => {
                        _ = pairs.insert([a.wall.min(b.wall), a.wall.max(b.wall)])
                    }
                    _ => {}
                }
            });
        }
        pairs
    }

    fn standing(&self, scene: &Scene, tier: usize, band: usize, at: Station) -> Option<Standing> {
        self.claims[tier].1.bands[scene.own][band].standing(&self.cells.alignment, at)
    }

    fn is_between(&self, ends: [&Line; 2], at: Station) -> bool {
        let [start, end] = ends.map(|line| line::along_at(&self.cells.alignment, line, at.left));
        self.cells.alignment.is_closed() || start < at.along && at.along < end
    }

    /// The line at which a band ends: the farthest that it gets in any tier.
    fn farthest(&self, scene: &Scene, band: usize, end: usize) -> Result<Line, TooComplex> {
        let (own, mut lines) = (scene.member(scene.own), Vec::<&Line>::new());
        let across = [own.bands[band].low, own.bands[band].high];
        for (tier, (_, claims)) in self
            .claims
            .iter()
            .enumerate()
            .filter(|(_, (presence, _))| presence[scene.own][band])
        {
            let ending = &claims.bands[scene.own][band].ends[end];
            let is_kept_as_drawn = |(cell, owner): (&Trapezoid, &Option<Owner>)| {
                *owner
                    == Some(Owner {
                        wall: scene.own,
                        band,
                    })
                    && meet([cell.middle.left; 2], across)
                    && (cell.middle.along
                        - line::along_at(&own.alignment, &ending.line, cell.middle.left))
                        * outward(end)
                        > 0.0
                    && self.standing(scene, tier, band, cell.middle).is_some()
            };
            lines.push(&ending.line);
            lines.extend(ending.drawn.iter().filter(|_| {
                self.cells
                    .all
                    .iter()
                    .zip(&self.owners[tier])
                    .any(is_kept_as_drawn)
            }));
        }
        lines.dedup();
        match lines[..] {
            [] => Ok(line::square(&own.bands[band], own.free_end(band, end))),
            [only] => Ok(only.clone()),
            _ => {
                let window = Window {
                    along: widened(
                        range_of(lines.iter().flat_map(|line| line::range(line))),
                        SNAP,
                    ),
                    across,
                };
                let segments = lines
                    .iter()
                    .flat_map(|line| line::segments(own, line))
                    .map(|segment| (segment, ()));
                Ok(
                    Arrangement::new(own, window, &[], segments, scene.tolerance())?
                        .trace(outward(end), |met| met.len() - 2),
                )
            }
        }
    }
}

pub(super) fn share(scene: &Scene) -> Result<Share, TooComplex> {
    let (own, tiers) = (scene.member(scene.own), zones::tiers(scene)?);
    if scene.walls.iter().any(|wall| wall.member.leans()) {
        return leaning::share(scene, &tiers);
    }
    let plan = Plan::new(
        scene,
        &tiers.iter().map(|tier| &tier.presence).collect::<Vec<_>>(),
        &[],
    )?;
    let (mut share, mut all_ends) = (Share::default(), Vec::new());
    for (_, claims) in &plan.claims {
        share.add_touch(claims.touch);
    }
    for band in 0..own.bands.len() {
        let ends = [
            plan.farthest(scene, band, 0)?,
            plan.farthest(scene, band, 1)?,
        ];
        let standing: Vec<usize> = (0..tiers.len())
            .filter(|&tier| tiers[tier].presence[scene.own][band])
            .collect();
        let change = |tier: usize, cell: usize| plan.change(scene, tier, band, &ends, cell);
        // What is the same in all tiers needs no zone, and that is the usual case.
        let throughout = |cell: usize| {
            let first = change(*standing.first()?, cell)?;
            standing[1..]
                .iter()
                .all(|&tier| change(tier, cell) == Some(first))
                .then_some(first)
        };
        let outline = |ends: &[Line; 2]| {
            own.alignment
                .polygon([&ends[0], &ends[1]], scene.tolerance())
        };
        for region in regions(&plan.cells, throughout) {
            share.add(
                band,
                region.key,
                outline(&region.ends),
                own.band_heights(band),
                &[],
            );
        }
        for &tier in standing.iter().filter(|_| standing.len() > 1) {
            for region in regions(&plan.cells, |cell| {
                change(tier, cell).filter(|_| throughout(cell).is_none())
            }) {
                share.add_in_zones(
                    band,
                    region.key,
                    &outline(&region.ends),
                    [f64::MIN, f64::MAX],
                    &[],
                    &tiers[tier].zones,
                );
            }
        }
        all_ends.push(ends);
    }
    share.set_ends(scene, &all_ends);
    Ok(share)
}

impl Share {
    pub fn add_touch(&mut self, touch: [Touching; 2]) {
        self.touch = [0, 1].map(|end| self.touch[end].max(touch[end]));
    }

    /// `lines` are by band, and then by end.
    pub fn set_ends(&mut self, scene: &Scene, lines: &[[Line; 2]]) {
        let joined = |end: usize| {
            JoinedEnd::new(lines.len(), |band, out| {
                out.extend_from_slice(&lines[band][end])
            })
        };
        self.ends = [0, 1].map(|end| scene.has_end[end].then(|| joined(end)));
    }

    /// Adds the part of a prism behind `planes` that lies in each zone.
    pub fn add_in_zones(
        &mut self,
        band: usize,
        change: Change,
        outline: &[Vec2],
        heights: [f64; 2],
        planes: &[Plane],
        zones: &[Zone],
    ) {
        let bounds = Bounds::around(
            outline
                .iter()
                .flat_map(|point| heights.map(|z| point.push(z))),
        );
        for zone in zones.iter().filter(|zone| zone.bounds.meets(&bounds)) {
            let heights = common(heights, zone.heights);
            self.add(
                band,
                change,
                Outline::from_slice(outline),
                heights,
                &[planes, &zone.planes].concat(),
            );
        }
    }

    fn add(
        &mut self,
        band: usize,
        change: Change,
        outline: Outline,
        heights: [f64; 2],
        planes: &[Plane],
    ) {
        if outline.is_empty() || heights[0] >= heights[1] {
            return;
        }
        let space = Notch {
            outline,
            heights,
            planes: planes.to_vec(),
            taker: match change {
                Change::Unreached => Taker::None,
                Change::Taken | Change::Gained => Taker::Layers,
            },
        };
        if change == Change::Gained {
            self.infills.push(Infill { band, space })
        } else {
            self.notches.push(space)
        }
    }
}
