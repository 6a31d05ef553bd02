//! Turns described shapes into solids and cells.

use smallvec::SmallVec;

use super::brep::{Brep, Face};
use super::import::{Patching, Soup};
use super::sweep::Triangulator;
use super::{Base, Cell, Clip, FaceRole, Label, Mesh, Shape, Step};
use crate::geometry::ring::{self, Ring, Spokes};
use crate::geometry::{Bounds, Fault, Frame, Plane, Problem, Profile, Tolerance, Vec3, unit};

/// The means by which a surface is closed, the mildest first: the widest gap to shut, in tolerances, and the holes to
/// patch.
const REPAIRS: [(f64, Patching); 7] = [
    (1.0, Patching::None),
    (10.0, Patching::None),
    (100.0, Patching::None),
    (1.0, Patching::Flat),
    (10.0, Patching::Flat),
    (1.0, Patching::Any),
    (10.0, Patching::Any),
];

/// How far, in metres, the cells of a bounded clip reach past the solid, so that their caps cut nothing.
const CLIP_CLEARANCE: f64 = 1.0;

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

    /// Whether there has been nothing to warn of, and nothing was left out.
    #[inline]
    pub fn has_nothing_to_say(&self) -> bool {
        self.warnings.is_empty() && !self.is_partial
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

        // Cuts that follow each other may be made in any order, and so are made together.
        let is_cut = |step: &Step| matches!(step, Step::Clip(_) | Step::Subtract(_));
        for steps in shape.steps.chunk_by(|a, b| is_cut(a) && is_cut(b)) {
            self.apply(&mut brep, steps);
        }
        Ok(Item::Solid(brep))
    }

    /// Applies some cuts, or one step of another kind. A step that fails is left out.
    fn apply(&mut self, brep: &mut Brep, steps: &[Step]) {
        let tolerance = self.tolerance.length;
        let bounds = brep.bounds();
        let mut planes = Vec::new();
        let mut cells = Vec::new();

        for step in steps {
            let applied = match step {
                Step::Clip(clip) => self.clip(clip, &bounds, &mut planes, &mut cells),
                Step::Subtract(void) => self.cells(void, Some(FaceRole::Reveal), &mut cells),
                Step::Intersect(other) => self
                    .solid(other)
                    .and_then(|other| brep.intersect(other, tolerance)),
                Step::Unite(other) => self.unite(brep, other),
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
        let label = Label {
            role,
            curved: false,
        };
        let lid = |step: &Step| match step {
            Step::Clip(clip) if clip.boundary.is_none() => {
                let plane = self.plane(clip);
                Some(Face { plane, label })
            }
            _ => None,
        };
        let lids: Option<Vec<Face>> = shape.steps.iter().map(lid).collect();
        let Some(((profile, frame, sweep), lids)) = shape.extrusion_in(&self.frame).zip(lids)
        else {
            return self.add_cells(|evaluator| evaluator.solid(shape), role, cells);
        };

        // A plane only bounds each cell further. So a notch that was written to a file cuts just as it did before.
        let first = cells.len();
        self.prism_cells(profile, &frame, sweep, role, cells)?;
        for cell in &mut cells[first..] {
            cell.faces.extend_from_slice(&lids);
        }
        Ok(())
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
        let plane = self.plane(clip);
        let label = Label::default();
        let Some((boundary, frame)) = clip.boundary.as_deref() else {
            planes.push(Face { plane, label });
            return Ok(());
        };
        if bounds.is_empty() {
            return Ok(());
        }

        let frame = self.frame.localise(frame);
        let first = cells.len();
        let heights = [bounds.min.z - CLIP_CLEARANCE, bounds.max.z + CLIP_CLEARANCE];
        if let Some(cell) = Cell::upright(boundary, &frame, heights, self.tolerance.length) {
            cells.push(cell);
        } else {
            let (frame, sweep) = sweep_through(frame, bounds);
            self.prism_cells(boundary, &frame, sweep, None, cells)?;
        }

        // Of the boundary's prism, the clip takes only what lies ahead of its plane.
        for cell in &mut cells[first..] {
            cell.faces.push(Face {
                plane: plane.flipped(),
                label,
            });
        }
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
            [outline] if ring::is_convex(outline, &sweep) => {
                let cap = Label {
                    role,
                    curved: false,
                };
                cells.push(Cell::prism(outline, sweep, cap));
            }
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
        let is_flat =
            across.dot(sweep).powi(2) <= self.tolerance.length.powi(2) * across.norm_squared();
        if is_flat {
            return Ok(rings);
        }

        let label = |curved| Label { role, curved };
        for (index, corners) in profile.rings().enumerate() {
            let is_outline = index == 0;
            let mut ring =
                ring::flatten(corners, frame, &self.tolerance, self.spokes.as_ref(), label)?;
            match (ring.is_empty(), is_outline) {
                (true, true) => break,
                (true, false) => continue,
                (false, true) => ring::wind(&mut ring, sweep),
                (false, false) => ring::wind(&mut ring, &-sweep),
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
                let rings = self.rings(profile, &frame, &sweep, None)?;
                self.prism(&rings, sweep).map(Item::Solid)
            }
            Base::Faces(set) => Ok(self.polyhedron(&Soup::new(set, &frame, self.tolerance.length))),
        }
    }

    /// Closes a surface by the mildest means that work.
    fn polyhedron(&mut self, soup: &Soup) -> Item {
        let tolerance = self.tolerance.length;
        for (multiple, patching) in REPAIRS {
            let reach = multiple * tolerance;
            let Some(brep) = soup.close(reach, patching) else {
                continue;
            };

            match patching {
                Patching::Any => self.warn(
                    "a surface was open: holes in it were spanned with the least area".to_owned(),
                ),
                Patching::Flat => self.warn(
                    "a surface was open: flat holes in it were filled, and loose sheets dropped"
                        .to_owned(),
                ),
                Patching::None if multiple > 1.0 => {
                    let millimetres = reach * 1e3;
                    self.warn(format!(
                        "gaps of up to {millimetres:.3} mm in a surface were closed"
                    ));
                }
                Patching::None => {}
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

        // Mending joins the rings where they touch.
        let tolerance = self.tolerance.length;
        let normal = brep.face(0).plane.normal;
        brep.grazed = true;
        brep.mend(tolerance);

        // If they still cross, the triangles of the first cap overlap.
        let halves = brep.edges.iter().flat_map(|edge| edge.halves());
        let on_cap = halves.filter(|half| brep.face(half.face).plane.normal == normal);
        let sides: Vec<_> = on_cap.map(|half| half.side).collect();
        let is_simple =
            Triangulator::default().run(&brep.points, &normal, &sides, tolerance, &mut Vec::new());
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

/// Moves `frame` along its z axis until its xy plane lies before `bounds`. Also gives the sweep along that axis that
/// takes the plane past them. The axis may be oblique to the plane.
fn sweep_through(mut frame: Frame, bounds: &Bounds) -> (Frame, Vec3) {
    let along = frame.axis(2);
    let across = frame.normal(Vec3::z());

    // Measured along `across`: where the centre of the box is, and how far the box reaches from there.
    let centre = (bounds.min + bounds.max) / 2.0;
    let half = (bounds.max - bounds.min).add_scalar(2.0 * CLIP_CLEARANCE) / 2.0;
    let middle = across.dot(&(centre - frame.origin));
    let reach = across.abs().dot(&half);

    let scale = 1.0 / across.dot(&along);
    frame.origin += along * ((middle - reach) * scale);
    (frame, along * (2.0 * reach * scale))
}

/// How far an extrusion moves its profile.
pub(crate) fn sweep(frame: &Frame, direction: &Vec3, depth: f64) -> Vec3 {
    frame.vector(unit(*direction).unwrap_or_else(Vec3::z) * depth)
}
