//! Level cuts through solids, by a polygon clipper that shares nothing with the kernel's joins.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use wythe::{Corner, Profile, Section, Solid, Tolerance};

/// Anything thinner is rounding.
const HAIR: f64 = 1e-4;
const SPECK: f64 = 1e-6;

type Ring = Vec<[f64; 2]>;

/// Polygons, each with its outline first and then its holes.
#[derive(Clone, Default)]
pub struct Area(Vec<Vec<Ring>>);

impl Area {
    pub fn cut<'a>(solids: impl IntoIterator<Item = &'a Solid>, z: f64) -> Self {
        let ring = |corners: &[Corner]| corners.iter().map(Corner::point).collect::<Ring>();
        let rings = |profile: Profile| {
            std::iter::once(ring(profile.outline()))
                .chain(profile.holes().map(ring))
                .collect::<Vec<_>>()
        };
        Self(
            solids
                .into_iter()
                .flat_map(|solid| Section::plan(z).cut(solid))
                .map(rings)
                .collect(),
        )
    }

    pub fn square(half: f64) -> Self {
        Self(vec![vec![vec![
            [-half, -half],
            [half, -half],
            [half, half],
            [-half, half],
        ]]])
    }

    /// The union, with hairline cracks closed.
    pub fn welded(&self) -> Self {
        self.grown(HAIR / 2.0)
    }

    /// The union, with only those cracks closed that the kernel's tolerance allows. A wider one is a way out.
    pub fn sealed(&self) -> Self {
        self.grown(Tolerance::default().length() / 2.0)
    }

    /// The union, parted wherever it hangs together by a point or a hair.
    pub fn parted(&self) -> Self {
        self.welded().grown(-2.0 * HAIR)
    }

    fn grown(&self, by: f64) -> Self {
        let style = OutlineStyle::new(by).line_join(LineJoin::Miter(0.3));
        Self(self.0.simplify_shape(FillRule::NonZero).outline(&style))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(
            self.0
                .overlay(&other.0, OverlayRule::Intersect, FillRule::NonZero),
        )
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(
            self.0
                .overlay(&other.0, OverlayRule::Difference, FillRule::NonZero),
        )
    }

    pub fn holes(&self) -> Self {
        let holes = self.0.iter().flat_map(|polygon| &polygon[1..]);
        Self(
            holes
                .map(|hole| vec![hole.iter().rev().copied().collect()])
                .collect(),
        )
    }

    /// The polygons that have no side on any of these lines. Each is a function that gives the distance from it.
    pub fn clear_of(mut self, lines: &[impl Fn([f64; 2]) -> f64]) -> Self {
        let is_on = |line: &dyn Fn([f64; 2]) -> f64, ring: &Ring| {
            let mut sides = ring.iter().zip(ring.iter().cycle().skip(1));
            sides.any(|(&a, &b)| {
                line(a).abs().max(line(b).abs()) < HAIR
                    && (a[0] - b[0]).hypot(a[1] - b[1]) > 5.0 * HAIR
            })
        };
        self.0
            .retain(|polygon| !lines.iter().any(|line| is_on(line, &polygon[0])));
        self
    }

    /// The area and one corner of each polygon that is more than a hairline.
    pub fn spots(&self) -> Vec<(f64, [f64; 2])> {
        let size = |polygon: &Vec<Ring>| {
            let sides = polygon
                .iter()
                .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            sides
                .map(|(a, b)| {
                    (a[0] * b[1] - a[1] * b[0] - HAIR * (b[0] - a[0]).hypot(b[1] - a[1])) / 2.0
                })
                .sum::<f64>()
        };
        self.0
            .iter()
            .map(|polygon| (size(polygon), polygon[0][0]))
            .filter(|(size, _)| *size > SPECK)
            .collect()
    }
}
