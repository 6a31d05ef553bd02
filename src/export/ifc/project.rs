//! The project with its units and contexts, and the site, the building and the storeys.

use std::collections::HashMap;
use std::fmt::{self, Display};

use super::Writer;
use super::global_ids::{GlobalId, GlobalIds};
use super::step::{Id, Real, Step, Text, entity, list, measure, optional};
use crate::export::scene::{Scene, StoreyKey, storey_key};
use crate::geometry::{Frame, Vec3};
use crate::wall::Storey;

pub(super) struct Project<'a> {
    /// Only IFC2X3 needs one.
    history: Option<Id>,
    pub axis_context: Id,
    pub body_context: Id,
    pub surface_context: Option<Id>,
    building: Placed,
    storeys: Vec<Level>,
    /// Places in `storeys`. Walls without a storey share one.
    places: HashMap<Option<StoreyKey<'a>>, usize>,
}

/// A product that is written.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub id: Id,
    pub global_id: GlobalId,
    pub placement: Id,
}

pub(super) struct Level {
    pub storey: Placed,
    pub elevation: f64,
    pub walls: Vec<Id>,
}

/// The four attributes that every object and relationship starts with.
pub(super) struct Root<'a> {
    global_id: GlobalId,
    history: Option<Id>,
    name: Option<&'a str>,
    description: Option<&'a str>,
}

impl<'a> Root<'a> {
    pub fn new(global_id: GlobalId, history: Option<Id>, name: Option<&'a str>) -> Self {
        Self {
            global_id,
            history,
            name,
            description: None,
        }
    }

    pub fn described(self, description: Option<&'a str>) -> Self {
        Self {
            description,
            ..self
        }
    }
}

impl Display for Root<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [name, description] =
            [self.name, self.description].map(|text| optional(text.map(Text)));
        write!(
            f,
            "{},{},{name},{description}",
            self.global_id,
            optional(self.history)
        )
    }
}

impl Project<'_> {
    pub fn start(scene: &Scene, step: &mut Step, ids: &mut GlobalIds) -> Self {
        let history = step.is_2x3().then(|| owner_history(step));
        let (units, world) = (units(step), step.frame(&Frame::default()));
        let precision =
            Some(scene.model.options().tolerance().length()).filter(|length| length.is_normal());
        let precision = optional(precision.map(Real));
        let place = scene
            .model
            .georeference
            .as_deref()
            .cloned()
            .unwrap_or_default();
        let (system, north) = (
            place.world_system(step).unwrap_or(world),
            optional(place.north(step)),
        );
        let model = entity!(
            step,
            "GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},{system},{north})"
        );
        let mut context = |name: &str, view: &str| {
            entity!(
                step,
                "GEOMETRICREPRESENTATIONSUBCONTEXT('{name}','Model',*,*,*,*,{model},$,.{view}_VIEW.,$)"
            )
        };
        let (axis_context, body_context) = (context("Axis", "GRAPH"), context("Body", "MODEL"));
        let surface_context = scene
            .model
            .options()
            .surface
            .then(|| context("Surface", "MODEL"));

        let name = scene.model.name();
        let mut root =
            |kind, name| Root::new(ids.claim(ids.project, kind, ""), history, Some(name));
        let project = root("project", name.unwrap_or("Project"));
        let (site, building) = (
            root("site", "Site"),
            root("building", name.unwrap_or("Building")),
        );
        let project_id = entity!(step, "PROJECT({project},$,$,$,({model}),{units})");
        // The site's origin is the point that has its latitude. The building stands at the model's, as its walls do.
        let origin = Vec3::from(place.site.as_ref().map_or([0.0; 3], |site| site.origin));
        let [there, back] = [origin, -origin].map(|to| {
            if to == Vec3::zeros() {
                world
            } else {
                step.frame(&Frame::at(to))
            }
        });
        let on_site = entity!(step, "LOCALPLACEMENT($,{there})");
        let site_id = entity!(
            step,
            "SITE({site},$,{on_site},$,$,.ELEMENT.,{},$,$)",
            place.site_attributes()
        );
        let placement = entity!(step, "LOCALPLACEMENT({on_site},{back})");
        match &place.map {
            Some(map) if step.is_2x3() => {
                map.write_property_sets(step, project_id, project.global_id, history)
            }
            Some(map) => map.write(step, model),
            None => {}
        }
        let id = entity!(
            step,
            "BUILDING({building},$,{placement},$,$,.ELEMENT.,$,$,$)"
        );
        for (whole, whole_id, part_id) in [(&project, project_id, site_id), (&site, site_id, id)] {
            let root = Root::new(whole.global_id.child("parts"), history, None);
            entity!(step, "RELAGGREGATES({root},{whole_id},({part_id}))");
        }
        let building = Placed {
            id,
            global_id: building.global_id,
            placement,
        };
        let (storeys, places) = Default::default();
        Self {
            history,
            axis_context,
            body_context,
            surface_context,
            building,
            storeys,
            places,
        }
    }

    pub fn root<'n>(&self, global_id: GlobalId, name: Option<&'n str>) -> Root<'n> {
        Root::new(global_id, self.history, name)
    }

    /// The start of the one relationship of this role that `owner` has.
    pub fn relation(&self, owner: GlobalId, role: &str) -> Root<'static> {
        self.root(owner.child(role), None)
    }
}

impl<'a> Writer<'a> {
    /// The storey, which is written when its first wall is.
    pub fn level(&mut self, storey: Option<&'a Storey>) -> &mut Level {
        let project = &mut self.project;
        let place = *project
            .places
            .entry(storey.map(storey_key))
            .or_insert(project.storeys.len());
        if place == project.storeys.len() {
            let name = storey.map_or("Storey", Storey::name);
            let elevation = storey
                .map(Storey::elevation)
                .filter(|z| z.abs() < 1e10)
                .unwrap_or(0.0);
            let global_id = self.ids.claim(
                self.ids.project,
                "storey",
                storey.and_then(Storey::id).unwrap_or(name),
            );
            let placement = self.step.placement(
                project.building.placement,
                &Frame::at([0.0, 0.0, elevation]),
            );
            // IFC4X3 deprecates the attribute: the placement says it.
            let stated = optional(
                (self.step.schema != super::IfcSchema::Ifc4x3).then(|| measure(elevation)),
            );
            let root = project.root(global_id, Some(name));
            let id = entity!(
                self.step,
                "BUILDINGSTOREY({root},$,{placement},$,$,.ELEMENT.,{stated})"
            );
            project.storeys.push(Level {
                storey: Placed {
                    id,
                    global_id,
                    placement,
                },
                elevation,
                walls: Vec::new(),
            });
        }
        &mut project.storeys[place]
    }

    pub fn finish_storeys(&mut self) {
        let Project {
            storeys, building, ..
        } = &self.project;
        for Level { storey, walls, .. } in storeys {
            let root = self.project.relation(storey.global_id, "walls");
            entity!(
                self.step,
                "RELCONTAINEDINSPATIALSTRUCTURE({root},{},{})",
                list(walls),
                storey.id
            );
        }
        if !storeys.is_empty() {
            let root = self.project.relation(building.global_id, "parts");
            let storeys = list(storeys.iter().map(|level| level.storey.id));
            entity!(self.step, "RELAGGREGATES({root},{},{storeys})", building.id);
        }
    }
}

pub(crate) fn owner_history(step: &mut Step) -> Id {
    let person = entity!(step, "PERSON($,'Unknown',$,$,$,$,$,$)");
    let organization = entity!(step, "ORGANIZATION($,'Unknown',$,$,$)");
    let user = entity!(step, "PERSONANDORGANIZATION({person},{organization},$)");
    let developer = entity!(step, "ORGANIZATION($,'Wythe',$,$,$)");
    let program = entity!(
        step,
        "APPLICATION({developer},'{}','Wythe','wythe')",
        env!("CARGO_PKG_VERSION")
    );
    entity!(step, "OWNERHISTORY({user},{program},$,.NOCHANGE.,$,$,$,0)")
}

fn units(step: &mut Step) -> Id {
    let units = [
        ("LENGTH", "$", "METRE"),
        ("MASS", ".KILO.", "GRAM"),
        ("AREA", "$", "SQUARE_METRE"),
        ("VOLUME", "$", "CUBIC_METRE"),
        ("PLANEANGLE", "$", "RADIAN"),
    ];
    let units =
        units.map(|(kind, prefix, name)| entity!(step, "SIUNIT(*,.{kind}UNIT.,{prefix},.{name}.)"));
    let powers = [(units[1], 1), (units[0], -3)]
        .map(|(unit, power)| entity!(step, "DERIVEDUNITELEMENT({unit},{power})"));
    let name = if step.schema == super::IfcSchema::Ifc4x3 {
        ",$"
    } else {
        ""
    };
    let density = entity!(
        step,
        "DERIVEDUNIT({},.MASSDENSITYUNIT.,${name})",
        list(powers)
    );
    entity!(
        step,
        "UNITASSIGNMENT({})",
        list(units.into_iter().chain([density]))
    )
}
