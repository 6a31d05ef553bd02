//! The rules that say where a ray along a layer stops.
//!
//! ```text
//!   ray ---->   │          ╎        │            │
//!              near face  as drawn  core         far face
//! ```

use super::BandEnding;
use crate::geometry::Vec2;
use crate::geometry::tolerance::NOISE;
use crate::join::arrangement::Window;
use crate::join::front::{Front, Rays, StraightPiece};
use crate::join::line::{self, Line};
use crate::join::member::Member;
use crate::join::sectors::for_pieces;
use crate::layout::Station;

/// What a segment is to a layer that runs towards it.
#[derive(Clone, Copy, Default)]
pub(super) struct Barrier {
    pub stop: Option<Stop>,
    /// It is part of the outline of a host.
    pub is_of_host: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Stop {
    /// It stops the layer.
    Solid,
    /// It would, if it stood in this tier.
    Absent,
}

impl Stop {
    pub fn of(is_present: bool) -> Self {
        match is_present {
            true => Self::Solid,
            false => Self::Absent,
        }
    }
}

impl Barrier {
    pub const HOST: Self = Self {
        stop: None,
        is_of_host: true,
    };
}

/// A part of a wall along which its bands run one way, and what is in the way of each there.
pub(super) struct Course<'a> {
    wall: &'a Member,
    rays: Rays<'a>,
    along: [f64; 2],
    bands: Vec<BandCourse>,
}

/// What the rays of one band meet.
#[derive(Default)]
struct BandCourse {
    solid: Front,
    absent: Front,
    /// Where they leave the host that is being added, for good.
    exit: Front,
    /// Where they first leave any host for good.
    far_face: Front,
}

impl<'a> Course<'a> {
    pub fn new(wall: &'a Member, along: [f64; 2], way: f64, tolerance: f64) -> Self {
        Self {
            wall,
            rays: Rays {
                alignment: &wall.alignment,
                way,
                tolerance,
            },
            along,
            bands: wall.bands.iter().map(|_| BandCourse::default()).collect(),
        }
    }

    /// `barrier` tells what the segment is to each band.
    #[inline]
    pub fn add(&mut self, segment: [Vec2; 2], barrier: impl Fn(usize) -> Barrier) {
        let Self { wall, rays, .. } = *self;
        let window = Window {
            along: self.along,
            across: wall.faces(),
        };

        let noise = NOISE * rays.tolerance;
        for_pieces(wall, segment, &window, noise, |piece, _| {
            let Some(piece) = rays.between(piece, window.along) else {
                return;
            };
            for (index, band) in wall.bands.iter().enumerate() {
                if let Some(part) = rays.within(piece, [band.low, band.high]) {
                    self.bands[index].add(rays, part, barrier(index));
                }
            }
        });
    }

    /// Takes all sides of a host since the last call for those of one. The two arms of a corner are one host.
    pub fn end_host(&mut self) {
        for band in &mut self.bands {
            let exit = std::mem::take(&mut band.exit);
            band.far_face.add_all(self.rays, &exit);
        }
    }

    /// Lets no host's far face stop a ray before `tip`.
    pub fn put_far_face_past(&mut self, tip: f64) {
        for band in 0..self.bands.len() {
            let drawn = self.square(band, tip);
            self.bands[band].far_face.add(self.rays.reversed(), drawn);
        }
    }

    /// A stem stops at the first layer that it cannot pass, and at the latest at its host's far face.
    /// A layer that is absent stops it too, but not before its drawn end at `tip`: nothing would fill the gap.
    pub fn stop_of_stem(&self, band: usize, tip: f64) -> BandEnding {
        let rays = self.rays;
        let met = &self.bands[band];
        let mut stop = self.far_face(band, tip);
        stop.add_all(rays, &met.solid);

        for piece in met.absent.pieces() {
            let mut later = Front::default();
            later.add(rays, piece);
            later.add(
                rays.reversed(),
                piece.map(|at| Station { along: tip, ..at }),
            );
            stop.add_all(rays, &later);
        }
        self.ending(band, self.line(band, &stop), tip)
    }

    /// An arm that runs on past its seam stops at what is left of its partner, or at that one's outer face.
    /// It never falls back behind the seam.
    pub fn stop_of_open_arm(&self, band: usize, seam: &Line, tip: f64) -> Line {
        let mut stop = self.far_face(band, tip);
        stop.add_all(self.rays, &self.bands[band].solid);

        let pieces = seam.windows(2).map(|pair| [pair[0], pair[1]]);
        for piece in pieces.filter_map(|piece| self.rays.between(piece, self.along)) {
            stop.add(self.rays.reversed(), piece);
        }
        self.line(band, &stop)
    }

    /// At a crossing only a layer stops a ray. One that nothing stops runs to the end of the course.
    pub fn stop_at_crossing(&self, band: usize) -> Line {
        let end = self.along[usize::from(self.rays.way > 0.0)];
        let mut stop = self.bands[band].solid.clone();
        stop.fill_gaps(self.rays, self.square(band, end));
        self.line(band, &stop)
    }

    /// The ending of a band that stops on `line` by rule. As drawn, it never comes out on the far side of its host.
    pub fn ending(&self, band: usize, line: Line, tip: f64) -> BandEnding {
        // What was drawn counts only where it passes the line.
        let is_short_of_tip = |at: &Station| (tip - at.along) * self.rays.way > 0.0;
        let drawn = line.iter().any(is_short_of_tip).then(|| {
            let mut stop = self.bands[band].far_face.clone();
            stop.add(self.rays, self.square(band, tip));
            self.line(band, &stop)
        });
        BandEnding { line, drawn }
    }

    /// Whether any ray meets no host.
    pub fn misses_hosts(&self) -> bool {
        let met = self.bands.iter().flat_map(|band| band.far_face.pieces());
        let width: f64 = met.map(|[from, to]| to.left - from.left).sum();
        self.wall.thickness() - width > self.rays.tolerance
    }

    /// Takes those rays of a band that stop at `tip` on to the first solid, where they meet one.
    pub fn run_on_from_tip(&self, band: usize, line: &mut Line, tip: f64) {
        let solid = &self.bands[band].solid;
        if solid.pieces().next().is_none() {
            return;
        }

        let mut stop = Front::default();
        stop.add_line(self.rays, line);
        let is_at_tip = |pair: &&[Station]| pair.iter().all(|at| at.along == tip);
        for pair in line.windows(2).filter(is_at_tip) {
            let ahead = |piece| self.rays.within(piece, [pair[0].left, pair[1].left]);
            for piece in solid.pieces().filter_map(ahead) {
                stop.add(self.rays.reversed(), piece);
            }
        }
        *line = self.line(band, &stop);
    }

    /// A ray that misses all hosts stops where it was drawn to.
    fn far_face(&self, band: usize, tip: f64) -> Front {
        let mut stop = self.bands[band].far_face.clone();
        stop.fill_gaps(self.rays, self.square(band, tip));
        stop
    }

    fn square(&self, band: usize, along: f64) -> StraightPiece {
        line::across(&self.wall.bands[band], along)
    }

    fn line(&self, band: usize, front: &Front) -> Line {
        let band = &self.wall.bands[band];
        front.line(self.rays, [band.low, band.high])
    }
}

impl BandCourse {
    #[inline]
    fn add(&mut self, rays: Rays, piece: StraightPiece, barrier: Barrier) {
        match barrier.stop {
            Some(Stop::Solid) => self.solid.add(rays, piece),
            Some(Stop::Absent) => self.absent.add(rays, piece),
            None => {}
        }
        if barrier.is_of_host {
            self.exit.add(rays.reversed(), piece);
        }
    }
}
