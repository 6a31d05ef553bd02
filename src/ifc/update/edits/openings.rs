//! The openings of a changed or an added wall, and the doors and windows in them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Scribe;
use super::changes::{Changes, WallChange, number_of};
use super::placements::Dependents;
use super::seat::Seat;
use super::walls::Host;
use crate::build::Status;
use crate::export::ifc::element::shape_of;
use crate::export::ifc::form::Form;
use crate::export::ifc::global_ids::GlobalId;
use crate::export::ifc::step::entity;
use crate::geometry::Frame;
use crate::ifc::attribute::{NAME, SHAPE};
use crate::ifc::element::{global_id, opening_id};
use crate::ifc::relations::IdLinks;
use crate::ifc::step::{Entity, Kind, Parsed, Visit};
use crate::solid::Shape;
use crate::wall::{Opening, Wall};

/// Which wall each stored opening is in, and which of them are still wanted.
pub(super) struct Hosts {
    /// By GlobalId, those of the walls that get a new shape or are removed.
    stored: BTreeMap<String, StoredOpening>,
    /// The ids of the openings that their own wall still has.
    staying: HashSet<String>,
    /// From an opening to its doors and windows. It is read when first needed.
    fillings: Option<IdLinks>,
}

struct StoredOpening {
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
                let opening = StoredOpening {
                    element: element.id,
                    relation: relation.id,
                    wall,
                };
                stored.insert(id, opening);
            }
        }

        let mut staying = HashSet::new();
        for change in reshaped {
            let own_number = change.stored.map(|wall| wall.step_id);
            let is_own = |id: &&str| {
                stored
                    .get(*id)
                    .is_some_and(|it| Some(it.wall.step_id) == own_number)
            };
            let ids = change.wall.openings.iter().filter_map(Opening::id);
            staying.extend(ids.filter(is_own).map(str::to_owned));
        }

        Self {
            staying,
            stored,
            fillings: None,
        }
    }
}

impl<'a> Scribe<'_, 'a> {
    pub(super) fn write_openings(
        &mut self,
        host: Host<'a>,
        change: &WallChange,
        form: &Form,
        keeps_body: bool,
    ) -> Parsed<()> {
        let to_host = host.frame.localise(&form.frame);
        // The openings of a body that has its holes are only for reference.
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

            let step = &mut self.editor().step;
            let (body, _) = step.representation(host.context, identifier, &shapes);
            let name = Some(id).filter(|id| !id.is_empty() && GlobalId::parse(id).is_none());
            let opening = self.dependent(host, "OPENINGELEMENT", id, name, body);
            let editor = self.editor();
            let root = editor.nameless(host.patron, "voids");
            entity!(editor.step, "RELVOIDSELEMENT({root},{},{opening})", host.id);
        }
        Ok(())
    }

    /// Moves a stored opening to where the model has it. It keeps its shape if that still cuts the same.
    fn carry_opening(
        &mut self,
        host: Host,
        wall: &Wall,
        stored: &StoredOpening,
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

        let old_frame = &stored.wall.placement;
        let before = Seat::new(&stored.wall, &old_shapes, old_frame, &tolerance);
        let after = Seat::new(wall, shapes, &host.frame, &tolerance);

        let motion = before
            .as_ref()
            .zip(after.as_ref())
            .map(|(from, to)| from.motion_to(to));
        let motion = motion.unwrap_or_default();
        let frame = self.move_opening(host, element, stored, &motion)?;

        let moved = Seat::new(wall, &old_shapes, &motion.compose(old_frame), &tolerance);
        let is_same = moved
            .as_ref()
            .zip(after.as_ref())
            .is_some_and(|(old, new)| old.cuts_as(new, &tolerance));
        if is_same && identifier == "Body" {
            return Ok(());
        }

        let is_resized = before
            .zip(after)
            .is_some_and(|(old, new)| old.is_resized_to(&new));
        if is_resized && !self.fillings_of(stored.element).is_empty() {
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
        let (body, _) = editor
            .step
            .representation(host.context, identifier, &shapes);
        let shape = entity!(editor.step, "PRODUCTDEFINITIONSHAPE($,$,({body}))");
        editor.patch.set(element.get(SHAPE), shape.to_string());
        Ok(())
    }

    /// Moves an opening with its doors and windows, and gives it to `host`. Gives its frame in the model.
    fn move_opening(
        &mut self,
        host: Host,
        element: Entity<'a>,
        stored: &StoredOpening,
        motion: &Frame,
    ) -> Parsed<Frame> {
        let frame = motion.compose(&self.frame_of(element)?);
        self.place(element, &frame, Dependents::Carried)?;
        for filling in self.fillings_of(stored.element) {
            let filling = self.entity(filling)?;
            let to = motion.compose(&self.frame_of(filling)?);
            self.place(filling, &to, Dependents::Carried)?;
        }

        if number_of(&stored.wall) != host.id {
            let place = self.entity(stored.relation)?.get(4);
            self.editor()
                .patch
                .replace(place.range(), host.id.to_string());
        }
        Ok(frame)
    }

    pub(super) fn fillings_of(&mut self, opening: u64) -> Vec<u64> {
        let editor = &*self.shapes.editor;
        let fillings = self.hosts.fillings.get_or_insert_with(|| {
            let file = editor.source.file;
            let found = file.select(|statement| statement.kind() == Kind::RelFillsElement);
            let link = |id: u64| {
                let relation = editor.visit.entity(id).ok()?;
                Some((relation.get(4).id().ok()?, relation.get(5).id().ok()?))
            };
            found.into_iter().filter_map(link).collect()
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
            if !self.entity(opening).is_ok_and(|it| it.kind.is_void()) {
                continue;
            }
            for filling in self.fillings_of(opening) {
                let filling = self.entity(filling)?;
                let name = filling.get(NAME).text().unwrap_or_default();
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
