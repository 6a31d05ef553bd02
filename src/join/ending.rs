//! Where the layers of the ends in a node stop.
//!
//! The two ends of a corner stop at their seam. Every other layer runs on along its own wall, until it meets a layer
//! that it cannot pass or the far face of its host.

use std::cmp::Reverse;

use super::arrangement::{Arrangement, Window};
use super::axes::turning_places;
use super::contact::{Contact, priorities};
use super::line::{self, Line};
use super::member::{Member, outward};
use super::node::{self, Meeting, Node};
use super::scene::Scene;
use super::seam::inner_sides;
use super::thresholds::{FLAT, MOST_ENDS, SHARP, SNAP, TooComplex};
use super::trim::JoinedEnd;
use super::zones::Presence;
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::layout::Band;

/// Where one band stops at one end.
#[derive(Clone, Debug)]
pub(super) struct Ending {
    pub line: Line,
    /// How far it goes where nothing else fills the space.
    pub drawn: Option<Line>,
}

impl Ending {
    pub fn on(line: Line) -> Self {
        Self { line, drawn: None }
    }
}

/// The endings of one wall of the scene at one of its ends.
pub(super) struct SolvedEnd {
    pub wall: usize,
    pub end: usize,
    pub bands: Vec<Ending>,
    /// It passes all others of its node by.
    pub is_apart: bool,
}

/// What a segment is to a layer that runs towards it.
#[derive(Clone, Copy, PartialEq)]
enum Barrier {
    /// It stops the layer.
    Solid,
    /// It would, if it stood in this tier.
    Absent,
    /// It is part of the outline of a host, which has this number.
    Host(usize),
    /// It is the layer's end as drawn.
    Drawn,
}

/// A band or a piece of a body that may be in a layer's way.
struct Obstacle {
    wall: usize,
    /// `None` for a piece, which stops everything.
    band: Option<usize>,
    outline: Vec<[Vec2; 2]>,
    is_present: bool,
}

/// The endings of all ends that share a node with this one in a tier.
pub(super) fn endings(
    scene: &Scene,
    presence: &Presence,
    wall: usize,
    end: usize,
) -> Result<Vec<SolvedEnd>, TooComplex> {
    let (graph, start) = (scene.graph, (scene.walls[wall].slot, end));
    let mut node = Node::at(graph, start, |slot| {
        scene
            .find(slot)
            .is_some_and(|wall| presence[wall].contains(&true))
    });
    let is_alone = node.ends.len() == 1 && node.passing.is_empty();
    if is_alone {
        // Above or below its neighbours, an end still goes as far as they would let it.
        let is_met = |slot: usize| {
            scene.find(slot).is_some() && graph.contacts_at(start).any(|it| it.other == slot)
        };
        node = Node::at(graph, start, is_met);
    }
    (node.ends.len() <= MOST_ENDS)
        .then_some(())
        .ok_or(TooComplex)?;
    let unsolved = |&(slot, end): &node::End| {
        Some(SolvedEnd {
            wall: scene.find(slot)?,
            end,
            bands: Vec::new(),
            is_apart: false,
        })
    };
    let mut solver = Solver {
        scene,
        presence,
        ends: node.ends.iter().filter_map(unsolved).collect(),
        node,
        arms: Vec::new(),
    };
    solver.make_corner()?;
    solver.run_stems()?;
    solver.open_corner()?;
    solver.mark_apart(is_alone);
    solver
        .ends
        .retain(|solved| !is_alone || (solved.wall, solved.end) == (wall, end));
    Ok(solver.ends)
}

/// The solving of one node in one tier.
struct Solver<'a> {
    scene: &'a Scene<'a>,
    presence: &'a Presence,
    node: Node<'a>,
    /// In the order of the node's ends. A band that has not been run yet has an empty line.
    ends: Vec<SolvedEnd>,
    /// The places in that list of the ends that are hosts, each with the face that lies outside the corner.
    arms: Vec<(usize, Option<f64>)>,
}

impl Solver<'_> {
    fn member(&self, place: usize) -> &Member {
        self.scene.member(self.ends[place].wall)
    }

    fn is_arm(&self, place: usize) -> bool {
        self.arms.iter().any(|(arm, _)| *arm == place)
    }

    fn make_corner(&mut self) -> Result<(), TooComplex> {
        let (scene, graph) = (self.scene, self.scene.graph);
        for solved in &mut self.ends {
            solved.bands = vec![Ending::on(Line::new()); scene.member(solved.wall).bands.len()];
        }
        let Some(pair) = self.node.corner(graph) else {
            return Ok(());
        };
        let places = pair.map(|end| self.node.ends.partition_point(|&other| other < end));
        let arms = node::arms(
            graph,
            pair,
            places.map(|place| scene.member(self.ends[place].wall)),
        );
        let cosine = arms[0]
            .wall
            .end(arms[0].end)
            .1
            .dot(&arms[1].wall.end(arms[1].end).1);
        let meetings = [0, 1].map(|side| node::meeting(&arms, side, scene.tolerance()));
        let meeting = &meetings[0];
        for side in 0..if matches!(meeting, Meeting::Butt) {
            1
        } else {
            2
        } {
            let (wall, end) = (arms[side].wall, arms[side].end);
            let band_of = |joined: &JoinedEnd, band: usize| joined.line(band..band + 1).to_vec();
            for (index, band) in wall.bands.iter().enumerate() {
                self.ends[places[side]].bands[index].line = match &meetings[side] {
                    Meeting::Seam(line) => band_of(line, index),
                    Meeting::InLine(point, direction) => {
                        self.cut(places[side], band, *point, *direction)?
                    }
                    Meeting::Butt => line::square(band, wall.along(end)),
                };
            }
            let has_outside =
                matches!(meeting, Meeting::Seam(_)) && (FLAT..=SHARP).contains(&cosine);
            self.arms.push((
                places[side],
                has_outside.then(|| wall.faces()[usize::from(!inner_sides(&arms)[side])]),
            ));
        }
        Ok(())
    }

    /// Where a band meets the line through `point`.
    fn cut(
        &self,
        place: usize,
        band: &Band,
        point: Vec2,
        direction: Vec2,
    ) -> Result<Line, TooComplex> {
        let (wall, end) = (self.member(place), self.ends[place].end);
        let range = 3.0 * wall.reach() + (point - wall.tips[end]).norm();
        let segment = [point - direction * range, point + direction * range];
        Ok(self
            .run(place, band, vec![(segment, Barrier::Host(0))])?
            .line)
    }

    /// The highest priority goes first, so that no layer is cut in two by one that comes later.
    fn run_stems(&mut self) -> Result<(), TooComplex> {
        let stems = (0..self.ends.len()).filter(|&place| !self.is_arm(place));
        let mut layers: Vec<_> = stems
            .flat_map(|place| (0..self.ends[place].bands.len()).map(move |band| (place, band)))
            .collect();
        layers.sort_by_key(|&(place, band)| {
            Reverse((
                self.member(place).priorities[band],
                self.member(place).strength,
            ))
        });
        for (place, band) in layers {
            let (wall, mut barriers) = (self.ends[place].wall, Vec::new());
            for (number, contact) in self.node.passing.iter().enumerate() {
                let Some(host) = self
                    .scene
                    .find(contact.other)
                    .filter(|&host| self.may_stop(host, wall))
                else {
                    continue;
                };
                // Each stem crosses another part of the host, so its own contact counts where it has one.
                let mut own = self
                    .scene
                    .graph
                    .contacts_at((self.scene.walls[wall].slot, self.ends[place].end));
                let contact = own
                    .find(|own| (own.other, own.at[1]) == (contact.other, contact.at[1]))
                    .unwrap_or(contact);
                let (obstacles, outline) =
                    passing(self.scene, self.presence, [wall, host], contact);
                barriers.extend(
                    outline
                        .into_iter()
                        .map(|segment| (segment, Barrier::Host(number))),
                );
                add_stops(self.scene, (wall, band), &obstacles, &mut barriers);
            }
            for other in
                (0..self.ends.len()).filter(|&other| self.may_stop(self.ends[other].wall, wall))
            {
                let mut obstacles = self.ending_obstacles(other, wall);
                if self.is_arm(other) {
                    barriers.extend(
                        obstacles
                            .iter()
                            .flat_map(|it| &it.outline)
                            .map(|&segment| (segment, Barrier::Host(0))),
                    );
                } else {
                    obstacles.retain(|obstacle| obstacle.is_present);
                }
                add_stops(self.scene, (wall, band), &obstacles, &mut barriers);
            }
            self.ends[place].bands[band] =
                self.run(place, &self.member(place).bands[band], barriers)?;
        }
        Ok(())
    }

    /// Lets each arm of the corner run on, as far as the other's outer face, where the other has no layer.
    fn open_corner(&mut self) -> Result<(), TooComplex> {
        let [first, second] = self.arms[..] else {
            return Ok(());
        };
        let mut opened = Vec::new();
        for ((place, _), (other, outside)) in [(first, second), (second, first)] {
            let (wall, partner) = (self.member(place), self.member(other));
            let obstacles = self.ending_obstacles(other, self.ends[place].wall);
            let is_whole = obstacles.iter().all(|obstacle| obstacle.is_present);
            let range = widened(
                range_of(node::approach(self.scene.graph, self.node.ends[other])),
                SNAP,
            );
            let far_face = outside.map_or(Vec::new(), |left| line::face(partner, left, range));
            for (index, band) in wall
                .bands
                .iter()
                .enumerate()
                .filter(|_| !is_whole || outside.is_some())
            {
                let seam = &self.ends[place].bands[index].line;
                let mut barriers: Vec<_> = line::segments(wall, seam)
                    .map(|segment| (segment, Barrier::Absent))
                    .collect();
                barriers.extend(far_face.iter().map(|&segment| (segment, Barrier::Host(0))));
                let present = obstacles
                    .iter()
                    .filter(|obstacle| obstacle.is_present && !is_whole);
                barriers.extend(
                    present
                        .flat_map(|it| &it.outline)
                        .map(|&segment| (segment, Barrier::Solid)),
                );
                let arrangement = self.arrange(place, band, barriers)?;
                let way = outward(self.ends[place].end);
                let line = match is_whole {
                    true => seam.clone(),
                    false => arrangement.trace(way, |met| {
                        let seam = first_of(met, Barrier::Absent).unwrap_or(0);
                        first_of(met, Barrier::Solid)
                            .unwrap_or(usize::MAX)
                            .min(seam.max(far(met)))
                            .max(seam)
                    }),
                };
                let drawn = Some(arrangement.trace(way, |met| drawn(met).min(far(met))));
                opened.push((place, index, Ending { line, drawn }));
            }
        }
        opened
            .into_iter()
            .for_each(|(place, band, ending)| self.ends[place].bands[band] = ending);
        Ok(())
    }

    /// An end misses the others if none of them comes between its faces.
    fn mark_apart(&mut self, is_alone: bool) {
        let Some(place) = self
            .ends
            .iter()
            .position(|solved| solved.wall == self.scene.own)
        else {
            return;
        };
        if is_alone || !self.node.passing.is_empty() {
            return;
        }
        let (own, wall) = (self.scene.own, self.member(place));
        let others = (0..self.ends.len()).filter(|&other| other != place);
        // A layer that is stopped early still stands as far as it was drawn, where nothing else does.
        let as_drawn = |other: usize| {
            let wall = self.member(other);
            let lines = self.ends[other]
                .bands
                .iter()
                .filter_map(|it| Some([&it.line[..], it.drawn.as_deref()?]));
            lines.flat_map(move |lines| line::outline(wall, lines))
        };
        let mut segments = others.flat_map(|other| {
            self.ending_obstacles(other, own)
                .into_iter()
                .flat_map(|it| it.outline)
                .chain(as_drawn(other))
        });
        let across = |segment: [Vec2; 2]| range_of(segment.map(|point| wall.station(point).left));
        self.ends[place].is_apart =
            !segments.any(|segment| meet(across(segment), widened(wall.faces(), SNAP)));
    }

    fn may_stop(&self, other: usize, wall: usize) -> bool {
        let (graph, [slot, other]) = (
            self.scene.graph,
            [wall, other].map(|wall| self.scene.walls[wall].slot),
        );
        slot != other && !graph.lie_along(slot, other) && !graph.links(slot).off.contains(&other)
    }

    /// The bands of an end that have been run, as they stand in the way of the wall `running`.
    fn ending_obstacles(&self, place: usize, running: usize) -> Vec<Obstacle> {
        let (solved, wall) = (&self.ends[place], self.member(place));
        let (along, way) = (wall.along(solved.end), outward(solved.end));
        // A stem at a shallow angle to a straight corner runs on beside the far arm, well past that arm's own end range.
        let stems = (0..self.ends.len())
            .filter(|&it| self.ends[it].wall == running && !self.is_arm(it) && self.is_arm(place));
        let tips = stems.map(|it| {
            self.member(it)
                .at(node::approach(self.scene.graph, self.node.ends[it])[1])
                .0
        });
        let beside = tips
            .map(|tip| (along - wall.project(tip).0) * way + self.scene.member(running).reach());
        let own = (along - node::approach(self.scene.graph, self.node.ends[place])[0]) * way;
        let mut depth = (beside
            .filter(|_| wall.circle().is_none())
            .fold(own, f64::max)
            + SNAP)
            .min(wall.alignment.length);
        if let Some(turn) = turning_places(self.scene.member(running), wall, along)[1 - solved.end]
        {
            depth = depth.min((turn - along).abs());
        }
        let obstacle = |(band, ending): (usize, &Ending)| {
            let depth = ending.line.iter().fold(depth, |depth, station| {
                depth.max((along - station.along) * way)
            });
            let back = line::square(&wall.bands[band], along - way * depth);
            let (outline, is_present) = (
                line::outline(wall, [&back, &ending.line]),
                self.presence[solved.wall][band],
            );
            Obstacle {
                wall: solved.wall,
                band: Some(band),
                outline,
                is_present,
            }
        };
        solved
            .bands
            .iter()
            .enumerate()
            .filter(|(_, ending)| !ending.line.is_empty())
            .map(obstacle)
            .collect()
    }

    fn arrange(
        &self,
        place: usize,
        band: &Band,
        mut barriers: Vec<([Vec2; 2], Barrier)>,
    ) -> Result<Arrangement<Barrier>, TooComplex> {
        let (wall, end) = (self.member(place), self.ends[place].end);
        barriers.extend(
            line::segments(wall, &line::square(band, wall.along(end)))
                .map(|it| (it, Barrier::Drawn)),
        );
        let along = widened(
            range_of(node::approach(self.scene.graph, self.node.ends[place])),
            SNAP / 2.0,
        );
        Arrangement::new(
            wall,
            Window {
                along,
                across: [band.low, band.high],
            },
            &[],
            barriers,
            self.scene.tolerance(),
        )
    }

    /// Runs a band into its hosts. A layer that is absent stops it only once it is past its drawn end.
    fn run(
        &self,
        place: usize,
        band: &Band,
        barriers: Vec<([Vec2; 2], Barrier)>,
    ) -> Result<Ending, TooComplex> {
        let (arrangement, way) = (
            self.arrange(place, band, barriers)?,
            outward(self.ends[place].end),
        );
        let line = arrangement.trace(way, |met| {
            let [solid, absent] = [Barrier::Solid, Barrier::Absent]
                .map(|kind| first_of(met, kind).unwrap_or(usize::MAX));
            solid.min(far(met)).min(absent.max(drawn(met)))
        });
        Ok(Ending {
            line,
            drawn: Some(arrangement.trace(way, |met| drawn(met).min(far(met)))),
        })
    }
}

fn first_of(met: &[Option<Barrier>], kind: Barrier) -> Option<usize> {
    met.iter().position(|&barrier| barrier == Some(kind))
}

fn drawn(met: &[Option<Barrier>]) -> usize {
    first_of(met, Barrier::Drawn).unwrap_or(met.len() - 1)
}

/// Where a ray first leaves a host for good. One that misses them all stops where it was drawn to.
fn far(met: &[Option<Barrier>]) -> usize {
    let is_exit = |&place: &usize| {
        matches!(met[place], Some(Barrier::Host(_))) && !met[place + 1..].contains(&met[place])
    };
    (0..met.len()).find(is_exit).unwrap_or_else(|| drawn(met))
}

/// Adds the outlines of those obstacles that a band cannot pass.
fn add_stops(
    scene: &Scene,
    (wall, band): (usize, usize),
    obstacles: &[Obstacle],
    barriers: &mut Vec<([Vec2; 2], Barrier)>,
) {
    let Some(other) = obstacles.first().map(|obstacle| obstacle.wall) else {
        return;
    };
    let contact = scene
        .graph
        .contacts_between(scene.walls[wall].slot, scene.walls[other].slot)
        .next();
    let [own, theirs] = priorities([scene.member(wall), scene.member(other)], contact);
    for obstacle in obstacles
        .iter()
        .filter(|obstacle| obstacle.band.is_none_or(|index| theirs[index] >= own[band]))
    {
        let kind = if obstacle.is_present {
            Barrier::Solid
        } else {
            Barrier::Absent
        };
        barriers.extend(obstacle.outline.iter().map(|&segment| (segment, kind)));
    }
}

/// What a host that passes puts in the way of a wall, and its outline.
fn passing(
    scene: &Scene,
    presence: &Presence,
    [wall, host]: [usize; 2],
    contact: &Contact,
) -> (Vec<Obstacle>, Vec<[Vec2; 2]>) {
    let (running, other) = (scene.member(wall), scene.member(host));
    let mut range = widened(contact.spans[1], SNAP);
    if !other.alignment.is_closed() {
        // A wall that overhangs its host's end still stops on one line.
        let extent = range_of(
            scene
                .graph
                .links(contact.other)
                .extent()
                .into_iter()
                .chain([contact.along[1]]),
        );
        range = common(range, widened(extent, 2.0 * running.reach()));
    }
    // A layer that is still within its host where the two run side by side meets it there.
    let [before, after] = turning_places(running, other, contact.along[1]);
    range = common(
        range,
        [before.unwrap_or(f64::MIN), after.unwrap_or(f64::MAX)],
    );
    let is_in_line = |end: &usize| {
        contact.at[0]
            .end()
            .is_some_and(|own| running.end(own).1.dot(&other.end(*end).1) < FLAT)
    };
    if let Some(end) = contact.at[1].end().filter(is_in_line) {
        range = widened([other.drawn[end]; 2], SNAP / 4.0);
    }
    let outline = |band: &Band| {
        line::outline(
            other,
            [&line::square(band, range[0]), &line::square(band, range[1])],
        )
    };
    let mut obstacles = Vec::new();
    for (index, &is_present) in presence[host].iter().enumerate() {
        obstacles.push(match scene.walls[host].pieces.get(index) {
            Some(piece) => {
                let outline = piece
                    .plan
                    .iter()
                    .zip(piece.plan.iter().cycle().skip(1))
                    .map(|(&a, &b)| [a, b])
                    .collect();
                Obstacle {
                    wall: host,
                    band: None,
                    outline,
                    is_present,
                }
            }
            None => Obstacle {
                wall: host,
                band: Some(index),
                outline: outline(&other.bands[index]),
                is_present,
            },
        });
    }
    // An end of a body that stands there is as much a corner as any.
    obstacles.retain(|obstacle| {
        obstacle.is_present || obstacle.band.is_some() || contact.at[1].end().is_none()
    });
    let [low, high] = other.faces();
    (
        obstacles,
        outline(&Band {
            layer: 0,
            low,
            high,
        }),
    )
}

/// For each band of a wall that `host` runs through, the lines on which it is stopped from either side.
pub(super) fn stop_at_crossing(
    scene: &Scene,
    presence: &Presence,
    [wall, host]: [usize; 2],
    contact: &Contact,
) -> Result<Vec<[Line; 2]>, TooComplex> {
    let (member, (obstacles, _)) = (
        scene.member(wall),
        passing(scene, presence, [wall, host], contact),
    );
    let gap = |(index, band): (usize, &Band)| {
        let mut barriers = Vec::new();
        add_stops(scene, (wall, index), &obstacles, &mut barriers);
        let window = Window {
            along: widened(contact.spans[0], SNAP),
            across: [band.low, band.high],
        };
        let arrangement = Arrangement::new(member, window, &[], barriers, scene.tolerance())?;
        // A ray that nothing stops runs to the window's end, so that the gap there runs backwards and is empty.
        Ok([1.0, -1.0].map(|way| {
            arrangement.trace(way, |met| {
                first_of(met, Barrier::Solid).unwrap_or(met.len() - 1)
            })
        }))
    };
    member.bands.iter().enumerate().map(gap).collect()
}
