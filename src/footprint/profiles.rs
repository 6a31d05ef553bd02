//! The plan of a wall's layers as profiles, with arcs as arcs.

use super::Footprint;
use crate::geometry::{Corner, Fault, Frame, Problem, Profile, Tolerance, Vec2};
use crate::join::Trim;
use crate::layout::{Bend, EndLine, Layout, Station};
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
        let footprint = Footprint::new(self, &layout, Trim::NONE);

        let mut profiles = vec![None; self.usage.layers.len()];
        for (index, layer) in footprint.layers().enumerate() {
            let ends = footprint.end_lines(index..index + 1);
            let has_length = ends[0][0].along < ends[1][0].along;
            profiles[layer.band.layer] = has_length.then(|| footprint.profile(&ends, &layout.own));
        }
        Ok(profiles)
    }
}

impl Footprint<'_> {
    /// The area between two end lines, where `own` places the wall.
    fn profile(&self, [start, end]: &[EndLine; 2], own: &Frame) -> Profile {
        let place = |point: Vec2| own.point(point.push(0.0)).xy();
        let stations: Vec<Station> = end.iter().chain(start.iter().rev()).copied().collect();

        let Some(bend) = self.alignment.bend else {
            return Profile::polygon(stations.iter().map(|&it| place(self.alignment.point(it))));
        };
        if self.alignment.is_closed() {
            return annulus(&bend, start, place(bend.centre()));
        }

        let corner = |(here, next): (&Station, &Station)| {
            let point =
                bend.centre() + bend.spoke(here.along / bend.radius) * bend.radius_at(here.left);
            let is_face = here.left == next.left;
            let turned = if is_face {
                bend.turn * (next.along - here.along) / bend.radius
            } else {
                0.0
            };
            Corner::arc(place(point), (turned / 4.0).tan())
        };
        Profile::new(
            stations
                .iter()
                .zip(stations.iter().cycle().skip(1))
                .map(corner),
        )
    }
}

/// The ring that a line across a full circle sweeps. One that reaches the centre has no hole.
fn annulus(bend: &Bend, across: &EndLine, centre: Vec2) -> Profile {
    let right = bend.radius_at(across[0].left);
    let left = bend.radius_at(across[across.len() - 1].left);

    let disc = Profile::circle(centre, right.max(left));
    match right.min(left) {
        inner if inner > Tolerance::default().length => {
            disc.with_hole(Profile::circle(centre, inner))
        }
        _ => disc,
    }
}
