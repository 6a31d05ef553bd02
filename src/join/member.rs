//! A wall's footprint, placed among its neighbours.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::body::Body;
use super::thresholds::LEAST_LAP;
use crate::geometry::interval::{common, range_of};
use crate::geometry::{Bounds, Frame, Plane, Tolerance, Vec2, Vec3, left_of};
use crate::layout::{Alignment, Band, Bands, Layout, Station, span};
use crate::solid::{Cell, Clip, Evaluator};
use crate::wall::{FittedSide, Leg, Note, Wall};

/// By band, from right to left.
pub(super) type Priorities = SmallVec<[u8; 8]>;

/// How far beyond a wall's size its clips are evaluated, since joins make it longer.
const CLIP_RANGE: f64 = 100.0;

/// A wall as joining sees it. Its place is given in the model, or [relative](Self::relative_to) to another.
#[derive(Clone, Debug)]
pub(super) struct Member {
    origin: Vec2,
    heading: Vec2,
    /// The z of the wall's own frame.
    pub base: f64,
    /// The start and the end of the axis.
    pub tips: [Vec2; 2],
    pub alignment: Alignment,
    /// A body is one band.
    pub bands: Bands,
    pub priorities: Priorities,
    faces: [f64; 2],
    /// The highest priority, then the thickness in micrometres.
    pub strength: (u8, u64),
    /// The lowest and the highest z.
    pub heights: [f64; 2],
    /// How far the footprint moves for each unit of height.
    pub lean: Vec2,
    /// From where to where along the axis the wall lies before it is joined.
    pub drawn: [f64; 2],
    details: Option<Arc<Details>>,
    pub leg: Option<Arc<Leg>>,
}

/// What most walls do not have.
#[derive(Debug, Default)]
struct Details {
    /// By band, if any has its own: its heights above the base, and its end offsets.
    offsets: Vec<([f64; 2], [f64; 2])>,
    /// What the clips remove, in the wall's own frame.
    clips: Vec<ClipCell>,
    body: Option<Body>,
    projections: Option<Body>,
    /// The bottom and the top, if they follow surfaces.
    fitted: [Option<FittedSide>; 2],
}

/// Convex space that some bands of a wall lack.
#[derive(Debug)]
pub(super) struct ClipCell {
    pub bands: Range<usize>,
    /// It fits the bottom (0) or the top (1) to a surface.
    pub side: Option<usize>,
    pub cell: Cell,
}

pub(super) const ALL_BANDS: Range<usize> = 0..usize::MAX;

impl Member {
    /// `None` for a wall that cannot be built.
    pub fn new(wall: &Wall, tolerance: &Tolerance) -> Option<Self> {
        wall.notes
            .iter()
            .all(|note| !matches!(note, Note::Failure(_)))
            .then_some(())?;
        let layout = Layout::new(wall, tolerance).ok()?;
        let (frame, rise) = (&layout.frame, layout.rise);
        let is_level = frame.axis(2).xy().amax() < 1e-9 && frame.axis(2).z > 0.0;
        let leans = rise.xy().amax() > tolerance.length;
        let is_extruded =
            wall.is_layered() && is_level && !(leans && layout.alignment.bend.is_some());
        let (origin, heading) = (
            frame.origin.xy(),
            if is_level {
                frame.axis(0).xy()
            } else {
                Vec2::x()
            },
        );
        let alignment = if is_level {
            layout.alignment
        } else {
            Alignment {
                length: 0.0,
                bend: None,
            }
        };
        let end = alignment.at(alignment.length).0;
        let mut member = Self {
            origin,
            heading,
            base: frame.origin.z,
            tips: [
                origin,
                origin + (heading * end.x + left_of(heading) * end.y),
            ],
            alignment,
            bands: Bands::new(),
            priorities: Priorities::new(),
            faces: [0.0; 2],
            strength: (0, 0),
            heights: [rise.z.min(0.0), rise.z.max(0.0)],
            lean: Vec2::zeros(),
            drawn: [0.0, alignment.length],
            details: None,
            leg: wall.leg.as_deref().cloned().map(Arc::new),
        };
        if is_extruded {
            member.lean = if leans {
                member.turn(rise.xy()) / rise.z
            } else {
                Vec2::zeros()
            };
            member.add_layers(wall, layout, tolerance);
        } else {
            member.add_body(wall, tolerance)?;
        }
        member.faces = span(&member.bands);
        member.heights = member.heights.map(|z| member.base + z);
        member.strength = (
            member.priorities.iter().copied().fold(0, u8::max),
            (member.thickness() * 1e6 + 0.5) as u64,
        );
        Some(member)
    }

    #[inline]
    fn add_layers(&mut self, wall: &Wall, layout: Layout, tolerance: &Tolerance) {
        let (layers, mut has_offsets) = (wall.usage.layers(), false);
        for layer in layout.bands.iter().map(|band| &layers[band.layer]) {
            self.priorities.push(layer.priority);
            has_offsets |= layer.vertical_offsets != [0.0; 2] || layer.end_offsets != [0.0; 2];
        }
        let is_shaped = !wall.clips.is_empty() || !wall.projections.is_empty();
        if has_offsets || is_shaped || wall.fit.is_some() {
            let of_band =
                |band: &Band| (layout.heights(wall, band), layers[band.layer].end_offsets);
            let offsets: Vec<_> = layout
                .bands
                .iter()
                .filter(|_| has_offsets)
                .map(of_band)
                .collect();
            if has_offsets {
                self.heights = range_of(offsets.iter().flat_map(|offsets| offsets.0));
                let length = self.alignment.length;
                self.drawn = range_of(
                    offsets
                        .iter()
                        .flat_map(|(_, [start, end])| [*start, length + end])
                        .chain(self.drawn),
                );
            }
            self.details = Some(Arc::new(Details {
                offsets,
                clips: clip_cells(wall, &layout, tolerance),
                body: None,
                fitted: wall
                    .fit
                    .as_ref()
                    .map_or([None, None], |it| it.sides.clone()),
                projections: Body::of_projections(wall, &self.frame(), tolerance),
            }));
        }
        self.bands = layout.bands;
    }

    fn add_body(&mut self, wall: &Wall, tolerance: &Tolerance) -> Option<()> {
        let body = Body::new(wall, &self.frame(), tolerance)?;
        let unrolled = body.vertices().map(|point| {
            let Station { along, left } = self.alignment.station(point.xy());
            Vec3::new(along, left, point.z)
        });
        let Bounds { min, max } = Bounds::around(unrolled);
        // The sides of a curved body sag between their vertices.
        let sag = self.alignment.bend.map_or(0.0, |_| tolerance.chord);
        self.bands.push(Band {
            layer: 0,
            low: min.y - sag,
            high: max.y + sag,
        });
        self.priorities.push(0);
        self.heights = [min.z, max.z];
        self.drawn = if self.alignment.is_closed() {
            self.drawn
        } else {
            [min.x, max.x]
        };
        self.details = Some(Arc::new(Details {
            body: Some(body),
            ..Details::default()
        }));
        Some(())
    }

    /// Whether both are legs of one path. Those join each other in any model.
    #[inline]
    pub fn is_kin(&self, other: &Self) -> bool {
        let legs = self.leg.as_ref().zip(other.leg.as_ref());
        legs.is_some_and(|(own, theirs)| own.is_kin(theirs))
    }

    /// The same wall in the own frame of `other`. Far origins cancel before anything is turned.
    pub fn relative_to(&self, other: &Self) -> Self {
        Self {
            origin: other.to_local(self.origin),
            heading: other.turn_back(self.heading),
            base: self.base - other.base,
            tips: self.tips.map(|tip| other.to_local(tip)),
            heights: self.heights.map(|z| z - other.base),
            lean: other.turn_back(self.lean),
            ..self.clone()
        }
    }

    /// The upright wall that has this one's footprint at height `z`.
    pub fn at_level(&self, z: f64) -> Self {
        let shift = self.lean * (z - self.base);
        let tips = self.tips.map(|tip| tip + shift);
        Self {
            origin: self.origin + shift,
            tips,
            lean: Vec2::zeros(),
            ..self.clone()
        }
    }

    #[inline]
    pub fn leans(&self) -> bool {
        (self.lean.x != 0.0) | (self.lean.y != 0.0)
    }

    /// The shape of a wall that no join changes.
    #[inline]
    pub fn body(&self) -> Option<&Body> {
        self.details.as_ref()?.body.as_ref()
    }

    #[inline]
    pub fn projections(&self) -> Option<&Body> {
        self.details.as_ref()?.projections.as_ref()
    }

    #[inline]
    pub fn clips(&self) -> &[ClipCell] {
        self.details.as_ref().map_or(&[], |details| &details.clips)
    }

    pub fn clips_of(&self, band: usize) -> impl Iterator<Item = &Cell> {
        let clips = self.clips().iter();
        clips.filter_map(move |clip| clip.bands.contains(&band).then_some(&clip.cell))
    }

    /// Whether one surface makes the bottoms (0) or the tops (1) of two walls alike, over a range of this one's axis.
    #[inline]
    pub fn shares_surface(&self, other: &Self, side: usize, along: [f64; 2]) -> bool {
        let sides = [self, other].map(|wall| wall.details.as_ref()?.fitted[side].as_ref());
        matches!(sides, [Some(own), Some(theirs)] if own.is_level_with(theirs, along))
    }

    #[inline]
    pub fn has_offsets(&self) -> bool {
        !self.offsets().is_empty()
    }

    /// Whether two walls have the same layers, whichever way round.
    pub fn has_build_up_of(&self, other: &Self) -> bool {
        let is_twin = |(own, theirs): (usize, usize)| {
            let [a, b] = [&self.bands[own], &other.bands[theirs]].map(|it| it.high - it.low);
            (a - b).abs() <= LEAST_LAP && self.priorities[own] == other.priorities[theirs]
        };
        let all = || 0..self.bands.len();
        self.bands.len() == other.bands.len()
            && (all().zip(all()).all(is_twin) || all().zip(all().rev()).all(is_twin))
    }

    #[inline]
    fn offsets(&self) -> &[([f64; 2], [f64; 2])] {
        self.details
            .as_ref()
            .map_or(&[], |details| &details.offsets)
    }

    /// Whether the wall is straight and upright, with layers that all begin and end together.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.alignment.bend.is_none()
            && !self.leans()
            && self.body().is_none()
            && self.offsets().is_empty()
    }

    #[inline]
    pub fn has_axis(&self) -> bool {
        self.alignment.length > 0.0
    }

    /// The start (0) and the end (1), unless the wall is a whole circle.
    #[inline]
    pub fn ends(&self) -> std::ops::Range<usize> {
        0..if self.alignment.is_closed() { 0 } else { 2 }
    }

    pub fn frame(&self) -> Frame {
        let axes = [
            self.heading.push(0.0),
            left_of(self.heading).push(0.0),
            Vec3::z(),
        ];
        Frame::from_axes(self.origin.push(self.base), axes)
    }

    /// A plane of the wall's own frame, placed.
    pub fn place(&self, plane: &Plane) -> Plane {
        let normal = self.turn(plane.normal.xy()).push(plane.normal.z);
        Plane {
            normal,
            offset: plane.offset + normal.dot(&self.origin.push(self.base)),
        }
    }

    #[inline]
    pub fn to_model(&self, local: Vec2) -> Vec2 {
        self.origin + self.turn(local)
    }

    #[inline]
    pub fn to_local(&self, point: Vec2) -> Vec2 {
        self.turn_back(point - self.origin)
    }

    #[inline]
    pub fn turn_back(&self, direction: Vec2) -> Vec2 {
        Vec2::new(direction.dot(&self.heading), self.heading.perp(&direction))
    }

    #[inline]
    pub fn turn(&self, local: Vec2) -> Vec2 {
        self.heading * local.x + left_of(self.heading) * local.y
    }

    #[inline]
    pub fn station(&self, point: Vec2) -> Station {
        self.alignment.station(self.to_local(point))
    }

    #[inline]
    pub fn point(&self, along: f64, left: f64) -> Vec2 {
        self.to_model(self.alignment.point(Station { along, left }))
    }

    /// The point on the axis, and its direction there.
    #[inline]
    pub fn at(&self, along: f64) -> (Vec2, Vec2) {
        let (point, heading) = self.alignment.at(along);
        (self.to_model(point), self.turn(heading))
    }

    /// How far along the axis the start (0) or the end (1) is.
    #[inline]
    pub fn along(&self, end: usize) -> f64 {
        self.alignment.length * end as f64
    }

    /// Where an end is, and the direction from it into the wall.
    #[inline]
    pub fn end(&self, end: usize) -> (Vec2, Vec2) {
        let heading = if self.alignment.bend.is_none() {
            self.heading
        } else {
            self.at(self.along(end)).1
        };
        (self.tips[end], heading * -outward(end))
    }

    /// How far along the true axis a point is, and how far from it.
    #[inline]
    pub fn project(&self, point: Vec2) -> (f64, f64) {
        let local = self.to_local(point);
        let along = self
            .alignment
            .bend
            .map_or(local.x, |bend| bend.angle_of(local) * bend.radius);
        (along, self.alignment.left_of(local).abs())
    }

    /// How far the right and the left face lie to the left of the axis.
    #[inline]
    pub fn faces(&self) -> [f64; 2] {
        self.faces
    }

    #[inline]
    pub fn thickness(&self) -> f64 {
        let [right, left] = self.faces();
        left - right
    }

    /// How far the farther face is from the axis.
    #[inline]
    pub fn reach(&self) -> f64 {
        let [right, left] = self.faces();
        if -right > left { -right } else { left }
    }

    pub fn band_heights(&self, band: usize) -> [f64; 2] {
        self.offsets()
            .get(band)
            .map_or(self.heights, |offsets| offsets.0.map(|z| self.base + z))
    }

    /// Where a band stops at an end that is not joined.
    pub fn free_end(&self, band: usize, end: usize) -> f64 {
        self.along(end)
            + self
                .offsets()
                .get(band)
                .map_or(0.0, |offsets| offsets.1[end])
    }

    /// From where to where both walls stand.
    #[inline]
    pub fn shared_heights(&self, other: &Self) -> [f64; 2] {
        common(self.heights, other.heights)
    }

    #[inline]
    pub fn shares_height(&self, other: &Self, least: f64) -> bool {
        let [bottom, top] = self.shared_heights(other);
        top - bottom > least
    }

    /// The centre of an arc, and its radius.
    #[inline]
    pub fn circle(&self) -> Option<(Vec2, f64)> {
        self.alignment
            .bend
            .map(|bend| (self.to_model(bend.centre()), bend.radius))
    }

    /// As [`bounds`](Self::bounds), with the projections.
    #[inline]
    pub fn full_bounds(&self, along: [f64; 2]) -> Bounds {
        self.with_projections(self.bounds(along))
    }

    #[inline]
    pub fn with_projections(&self, bounds: Bounds) -> Bounds {
        self.projections().map_or(bounds, |projections| {
            let frame = self.frame();
            let vertices = projections.vertices().map(|vertex| frame.point(vertex));
            bounds.union(&Bounds::around(vertices))
        })
    }

    /// A box that holds the wall and its axis between two distances along that.
    #[inline]
    pub fn bounds(&self, [from, to]: [f64; 2]) -> Bounds {
        let mut bounds = match self.alignment.bend {
            None => Bounds::around(
                [from, to].map(|along| (self.origin + self.heading * along).push(0.0)),
            ),
            Some(bend) => {
                let points = (0..=8).map(|piece| {
                    self.at(from + (to - from) * f64::from(piece) / 8.0)
                        .0
                        .push(0.0)
                });
                Bounds::around(points)
                    .grown(bend.radius * (1.0 - ((to - from) / bend.radius / 16.0).cos()))
            }
        };
        if self.leans() {
            let moved = self
                .heights
                .map(|z| (self.lean * (z - self.base)).push(0.0));
            bounds = Bounds::around(
                moved
                    .into_iter()
                    .flat_map(|shift| [bounds.min + shift, bounds.max + shift]),
            );
        }
        bounds = bounds.grown(self.reach());
        [bounds.min.z, bounds.max.z] = self.heights;
        bounds
    }
}

fn clip_cells(wall: &Wall, layout: &Layout, tolerance: &Tolerance) -> Vec<ClipCell> {
    let mut cells = Vec::new();
    let mut add = |clips: &[Clip], bands: Range<usize>, side: Option<usize>| {
        if !clips.is_empty() {
            let found = cells_of(clips, layout, tolerance).into_iter();
            cells.extend(found.map(|cell| ClipCell {
                bands: bands.clone(),
                side,
                cell,
            }));
        }
    };

    let mut next = 0;
    if let Some(fit) = &wall.fit {
        for (side, fitted) in fit.sides.iter().enumerate() {
            let Some(FittedSide { clips, .. }) = fitted else {
                continue;
            };
            add(&wall.clips[next..clips.start], ALL_BANDS, None);
            add(&wall.clips[clips.clone()], ALL_BANDS, Some(side));
            next = clips.end;
        }
        for own in &fit.band_clips {
            add(std::slice::from_ref(&own.clip), own.bands.clone(), None);
        }
    }
    add(&wall.clips[next..], ALL_BANDS, None);
    cells
}

/// A clip that cannot be evaluated is left out here as it is in the build, which reports it.
fn cells_of(clips: &[Clip], layout: &Layout, tolerance: &Tolerance) -> Vec<Cell> {
    let mut evaluator = Evaluator::new(layout.own, *tolerance);
    evaluator.spokes = layout.alignment.bend.map(|bend| bend.spokes());
    let everywhere = Bounds::new([0.0; 3], [0.0; 3])
        .grown(layout.alignment.length + layout.rise.norm() + CLIP_RANGE);
    let (mut planes, mut cells) = (Vec::new(), Vec::new());
    for clip in clips {
        evaluator
            .clip(clip, &everywhere, &mut planes, &mut cells)
            .unwrap_or_default();
    }
    planes
        .iter_mut()
        .for_each(|face| face.plane = face.plane.flipped());
    // Whole half-spaces come first: they leave the fewest zones for the others to split.
    planes
        .into_iter()
        .map(|face| Cell {
            faces: [face].into_iter().collect(),
            bounds: everywhere,
        })
        .chain(cells)
        .collect()
}

/// The way along the axis that leads out of the wall at an end.
#[inline]
pub(super) fn outward(end: usize) -> f64 {
    if end == 0 { -1.0 } else { 1.0 }
}
