//! The stage itself: who gives way to whom.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use smallvec::SmallVec;

use super::carving::Carver;
use super::ends::{JoinedCarrier, Profiled, SweepJunction, SweepStop, Twin};
use super::length::{self, Length};
use super::{Carrier, Site};
use crate::attach::surface_clips;
use crate::build::{BuiltWall, Options, Setout, without_openings};
use crate::footprint::PlanExtent;
use crate::geometry::interval::{common, range_of};
use crate::geometry::{Bounds, BoxIndex, Fault, Frame, Plane, Tolerance, Vec3};
use crate::join::JoinAt;
use crate::layout::Station;
use crate::solid::{Brep, Cell, Evaluator, Label};
use crate::wall::{Mouldings, Note, Wall};

/// So few lengths of one wall are not worth an index.
const FEW_LENGTHS: usize = 8;

/// How far past a sweep, in metres, what is subtracted from it reaches, so that it grazes none of its faces.
const CLEARANCE: f64 = 0.0137;

/// Makes the mouldings of any number of walls, on any thread. It keeps what their neighbours will ask for too.
pub(crate) struct Moulder<'a> {
    site: &'a dyn Site,
    tolerance: Tolerance,
    /// With which it builds what it needs of the walls.
    options: Options,
    sections: SharedMemo<Profiled<'a>>,
    prepared: SharedMemo<Prepared<'a>>,
}

/// What has been worked out for each carrier so far.
struct SharedMemo<T>(Mutex<HashMap<usize, Option<Arc<T>>>>);

impl<T> SharedMemo<T> {
    fn get_or(&self, number: usize, make: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&number) {
            return found.clone();
        }
        let made = make().map(Arc::new);
        known().insert(number, made.clone());
        made
    }
}

/// A wall's sweeps before any has given way.
struct Prepared<'a> {
    number: usize,
    section: Arc<Profiled<'a>>,
    lengths: Vec<Length>,
    /// By sweep, if there are many.
    index: Option<BoxIndex>,
    /// A box that holds its layers, if that is plain to see.
    room: OnceLock<Option<Bounds>>,
    /// Its layers as one solid, without openings.
    layers: OnceLock<Vec<Brep>>,
    omissions: Vec<String>,
    fault: Option<Fault>,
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

impl<'a> Moulder<'a> {
    pub fn new(site: &'a dyn Site, options: &Options) -> Self {
        Self {
            site,
            tolerance: options.tolerance,
            options: Options {
                general_only: options.general_only,
                ..Options::default().with_tolerance(options.tolerance)
            },
            sections: SharedMemo(Mutex::default()),
            prepared: SharedMemo(Mutex::default()),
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

        let mut carver = Carver::new(&own.section, &self.options);
        for length in own.lengths.iter().filter(|it| !it.brep.is_empty()) {
            let outcome = self.carve(&own, length, &mut carver);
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
        mouldings.carving = carver.finish();
        Some(mouldings)
    }

    fn section(&self, number: usize) -> Option<Arc<Profiled<'a>>> {
        let make = || Profiled::new(self.site.carrier(number)?, &self.tolerance);
        self.sections.get_or(number, make)
    }

    fn prepared(&self, number: usize) -> Option<Arc<Prepared<'a>>> {
        self.prepared.get_or(number, || self.prepare(number))
    }

    /// By end: the walls that it joins.
    fn partners(&self, number: usize) -> [Vec<JoinedCarrier<'a>>; 2] {
        let mut partners = [Vec::new(), Vec::new()];
        for (number, [own_at, at]) in self.site.junctions(number) {
            if let Some(end) = own_at.end()
                && let Some(section) = self.section(number)
            {
                partners[end].push(JoinedCarrier {
                    number,
                    at,
                    section,
                });
            }
        }
        partners
    }

    fn prepare(&self, number: usize) -> Option<Prepared<'a>> {
        let tolerance = &self.tolerance;
        let section = self.section(number)?;
        let described = section.carrier.described;
        let partners = match described.sweeps.is_empty() {
            true => Default::default(),
            false => self.partners(number),
        };
        let endings = [0, 1].map(|end| SweepJunction::new(number, &section, end, &partners[end]));

        let mut evaluator = Evaluator::new(section.layout.own, *tolerance);
        let mut lengths = Vec::with_capacity(described.sweeps.len());
        let mut fault = None;
        for (sweep, given) in described.sweeps.iter().enumerate() {
            let stops = endings.each_ref().map(|ending| ending.stop(sweep));
            let mut brep =
                length::between(&section, sweep, &stops, &self.options).unwrap_or_else(|bad| {
                    fault.get_or_insert(bad.within(format_args!("sweeps[{sweep}]")));
                    Brep::default()
                });

            length::clip(&mut brep, &described.clips, &mut evaluator);
            let is_cut_by_surface =
                self.follow_surfaces(&mut brep, &section, sweep, &stops, &mut evaluator);

            lengths.push(Length {
                sweep,
                bounds: brep.bounds(),
                brep,
                is_groove: given.material.is_none(),
                is_cut_by_surface,
                stops,
            });
        }

        let boxes = lengths.iter().map(|it| (it.sweep, it.bounds));
        let boxes = boxes.filter(|(_, bounds)| !bounds.is_empty());
        let index = (lengths.len() > FEW_LENGTHS).then(|| BoxIndex::new(boxes));
        drop(endings);
        Some(Prepared {
            number,
            section,
            lengths,
            index,
            room: OnceLock::new(),
            layers: OnceLock::new(),
            omissions: evaluator.warnings,
            fault,
        })
    }

    /// Cuts a length with the surfaces that its wall follows, and tells whether they took anything.
    fn follow_surfaces(
        &self,
        brep: &mut Brep,
        section: &Profiled,
        sweep: usize,
        stops: &[SweepStop; 2],
        evaluator: &mut Evaluator,
    ) -> bool {
        let described = section.carrier.described;
        if described.follows.iter().all(Option::is_none) {
            return false;
        }

        // The box of the length, with heights up from the base that the wall is described with.
        let [across, heights] = section.profiles[sweep].ranges();
        let lift = section.carrier.fitted.base - described.base;
        let corner = |it: usize| Vec3::new(stops[it].along, across[it], heights[it] + lift);
        let room = Bounds::new(corner(0), corner(1));

        let of_surfaces = surface_clips(described, &room, self.site.surfaces(), &self.tolerance);
        if of_surfaces.is_empty() {
            return false;
        }
        let volume = brep.volume();
        length::clip(brep, &of_surfaces, evaluator);
        brep.volume() != volume
    }

    /// The layers give way to a sweep, and at a corner to its twin too, since they may run past the mitre.
    fn carve(&self, own: &Prepared, length: &Length, carver: &mut Carver) -> Result<(), Fault> {
        let tolerance = self.tolerance.length;
        let is_embedded = own.embeds(length.sweep, tolerance);

        let mut cells = Vec::new();
        for stop in &length.stops {
            let twin = stop.twin.filter(|twin| twin.is_at_corner);
            let Some((twin, other)) = twin.and_then(|it| Some((it, self.prepared(it.carrier)?)))
            else {
                continue;
            };

            // The layers of an arc meet others on a curve, and its sweeps on a plane.
            let is_curved = [own, &other]
                .iter()
                .any(|it| it.section.layout.alignment.bend.is_some());
            if !(is_embedded || is_curved || other.embeds(twin.sweep, tolerance)) {
                continue;
            }

            // Most often the mitre parts the twin from the layers.
            let theirs = &other.lengths[twin.sweep].brep;
            let parts_them = |mitre: &Plane| {
                let there = mitre.placed(&other.frame_of(own));
                carver.is_behind(mitre)
                    && theirs
                        .vertices()
                        .all(|it| there.distance(&it) >= -tolerance)
            };
            if stop.planes.iter().any(parts_them) {
                continue;
            }

            let mut near = theirs.clone().placed(&own.frame_of(&other));
            if let Some(room) = own.room(&self.options) {
                near = part_in(&near, &room, tolerance);
            }
            cells.append(&mut near.cells(tolerance)?);
        }
        carver.take(length, is_embedded, cells)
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
        let may_meet = |room: Bounds| room.meets(&there.grown(-tolerance));
        if !is_mitred && other.room(&self.options).is_none_or(may_meet) {
            for layers in other.layers(&self.options) {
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
            if !piece.is_empty() && !is_theirs_mitred {
                let shared = piece.bounds();
                for layers in own.layers(&self.options) {
                    let near = part_in(layers, &shared, tolerance);
                    piece.subtract(&near.cells(tolerance)?, tolerance);
                }
            }
            cells.append(&mut piece.cells(tolerance)?);
        }
        Ok(())
    }

    fn gives_way(&self, own: (&Prepared, &Length), other: (&Prepared, &Length)) -> bool {
        let rank = |(wall, length): (&Prepared, &Length), (rival, theirs): (&Prepared, &Length)| {
            let is_its_twin =
                |twin: Twin| twin.carrier == rival.number && twin.sweep == theirs.sweep;
            let mut junctions = self.site.junctions(wall.number).into_iter();
            let ends_on_rival = junctions.any(|(other, [at, their_at])| {
                other == rival.number && at != JoinAt::Path && their_at == JoinAt::Path
            });
            Precedence {
                is_mitred: length.twins().any(is_its_twin),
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
        let mut sweeps = SmallVec::<[usize; FEW_LENGTHS]>::new();
        match &self.index {
            _ if inside.is_empty() => {}
            Some(index) => sweeps.extend(index.meeting(&inside)),
            None => sweeps.extend(
                (0..self.lengths.len()).filter(|&it| self.lengths[it].bounds.meets(&inside)),
            ),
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

    fn room(&self, options: &Options) -> Option<Bounds> {
        *self.room.get_or_init(|| {
            let section = &self.section;
            (section.is_plain() && !options.general_only).then_some(())?;

            let Carrier { fitted, trim, .. } = section.carrier;
            let layout = &section.layout;
            let alignment = &layout.alignment;
            let Bounds { min, max } = PlanExtent::new(fitted, layout, trim).stations;
            let outline = [min.y, max.y].into_iter().flat_map(|left| {
                let ends = [min.x, max.x].map(|along| alignment.point(Station { along, left }));
                ends.into_iter()
                    .chain(alignment.corners_between(min.x, max.x, left))
            });

            let heights = range_of(
                layout
                    .bands
                    .iter()
                    .flat_map(|band| layout.heights(fitted, band)),
            );
            Some(Bounds::around(
                outline.flat_map(|point| heights.map(|z| point.push(z))),
            ))
        })
    }

    fn layers(&self, options: &Options) -> &[Brep] {
        self.layers.get_or_init(|| {
            let options = options.clone().whole();
            if let Some(brep) = self.plain_layers(&options) {
                return vec![brep];
            }

            let carrier = self.section.carrier;
            let uncut = Wall {
                openings: Vec::new(),
                ..carrier.fitted.clone()
            };
            let mut built = BuiltWall::default();
            uncut.build_trimmed(&options, carrier.trim, &mut built);
            built.breps(&self.section.layout.frame, options.tolerance.length)
        })
    }

    /// The layers of a plain wall, without the way round through a mesh.
    fn plain_layers(&self, options: &Options) -> Option<Brep> {
        let section = &self.section;
        let wall = section.carrier.fitted;
        let has_failed = wall.notes.iter().any(|it| matches!(it, Note::Failure(_)));
        (section.is_plain() && !has_failed && !options.general_only).then_some(())?;

        let footprint = section.footprint();
        let setout = Setout::new(wall, &section.layout, &footprint, options);
        without_openings(&setout).ok()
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
