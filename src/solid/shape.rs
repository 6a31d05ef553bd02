//! Solids as they are described: a primitive, and the operations on it.

use std::sync::Arc;

use crate::geometry::{Fault, Frame, Problem, Profile, Vec3, unit};

/// How deep shapes may nest as each other's operands. A chain of cuts on one shape does not nest.
const DEEPEST: usize = 128;

/// An extrusion that leaves its profile's plane by no more than this sine runs within it.
const LEAST_SLANT: f64 = 1e-9;

/// A half-space to take away, everywhere or within a boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub(crate) point: Vec3,
    pub(crate) normal: Vec3,
    pub(crate) boundary: Option<Box<(Profile, Frame)>>,
}

impl Clip {
    /// Removes the side of a plane that `normal` points to.
    ///
    /// This is IFC's boxed half-space too: its box is a hint, and does not limit the cut.
    pub fn plane(point: impl Into<[f64; 3]>, normal: impl Into<[f64; 3]>) -> Self {
        Self {
            point: Vec3::from(point.into()),
            normal: Vec3::from(normal.into()),
            boundary: None,
        }
    }

    /// Cuts only within `boundary`, seen in plan, at any height.
    #[must_use]
    pub fn within(self, boundary: Profile) -> Self {
        self.within_frame(boundary, Frame::default())
    }

    /// Cuts only within `boundary`, which lies in the xy plane of `frame` and runs without end along its z axis.
    #[must_use]
    pub fn within_frame(self, boundary: Profile, frame: Frame) -> Self {
        Self {
            boundary: Some(Box::new((boundary, frame))),
            ..self
        }
    }

    /// A point of the plane.
    pub fn point(&self) -> [f64; 3] {
        self.point.into()
    }

    /// The direction to the side that is removed.
    pub fn normal(&self) -> [f64; 3] {
        self.normal.into()
    }

    /// The area that the cut keeps within, and the frame that it lies in.
    pub fn boundary(&self) -> Option<(&Profile, &Frame)> {
        self.boundary
            .as_deref()
            .map(|(profile, frame)| (profile, frame))
    }

    /// The clip, which is given in `frame`, in that frame's parent.
    pub(crate) fn placed(mut self, frame: &Frame) -> Self {
        self.point = frame.point(self.point);
        self.normal = frame.normal(self.normal);
        if let Some((_, own)) = self.boundary.as_deref_mut() {
            *own = frame.compose(own);
        }
        self
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        Fault::bounded("point", self.point.as_slice())?;

        let normal = self.normal.as_slice();
        let is_finite = normal.iter().all(|c| c.is_finite());
        let has_length = normal.iter().any(|&c| c != 0.0);
        Fault::unless(is_finite, "normal", normal, Problem::NotFinite)?;
        Fault::unless(has_length, "normal", normal, Problem::NoLength)?;

        self.boundary.as_deref().map_or(Ok(()), |(profile, frame)| {
            profile.check("boundary").and(frame.check())
        })
    }
}

/// Polygons that bound a solid. They may be flipped, may meet in T-junctions and may repeat points.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FaceSet {
    pub points: Vec<Vec3>,
    pub faces: Vec<Polygon>,
}

/// One flat face of a polyhedron.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon {
    /// Indices of points. The ring with the largest area is the outline, and the others are holes of any winding.
    pub(crate) rings: Vec<Vec<u32>>,
    /// It is a facet of a curved surface.
    pub(crate) curved: bool,
}

impl Polygon {
    /// A face within rings of indices. The ring with the largest area is the outline, and the others are holes.
    pub fn new(rings: impl IntoIterator<Item = Vec<u32>>) -> Self {
        Self {
            rings: rings.into_iter().collect(),
            curved: false,
        }
    }

    /// Marks the face as a facet of a curved surface, which is shaded smoothly.
    #[must_use]
    pub fn curved(self) -> Self {
        Self {
            curved: true,
            ..self
        }
    }

    /// The outline and the holes.
    pub fn rings(&self) -> &[Vec<u32>] {
        &self.rings
    }

    /// Whether the face is a facet of a curved surface.
    pub fn is_curved(&self) -> bool {
        self.curved
    }
}

/// What a [`Shape`] starts from, in its frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Primitive<'a> {
    /// A profile that is moved along a line.
    #[non_exhaustive]
    Extrusion {
        /// It lies in the xy plane.
        profile: &'a Profile,
        /// It may have any length.
        direction: [f64; 3],
        /// Measured along the direction.
        depth: f64,
    },
    /// The solid inside flat faces.
    #[non_exhaustive]
    Polyhedron {
        /// What the faces' indices refer to.
        points: Vec<[f64; 3]>,
        /// The faces.
        faces: &'a [Polygon],
    },
}

/// What a shape starts from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Base {
    /// A profile in the xy plane, moved `depth` along `direction`, which may have any length.
    Extrusion {
        profile: Profile,
        direction: Vec3,
        depth: f64,
    },
    Faces(Arc<FaceSet>),
}

/// One operation of a [`Shape`], on all that comes before it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Takes a half-space away.
    Clip(Clip),
    /// Takes a shape away.
    Subtract(Shape),
    /// Keeps only what is also in a shape.
    Intersect(Shape),
    /// Adds a shape.
    Unite(Shape),
}

/// A solid that is not given by an axis: the body of a wall or a part, or the void of an opening.
///
/// ```
/// use wythe::{Frame, Profile, Shape, Wall};
///
/// // An L-shaped retaining wall: its section, in y and z, runs 5 m along x.
/// let section = Profile::polygon([[0.0, 0.0], [1.5, 0.0], [1.5, 0.3], [0.3, 0.3], [0.3, 2.0], [0.0, 2.0]]);
/// let lengthwise = Frame::new([0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]);
/// let wall = Wall::from_body("retaining", Shape::extrusion(section, lengthwise, 5.0));
/// assert!((wall.build()?.volume() - 4.8).abs() < 1e-9);
/// # Ok::<(), wythe::WallError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub(crate) base: Base,
    /// Places `base`. The steps are given in this frame's parent.
    pub(crate) frame: Frame,
    pub(crate) steps: Vec<Step>,
}

impl Shape {
    /// `profile`, in the xy plane of `frame`, extruded `depth` along its z axis.
    pub fn extrusion(profile: Profile, frame: Frame, depth: f64) -> Self {
        Self::slanted_extrusion(profile, frame, [0.0, 0.0, 1.0], depth)
    }

    /// `profile`, in the xy plane of `frame`, extruded along `direction` of that frame.
    /// `depth` is measured along the slant.
    pub fn slanted_extrusion(
        profile: Profile,
        frame: Frame,
        direction: impl Into<[f64; 3]>,
        depth: f64,
    ) -> Self {
        let base = Base::Extrusion {
            profile,
            direction: Vec3::from(direction.into()),
            depth,
        };
        Self {
            base,
            frame,
            steps: Vec::new(),
        }
    }

    /// The solid inside flat faces, each a ring of indices into `points`.
    /// Flipped faces, T-junctions and gaps under the tolerance are mended.
    pub fn polyhedron(
        points: impl IntoIterator<Item = impl Into<[f64; 3]>>,
        faces: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
    ) -> Self {
        let faces = faces
            .into_iter()
            .map(|ring| Polygon::new([ring.into_iter().collect()]));
        Self::from_polygons(points, faces, Frame::default())
    }

    /// As [`polyhedron`](Self::polyhedron), for faces that may have holes, and points that are given in `frame`.
    pub fn from_polygons(
        points: impl IntoIterator<Item = impl Into<[f64; 3]>>,
        faces: impl IntoIterator<Item = Polygon>,
        frame: Frame,
    ) -> Self {
        let points = points
            .into_iter()
            .map(|point| Vec3::from(point.into()))
            .collect();
        Self {
            frame,
            ..Self::from_faces(Arc::new(FaceSet {
                points,
                faces: faces.into_iter().collect(),
            }))
        }
    }

    /// Takes a half-space away.
    #[must_use]
    pub fn clip(self, clip: Clip) -> Self {
        self.then(Step::Clip(clip))
    }

    /// Takes `other` away.
    #[must_use]
    pub fn subtract(self, other: Self) -> Self {
        self.then(Step::Subtract(other))
    }

    /// Keeps only what is also in `other`.
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        self.then(Step::Intersect(other))
    }

    /// Adds `other`, leaving no face between the two.
    #[must_use]
    pub fn unite(self, other: Self) -> Self {
        self.then(Step::Unite(other))
    }

    /// What the shape starts from.
    pub fn primitive(&self) -> Primitive<'_> {
        match &self.base {
            Base::Extrusion {
                profile,
                direction,
                depth,
            } => Primitive::Extrusion {
                profile,
                direction: (*direction).into(),
                depth: *depth,
            },
            Base::Faces(set) => Primitive::Polyhedron {
                points: set.points.iter().map(|&point| point.into()).collect(),
                faces: &set.faces,
            },
        }
    }

    /// The frame that the primitive is given in. The operations are given in its parent.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// What is done to the primitive, in order.
    pub fn operations(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn from_faces(faces: Arc<FaceSet>) -> Self {
        Self {
            base: Base::Faces(faces),
            frame: Frame::default(),
            steps: Vec::new(),
        }
    }

    /// The shape, which is given in `frame`, in that frame's parent.
    pub(crate) fn placed(mut self, frame: &Frame) -> Self {
        self.frame = frame.compose(&self.frame);
        let place = |step| match step {
            Step::Clip(clip) => Step::Clip(clip.placed(frame)),
            Step::Subtract(shape) => Step::Subtract(shape.placed(frame)),
            Step::Intersect(shape) => Step::Intersect(shape.placed(frame)),
            Step::Unite(shape) => Step::Unite(shape.placed(frame)),
        };
        self.steps = std::mem::take(&mut self.steps)
            .into_iter()
            .map(place)
            .collect();
        self
    }

    fn then(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        self.check_nested(0)
    }

    fn check_nested(&self, depth: usize) -> Result<(), Fault> {
        Fault::unless(depth <= DEEPEST, "nesting", depth, Problem::TooComplex)?;
        self.frame.check()?;
        self.base.check()?;

        for (index, step) in self.steps.iter().enumerate() {
            match step {
                Step::Clip(clip) => clip
                    .check()
                    .map_err(|fault| fault.within(format_args!("clips[{index}]")))?,
                Step::Subtract(shape) | Step::Intersect(shape) | Step::Unite(shape) => {
                    shape.check_nested(depth + 1)?
                }
            }
        }
        Ok(())
    }
}

impl Base {
    fn check(&self) -> Result<(), Fault> {
        match self {
            Self::Extrusion {
                profile,
                direction,
                depth,
            } => {
                profile.check("profile")?;
                Fault::positive("depth", *depth)?;
                check_slant("direction", *direction)
            }
            Self::Faces(set) => {
                set.points
                    .iter()
                    .try_for_each(|point| Fault::bounded("points", point.as_slice()))?;

                let mut indices = set.faces.iter().flat_map(|face| &face.rings).flatten();
                let stray = indices.find(|&&index| index as usize >= set.points.len());
                stray.map_or(Ok(()), |index| {
                    Err(Fault::new("faces", index, Problem::OutOfRange))
                })
            }
        }
    }
}

/// Checks that an extrusion along `direction` leaves the xy plane.
pub(crate) fn check_slant(field: &str, direction: Vec3) -> Result<(), Fault> {
    let value = direction.as_slice();
    Fault::bounded(field, value)?;
    let along = unit(direction).ok_or_else(|| Fault::new(field, value, Problem::NoLength))?;
    Fault::unless(along.z.abs() > LEAST_SLANT, field, value, Problem::Parallel)
}
