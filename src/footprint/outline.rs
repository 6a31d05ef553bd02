//! The plan of a wall's layers.

use std::ops::Range;

use crate::geometry::{Corner, Fault, Problem, Profile, Tolerance, Vec2};
use crate::join::Trim;
use crate::layout::{EndLine, Layout, Station};
use crate::wall::{Wall, WallError};

impl Wall {
    /// The plan of each layer before any cut or join, with arcs as arcs, in the coordinates that the wall is given
    /// in. A layer of no thickness has none.
    ///
    /// # Errors
    /// If a parameter is bad, or the wall has no axis.
    pub fn footprint(&self) -> Result<Vec<Option<Profile>>, WallError> {
        let fail = |fault| WallError::new(&self.id, fault);
        Fault::unless(self.axis.is_some(), "axis", self.axis, Problem::Missing).map_err(fail)?;
        let layout = Layout::new(self, &Tolerance::default()).map_err(fail)?;
        let mut profiles = vec![None; self.usage.layers.len()];
        for (index, band) in layout.bands.iter().enumerate() {
            let ends = layout.end_lines(self, Trim::NONE, index..index + 1);
            profiles[band.layer] =
                (ends[0][0].along < ends[1][0].along).then(|| layout.profile(&ends));
        }
        Ok(profiles)
    }
}

impl Layout {
    /// Where these bands start and end.
    #[inline]
    pub(crate) fn end_lines(&self, wall: &Wall, trim: &Trim, bands: Range<usize>) -> [EndLine; 2] {
        [0, 1].map(|end| match &trim.ends[end] {
            Some(joined) => EndLine::from_slice(joined.line(bands.clone())),
            None => {
                let mut line = EndLine::new();
                for band in &self.bands[bands.clone()] {
                    let offset = if self.alignment.is_closed() {
                        0.0
                    } else {
                        wall.usage.layers[band.layer].end_offsets[end]
                    };
                    let along = self.alignment.length * end as f64 + offset;
                    if line.last().is_some_and(|last| last.along == along) {
                        line.pop();
                    } else {
                        line.push(Station {
                            along,
                            left: band.low,
                        });
                    }
                    line.push(Station {
                        along,
                        left: band.high,
                    });
                }
                line
            }
        })
    }

    /// The area between two end lines with arcs as arcs, in the coordinates that the wall is given in.
    pub(crate) fn profile(&self, [start, end]: &[EndLine; 2]) -> Profile {
        let place = |point: Vec2| self.own.point(point.push(0.0)).xy();
        let Some(bend) = self.alignment.bend else {
            return Profile::polygon(
                end.iter()
                    .chain(start.iter().rev())
                    .map(|&station| place(self.alignment.point(station))),
            );
        };
        if self.alignment.is_closed() {
            let [right, left] =
                [start[0], start[start.len() - 1]].map(|station| bend.radius_at(station.left));
            let circle = |radius| Profile::circle(place(bend.centre()), radius);
            let hole = Some(right.min(left)).filter(|&radius| radius > Tolerance::default().length);
            return hole
                .into_iter()
                .map(circle)
                .fold(circle(right.max(left)), Profile::with_hole);
        }
        let stations: Vec<Station> = end.iter().chain(start.iter().rev()).copied().collect();
        Profile::new(
            stations
                .iter()
                .zip(stations.iter().cycle().skip(1))
                .map(|(here, next)| {
                    let point = bend.centre()
                        + bend.spoke(here.along / bend.radius) * bend.radius_at(here.left);
                    let turned = if here.left == next.left {
                        bend.turn * (next.along - here.along) / bend.radius
                    } else {
                        0.0
                    };
                    Corner::arc(place(point), (turned / 4.0).tan())
                }),
        )
    }
}
