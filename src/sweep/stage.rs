//! The stage itself: who gives way to whom.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::ends::{Profiled, Stop, SweepJunction, Twin, partners};
use super::{Site, length};
use crate::attach::surface_clips;
use crate::build::{BuiltWall, Options};
use crate::geometry::interval::{common, range_of};
use crate::geometry::{Bounds, BoxIndex, Fault, Frame, Tolerance, Vec3};
use crate::join::JoinAt;
use crate::solid::{Brep, Cell, Evaluator, Label};
use crate::wall::{Mouldings, Wall};

/// How far past a sweep, in metres, what is subtracted from it reaches, so that it grazes none of its faces.
const CLEARANCE: f64 = 0.0137;

/// Makes the mouldings of any number of walls, on any thread. It keeps what their neighbours will ask for too.
pub(crate) struct Moulder<'a> {
    site: &'a dyn Site,
    tolerance: Tolerance,
    known: Mutex<HashMap<usize, Option<Arc<Prepared<'a>>>>>,
}

/// A wall's sweeps before any has given way.
struct Prepared<'a> {
    number: usize,
    section: Profiled<'a>,
    lengths: Vec<Length>,
    /// By sweep.
    index: BoxIndex,
    /// Its layers as one solid, without openings.
    layers: OnceLock<Vec<Brep>>,
    omissions: Vec<String>,
    fault: Option<Fault>,
}

struct Length {
    sweep: usize,
    brep: Brep,
    bounds: Bounds,
    is_groove: bool,
    twins: Vec<Twin>,
}

/// Of two lengths that overlap, the greater keeps the space. The first field that tells them apart decides.
#[derive(PartialEq, PartialOrd)]
struct Precedence {
    /// It is mitred with the other, as in the angle of a tee.
    is_mitred: bool,
    is_swept_alone: bool,
    /// A wall that passes wins over one that ends on it.
    does_not_end_on_rival: bool,
    /// The wall that is listed first wins.
    order: Reverse<usize>,
}

impl Length {
    fn is_mitred_with(&self, carrier: usize) -> bool {
        self.twins
            .iter()
            .any(|it| it.carrier == carrier && it.is_at_corner)
    }
}

impl<'a> Moulder<'a> {
    pub fn new(site: &'a dyn Site, tolerance: Tolerance) -> Self {
        Self {
            site,
            tolerance,
            known: Mutex::default(),
        }
    }

    /// `None` if the wall cannot be built at all.
    pub fn mouldings(&self, number: usize) -> Option<Mouldings> {
        let own = self.prepared(number)?;
        let mut mouldings = Mouldings {
            omissions: own.omissions.clone(),
            fault: own.fault.clone(),
            ..Mouldings::default()
        };

        for length in own.lengths.iter().filter(|it| !it.brep.is_empty()) {
            let outcome = self.add_carvings(&own, length, &mut mouldings.carvings);
            let outcome = outcome.and_then(|()| match length.is_groove {
                true => Ok(None),
                false => self.finished(&own, length).map(Some),
            });
            match outcome {
                Ok(brep) => mouldings.solids.extend(brep.map(|it| (length.sweep, it))),
                Err(fault) => {
                    let why = format!("sweeps[{}] was not built: {fault}", length.sweep);
                    mouldings.omissions.push(why);
                }
            }
        }
        Some(mouldings)
    }

    fn prepared(&self, number: usize) -> Option<Arc<Prepared<'a>>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&number) {
            return found.clone();
        }
        let made = self.prepare(number).map(Arc::new);
        known().insert(number, made.clone());
        made
    }

    fn prepare(&self, number: usize) -> Option<Prepared<'a>> {
        let tolerance = &self.tolerance;
        let section = Profiled::new(self.site.carrier(number)?, tolerance)?;
        let described = section.carrier.described;
        let partners = [0, 1].map(|end| match described.sweeps.is_empty() {
            true => Vec::new(),
            false => partners(self.site, number, end, tolerance),
        });
        let endings = [0, 1].map(|end| SweepJunction::new(number, &section, end, &partners[end]));

        let mut evaluator = Evaluator::new(section.layout.own, *tolerance);
        let mut lengths = Vec::new();
        let mut fault = None;
        for (sweep, given) in described.sweeps.iter().enumerate() {
            let stops = endings.each_ref().map(|ending| ending.stop(sweep));
            let mut brep =
                length::between(&section, sweep, &stops, tolerance).unwrap_or_else(|bad| {
                    fault.get_or_insert(bad.within(format_args!("sweeps[{sweep}]")));
                    Brep::default()
                });

            self.clip(&mut brep, &section, sweep, &stops, &mut evaluator);

            lengths.push(Length {
                sweep,
                bounds: brep.bounds(),
                brep,
                is_groove: given.material.is_none(),
                twins: stops.iter().filter_map(|stop| stop.twin).collect(),
            });
        }

        let boxes = lengths.iter().map(|it| (it.sweep, it.bounds));
        let index = BoxIndex::new(boxes.filter(|(_, bounds)| !bounds.is_empty()));
        drop(endings);
        Some(Prepared {
            number,
            section,
            lengths,
            index,
            layers: OnceLock::new(),
            omissions: evaluator.warnings,
            fault,
        })
    }

    /// Cuts a length with its wall's clips, and with the surfaces that the wall follows.
    fn clip(
        &self,
        brep: &mut Brep,
        section: &Profiled,
        sweep: usize,
        stops: &[Stop; 2],
        evaluator: &mut Evaluator,
    ) {
        let described = section.carrier.described;
        length::clip(brep, &described.clips, evaluator);
        if described.follows.iter().all(Option::is_none) {
            return;
        }

        // The box of the length, with heights up from the base that the wall is described with.
        let [across, heights] = section.profiles[sweep].ranges();
        let lift = section.carrier.fitted.base - described.base;
        let corner = |it: usize| Vec3::new(stops[it].along, across[it], heights[it] + lift);
        let room = Bounds::new(corner(0), corner(1));

        let of_surfaces = surface_clips(described, &room, self.site.surfaces(), &self.tolerance);
        length::clip(brep, &of_surfaces, evaluator);
    }

    /// The layers give way to a sweep, and at a corner to its twin too, since they may run past the mitre.
    fn add_carvings(
        &self,
        own: &Prepared,
        length: &Length,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        let tolerance = self.tolerance.length;
        let is_embedded = own.embeds(length.sweep, tolerance);
        if is_embedded {
            cells.append(&mut length.brep.clone().cells(tolerance)?);
        }

        for twin in length.twins.iter().filter(|twin| twin.is_at_corner) {
            let Some(other) = self.prepared(twin.carrier) else {
                continue;
            };
            // The layers of an arc meet others on a curve, and its sweeps on a plane.
            let is_curved = [own, &other]
                .iter()
                .any(|it| it.section.layout.alignment.bend.is_some());
            if is_embedded || is_curved || other.embeds(twin.sweep, tolerance) {
                let brep = other.lengths[twin.sweep].brep.clone();
                cells.append(&mut brep.placed(&own.frame_of(&other)).cells(tolerance)?);
            }
        }
        Ok(())
    }

    /// A length less all that outranks it.
    fn finished(&self, own: &Prepared, length: &Length) -> Result<Brep, Fault> {
        let tolerance = self.tolerance.length;
        let mut cells = Vec::new();
        for later in own
            .lengths_in(&length.bounds, tolerance)
            .filter(|it| it.sweep > length.sweep)
        {
            cells.append(&mut later.brep.clone().cells(tolerance)?);
        }

        let frame = &own.section.layout.frame;
        let in_model = Bounds::around(length.bounds.corners().map(|corner| frame.point(corner)));
        for other in self.site.rivals(own.number, &in_model) {
            if let Some(other) = self.prepared(other) {
                self.add_obstacles(own, length, &other, &mut cells)?;
            }
        }

        let mut brep = length.brep.clone();
        brep.subtract(&cells, tolerance);
        Ok(brep)
    }

    /// Adds what another wall takes from a length.
    fn add_obstacles(
        &self,
        own: &Prepared,
        length: &Length,
        other: &Prepared,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        let tolerance = self.tolerance.length;
        let frame = own.frame_of(other);
        let there = Bounds::around(
            length
                .bounds
                .corners()
                .map(|corner| frame.local_point(corner)),
        );
        let brought = |brep: &Brep| part_in(brep, &there, tolerance).placed(&frame);

        // Where it is mitred, the other's layers have given way to it.
        let is_mitred = length.is_mitred_with(other.number);
        if !is_mitred {
            for layers in other.layers(&self.tolerance) {
                cells.append(&mut brought(layers).cells(tolerance)?);
            }
        }

        for theirs in other
            .lengths_in(&there, tolerance)
            .filter(|it| !it.is_groove)
        {
            let is_theirs_mitred = theirs.is_mitred_with(own.number);
            if is_mitred && is_theirs_mitred || !self.gives_way((own, length), (other, theirs)) {
                continue;
            }

            // It loses only what the other really fills, and that one has given way to this wall's layers.
            let mut piece = brought(&theirs.brep);
            let shared = piece.bounds();
            for layers in own
                .layers(&self.tolerance)
                .iter()
                .filter(|_| !is_theirs_mitred)
            {
                piece.subtract(
                    &part_in(layers, &shared, tolerance).cells(tolerance)?,
                    tolerance,
                );
            }
            cells.append(&mut piece.cells(tolerance)?);
        }
        Ok(())
    }

    fn gives_way(&self, own: (&Prepared, &Length), other: (&Prepared, &Length)) -> bool {
        let rank = |(wall, length): (&Prepared, &Length), (rival, theirs): (&Prepared, &Length)| {
            let is_its_twin =
                |twin: &Twin| twin.carrier == rival.number && twin.sweep == theirs.sweep;
            let mut junctions = self.site.junctions(wall.number).into_iter();
            let ends_on_rival = junctions.any(|(other, [at, their_at])| {
                other == rival.number && at != JoinAt::Path && their_at == JoinAt::Path
            });
            Precedence {
                is_mitred: length.twins.iter().any(is_its_twin),
                is_swept_alone: wall.section.carrier.described.is_swept_alone(),
                does_not_end_on_rival: !ends_on_rival,
                order: Reverse(wall.number),
            }
        };
        rank(own, other) < rank(other, own)
    }
}

impl Prepared<'_> {
    /// The own frame of another wall, in this one's.
    fn frame_of(&self, other: &Prepared) -> Frame {
        self.section
            .layout
            .frame
            .localise(&other.section.layout.frame)
    }

    /// In order, those that reach into a box.
    fn lengths_in(&self, bounds: &Bounds, tolerance: f64) -> impl Iterator<Item = &Length> {
        let inside = bounds.grown(-tolerance);
        let mut sweeps = Vec::new();
        if !inside.is_empty() {
            sweeps.extend(self.index.meeting(&inside));
        }
        sweeps.sort_unstable();
        sweeps.into_iter().map(|sweep| &self.lengths[sweep])
    }

    /// Whether a sweep may take anything from the rest of its wall.
    fn embeds(&self, sweep: usize, tolerance: f64) -> bool {
        let wall = self.section.carrier.fitted;
        if !wall.is_layered() || !wall.projections.is_empty() {
            return !wall.is_swept_alone() || !wall.projections.is_empty();
        }

        let layout = &self.section.layout;
        let heights = range_of(
            layout
                .bands
                .iter()
                .flat_map(|band| layout.heights(wall, band)),
        );
        let mut ranges = self.section.profiles[sweep]
            .ranges()
            .into_iter()
            .zip([layout.across(), heights]);
        let is_filled = !self.section.carrier.trim.infills.is_empty();
        is_filled
            || ranges.all(|(own, wall)| {
                let [from, to] = common(own, wall);
                to - from > tolerance
            })
    }

    fn layers(&self, tolerance: &Tolerance) -> &[Brep] {
        self.layers.get_or_init(|| {
            let carrier = self.section.carrier;
            let uncut = Wall {
                openings: Vec::new(),
                ..carrier.fitted.clone()
            };
            let mut built = BuiltWall::default();
            let options = Options::default().with_tolerance(*tolerance).whole();
            uncut.build_trimmed(&options, carrier.trim, &mut built);

            built.breps(&self.section.layout.frame, tolerance.length)
        })
    }
}

/// What of a solid is near a box. It is empty unless the solid's own box reaches into that.
fn part_in(brep: &Brep, bounds: &Bounds, tolerance: f64) -> Brep {
    if bounds.is_empty() || !brep.bounds().meets(&bounds.grown(-tolerance)) {
        return Brep::default();
    }
    let mut part = brep.clone();
    part.trim(
        Cell::cuboid(&bounds.grown(CLEARANCE), Label::default()).faces,
        tolerance,
    );
    part
}
