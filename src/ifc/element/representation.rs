//! Picks a product's body, axis and box from its representations.

use crate::ifc::attribute::{ITEMS, SHAPE, VIEWS};
use crate::ifc::lower::is_drawing;
use crate::ifc::step::{Entity, Flaw, Kind, Parsed, Value};

const PRODUCT_SHAPES: [Kind; 3] = [
    Kind::ProductDefinitionShape,
    Kind::ProductRepresentation,
    Kind::ProductDefinitionTopology,
];

const REPRESENTATIONS: [Kind; 4] = [
    Kind::ShapeRepresentation,
    Kind::TopologyRepresentation,
    Kind::StyledRepresentation,
    Kind::Representation,
];

/// How many maps and sets are looked through to tell a drawing from a solid.
const DEEPEST: usize = 8;

/// What a representation is for. A body of a lower rank is preferred.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Body { rank: u8 },
    Axis,
    Box,
    Reference,
    Other,
}

const IDENTIFIERS: [(&str, Role); 16] = [
    ("Body", Role::Body { rank: 0 }),
    ("Axis", Role::Axis),
    ("Box", Role::Box),
    ("Reference", Role::Reference),
    ("Body-FallBack", Role::Body { rank: 1 }),
    ("Facetation", Role::Body { rank: 1 }),
    ("FootPrint", Role::Other),
    ("Plan", Role::Other),
    ("Annotation", Role::Other),
    ("Profile", Role::Other),
    ("Surface", Role::Other),
    ("Clearance", Role::Other),
    ("CoG", Role::Other),
    ("Lighting", Role::Other),
    ("SurveyPoints", Role::Other),
    ("Outline", Role::Other),
];

/// The lists of items in a product's representations. None is empty.
#[derive(Default)]
pub(crate) struct Representations<'a> {
    pub body: Option<Value<'a>>,
    pub axis: Option<Value<'a>>,
    pub bounding_box: Option<Value<'a>>,
    /// Geometry that is for information: that of an opening is already cut out of its wall.
    pub reference: Option<Value<'a>>,
    /// Further bodies of the same rank.
    pub other_bodies: Vec<Value<'a>>,
    /// Why a representation other than the body could not be read.
    pub unread: Option<Flaw>,
    /// Whether there are any items, of whatever role.
    pub any: bool,
}

impl<'a> Representations<'a> {
    pub fn of(product: Entity<'a>, release_2: bool) -> Parsed<Self> {
        let mut found = Self::default();
        let mut best_rank = u8::MAX;
        let mut add_all = |shape: Value<'a>| {
            let members = shape
                .entity_of(&PRODUCT_SHAPES)?
                .get(if release_2 { 4 } else { VIEWS });
            for member in members.list_or_empty()? {
                let outcome = found.add(member, &mut best_rank);
                found.unread = found.unread.take().or(outcome.err());
            }
            Parsed::Ok(())
        };

        match product.get(SHAPE).given() {
            Some(shapes) if shapes.is_list() => shapes.list()?.try_for_each(add_all)?,
            Some(shape) => add_all(shape)?,
            None => {}
        }

        // What could not be read may well have been the body.
        match &found.unread {
            Some(flaw) if found.body.is_none() => Err(flaw.clone()),
            _ => Ok(found),
        }
    }

    /// What may be built in place of a missing body, and its name.
    pub fn stand_in(&self) -> Option<(Value<'a>, &'static str)> {
        let reference = self
            .reference
            .map(|items| (items, "'Reference' representation"));
        reference.or(self.bounding_box.map(|items| (items, "bounding box")))
    }

    /// Whether a representation is a form of the body, preferred or not.
    #[cfg(feature = "export")]
    pub fn is_body(representation: Entity) -> bool {
        let items = representation.get(ITEMS);
        let first = items.list().ok().and_then(|mut items| items.next());
        first.is_some_and(|first| {
            matches!(role(representation, first), Role::Body { .. }) && !is_drawn(items, 0)
        })
    }

    fn add(&mut self, member: Value<'a>, best_rank: &mut u8) -> Parsed<()> {
        let representation = member.entity_of(&REPRESENTATIONS)?;
        let items = representation.get(ITEMS);
        let Some(first) = items.list_or_empty()?.next() else {
            return Ok(());
        };

        self.any = true;
        match role(representation, first) {
            Role::Body { rank } => self.add_body(items, rank, best_rank),
            Role::Axis => self.axis = self.axis.or(Some(items)),
            Role::Box => self.bounding_box = self.bounding_box.or(Some(items)),
            Role::Reference => self.reference = self.reference.or(Some(items)),
            Role::Other => {}
        }
        Ok(())
    }

    fn add_body(&mut self, items: Value<'a>, rank: u8, best_rank: &mut u8) {
        match self.body {
            // A drawing for plans may be called 'Body' too.
            Some(_) if is_drawn(items, 0) => {}
            Some(body) if rank >= *best_rank && !is_drawn(body, 0) => {
                let is_new = body.owner().id != items.owner().id;
                if rank == *best_rank && is_new {
                    self.other_bodies.push(items);
                }
            }
            _ => {
                self.body = Some(items);
                self.other_bodies = Vec::new();
                *best_rank = rank;
            }
        }
    }
}

/// Whether a list holds only curves and annotations, also within sets and maps.
fn is_drawn(items: Value, depth: usize) -> bool {
    let holds_no_solid = |item: Value| {
        let item = item.entity().ok()?;
        Some(match item.kind {
            _ if depth > DEEPEST => false,
            Kind::MappedItem => is_drawn(mapped_items(item)?, depth + 1),
            Kind::GeometricSet => is_drawn(item.get(0), depth + 1),
            kind => is_drawing(kind),
        })
    };
    items
        .list()
        .is_ok_and(|mut items| items.all(|item| holds_no_solid(item) == Some(true)))
}

/// The list of items that an `IfcMappedItem` places.
pub(super) fn mapped_items(item: Entity<'_>) -> Option<Value<'_>> {
    let map = item.get(0).entity().ok()?;
    let representation = map.get(1).entity().ok()?;
    Some(representation.get(ITEMS))
}

/// Where the identifier is missing or an exporter's own, the type and the first item tell.
fn role(representation: Entity, first_item: Value) -> Role {
    let [identifier, kind] = [1, 2].map(|index| {
        let text = representation.get(index).raw_text();
        text.unwrap_or_default().trim_ascii()
    });

    let is = |text: &[u8], word: &str| text.eq_ignore_ascii_case(word.as_bytes());
    if let Some(&(_, role)) = IDENTIFIERS.iter().find(|(name, _)| is(identifier, name)) {
        return role;
    }

    let is_curves = ["Curve2D", "Curve3D", "Annotation2D", "GeometricCurveSet"]
        .iter()
        .any(|name| is(kind, name));
    match first_item.entity().map_or(Kind::Other, |item| item.kind) {
        Kind::BoundingBox => Role::Box,
        item if !is_curves && !is_drawing(item) && item != Kind::GeometricSet => {
            Role::Body { rank: 2 }
        }
        _ if identifier.is_empty() || is(identifier, "IAI") => Role::Axis,
        _ => Role::Other,
    }
}
