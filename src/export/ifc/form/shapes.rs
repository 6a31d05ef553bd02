//! Any shape as one that IFC can hold: an extrusion in a rigid frame under clips, or else triangles.

use crate::build::Solid;
use crate::build::blocks::CLEARANCE;
use crate::geometry::{Bounds, Corner, Frame, Profile, Tolerance, Vec2, Vec3, unit};
use crate::layout::Layout;
use crate::solid::{
    Base, Brep, Cell, Clip, Effect, Evaluator, FaceRole, Item, Mesh, Shape, Step, sweep,
};

/// Directions that differ by less than this differ by rounding.
const ROUNDING: f64 = 1e-12;

/// A frame whose axes are square and alike in length to within this share keeps circles round.
const SIMILAR: f64 = 1e-9;

/// Works in one wall's own frame.
pub(super) struct Restater<'a> {
    layout: &'a Layout,
    tolerance: Tolerance,
    /// Takes what is given in the wall's coordinates to its own frame.
    pub to_own: Frame,
    /// Around the wall's solids.
    pub bounds: Bounds,
}

impl<'a> Restater<'a> {
    pub fn new(layout: &'a Layout, tolerance: Tolerance, bounds: Bounds) -> Self {
        Self {
            layout,
            tolerance,
            to_own: layout.own.localise(&Frame::default()),
            bounds,
        }
    }

    /// The items of one representation, which IFC wants all of one sort. What has no volume or no effect is dropped.
    pub fn items(&self, mut shapes: Vec<Shape>) -> Vec<Shape> {
        let mut evaluator = self.evaluator();
        shapes.retain(|shape| shape.check().is_ok());
        for (effects, shape) in evaluator.effects(&shapes).into_iter().zip(&mut shapes) {
            let mut effects = effects.into_iter();
            shape
                .steps
                .retain(|_| !matches!(effects.next(), Some(Effect::Nothing | Effect::Failure)));
        }

        let evaluated = shapes
            .iter()
            .filter_map(|shape| Some((shape, evaluator.item(shape).ok()?)));
        let kept: Vec<_> = evaluated
            .filter(|(_, item)| !matches!(item, Item::Solid(brep) if brep.is_empty()))
            .collect();

        // Plain extrusions and clipped ones are two sorts. Where they mix, all become triangles.
        let is_uniform = kept
            .windows(2)
            .all(|pair| pair[0].0.steps.is_empty() == pair[1].0.steps.is_empty());
        let extrusions: Option<Vec<_>> = kept
            .iter()
            .map(|(shape, _)| self.extrusion(shape))
            .collect();
        extrusions.filter(|_| is_uniform).unwrap_or_else(|| {
            let meshes = kept
                .into_iter()
                .map(|(_, item)| self.mesh(item))
                .filter(|mesh| !mesh.triangles.is_empty());
            meshes
                .map(|mesh| Shape::polyhedron(mesh.vertices, mesh.triangles.iter().copied()))
                .collect()
        })
    }

    /// The items of an opening of one shape. An extrusion keeps all its clips.
    pub fn cutter(&self, shape: Shape) -> Vec<Shape> {
        match self.extrusion(&shape) {
            Some(extrusion) => vec![extrusion],
            None => self.items(vec![shape]),
        }
    }

    pub fn can_cut(&self, shape: &Shape) -> bool {
        self.evaluator().cells(shape, None, &mut Vec::new()).is_ok()
    }

    pub fn faces_of(&self, solid: &Solid) -> Shape {
        let points = solid
            .mesh
            .vertices
            .iter()
            .map(|&vertex| self.layout.frame.local_point(vertex.into()));
        Shape::polyhedron(points, solid.mesh.triangles.iter().copied())
    }

    /// `None` if the cell has no volume.
    pub fn shape_of_cell(&self, cell: &Cell) -> Option<Shape> {
        let mut solid = Brep::cuboid(&cell.bounds.grown(CLEARANCE));
        solid.trim(cell.faces.iter().copied(), self.tolerance.length);

        let mesh = self.mesh(Item::Solid(solid));
        let triangles = mesh.triangles.iter().copied();
        (!mesh.triangles.is_empty()).then(|| Shape::polyhedron(mesh.vertices.clone(), triangles))
    }

    fn evaluator(&self) -> Evaluator {
        let spokes = self.layout.alignment.bend.map(|bend| bend.spokes());
        Evaluator {
            spokes,
            ..Evaluator::new(Frame::default(), self.tolerance)
        }
    }

    fn mesh(&self, item: Item) -> Mesh {
        match item {
            Item::Open(mesh) => mesh,
            Item::Solid(brep) => {
                let mut mesh = Mesh::default();
                brep.mesh(
                    &Frame::default(),
                    &|_, _| FaceRole::Side,
                    self.tolerance.length,
                    &mut mesh,
                );
                mesh
            }
        }
    }

    /// `None` unless it is an extrusion under clips that IFC can hold. It keeps them all.
    pub fn extrusion(&self, shape: &Shape) -> Option<Shape> {
        let Base::Extrusion {
            profile,
            direction,
            depth,
        } = &shape.base
        else {
            return None;
        };
        let (mut start, mut sweep) = (shape.frame, sweep(&shape.frame, direction, *depth));
        // A plan rises from its underside.
        if is_upright(start.normal(Vec3::z())) && sweep.z < 0.0 {
            (start.origin, sweep) = (start.origin + sweep, -sweep);
        }
        let (profile, frame) = self.in_rigid_frame(profile, &start)?;
        let direction = unit(frame.local_vector(sweep))?;
        let direction = if is_upright(direction) {
            Vec3::z() * direction.z.signum()
        } else {
            direction
        };
        let clip = |step: &Step| {
            if let Step::Clip(clip) = step {
                self.clip(clip).map(Step::Clip)
            } else {
                None
            }
        };
        let steps = shape.steps.iter().map(clip).collect::<Option<_>>()?;
        Some(Shape {
            steps,
            ..Shape::slanted_extrusion(profile, frame, direction, sweep.norm())
        })
    }

    fn clip(&self, clip: &Clip) -> Option<Clip> {
        let normal = unit(clip.normal)?;
        let plane = Clip::plane(normal * normal.dot(&clip.point), normal);
        let Some((boundary, given)) = clip.boundary.as_deref() else {
            return Some(plane);
        };
        let (boundary, mut frame) = self.in_rigid_frame(boundary, given)?;
        // Some readers take the prism to run only forward from its frame, so that is put behind the whole wall.
        let along = frame.axis(2);
        let behind = self
            .bounds
            .corners()
            .into_iter()
            .map(|corner| along.dot(&corner))
            .fold(f64::MAX, f64::min);
        frame.origin += along * (behind.floor() - 1.0 - along.dot(&frame.origin));
        let is_square = is_upright(frame.local_vector(given.axis(2)));
        (is_square && boundary.holes.is_empty()).then(|| plane.within_frame(boundary, frame))
    }

    /// The same area in a frame that neither scales nor mirrors: the wall's own axes if it is level.
    /// `None` if its arcs are stretched into ellipses.
    fn in_rigid_frame(&self, profile: &Profile, given: &Frame) -> Option<(Profile, Frame)> {
        let x = given.axis(0);
        let y = given.axis(1);
        let distortion = x
            .dot(&y)
            .abs()
            .max((x.norm_squared() - y.norm_squared()).abs());
        let keeps_circles = distortion <= SIMILAR * x.norm_squared();
        if !keeps_circles && profile.rings().flatten().any(|corner| corner.bulge != 0.0) {
            return None;
        }

        let first = given.point(profile.outline.first()?.point.push(0.0));
        let normal = x.cross(&y);
        let frame = if is_upright(normal) {
            Frame::at([0.0, 0.0, first.z])
        } else {
            Frame::new(first, x, normal)
        };

        // Seen from the other side, each arc turns the other way.
        let handedness = normal.dot(&frame.axis(2)).signum();
        let place = |point: Vec2| frame.local_point(given.point(point.push(0.0))).xy();
        let mut rings = profile.rings().map(|ring| {
            let corners = ring
                .iter()
                .map(|corner| Corner::arc(place(corner.point), corner.bulge * handedness));
            Some(Profile::new(self.tidied(&corners.collect::<Vec<_>>())))
                .filter(|ring| ring.check("").is_ok())
        });
        let outline = rings.next()??;
        Some((rings.flatten().fold(outline, Profile::with_hole), frame))
    }

    /// Without sides of no length, or arcs that are as good as straight.
    fn tidied(&self, ring: &[Corner]) -> Vec<Corner> {
        let tidy = |(corner, next): (&Corner, &Corner)| {
            let length = (next.point - corner.point).norm();
            let is_curved = corner.bulge.abs() * length / 2.0 > self.tolerance.length;
            (length >= self.tolerance.length).then(|| {
                if is_curved {
                    *corner
                } else {
                    Corner::line(corner.point)
                }
            })
        };
        ring.iter()
            .zip(ring.iter().cycle().skip(1))
            .filter_map(tidy)
            .collect()
    }
}

fn is_upright(direction: Vec3) -> bool {
    direction.xy().norm() <= ROUNDING * direction.z.abs()
}
