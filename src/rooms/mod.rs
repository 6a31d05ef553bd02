//! From the walls that stand at one height to the rooms that they enclose.
//!
//! 1. Each wall is cut level, as it would be without its openings (`outline`).
//! 2. What those outlines leave free is the rooms, and the outside (`spaces`).
//! 3. Each side of a room is matched with the walls that it runs along (`faces`).

mod faces;
mod outline;
mod spaces;

pub(crate) use outline::Outline;

use crate::geometry::{Vec2, ring};
use crate::wall::Side;
use faces::Boundaries;

/// A smaller area, in square metres, is a duct.
const LEAST_AREA: f64 = 0.25;

/// An area that walls enclose at one height. Openings do not open it, and nor does a gap under 1 mm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Room {
    /// The height at which it was found.
    pub z: f64,
    /// Its corners on the finished faces, anticlockwise in the model's plan.
    pub outline: Vec<[f64; 2]>,
    /// The corners of what stands within it, clockwise.
    pub holes: Vec<Vec<[f64; 2]>>,
    /// Without the holes.
    pub area: f64,
    /// The length of the outline and of the holes.
    pub perimeter: f64,
    /// What bounds it, in the order of the walls.
    pub faces: Vec<RoomFace>,
}

/// One side of a wall, as far as it bounds a room.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoomFace {
    /// The wall's id.
    pub wall: String,
    /// Which of its sides it is, or `None` for an end.
    pub side: Option<Side>,
    /// How far it runs along the room.
    pub length: f64,
    /// Its area over the wall's whole height.
    pub gross_area: f64,
    /// That less its openings.
    pub net_area: f64,
}

/// All that is found at one height.
pub(crate) struct Floor {
    pub rooms: Vec<Room>,
    /// By outline: whether its left and its right face the outside.
    #[cfg_attr(not(feature = "export"), expect(dead_code))]
    pub exteriors: Vec<[bool; 2]>,
}

impl Floor {
    /// The outlines are measured from `origin` in the model's plan, and cut at `z`.
    pub fn new(outlines: &[Outline], origin: Vec2, z: f64) -> Self {
        let spaces = spaces::between(outlines);
        let boundaries = Boundaries::new(outlines);

        let area = |rings: &[Vec<Vec2>]| rings.iter().map(|it| ring::signed_area(it)).sum::<f64>();
        let room = |_, rings: &Vec<Vec<Vec2>>| {
            let placed =
                |ring: &Vec<Vec2>| ring.iter().map(|point| (origin + point).into()).collect();
            let sides = rings.iter().flat_map(|it| ring::edges(it));
            (area(rings) > LEAST_AREA).then(|| Room {
                z,
                outline: placed(&rings[0]),
                holes: rings[1..].iter().map(placed).collect(),
                area: area(rings),
                perimeter: sides.map(|[from, to]| (to - from).norm()).sum(),
                faces: boundaries.faces(rings),
            })
        };

        let rooms = crate::parallel::map(&spaces.enclosed, room);
        Self {
            rooms: rooms.into_iter().flatten().collect(),
            exteriors: boundaries.exteriors(&spaces.outside),
        }
    }
}
