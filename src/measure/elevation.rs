//! The gross elevation of a wall: its middle surface, with the openings that its body has already filled in.

use std::cell::OnceCell;

use super::body::{Body, Triangle};
use super::faces::Wedge;
use super::limits::{AGREEMENT, WIDEST_JOIN};
use super::parallel::Parallel;
use super::region::{Region, Trapezoid};
use super::survey::Survey;
use super::voids::{self, Void};
use crate::geometry::{Vec2, Vec3, range_of};

/// A slice that has less than this share of another's area, and of its own box, is framing or trim, and its gaps are no openings.
const FRAMING: f64 = 0.5;

/// However short a wall is, its joins take no more than this share of a slice.
const MOST_JOINED: f64 = 0.4;

/// A roof that no clip tells of, and that slopes across the wall, takes up to this many thicknesses from the height of a slice.
const ROOF_FALL: f64 = 0.5;

/// What is known of a body's gaps from the wall's description.
pub(super) struct Hints<'a> {
    /// The body is stored, and may have openings cut already.
    pub may_have_holes: bool,
    /// It is made of parts, which may be a frame.
    pub is_assembly: bool,
    /// The thickness of the layers that a stored body should have.
    pub stated_thickness: Option<f64>,
    /// The least that a join may take from an end.
    pub join_length: f64,
    /// The steepest slope across the wall of the clips in a stored body.
    pub clip_fall: f64,
    /// How far to the left of the middle it is taken, to keep to one side of a step.
    pub bias: f64,
    /// Gives the corners of each listed opening.
    pub openings: &'a dyn Fn() -> Vec<Vec<Vec3>>,
}

/// The body between two depths.
pub(super) struct Slice<'a> {
    pub across: [f64; 2],
    pub parallel: Parallel<'a>,
    /// With the voids.
    pub region: Region,
    /// From left to right.
    pub voids: Vec<Void>,
}

impl Slice<'_> {
    /// Whether a point lies in a void or on its edge.
    pub fn is_in_void(&self, point: &Vec3) -> bool {
        let point = self.parallel.locate(point);
        let ahead =
            self.voids[self.voids.partition_point(|void| void.shape.x[1] < point.x)..].iter();
        ahead
            .take_while(|void| void.shape.x[0] <= point.x)
            .any(|void| {
                let [low, high] = void.shape.heights_at(point.x);
                (low - AGREEMENT..=high + AGREEMENT).contains(&point.y)
            })
    }
}

pub(super) struct Elevation<'a> {
    /// The middle of the wall proper, without any plinth or cornice.
    pub middle: Slice<'a>,
    /// No one depth passes through all of the wall, so `middle` is its silhouette.
    pub is_silhouette: bool,
    /// The wall is as thick as its outermost faces are apart, everywhere but at its joins.
    pub is_even: bool,
    /// From right to left. There are none if `middle` is the only one.
    others: Vec<Slice<'a>>,
}

/// What the voids of a body would hold.
#[derive(Default)]
pub(super) struct Filling {
    /// Each with the depths between which it lies.
    pub volumes: Vec<([f64; 2], f64)>,
    pub footprint: f64,
}

impl<'a> Elevation<'a> {
    pub fn new(body: &Body, survey: &'a Survey, hints: &Hints, tolerance: f64) -> Self {
        let slicer = Slicer {
            body,
            survey,
            hints,
            tolerance,
            openings: OnceCell::new(),
        };
        let (faces, span) = (&survey.faces, survey.faces.span());
        if !faces.are_parallel || faces.depths.len() == 2 {
            let is_silhouette = !faces.are_parallel;
            let middle = match is_silhouette {
                true => slicer.filled(slicer.slice(span, true)),
                false => slicer.filled(slicer.middle(span)),
            };
            return Self {
                middle,
                is_silhouette,
                is_even: !is_silhouette,
                others: Vec::new(),
            };
        }
        let others: Vec<Slice> = faces
            .depths
            .windows(2)
            .map(|pair| slicer.slice([pair[0], pair[1]], false))
            .collect();
        let [_, largest] = range_of(others.iter().map(|slice| slice.region.area()));
        let is_framing = |region: &Region| {
            region.bounds().is_none_or(|[min, max]| {
                region.area() < FRAMING * largest.min((max - min).product())
            })
        };
        let fill = |slice: Slice<'a>| {
            if is_framing(&slice.region) {
                slice
            } else {
                slicer.filled(slice)
            }
        };
        let others: Vec<Slice> = others.into_iter().map(fill).collect();

        let fullest = others
            .iter()
            .map(|slice| &slice.region)
            .max_by(|a, b| a.area().total_cmp(&b.area()));
        let is_full =
            |slice: &Slice| fullest.is_some_and(|fullest| slicer.is_nearly(&slice.region, fullest));
        let groups = others
            .chunk_by(|a, b| is_full(a) == is_full(b))
            .filter(|group| is_full(&group[0]));
        let cores = groups.map(|group| [group[0].across[0], group[group.len() - 1].across[1]]);
        let is_faced = is_full(&others[0]) && is_full(&others[others.len() - 1]);
        // A stored body may have a cavity in its middle, but layers have none.
        let core = cores.filter(|_| !is_faced || hints.stated_thickness.is_some());
        let widest = core.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));

        let stated = survey.is_stated.then(|| slicer.middle(span));
        let stated = stated.filter(|it| {
            !is_framing(&it.region) && it.region.area() > 0.0 || hints.stated_thickness.is_none()
        });
        let core = widest.filter(|_| stated.is_none()).unwrap_or(span);
        let mut middle = slicer.filled(stated.unwrap_or_else(|| slicer.slice(core, false)));
        let mut is_silhouette = false;
        if core != span {
            let silhouette = slicer.filled(slicer.slice(core, true));
            is_silhouette = !slicer.is_nearly(&middle.region, &silhouette.region);
            middle = if is_silhouette { silhouette } else { middle };
        }
        let is_even = !is_silhouette && is_faced;
        Self {
            middle,
            is_silhouette,
            is_even,
            others,
        }
    }

    /// The area that solids have in the middle surface.
    pub fn area_in(
        &self,
        triangles: impl Iterator<Item = Triangle> + Clone,
        are_disjoint: bool,
    ) -> f64 {
        let parallel = &self.middle.parallel;
        match self.is_silhouette {
            true => parallel.area_of(&parallel.silhouette(triangles)),
            false => parallel.section_area(triangles, are_disjoint),
        }
    }

    pub fn slices(&self) -> &[Slice<'a>] {
        if self.others.is_empty() {
            std::slice::from_ref(&self.middle)
        } else {
            &self.others
        }
    }

    /// `None` if there are voids, and it is not known how thick the wall is there.
    pub fn filling(&self, body: &Body, survey: &Survey) -> Option<Filling> {
        let mut filling = Filling::default();
        for slice in self.slices().iter().filter(|slice| !slice.voids.is_empty()) {
            let wedge = if survey.faces.are_parallel {
                None
            } else {
                Some(Wedge::of(body, &survey.run)?)
            };
            let thickness = |point| {
                wedge
                    .as_ref()
                    .map_or(slice.across[1] - slice.across[0], |it| {
                        it.thickness_at(point)
                    })
            };
            let mut volume = 0.0;
            for Void {
                shape, is_on_floor, ..
            } in &slice.voids
            {
                let [[a, b], [c, d]] = shape.segments();
                let prism = |a: Vec2, b: Vec2, c: Vec2| {
                    (b - a).perp(&(c - a)) / 2.0 * thickness((a + b + c) / 3.0)
                };
                volume += prism(a, b, c) + prism(a, c, d);
                filling.footprint += if *is_on_floor {
                    shape.width() * thickness((a + b) / 2.0)
                } else {
                    0.0
                };
            }
            filling.volumes.push((slice.across, volume));
        }
        Some(filling)
    }

    /// The height, if it is the same all along the wall but for `joins` at each end, and nothing stands out from it.
    pub fn height(&self, body: &Body, joins: f64) -> Option<f64> {
        let (region, [bottom, top]) = (&self.middle.region, body.heights());
        let [min, max] = region.bounds()?;
        let heights = |strip: &[Trapezoid]| {
            [0, 1].map(|side| strip[strip.len() - 1].high[side] - strip[0].low[side])
        };
        let strips = region.strips().filter(|strip| strip[0].width() > AGREEMENT);
        let joins = joins.min(MOST_JOINED / 2.0 * (max.x - min.x)) + AGREEMENT;
        let inner = strips
            .clone()
            .filter(|strip| strip[0].x[1] > min.x + joins && strip[0].x[0] < max.x - joins);
        let ([least, _], [_, most]) = (
            range_of(inner.flat_map(heights)),
            range_of(strips.flat_map(heights)),
        );
        ((most - least).abs().max(top - max.y).max(min.y - bottom) <= AGREEMENT).then_some(most)
    }
}

struct Slicer<'a, 'b> {
    body: &'b Body<'b>,
    survey: &'a Survey,
    hints: &'b Hints<'b>,
    tolerance: f64,
    openings: OnceCell<Vec<Vec<Vec3>>>,
}

impl<'a> Slicer<'a, '_> {
    fn middle(&self, across: [f64; 2]) -> Slice<'a> {
        Slice {
            across,
            ..self.slice(across.map(|depth| depth + self.hints.bias), false)
        }
    }

    fn slice(&self, across: [f64; 2], is_silhouette: bool) -> Slice<'a> {
        let parallel = Parallel::new(
            &self.survey.run,
            (across[0] + across[1]) / 2.0,
            self.survey.lean,
            self.tolerance,
        );
        let triangles = self.body.triangles();
        let region = if is_silhouette {
            parallel.silhouette(triangles)
        } else {
            parallel.section(triangles)
        };
        Slice {
            across,
            parallel,
            region,
            voids: Vec::new(),
        }
    }

    fn filled(&self, mut slice: Slice<'a>) -> Slice<'a> {
        let hints = self.hints;
        let Some(bounds) = slice.region.bounds() else {
            return slice;
        };
        let size = bounds[1] - bounds[0];
        let has_gaps =
            |slice: &Slice| size.x * size.y - slice.region.area() > AGREEMENT * size.min();
        if hints.may_have_holes && has_gaps(&slice) {
            let holes = voids::holes(&slice.region, self.survey.run.is_closed);
            let (solid, hollow) = (
                slice.region.area(),
                holes.iter().map(|void| void.shape.area()).sum::<f64>(),
            );
            if hints.is_assembly && solid < FRAMING * (solid + hollow) {
                return slice;
            }
            self.add(&mut slice, holes);
        }
        if hints.may_have_holes && has_gaps(&slice) {
            for corners in self.openings.get_or_init(hints.openings) {
                let notch = self
                    .outline(corners, &slice)
                    .and_then(|it| voids::notch(&slice.region, bounds, it));
                self.add(&mut slice, notch.into_iter().collect());
            }
        }
        if self.is_as_stated() {
            let slots = voids::slots(&slice.region);
            self.add(&mut slice, slots);
        }
        slice
    }

    /// Whether a stored body is as thick as its layers, so that what a depth lacks is likely a join's.
    fn is_as_stated(&self) -> bool {
        let [right, left] = self.survey.faces.span();
        self.hints
            .stated_thickness
            .is_some_and(|stated| (stated - (left - right)).abs() <= self.survey.run.slack)
    }

    fn add(&self, slice: &mut Slice, voids: Vec<Void>) {
        if !voids.is_empty() {
            slice.region = slice
                .region
                .with(voids.iter().map(|void| &void.shape), self.tolerance);
            slice.voids.extend(voids);
            slice
                .voids
                .sort_by(|a, b| a.shape.x[0].total_cmp(&b.shape.x[0]));
        }
    }

    /// The box around an opening in elevation, if the opening reaches the slice.
    fn outline(&self, corners: &[Vec3], slice: &Slice) -> Option<[Vec2; 2]> {
        let [right, left] = self.survey.run.span(corners);
        (right..=left)
            .contains(&slice.parallel.depth)
            .then_some(())?;
        let points = corners
            .iter()
            .map(|corner| [slice.parallel.locate(corner); 2]);
        points.reduce(|[min, max], [point, _]| [min.inf(&point), max.sup(&point)])
    }

    /// Whether a region lacks no more of the fullest than joins at its ends and a sloping roof would take.
    fn is_nearly(&self, region: &Region, fullest: &Region) -> bool {
        let (Some([min, max]), Some([first, last])) = (region.bounds(), fullest.bounds()) else {
            return false;
        };
        let [right, left] = self.survey.faces.span();
        let join = if self.is_as_stated() {
            WIDEST_JOIN
        } else {
            self.hints.join_length
        };
        let join =
            (left - right).max(join) + (left - right) * self.survey.run.turning() + AGREEMENT;
        let ends = [min.x - first.x, last.x - max.x].map(|short| short.max(0.0));
        let allowance = (ends[0] + ends[1]) * (last.y - first.y)
            + (last.x - first.x) * (left - right) * ROOF_FALL.max(self.hints.clip_fall);
        ends[0].max(ends[1]) <= join
            && fullest.area() - region.area() <= allowance.min(MOST_JOINED * fullest.area())
    }
}
