//! One round of changes to a file: new entities in its schema and units, and a patch for the old ones.

use std::collections::{HashMap, HashSet};

use super::patch::TextPatch;
use super::sweep::{LAYER_MEMBERS, is_presentation_layer, sweep};
use crate::export::IfcSchema;
use crate::export::ifc::global_ids::{GlobalId, GlobalIds};
use crate::export::ifc::project::owner_history;
use crate::export::ifc::step::{Dialect, Id, Step, Text, optional};
use crate::ifc::element::global_id;
use crate::ifc::relations::IdLinks;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Flaw, Kind, Parsed, Statement, Visit};

/// Other programs hold a `#` number in 63 bits, and the new entities need room below that.
const HIGHEST_ID: u64 = 1 << 62;

/// Its steps are in the neighbouring files.
pub(super) struct Editor<'a> {
    pub source: &'a Source<'a>,
    pub visit: &'a Visit<'a>,
    pub step: Step,
    pub patch: TextPatch,
    pub ids: GlobalIds,
    /// Shape aspects that describe a body which is gone.
    pub condemned: HashSet<u64>,
    /// Copies of the file's own statements, which need not be UTF-8.
    copies: Vec<u8>,
    /// How often each watched entity is referred to.
    uses: HashMap<u64, usize>,
    /// From a representation or an item to its presentation layers.
    layers: IdLinks,
    history: Option<Id>,
}

/// What is learnt from a look at every entity.
#[derive(Default)]
struct Census {
    /// A reference that leads nowhere counts too: a new entity must not become its target.
    highest_id: u64,
    global_ids: Vec<GlobalId>,
    uses: Vec<u64>,
    layers: Vec<u64>,
}

impl Census {
    fn add(&mut self, statement: Statement, watched: &HashSet<u64>) {
        let kind = statement.kind();
        self.highest_id = self.highest_id.max(statement.id);
        self.global_ids
            .extend(statement.global_id().and_then(GlobalId::parse));
        if is_presentation_layer(kind) {
            self.layers.push(statement.id);
        }

        for (_, id) in statement.references() {
            self.highest_id = self.highest_id.max(id);
            // An aspect only describes the shape that it refers to.
            if kind != Kind::ShapeAspect && watched.contains(&id) {
                self.uses.push(id);
            }
        }
    }
}

impl<'a> Editor<'a> {
    /// Of the `watched` entities it can tell whether they are [shared](Self::is_shared).
    pub fn new(
        source: &'a Source<'a>,
        visit: &'a Visit<'a>,
        watched: &HashSet<u64>,
    ) -> Parsed<Self> {
        let censuses = source
            .file
            .survey(|census: &mut Census, statement| census.add(statement, watched));
        let highest = censuses.iter().map(|census| census.highest_id);
        let last = highest.max().unwrap_or(0);
        if last > HIGHEST_ID {
            return Err(Flaw::new(format_args!(
                "the number #{last} is too high to add entities after it"
            )));
        }

        let mut ids = GlobalIds::new("");
        let mut uses = HashMap::new();
        let mut layers = Vec::new();
        for census in censuses {
            ids.taken.extend(census.global_ids);
            for id in census.uses {
                *uses.entry(id).or_default() += 1;
            }
            for layer in census.layers {
                let members = visit.entity(layer)?.get(LAYER_MEMBERS).ids();
                layers.extend(members.map(|member| (member, layer)));
            }
        }

        Ok(Self {
            source,
            visit,
            step: step_after(Id(last), source),
            patch: TextPatch::default(),
            ids,
            condemned: HashSet::new(),
            copies: Vec::new(),
            uses,
            layers: layers.into_iter().collect(),
            history: None,
        })
    }

    pub fn is_shared(&self, watched: u64) -> bool {
        self.uses.get(&watched).is_some_and(|&count| count > 1)
    }

    /// A GlobalId for what `wall` has in this role. It is the same in every run, and no other entity's.
    pub fn claim(&mut self, wall: Entity, role: &str) -> GlobalId {
        self.ids
            .claim(self.ids.project.child(&global_id(wall)), role, "")
    }

    /// The four attributes that start a new object or relationship of `wall`.
    pub fn root(&mut self, wall: Entity, global_id: GlobalId, name: Option<&str>) -> String {
        let own = wall.get(1).entity_of(&[Kind::OwnerHistory]).ok();
        let history = own
            .map(|own| Id(own.id))
            .or_else(|| self.required_history());

        let history = optional(history);
        let name = optional(name.map(Text));
        format!("{global_id},{history},{name},$")
    }

    /// IFC2X3 requires an owner history: the file's first, or else a new one.
    fn required_history(&mut self) -> Option<Id> {
        if !self.step.is_2x3() {
            return None;
        }

        let first = self.visit.all(Kind::OwnerHistory).next();
        Some(*self.history.get_or_insert_with(|| match first {
            Some(first) => Id(first.id),
            None => owner_history(&mut self.step),
        }))
    }

    /// The start of an entity that has no name.
    pub fn nameless(&mut self, wall: Entity, role: &str) -> String {
        let global_id = self.claim(wall, role);
        self.root(wall, global_id, None)
    }

    /// A new entity like `original`, with other values for some attributes.
    pub fn copy(&mut self, original: Entity, changes: &[(usize, &str)]) -> Parsed<Id> {
        let changed = |index| {
            changes
                .iter()
                .find(|(at, _)| *at == index)
                .map(|(_, text)| text.as_bytes())
        };
        let attributes = original.attributes()?.enumerate();
        let attributes: Vec<&[u8]> = attributes
            .map(|(index, it)| changed(index).unwrap_or(it.spelling()))
            .collect();

        let id = self.step.reserve();
        let keyword = &self.source.file.text[original.statement().keyword_range()];

        // What was written so far goes first, so that the numbers stay in order.
        self.copies
            .append(&mut std::mem::take(&mut self.step.text).into_bytes());
        self.copies.extend(
            [
                format!("{id}=").as_bytes(),
                keyword,
                b"(",
                &attributes.join(&b','),
                b");\n",
            ]
            .concat(),
        );
        Ok(id)
    }

    /// Puts `new` on the presentation layer of the first of the `old` entities that is on one.
    pub fn inherit_layer(&mut self, old: impl IntoIterator<Item = u64>, new: Id) {
        if let Some(layer) = old.into_iter().find_map(|old| self.layers.first(old)) {
            self.patch.list(layer, LAYER_MEMBERS).added.push(new);
        }
    }

    /// The new text, or `None` if nothing changes. `original` is what the source was indexed from.
    pub fn finish(mut self, original: &[u8]) -> Parsed<Option<Vec<u8>>> {
        self.copies.append(&mut self.step.text.into_bytes());
        if self.patch.is_empty() && self.copies.is_empty() {
            return Ok(None);
        }

        self.patch.append(
            self.source.file,
            original,
            &std::mem::take(&mut self.copies),
        );
        let text = self.patch.apply(self.source.file, original)?;
        self.patch.released.extend(&self.condemned);
        sweep(text, self.patch.released, &self.condemned).map(Some)
    }
}

fn step_after(last: Id, source: &Source) -> Step {
    let name = source.file.schema.as_deref().unwrap_or("IFC4");
    let schema = match name {
        _ if name.starts_with("IFC2") => IfcSchema::Ifc2x3,
        _ if name.starts_with("IFC4X3") => IfcSchema::Ifc4x3,
        _ => IfcSchema::Ifc4,
    };
    // The editions between these differ in the attributes of a face set. All have the same Brep.
    let has_face_sets = matches!(name, "IFC4" | "IFC4X3" | "IFC4X3_ADD2");
    let dialect = Dialect {
        length: source.context.units.length,
        has_radians: false,
        has_face_sets,
    };
    Step::after(last, schema, dialect)
}
