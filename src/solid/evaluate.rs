//! Turns described shapes into solids and cells.

use smallvec::SmallVec;

use super::brep::{Brep, Face};
use super::import::{Patching, Soup};
use super::sweep::Triangulator;
use super::{Base, Cell, Clip, FaceRole, Label, Mesh, Shape, Step};
use crate::geometry::ring::{self, Ring, Spokes};
use crate::geometry::{Bounds, Fault, Frame, Plane, Problem, Profile, Tolerance, Vec3, unit};

/// What a shape comes to.
pub(crate) enum Item {
    Solid(Brep),
    /// A surface that does not close, and so cannot be cut.
    Open(Mesh),
}

/// Evaluates shapes in one frame, and gathers what there is to say about them.
pub(crate) struct Evaluator {
    /// A rigid frame, given in the shapes' coordinates. The results are in it.
    pub frame: Frame,
    pub tolerance: Tolerance,
    pub spokes: Option<Spokes>,
    pub warnings: Vec<String>,
    /// Something was left out.
    pub is_partial: bool,
}

impl Evaluator {
    pub fn new(frame: Frame, tolerance: Tolerance) -> Self {
        Self {
            frame,
            tolerance,
            spokes: None,
            warnings: Vec::new(),
            is_partial: false,
        }
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Records that something was left out.
    pub fn omit(&mut self, warning: String) {
        self.is_partial = true;
        self.warn(warning);
    }

    pub fn item(&mut self, shape: &Shape) -> Result<Item, Fault> {
        let mut brep = match self.base(shape)? {
            Item::Solid(brep) => brep,
            open => {
                if !shape.steps.is_empty() {
                    self.omit(
                        "the cuts of a shape were not applied: its surface is open".to_owned(),
                    );
                }
                return Ok(open);
            }
        };
        let tolerance = self.tolerance.length;
        let is_cut = |step: &Step| matches!(step, Step::Clip(_) | Step::Subtract(_));
        for run in shape.steps.chunk_by(|a, b| is_cut(a) && is_cut(b)) {
            let (mut planes, mut cells, bounds) = (Vec::new(), Vec::new(), brep.bounds());
            for step in run {
                let applied = match step {
                    Step::Clip(clip) => self.clip(clip, &bounds, &mut planes, &mut cells),
                    Step::Subtract(void) => self.cells(void, Some(FaceRole::Reveal), &mut cells),
                    Step::Intersect(other) => self
                        .solid(other)
                        .and_then(|other| brep.intersect(other, tolerance)),
                    Step::Unite(other) => self.unite(&mut brep, other),
                };
                if let Err(fault) = applied {
                    self.omit(format!(
                        "a boolean operation in a shape was not applied: {fault}"
                    ));
                }
            }
            brep.trim(planes, tolerance);
            brep.subtract(&cells, tolerance);
        }
        Ok(Item::Solid(brep))
    }

    pub fn unite(&mut self, brep: &mut Brep, other: &Shape) -> Result<(), Fault> {
        let mut cells = Vec::new();
        self.cells(other, None, &mut cells)?;
        brep.mend(self.tolerance.length);
        brep.unite(&cells, self.tolerance.length);
        Ok(())
    }

    /// Adds cells that fill `shape`, and whose faces have this role.
    pub fn cells(
        &mut self,
        shape: &Shape,
        role: Option<FaceRole>,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        if let Some((profile, frame, sweep)) = self.extrusion(shape) {
            return self.prism_cells(profile, &frame, sweep, role, cells);
        }
        self.add_cells(|evaluator| evaluator.solid(shape), role, cells)
    }

    /// The profile, its frame and its sweep, if a shape is an extrusion and no more.
    #[inline]
    pub fn extrusion<'a>(&self, shape: &'a Shape) -> Option<(&'a Profile, Frame, Vec3)> {
        shape.steps.is_empty().then_some(())?;
        shape.extrusion_in(&self.frame)
    }

    /// Adds the plane of a clip to `planes`, or if it has a boundary its cells within `bounds` to `cells`.
    pub fn clip(
        &mut self,
        clip: &Clip,
        bounds: &Bounds,
        planes: &mut Vec<Face>,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        let (plane, label) = (self.plane(clip), Label::default());
        let Some((boundary, frame)) = clip.boundary.as_deref() else {
            planes.push(Face { plane, label });
            return Ok(());
        };
        if bounds.is_empty() {
            return Ok(());
        }
        let mut frame = self.frame.localise(frame);
        let (along, across) = (frame.axis(2), frame.normal(Vec3::z()));
        let (centre, half) = (
            (bounds.min + bounds.max) / 2.0,
            (bounds.max - bounds.min).add_scalar(2.0) / 2.0,
        );
        let (middle, reach) = (
            across.dot(&(centre - frame.origin)),
            across.abs().dot(&half),
        );
        let scale = 1.0 / across.dot(&along);
        frame.origin += along * ((middle - reach) * scale);
        let first = cells.len();
        self.prism_cells(boundary, &frame, along * (2.0 * reach * scale), None, cells)?;
        cells[first..].iter_mut().for_each(|cell| {
            cell.faces.push(Face {
                plane: plane.flipped(),
                label,
            })
        });
        Ok(())
    }

    /// The plane of a clip, facing what it removes.
    #[inline]
    pub fn plane(&self, clip: &Clip) -> Plane {
        let normal = self
            .frame
            .local_vector(unit(clip.normal).unwrap_or_else(Vec3::z));
        Plane::through(self.frame.local_point(clip.point), normal)
    }

    /// Adds cells that fill the rings swept along `sweep`.
    pub fn ring_cells(
        &mut self,
        rings: &[Ring<Label>],
        sweep: Vec3,
        role: Option<FaceRole>,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        match rings {
            [] => {}
            [outline] if ring::is_convex(outline, &sweep) => cells.push(Cell::prism(
                outline,
                sweep,
                Label {
                    role,
                    curved: false,
                },
            )),
            _ => self.add_cells(|evaluator| evaluator.prism(rings, sweep), role, cells)?,
        }
        Ok(())
    }

    /// The outline of `profile`, anticlockwise about `sweep`, then its holes. Empty if the prism has no volume.
    pub fn rings(
        &self,
        profile: &Profile,
        frame: &Frame,
        sweep: &Vec3,
        role: Option<FaceRole>,
    ) -> Result<SmallVec<[Ring<Label>; 1]>, Fault> {
        let mut rings = SmallVec::new();
        let across = frame.axis(0).cross(&frame.axis(1));
        if across.dot(sweep).powi(2) <= self.tolerance.length.powi(2) * across.norm_squared() {
            return Ok(rings);
        }
        for (index, corners) in profile.rings().enumerate() {
            let mut ring = ring::flatten(
                corners,
                frame,
                &self.tolerance,
                self.spokes.as_ref(),
                |curved| Label { role, curved },
            )?;
            match (ring.is_empty(), index) {
                (true, 0) => break,
                (true, _) => continue,
                _ => ring::wind(&mut ring, &if index == 0 { *sweep } else { -sweep }),
            }
            rings.push(ring);
        }
        Ok(rings)
    }

    fn prism_cells(
        &mut self,
        profile: &Profile,
        frame: &Frame,
        sweep: Vec3,
        role: Option<FaceRole>,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        let rings = self.rings(profile, frame, &sweep, role)?;
        self.ring_cells(&rings, sweep, role, cells)
    }

    fn add_cells(
        &mut self,
        solid: impl FnOnce(&mut Self) -> Result<Brep, Fault>,
        role: Option<FaceRole>,
        cells: &mut Vec<Cell>,
    ) -> Result<(), Fault> {
        let mut found = solid(self)?.cells(self.tolerance.length)?;
        found.iter_mut().for_each(|cell| cell.set_role(role));
        cells.append(&mut found);
        Ok(())
    }

    fn solid(&mut self, shape: &Shape) -> Result<Brep, Fault> {
        match self.item(shape)? {
            Item::Solid(brep) => Ok(brep),
            Item::Open(mesh) => Err(Fault::new(
                "triangles",
                mesh.triangles.len(),
                Problem::NotClosed,
            )),
        }
    }

    fn base(&mut self, shape: &Shape) -> Result<Item, Fault> {
        let frame = self.frame.localise(&shape.frame);
        match &shape.base {
            Base::Extrusion {
                profile,
                direction,
                depth,
            } => {
                let sweep = sweep(&frame, direction, *depth);
                self.prism(&self.rings(profile, &frame, &sweep, None)?, sweep)
                    .map(Item::Solid)
            }
            Base::Faces(set) => Ok(self.polyhedron(&Soup::new(set, &frame, self.tolerance.length))),
        }
    }

    /// Closes a surface by the mildest means that work.
    fn polyhedron(&mut self, soup: &Soup) -> Item {
        let tolerance = self.tolerance.length;
        let attempts = [1.0, 10.0, 100.0]
            .map(|multiple| (multiple, Patching::None))
            .into_iter();
        let patched = [Patching::Flat, Patching::Any]
            .into_iter()
            .flat_map(|holes| [(1.0, holes), (10.0, holes)]);
        for (multiple, patching) in attempts.chain(patched) {
            let Some(brep) = soup.close(multiple * tolerance, patching) else {
                continue;
            };
            if patching == Patching::Any {
                self.warn(
                    "a surface was open: holes in it were spanned with the least area".to_owned(),
                );
            } else if patching == Patching::Flat {
                self.warn(
                    "a surface was open: flat holes in it were filled, and loose sheets dropped"
                        .to_owned(),
                );
            } else if multiple > 1.0 {
                self.warn(format!(
                    "gaps of up to {:.3} mm in a surface were closed",
                    multiple * tolerance * 1e3
                ));
            }
            return Item::Solid(brep);
        }
        Item::Open(soup.mesh(tolerance))
    }

    /// As [`Brep::prism`], for rings that may touch or cross.
    fn prism(&self, rings: &[Ring<Label>], sweep: Vec3) -> Result<Brep, Fault> {
        let mut brep = Brep::prism(rings, sweep, [Label::default(); 2]);
        if rings.is_empty() || matches!(rings, [outline] if ring::is_convex(outline, &sweep)) {
            return Ok(brep);
        }
        let normal = brep.face(0).plane.normal;
        brep.grazed = true;
        brep.mend(self.tolerance.length);
        let halves = brep.edges.iter().flat_map(|edge| edge.halves());
        let sides: Vec<_> = halves
            .filter(|(face, _)| brep.face(*face).plane.normal == normal)
            .map(|half| half.1)
            .collect();
        let is_simple = Triangulator::default().run(
            &brep.points,
            &normal,
            &sides,
            self.tolerance.length,
            &mut Vec::new(),
        );
        Fault::unless(
            is_simple,
            "outline",
            format_args!("a polygon of {} corners", sides.len()),
            Problem::SelfCrossing,
        )?;
        Ok(brep)
    }
}

impl Shape {
    /// The profile, its frame and its sweep in `frame`, if the shape starts as an extrusion. Its steps are left out.
    #[inline]
    pub(crate) fn extrusion_in(&self, frame: &Frame) -> Option<(&Profile, Frame, Vec3)> {
        let Base::Extrusion {
            profile,
            direction,
            depth,
        } = &self.base
        else {
            return None;
        };
        let local = frame.localise(&self.frame);
        Some((profile, local, sweep(&local, direction, *depth)))
    }
}

/// How far an extrusion moves its profile.
pub(crate) fn sweep(frame: &Frame, direction: &Vec3, depth: f64) -> Vec3 {
    frame.vector(unit(*direction).unwrap_or_else(Vec3::z) * depth)
}
