//! Lowers the document's geometry to the kernel's, in metres.

use super::error::{Mistake, each, each_under, refuse};
use super::form::{self, Unit};
use super::syntax::Exactly;
use crate::geometry::{Corner, Frame, Profile};
use crate::solid::{Clip, Polygon, Shape, Step};
use crate::wall::{Axis, Opening, PathPoint, Surface, Wall, WallPath};

impl Unit {
    pub const METRE: Self = Self([1.0, 1.0]);

    pub fn length(self, length: f64) -> f64 {
        let Self([numerator, denominator]) = self;
        length * numerator / denominator
    }

    fn point<const N: usize>(self, point: Exactly<f64, N>) -> [f64; N] {
        point.0.map(|coordinate| self.length(coordinate))
    }

    /// Gives a wall its axis or its path.
    pub fn axis(self, axis: form::Axis, wall: &mut Wall) -> Result<(), Mistake> {
        let Some(points) = axis.points else {
            refuse(&[("closed", axis.closed.is_some())], "without `points`")?;
            let start = self.point(axis.start.ok_or_else(|| Mistake::missing("start"))?);
            let end = self.point(axis.end.ok_or_else(|| Mistake::missing("end"))?);
            wall.axis = Some(match axis.through {
                Some(through) => Axis::arc(start, self.point(through), end),
                None => Axis::line(start, end),
            });
            return Ok(());
        };

        let others = [
            ("start", axis.start),
            ("through", axis.through),
            ("end", axis.end),
        ];
        refuse(
            &others.map(|(key, it)| (key, it.is_some())),
            "in an axis given by `points`",
        )?;
        let path = WallPath {
            points: each_under("points", Some(points), |point| self.path_point(point))?,
            is_closed: axis.closed.unwrap_or(false),
        };
        wall.path = Some(path.into());
        Ok(())
    }

    fn path_point(self, point: form::PathPoint) -> Result<PathPoint, Mistake> {
        let bent = match point {
            form::PathPoint::Line(point) => return Ok(PathPoint::line(self.point(point))),
            form::PathPoint::Bent(bent) => bent,
        };
        let point = self.point(bent.point);
        let Some(Exactly(controls)) = bent.controls else {
            return Ok(PathPoint::arc(point, bent.bulge.unwrap_or(0.0)));
        };
        refuse(&[("bulge", bent.bulge.is_some())], "beside `controls`")?;
        Ok(PathPoint::curve(point, controls.map(|it| self.point(it))))
    }

    pub fn frame(self, frame: form::Frame) -> Frame {
        let origin = frame.origin.map_or([0.0; 3], |origin| self.point(origin));
        let x = frame.x_axis.map_or([1.0, 0.0, 0.0], |axis| axis.0);
        let z = frame.z_axis.map_or([0.0, 0.0, 1.0], |axis| axis.0);
        frame.y_axis.map_or_else(
            || Frame::new(origin, x, z),
            |y| Frame::with_axes(origin, [x, y.0, z]),
        )
    }

    pub fn surface(self, surface: form::Surface) -> Result<Surface, Mistake> {
        let points = surface.points.into_iter().map(|point| self.point(point));
        Surface::new(points, surface.faces.into_iter().map(|face| face.0))
            .map_err(|error| Mistake::new(error.reason).at(error.index).under(error.key))
    }

    pub fn clip(self, clip: form::Clip) -> Result<Clip, Mistake> {
        let plane = Clip::plane(self.point(clip.point), clip.normal.0);
        let Some(boundary) = clip.boundary else {
            return refuse(&[("frame", clip.frame.is_some())], "without a `boundary`")
                .map(|()| plane);
        };

        let boundary = self
            .profile(boundary)
            .map_err(|mistake| mistake.under("boundary"))?;
        Ok(plane.within_frame(
            boundary,
            clip.frame
                .map_or_else(Frame::default, |frame| self.frame(*frame)),
        ))
    }

    /// An opening with a `profile` or `points` is given by its shape, and any other by its position.
    pub fn opening(self, mut opening: form::Opening) -> Result<Opening, Mistake> {
        let shape = opening.take_shape();
        let mut lowered = if shape.profile.is_some() || shape.points.is_some() {
            refuse(&position_keys(&opening), "in an opening given by its shape")?;
            Opening::shape(self.shape(shape)?)
        } else {
            refuse_shape_keys(&shape)?;
            self.positioned(&mut opening)?
        };

        if let Some(across) = opening.across {
            lowered = lowered.with_across(self.point(across));
        }
        Ok(Opening {
            id: opening.id,
            is_radial: opening.radial.unwrap_or(false),
            wrap_to: opening.wrap_to.map(|frame| self.point(frame)),
            ..lowered
        })
    }

    /// A rectangle, or the outline, which is taken from `opening`.
    fn positioned(self, opening: &mut form::Opening) -> Result<Opening, Mistake> {
        let center = self.required("center", opening.center)?;
        let sill = self.length(opening.sill.unwrap_or(0.0));
        let Some(outline) = opening.outline.take() else {
            let width = self.required("width", opening.width)?;
            let height = self.required("height", opening.height)?;
            return Ok(Opening::rectangle(center, width, sill, height));
        };

        let sizes = [
            ("width", opening.width.is_some()),
            ("height", opening.height.is_some()),
        ];
        refuse(&sizes, "beside an `outline`")?;
        let outline = self.profile(outline).map_err(|it| it.under("outline"))?;
        Ok(Opening::outline(center, sill, outline))
    }

    pub fn body(self, body: form::Body) -> Result<Vec<Shape>, Mistake> {
        let items = match body {
            form::Body::One(shape) => self.shape(*shape).map(|shape| vec![shape]),
            form::Body::Items(items) if items.is_empty() => {
                Err(Mistake::new("a body needs at least one shape"))
            }
            form::Body::Items(items) => each(items, |shape| self.shape(shape)),
        };
        items.map_err(|mistake| mistake.under("body"))
    }

    pub fn shape(self, mut shape: form::Shape) -> Result<Shape, Mistake> {
        let operations = shape.operations.take();
        let base = if shape.points.is_some() {
            self.polyhedron(shape)?
        } else {
            self.extrusion(shape)?
        };
        Ok(Shape {
            steps: each_under("operations", operations, |operation| {
                self.operation(operation)
            })?,
            ..base
        })
    }

    fn polyhedron(self, shape: form::Shape) -> Result<Shape, Mistake> {
        refuse(&extrusion_keys(&shape), "in a shape given by `points`")?;
        let frame = self.frame(shape.frame());

        let faces = shape.faces.ok_or_else(|| Mistake::missing("faces"))?;
        let faces = faces.into_iter().map(polygon);
        let points = shape.points.into_iter().flatten().map(|it| self.point(it));
        Ok(Shape::from_polygons(points, faces, frame))
    }

    fn extrusion(self, shape: form::Shape) -> Result<Shape, Mistake> {
        refuse(&[("faces", shape.faces.is_some())], "without `points`")?;
        let frame = self.frame(shape.frame());

        let Some(profile) = shape.profile else {
            return Err(Mistake::new("a shape needs a `profile` or `points`"));
        };
        let profile = self.profile(profile).map_err(|it| it.under("profile"))?;
        let depth = self.required("depth", shape.depth)?;
        let direction = shape.slant.map_or([0.0, 0.0, 1.0], |slant| slant.0);
        Ok(Shape::slanted_extrusion(profile, frame, direction, depth))
    }

    fn operation(self, operation: form::Operation) -> Result<Step, Mistake> {
        let (key, step) = match (
            operation.clip,
            operation.subtract,
            operation.intersect,
            operation.unite,
        ) {
            (Some(clip), None, None, None) => ("clip", self.clip(clip).map(Step::Clip)),
            (None, Some(shape), None, None) => ("subtract", self.shape(shape).map(Step::Subtract)),
            (None, None, Some(shape), None) => {
                ("intersect", self.shape(shape).map(Step::Intersect))
            }
            (None, None, None, Some(shape)) => ("unite", self.shape(shape).map(Step::Unite)),
            _ => {
                return Err(Mistake::new(
                    "an operation has one key: `clip`, `subtract`, `intersect` or `unite`",
                ));
            }
        };
        step.map_err(|mistake| mistake.under(key))
    }

    pub fn profile(self, profile: form::Profile) -> Result<Profile, Mistake> {
        let area = match profile {
            form::Profile::Outline(corners) => return Ok(self.outline(corners)),
            form::Profile::Area(area) => *area,
        };
        let outline = match (area.outline, area.center, area.radius) {
            (Some(corners), None, None) => self.outline(corners),
            (None, Some(center), Some(radius)) if radius > 0.0 => {
                Profile::circle(self.point(center), self.length(radius))
            }
            // The kernel sees only the corners, which do not show the sign.
            (None, Some(_), Some(_)) => {
                return Err(Mistake::new("it must be greater than zero").under("radius"));
            }
            _ => {
                return Err(Mistake::new(
                    "a profile has either an `outline`, or a `center` and a `radius`",
                ));
            }
        };

        let holes = each_under("holes", area.holes, |hole| {
            let hole = self.profile(hole)?;
            refuse(&[("holes", !hole.holes.is_empty())], "in a hole").map(|()| hole)
        })?;
        Ok(holes.into_iter().fold(outline, Profile::with_hole))
    }

    fn outline(self, corners: Vec<form::Corner>) -> Profile {
        Profile::new(corners.into_iter().map(|corner| match corner {
            form::Corner::Line(point) => Corner::line(self.point(point)),
            form::Corner::Arc(corner) => Corner::arc(self.point(corner.point), corner.bulge),
        }))
    }

    fn required(self, key: &str, length: Option<f64>) -> Result<f64, Mistake> {
        length
            .map(|length| self.length(length))
            .ok_or_else(|| Mistake::missing(key))
    }
}

/// The keys of an extrusion, and whether each is present. A polyhedron may have those of the frame, which come last.
impl form::Opening {
    /// Takes out the keys that it shares with a shape.
    fn take_shape(&mut self) -> form::Shape {
        form::Shape {
            origin: self.origin.take(),
            x_axis: self.x_axis.take(),
            y_axis: self.y_axis.take(),
            z_axis: self.z_axis.take(),
            profile: self.profile.take(),
            depth: self.depth.take(),
            slant: self.slant.take(),
            points: self.points.take(),
            faces: self.faces.take(),
            operations: self.operations.take(),
        }
    }
}

impl form::Shape {
    fn frame(&self) -> form::Frame {
        form::Frame {
            origin: self.origin,
            x_axis: self.x_axis,
            y_axis: self.y_axis,
            z_axis: self.z_axis,
        }
    }
}

fn polygon(face: form::Face) -> Polygon {
    match face {
        form::Face::Ring(ring) => Polygon::new([ring.0]),
        form::Face::Rings(face) => Polygon {
            rings: face.rings.into_iter().map(|ring| ring.0).collect(),
            curved: face.curved.unwrap_or(false),
        },
    }
}

/// Refuses what is left of a shape in an opening that has neither a `profile` nor `points`.
fn refuse_shape_keys(shape: &form::Shape) -> Result<(), Mistake> {
    refuse(&extrusion_keys(shape), "without a `profile`")?;
    refuse(&frame_keys(shape), "without a `profile`")?;
    refuse(&[("faces", shape.faces.is_some())], "without `points`")?;
    let operations = [("operations", shape.operations.is_some())];
    refuse(&operations, "in an opening given by its position")
}

/// The keys of an opening by position, and whether each is present.
fn position_keys(opening: &form::Opening) -> [(&'static str, bool); 7] {
    [
        ("center", opening.center.is_some()),
        ("width", opening.width.is_some()),
        ("sill", opening.sill.is_some()),
        ("height", opening.height.is_some()),
        ("across", opening.across.is_some()),
        ("outline", opening.outline.is_some()),
        ("radial", opening.radial.is_some()),
    ]
}

fn extrusion_keys(shape: &form::Shape) -> [(&'static str, bool); 3] {
    [
        ("profile", shape.profile.is_some()),
        ("depth", shape.depth.is_some()),
        ("slant", shape.slant.is_some()),
    ]
}

fn frame_keys(shape: &form::Shape) -> [(&'static str, bool); 4] {
    [
        ("origin", shape.origin.is_some()),
        ("x_axis", shape.x_axis.is_some()),
        ("y_axis", shape.y_axis.is_some()),
        ("z_axis", shape.z_axis.is_some()),
    ]
}
