//! The openings of a changed or an added wall, and the doors and windows in them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Scribe;
use super::changes::{Change, Changes, number_of};
use super::placements::are_one;
use super::walls::Host;
use crate::build::Status;
use crate::export::ifc::element::shape_of;
use crate::export::ifc::form::Form;
use crate::export::ifc::global_ids::GlobalId;
use crate::export::ifc::step::entity;
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Bounds, Frame, Tolerance, Vec3};
use crate::ifc::element::{global_id, opening_id};
use crate::ifc::relations::Links;
use crate::ifc::step::{Kind, Parsed, Visit};
use crate::layout::{Layout, Track};
use crate::solid::{Cell, Evaluator, Item, Label, Shape};
use crate::wall::{Opening, Wall};

/// Which wall each stored opening is in, and which of them are still wanted.
pub(super) struct Hosts {
    /// By GlobalId, those of the walls that get a new shape or are removed.
    stored: BTreeMap<String, Stored>,
    /// The ids of the openings that their own wall still has.
    staying: HashSet<String>,
    /// From an opening to its doors and windows. It is read when first needed.
    fillings: Option<Links>,
}

struct Stored {
    element: u64,
    relation: u64,
    /// As the file has it, with no other opening.
    wall: Wall,
}

impl Hosts {
    pub fn new(visit: &Visit, changes: &Changes) -> Self {
        let reshaped = changes.walls.iter().filter(|change| change.form.is_some());
        let walls = reshaped
            .clone()
            .filter_map(|change| change.stored)
            .chain(changes.removed.iter().copied());
        let walls: HashMap<u64, &Wall> = walls.map(|wall| (number_of(wall).0, wall)).collect();

        let mut stored = BTreeMap::new();
        for relation in visit.all(Kind::RelVoidsElement) {
            let wall = relation.get(4).id().ok().and_then(|id| walls.get(&id));
            let (Some(&wall), Ok(element)) = (wall, relation.get(5).entity()) else {
                continue;
            };
            let id = opening_id(element);
            let mut wall = wall.clone();
            wall.openings.retain(|opening| opening.id() == Some(&id));
            // One that cuts nothing is no part of the model, and so cannot have been edited.
            if !wall.openings.is_empty() {
                stored.insert(
                    id,
                    Stored {
                        element: element.id,
                        relation: relation.id,
                        wall,
                    },
                );
            }
        }

        let staying = reshaped.flat_map(|change| {
            let is_own = |id: &&str| {
                stored
                    .get(*id)
                    .is_some_and(|it| Some(it.wall.step_id) == change.stored.map(|it| it.step_id))
            };
            change
                .wall
                .openings
                .iter()
                .filter_map(Opening::id)
                .filter(is_own)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        });
        Self {
            staying: staying.collect(),
            stored,
            fillings: None,
        }
    }
}

impl<'a> Scribe<'_, 'a> {
    pub(super) fn write_openings(
        &mut self,
        host: Host<'a>,
        change: &Change,
        form: &Form,
        keeps_body: bool,
    ) -> Parsed<()> {
        let to_host = host.frame.localise(&form.frame);
        let identifier = if form.is_cut && !keeps_body {
            "Reference"
        } else {
            "Body"
        };

        for items in form.wall.openings.chunk_by(Opening::is_one_with) {
            let shapes: Vec<Shape> = items
                .iter()
                .filter_map(shape_of)
                .map(|it| it.clone().placed(&to_host))
                .collect();
            let id = items[0].id().unwrap_or_default();

            // An opening may have passed to another wall, as when its own was split.
            let is_own = self
                .hosts
                .stored
                .get(id)
                .is_some_and(|it| number_of(&it.wall) == host.id);
            let is_free = is_own || !self.hosts.staying.contains(id);
            if let Some(stored) = is_free.then(|| self.hosts.stored.remove(id)).flatten() {
                self.carry_opening(host, change.wall, &stored, &shapes, identifier)?;
                continue;
            }

            let body = self
                .editor()
                .step
                .representation(host.context, identifier, &shapes)
                .0;
            let name = Some(id).filter(|id| !id.is_empty() && GlobalId::parse(id).is_none());
            let (opening, _) = self.dependent(host, "OPENINGELEMENT", id, name, body);
            let editor = self.editor();
            let root = editor.nameless(host.patron, "voids");
            entity!(editor.step, "RELVOIDSELEMENT({root},{},{opening})", host.id);
        }
        Ok(())
    }

    /// Moves a stored opening to where it is now. It keeps its shape if that still cuts the same.
    fn carry_opening(
        &mut self,
        host: Host,
        wall: &Wall,
        stored: &Stored,
        shapes: &[Shape],
        identifier: &str,
    ) -> Parsed<()> {
        let tolerance = self.model.options().tolerance;
        let element = self.entity(stored.element)?;
        let old_shapes: Vec<Shape> = stored
            .wall
            .openings
            .iter()
            .filter_map(shape_of)
            .cloned()
            .collect();
        let before = Seat::new(
            &stored.wall,
            &old_shapes,
            &stored.wall.placement,
            &tolerance,
        );
        let after = Seat::new(wall, shapes, &host.frame, &tolerance);

        let motion = before
            .as_ref()
            .zip(after.as_ref())
            .map(|(from, to)| from.motion_to(to));
        let motion = motion.unwrap_or_default();
        let frame = motion.compose(&self.frame_of(element)?);
        self.place(element, &frame, true)?;
        for filling in self.fillings_of(stored.element) {
            let filling = self.entity(filling)?;
            let to = motion.compose(&self.frame_of(filling)?);
            self.place(filling, &to, true)?;
        }
        if number_of(&stored.wall) != host.id {
            let place = self.entity(stored.relation)?.get(4);
            self.editor()
                .patch
                .replace(place.range(), host.id.to_string());
        }

        let moved = Seat::new(
            wall,
            &old_shapes,
            &motion.compose(&stored.wall.placement),
            &tolerance,
        );
        let is_same = moved
            .as_ref()
            .zip(after.as_ref())
            .is_some_and(|(old, new)| old.cuts_as(new, &tolerance));
        if is_same && identifier == "Body" {
            return Ok(());
        }
        if before
            .zip(after)
            .is_some_and(|(old, new)| old.is_resized_to(&new))
            && !self.fillings_of(stored.element).is_empty()
        {
            let why = format!(
                "the opening {} has another size, but its door or window keeps its own",
                global_id(element)
            );
            self.note(host.id, Status::Ok, why);
        }

        let to_element = frame.localise(&host.frame);
        let shapes: Vec<Shape> = shapes
            .iter()
            .map(|shape| shape.clone().placed(&to_element))
            .collect();
        let editor = self.editor();
        let body = editor
            .step
            .representation(host.context, identifier, &shapes)
            .0;
        let shape = entity!(editor.step, "PRODUCTDEFINITIONSHAPE($,$,({body}))");
        editor.patch.set(element.get(6), shape.to_string());
        Ok(())
    }

    pub(super) fn fillings_of(&mut self, opening: u64) -> Vec<u64> {
        let editor = &*self.shapes.editor;
        let fillings = self.hosts.fillings.get_or_insert_with(|| {
            let found = editor
                .source
                .file
                .survey(|found: &mut Vec<u64>, statement| {
                    found.extend(
                        (statement.kind() == Kind::RelFillsElement).then_some(statement.id),
                    );
                });
            let link = |id: u64| {
                let relation = editor.visit.entity(id).ok()?;
                Some((relation.get(4).id().ok()?, relation.get(5).id().ok()?))
            };
            found.into_iter().flatten().filter_map(link).collect()
        });
        fillings.from(opening).collect()
    }

    /// Those that no wall has taken. Their doors and windows stay, since they are the user's to decide on.
    pub(super) fn remove_openings(&mut self) -> Parsed<()> {
        let left = std::mem::take(&mut self.hosts.stored);
        self.doomed
            .extend(left.values().map(|stored| stored.element));

        let mut doomed: Vec<u64> = self.doomed.iter().copied().collect();
        doomed.sort_unstable();
        for opening in doomed {
            let is_opening = self.entity(opening).is_ok_and(|it| it.kind.is_void());
            for filling in if is_opening {
                self.fillings_of(opening)
            } else {
                Vec::new()
            } {
                let filling = self.entity(filling)?;
                let name = filling.get(2).text().unwrap_or_default();
                self.edited.warnings.push(format!(
                    "the door or window {} ({name:?}) has lost its opening: it stays where it was, in no wall",
                    global_id(filling)
                ));
            }
        }
        Ok(())
    }

    /// Whether another wall has taken a stored opening over.
    pub(super) fn is_taken_over(&self, wall: &Wall, element: u64) -> bool {
        let id = self.entity(element).map(opening_id).unwrap_or_default();
        wall.openings.iter().any(|it| it.id() == Some(&id)) && !self.hosts.stored.contains_key(&id)
    }
}

/// Where an opening sits in its wall.
struct Seat {
    /// In the model: on the axis at the opening's middle and at its underside, with x along the axis.
    frame: Frame,
    /// Of what it cuts, in that frame.
    bounds: Bounds,
    volume: f64,
    direction: crate::wall::Direction,
}

impl Seat {
    /// The `shapes` are given in `given` of the model. `None` if the wall has no axis, or they are no solids.
    fn new(wall: &Wall, shapes: &[Shape], given: &Frame, tolerance: &Tolerance) -> Option<Self> {
        let solids = |frame: &Frame| {
            let mut evaluator = Evaluator::new(given.localise(frame), *tolerance);
            let solid = |shape| match evaluator.item(shape) {
                Ok(Item::Solid(brep)) => Some(brep),
                _ => None,
            };
            shapes.iter().filter_map(solid).collect::<Vec<_>>()
        };
        let around = |solids: &[crate::solid::Brep]| {
            Bounds::around(solids.iter().flat_map(|it| it.vertices()))
        };

        let rough = around(&solids(given));
        let middle = (!rough.is_empty()).then(|| given.point((rough.min + rough.max) / 2.0))?;
        let member = &wall.members()[wall.leg_near(middle.xy())];
        let Some(track) = Track::in_model(member) else {
            return Some(Self {
                frame: wall.placement,
                bounds: rough,
                volume: 0.0,
                direction: wall.usage.direction,
            });
        };
        let along = track.foot_of(middle.xy());
        let frame = Frame::new(
            track.point_at(along).push(0.0),
            track.heading_at(along).push(0.0),
            Vec3::z(),
        );

        // Only what lies between the wall's faces counts. Those of an arc curve away.
        let mut cut = solids(&frame);
        let faces = Layout::of_frame(member, tolerance)?.across();
        let [right, left] = member.with_sweeps_across(faces);
        if track.curvature == 0.0 && right < left {
            let slab = Cell::cuboid(
                &Bounds::new([-1e9, right, -1e9], [1e9, left, 1e9]),
                Label::default(),
            );
            cut.iter_mut()
                .for_each(|it| it.trim(slab.faces[2..4].iter().copied(), tolerance.length));
        }
        let bounds = Some(around(&cut)).filter(|bounds| !bounds.is_empty())?;

        let foot = Vec3::new((bounds.min.x + bounds.max.x) / 2.0, 0.0, bounds.min.z);
        Some(Self {
            frame: frame.compose(&Frame::at(foot)),
            bounds: Bounds::new(bounds.min - foot, bounds.max - foot),
            volume: cut.iter().map(|it| it.volume()).sum(),
            direction: wall.usage.direction,
        })
    }

    /// A wall that was reversed runs the other way, and has moved nothing.
    fn motion_to(&self, other: &Self) -> Frame {
        let is_reversed =
            self.direction != other.direction && self.frame.axis(0).dot(&other.frame.axis(0)) < 0.0;
        let turn = Frame::new(
            [0.0; 3],
            [if is_reversed { -1.0 } else { 1.0 }, 0.0, 0.0],
            Vec3::z(),
        );
        let to = other.frame.compose(&turn);
        match are_one(&to, &self.frame) {
            true => Frame::default(),
            false => to.compose(&self.frame.localise(&Frame::default())),
        }
    }

    fn cuts_as(&self, other: &Self, tolerance: &Tolerance) -> bool {
        let reach = tolerance.length / WELD_REACH;
        let size = self.bounds.max - self.bounds.min;
        (self.frame.origin - other.frame.origin).norm() <= reach
            && (self.bounds.min - other.bounds.min)
                .amax()
                .max((self.bounds.max - other.bounds.max).amax())
                <= reach
            && (self.volume - other.volume).abs() <= reach * size.x * size.z
    }

    fn is_resized_to(&self, other: &Self) -> bool {
        (self.bounds.max - other.bounds.max).xz().amax() > AGREEMENT
    }
}
