use smallvec::SmallVec;

use crate::build::Options;
use crate::footprint::{Alignment, Bands, JoinedEnd, Layout, Station, span};
use crate::geometry::{Bounds, Tolerance, Vec2, Vec3, left_of};
use crate::wall::Wall;

/// Axes meet, and heights overlap, to within this many metres.
pub(super) const SNAP: f64 = 1e-3;

/// By band, from right to left.
pub(super) type Priorities = SmallVec<[u8; 8]>;

/// A wall that can join: upright, with an axis and layers.
#[derive(Clone, Debug)]
pub(super) struct Member {
    origin: Vec2,
    heading: Vec2,
    /// The start and the end of the axis, in the model.
    pub tips: [Vec2; 2],
    pub alignment: Alignment,
    pub bands: Bands,
    pub priorities: Priorities,
    /// The highest priority, then the thickness in tenths of a millimetre.
    pub strength: (u8, u64),
    /// The z of the base and of the top, in the model.
    pub heights: [f64; 2],
    /// For a wall with a body, which no join changes: from where to where along the axis that body lies.
    pub fixed: Option<[f64; 2]>,
    /// How far the layers' own bottoms and tops lie above those, by band.
    lifts: Option<Box<[[f64; 2]]>>,
}

impl Member {
    pub fn new(wall: &Wall, tolerance: &Tolerance) -> Option<Self> {
        let Layout { frame, alignment, bands, rise, .. } = wall.axis.and_then(|_| Layout::new(wall, tolerance).ok())?;
        let (mut heights, mut fixed) = ([0.0, rise.z], None);
        if !wall.is_layered() {
            let built = wall.build_with(&Options::default().with_tolerance(*tolerance)).ok()?;
            let unrolled = |&vertex: &[f64; 3]| {
                let point = frame.local_point(vertex.into());
                Vec3::new(alignment.station(point.xy()).along, 0.0, point.z)
            };
            let Bounds { min, max } =
                Bounds::around(built.solids.iter().flat_map(|solid| &solid.mesh.vertices).map(unrolled));
            (heights, fixed) = ([min.z, max.z], Some([min.x, max.x]));
        }
        let is_upright = frame.vector(rise).xy().amax() <= tolerance.length
            && heights[0] < heights[1]
            && frame.axis(2).xy().amax() < 1e-9
            && frame.axis(2).z > 0.0;
        if !is_upright || bands.is_empty() {
            return None;
        }
        let layers = bands.iter().map(|band| &wall.usage.layers[band.layer]);
        let (mut priorities, mut is_lifted) = (Priorities::new(), false);
        for layer in layers.clone() {
            priorities.push(layer.priority);
            is_lifted |= layer.vertical_offsets != [0.0; 2];
        }
        let (origin, heading) = (frame.origin.xy(), frame.axis(0).xy());
        let (end, thickness) = (alignment.at(alignment.length).0, bands[bands.len() - 1].high - bands[0].low);
        Some(Self {
            origin,
            heading,
            tips: [origin, origin + (heading * end.x + left_of(heading) * end.y)],
            strength: (priorities.iter().copied().fold(0, u8::max), (thickness * 1e4 + 0.5) as u64),
            priorities,
            lifts: is_lifted.then(|| layers.map(|layer| layer.vertical_offsets).collect()),
            heights: heights.map(|z| frame.origin.z + z),
            fixed,
            alignment,
            bands,
        })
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

    /// The station of a point in the model.
    #[inline]
    pub fn station(&self, point: Vec2) -> Station {
        self.alignment.station(self.to_local(point))
    }

    /// The point on the axis and its direction there, in the model.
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
        let (point, heading) = self.at(self.along(end));
        (point, heading * -outward(end))
    }

    /// How far along the true axis a point is, and how far from it.
    #[inline]
    pub fn project(&self, point: Vec2) -> (f64, f64) {
        let local = self.to_local(point);
        (
            self.alignment.bend.map_or(local.x, |bend| bend.angle_of(local) * bend.radius),
            self.alignment.left_of(local).abs(),
        )
    }

    /// A plain end, square to the axis.
    pub fn square(&self, end: usize) -> JoinedEnd {
        self.ended(|_| self.along(end))
    }

    /// An end that runs straight across each band. `along` tells where it is at a distance from the axis.
    #[inline]
    pub fn ended(&self, along: impl Fn(f64) -> f64) -> JoinedEnd {
        JoinedEnd::new(self.bands.len(), |band, out| {
            for left in [self.bands[band].low, self.bands[band].high] {
                out.push(Station { along: along(left), left });
            }
        })
    }

    /// How far the right and the left face lie to the left of the axis.
    #[inline]
    pub fn faces(&self) -> [f64; 2] {
        span(&self.bands)
    }

    pub fn thickness(&self) -> f64 {
        let [right, left] = self.faces();
        left - right
    }

    /// How far the farther face is from the axis.
    pub fn reach(&self) -> f64 {
        let [right, left] = self.faces();
        right.abs().max(left.abs())
    }

    pub fn band_heights(&self, band: usize) -> [f64; 2] {
        let lift = self.lifts.as_ref().map_or([0.0; 2], |lifts| lifts[band]);
        [0, 1].map(|side| self.heights[side] + lift[side])
    }

    pub fn height(&self) -> f64 {
        self.heights[1] - self.heights[0]
    }

    pub fn shared_height(&self, other: &Self) -> f64 {
        self.heights[1].min(other.heights[1]) - self.heights[0].max(other.heights[0])
    }

    pub fn shares_height(&self, other: &Self) -> bool {
        self.shared_height(other) > SNAP
    }

    /// The centre of an arc in the model, and its radius.
    pub fn circle(&self) -> Option<(Vec2, f64)> {
        self.alignment.bend.map(|bend| (self.to_model(bend.centre()), bend.radius))
    }

    /// A box that holds the axis at every height at which it can join.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = match self.alignment.bend {
            None => Bounds::around(self.tips.map(|tip| tip.push(0.0))).grown(SNAP),
            Some(bend) => {
                let points = (0..=8).map(|piece| self.at(self.alignment.length * f64::from(piece) / 8.0).0.push(0.0));
                Bounds::around(points).grown(bend.radius * (1.0 - (bend.sweep / 16.0).cos()) + SNAP)
            }
        };
        [bounds.min.z, bounds.max.z] =
            [self.heights[0] + SNAP / 4.0, (self.heights[1] - SNAP / 4.0).max(self.heights[0] + SNAP)];
        bounds
    }
}

/// The way along the axis that leads out of the wall at an end.
pub(super) fn outward(end: usize) -> f64 {
    if end == 0 { -1.0 } else { 1.0 }
}
