//! A wall's footprint, placed among its neighbours.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::body::Body;
use super::clips::{ClipCell, Clips, IgnoredSides};
use super::thresholds::LEAST_LAP;
use crate::geometry::interval::{common, range_of};
use crate::geometry::{Bounds, Frame, Plane, Tolerance, Vec2, Vec3, left_of};
use crate::layout::{Alignment, Band, Bands, Layout, Station, span};
use crate::solid::Cell;
use crate::solid::Mesh;
use crate::wall::{FittedSide, Leg, Note, Wall};

/// By band, from right to left.
pub(super) type Priorities = SmallVec<[u8; 8]>;

/// A frame is level if its z axis is this near to upright.
const MOST_TILT: f64 = 1e-9;
/// The box around an arc is taken from this many chords.
const BOX_CHORDS: u8 = 8;

/// What it takes to make members of walls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberSource {
    pub tolerance: Tolerance,
    /// Gives the closed meshes, in the model and without their openings, of a wall whose shape no join changes.
    /// They depend on no neighbour, so the caller can build them before anything is joined.
    pub fixed_solids: fn(&Wall, &Tolerance) -> Vec<Mesh>,
}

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
    pub strength: Strength,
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
    /// By band, if any has its own.
    offsets: Vec<BandOffsets>,
    clips: Option<Clips>,
    body: Option<Body>,
    projections: Option<Body>,
    /// The bottom and the top, if they follow surfaces.
    fitted: [Option<FittedSide>; 2],
}

/// Where a band begins and ends, if that is not where its wall does.
#[derive(Debug)]
struct BandOffsets {
    /// Its bottom and its top, above the base.
    heights: [f64; 2],
    /// How far along the axis it stops from the start, and from the end.
    ends: [f64; 2],
}

/// Decides between two walls where the priorities of their layers do not. The fields count in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Strength {
    top_priority: u8,
    /// Rounded, so that the last digits of a sum of layers decide nothing.
    thickness_in_micrometres: u64,
}

/// The place on an axis, or on its extension, that is nearest to a point.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub along: f64,
    /// From the point.
    pub distance: f64,
}

/// The circle that a curved axis lies on.
#[derive(Clone, Copy)]
pub(super) struct AxisCircle {
    pub centre: Vec2,
    pub radius: f64,
}

impl Member {
    /// `None` for a wall that cannot be built.
    pub fn new(wall: &Wall, source: &MemberSource) -> Option<Self> {
        let tolerance = &source.tolerance;
        if wall
            .notes
            .iter()
            .any(|note| matches!(note, Note::Failure(_)))
        {
            return None;
        }
        let layout = Layout::new(wall, tolerance).ok()?;
        let up = layout.frame.axis(2);
        let is_level = up.xy().amax() < MOST_TILT && up.z > 0.0;
        let mut member = Self::without_bands(wall, &layout, is_level);

        // Joins can reshape only layers that are extruded from a level base. Any other wall keeps its shape.
        let rise = layout.rise;
        let leans = rise.xy().amax() > tolerance.length;
        let is_leaning_arc = leans && layout.alignment.bend.is_some();
        if wall.is_layered() && is_level && !is_leaning_arc {
            if leans {
                member.lean = member.turn(rise.xy()) / rise.z;
            }
            member.add_layers(wall, layout, source);
        } else {
            member.add_body(wall, source)?;
        }

        member.faces = span(&member.bands);
        member.heights = member.heights.map(|z| member.base + z);
        member.strength = Strength {
            top_priority: member.priorities.iter().copied().fold(0, u8::max),
            thickness_in_micrometres: (member.thickness() * 1e6 + 0.5) as u64,
        };
        Some(member)
    }

    /// The wall's place and its axis. Its heights are still measured from its base.
    #[inline]
    fn without_bands(wall: &Wall, layout: &Layout, is_level: bool) -> Self {
        let origin = layout.frame.origin.xy();
        let mut heading = layout.frame.axis(0).xy();
        let mut alignment = layout.alignment;
        if !is_level {
            // A tilted wall has no axis in plan, and so makes no contacts.
            heading = Vec2::x();
            alignment = Alignment {
                length: 0.0,
                bend: None,
            };
        }

        let (end, _) = alignment.at(alignment.length);
        Self {
            origin,
            heading,
            base: layout.frame.origin.z,
            tips: [
                origin,
                origin + (heading * end.x + left_of(heading) * end.y),
            ],
            alignment,
            bands: Bands::new(),
            priorities: Priorities::new(),
            faces: [0.0; 2],
            strength: Strength::default(),
            heights: [layout.rise.z.min(0.0), layout.rise.z.max(0.0)],
            lean: Vec2::zeros(),
            drawn: [0.0, alignment.length],
            details: None,
            leg: wall.leg.as_deref().cloned().map(Arc::new),
        }
    }

    #[inline]
    fn add_layers(&mut self, wall: &Wall, layout: Layout, source: &MemberSource) {
        let layers = wall.usage.layers();
        let mut has_offsets = false;
        for layer in layout.bands.iter().map(|band| &layers[band.layer]) {
            self.priorities.push(layer.priority);
            has_offsets |= layer.vertical_offsets != [0.0; 2] || layer.end_offsets != [0.0; 2];
        }

        let is_shaped = !wall.clips.is_empty() || !wall.projections.is_empty();
        if has_offsets || is_shaped || wall.fit.is_some() {
            let mut details = Details {
                clips: Clips::new(wall, &layout, source.tolerance),
                projections: Body::of_projections(wall, &self.frame(), source),
                ..Details::default()
            };
            if let Some(fit) = &wall.fit {
                details.fitted = fit.sides.clone();
            }
            if has_offsets {
                let of_band = |band: &Band| BandOffsets {
                    heights: layout.heights(wall, band),
                    ends: layers[band.layer].end_offsets,
                };
                details.offsets = layout.bands.iter().map(of_band).collect();
                self.cover_offsets(&details.offsets);
            }
            self.details = Some(Arc::new(details));
        }
        self.bands = layout.bands;
    }

    /// Makes the wall's heights and its drawn range hold all its bands.
    fn cover_offsets(&mut self, offsets: &[BandOffsets]) {
        self.heights = range_of(offsets.iter().flat_map(|band| band.heights));

        let length = self.alignment.length;
        let ends = offsets
            .iter()
            .flat_map(|band| [band.ends[0], length + band.ends[1]]);
        self.drawn = range_of(ends.chain(self.drawn));
    }

    /// Gives the wall one band, which holds its whole body.
    fn add_body(&mut self, wall: &Wall, source: &MemberSource) -> Option<()> {
        let body = Body::new(wall, &self.frame(), source)?;
        let unrolled = body.vertices().map(|point| {
            let Station { along, left } = self.alignment.station(point.xy());
            Vec3::new(along, left, point.z)
        });
        let Bounds { min, max } = Bounds::around(unrolled);

        // The sides of a curved body sag between their vertices.
        let sag = self.alignment.bend.map_or(0.0, |_| source.tolerance.chord);
        self.bands.push(Band {
            layer: 0,
            low: min.y - sag,
            high: max.y + sag,
        });
        self.priorities.push(0);

        self.heights = [min.z, max.z];
        if !self.alignment.is_closed() {
            self.drawn = [min.x, max.x];
        }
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
    pub fn has_clips(&self, ignored: IgnoredSides) -> bool {
        self.all_clips().is_some_and(|clips| clips.has_any(ignored))
    }

    #[inline]
    pub fn is_clipped(&self) -> bool {
        self.all_clips().is_some()
    }

    #[inline]
    fn all_clips(&self) -> Option<&Clips> {
        self.details.as_ref()?.clips.as_ref()
    }

    /// What the clips remove, in the wall's own frame.
    pub fn clips(&self, ignored: IgnoredSides) -> impl Iterator<Item = &ClipCell> {
        let clips = self.all_clips().into_iter();
        clips.flat_map(move |clips| clips.cells(ignored))
    }

    pub fn clips_of(&self, band: usize) -> impl Iterator<Item = &Cell> {
        let clips = self.clips([false; 2]);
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
    fn offsets(&self) -> &[BandOffsets] {
        self.details
            .as_ref()
            .map_or(&[], |details| &details.offsets)
    }

    /// Whether the wall is straight and upright, with layers that all begin and end together.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.is_straight() && !self.leans() && self.body().is_none() && self.offsets().is_empty()
    }

    #[inline]
    pub fn is_straight(&self) -> bool {
        self.alignment.bend.is_none()
    }

    #[inline]
    pub fn has_axis(&self) -> bool {
        self.alignment.length > 0.0
    }

    /// The start (0) and the end (1), unless the wall is a whole circle.
    #[inline]
    pub fn ends(&self) -> Range<usize> {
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

    /// The direction in which a straight wall runs, in this wall's own frame.
    #[inline]
    pub fn heading_of(&self, other: &Self) -> Vec2 {
        self.turn_back(other.turn(Vec2::x()))
    }

    /// A direction, brought into the wall's own frame.
    #[inline]
    pub fn turn_back(&self, direction: Vec2) -> Vec2 {
        Vec2::new(direction.dot(&self.heading), self.heading.perp(&direction))
    }

    /// A direction of the wall's own frame, placed.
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

    #[inline]
    pub fn axis_point(&self, along: f64) -> Vec2 {
        self.at(along).0
    }

    #[inline]
    pub fn axis_heading(&self, along: f64) -> Vec2 {
        self.at(along).1
    }

    /// How far along the axis the start (0) or the end (1) is.
    #[inline]
    pub fn along(&self, end: usize) -> f64 {
        self.alignment.length * end as f64
    }

    /// The direction from an end into the wall.
    #[inline]
    pub fn inward(&self, end: usize) -> Vec2 {
        let heading = if self.is_straight() {
            self.heading
        } else {
            self.axis_heading(self.along(end))
        };
        heading * -outward(end)
    }

    /// The foot of a point on the true axis: on an arc that is the circle, and not its facets.
    #[inline]
    pub fn project(&self, point: Vec2) -> Foot {
        let local = self.to_local(point);
        let along = match self.alignment.bend {
            None => local.x,
            Some(bend) => bend.angle_of(local) * bend.radius,
        };
        Foot {
            along,
            distance: self.alignment.left_of(local).abs(),
        }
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
        self.offsets().get(band).map_or(self.heights, |offsets| {
            offsets.heights.map(|z| self.base + z)
        })
    }

    /// Where a band stops at an end that is not joined.
    pub fn free_end(&self, band: usize, end: usize) -> f64 {
        let offset = self.offsets().get(band).map_or(0.0, |it| it.ends[end]);
        self.along(end) + offset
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

    #[inline]
    pub fn circle(&self) -> Option<AxisCircle> {
        let bend = self.alignment.bend?;
        Some(AxisCircle {
            centre: self.to_model(bend.centre()),
            radius: bend.radius,
        })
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
    pub fn bounds(&self, along: [f64; 2]) -> Bounds {
        let mut bounds = self.axis_bounds(along);
        if self.leans() {
            let shifts = self
                .heights
                .map(|z| (self.lean * (z - self.base)).push(0.0));
            let shifted = |shift: Vec3| [bounds.min + shift, bounds.max + shift];
            bounds = Bounds::around(shifts.into_iter().flat_map(shifted));
        }

        bounds = bounds.grown(self.reach());
        [bounds.min.z, bounds.max.z] = self.heights;
        bounds
    }

    /// A box that holds a part of the axis in plan.
    #[inline]
    fn axis_bounds(&self, [from, to]: [f64; 2]) -> Bounds {
        let Some(bend) = self.alignment.bend else {
            let ends = [from, to].map(|along| self.origin + self.heading * along);
            return Bounds::around(ends.map(|end| end.push(0.0)));
        };

        // The arc strays from its chords by their sagitta.
        let chords = f64::from(BOX_CHORDS);
        let point = |index: u8| self.axis_point(from + (to - from) * f64::from(index) / chords);
        let half_angle = (to - from) / bend.radius / (2.0 * chords);
        let sagitta = bend.radius * (1.0 - half_angle.cos());
        Bounds::around((0..=BOX_CHORDS).map(|index| point(index).push(0.0))).grown(sagitta)
    }
}

/// The way along the axis that leads out of the wall at an end.
#[inline]
pub(super) fn outward(end: usize) -> f64 {
    if end == 0 { -1.0 } else { 1.0 }
}
