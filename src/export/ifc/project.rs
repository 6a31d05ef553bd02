//! The project with its units and contexts, and the site, the building and the storeys.

use std::collections::HashMap;
use std::fmt::{self, Display};

use super::global_ids::{GlobalId, GlobalIds};
use super::step::{Id, Real, Step, Text, entity, list, measure, optional};
use super::{IfcSchema, Writer};
use crate::export::scene::{Scene, StoreyKey, storey_key};
use crate::geometry::{Frame, Vec3};
use crate::model::georeference::Georeference;
use crate::wall::Storey;

/// A storey whose elevation is not within this many metres of zero is written at zero.
const FARTHEST_STOREY: f64 = 1e10;

pub(super) struct Project<'a> {
    /// Only IFC2X3 needs one.
    history: Option<Id>,
    pub axis_context: Id,
    pub body_context: Id,
    pub surface_context: Option<Id>,
    building: Placed,
    storeys: Vec<WrittenStorey>,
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

pub(super) struct WrittenStorey {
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
        let place = scene.model.georeference.as_deref();
        let place = place.cloned().unwrap_or_default();
        let history = step.is_2x3().then(|| owner_history(step));
        let units = units(step);
        let world = step.frame(&Frame::default());

        let options = scene.model.options();
        let context = model_context(step, &place, world, options.tolerance().length());
        let axis_context = subcontext(step, context, "Axis", "GRAPH");
        let body_context = subcontext(step, context, "Body", "MODEL");
        let surface_context = options
            .surface
            .then(|| subcontext(step, context, "Surface", "MODEL"));

        let setting = Setting {
            history,
            units,
            world,
            context,
            place,
        };
        Self {
            history,
            axis_context,
            body_context,
            surface_context,
            building: setting.write_building(scene.model.name(), step, ids),
            storeys: Vec::new(),
            places: HashMap::new(),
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

/// What the project, its site and its building refer to.
struct Setting {
    history: Option<Id>,
    units: Id,
    /// The frame that moves nothing.
    world: Id,
    context: Id,
    place: Georeference,
}

impl Setting {
    /// Writes the project, the site in it and the building on that.
    fn write_building(&self, name: Option<&str>, step: &mut Step, ids: &mut GlobalIds) -> Placed {
        let Self {
            history,
            units,
            context,
            ..
        } = *self;
        let mut root =
            |kind, name| Root::new(ids.claim(ids.project, kind, ""), history, Some(name));
        let project = root("project", name.unwrap_or("Project"));
        let site = root("site", "Site");
        let building = root("building", name.unwrap_or("Building"));

        let project_id = entity!(step, "PROJECT({project},$,$,$,({context}),{units})");
        let (site_id, placement) = self.write_site(&site, step);
        match &self.place.map {
            Some(map) if step.is_2x3() => {
                map.write_property_sets(step, project_id, project.global_id, history)
            }
            Some(map) => map.write(step, context),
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
        Placed {
            id,
            global_id: building.global_id,
            placement,
        }
    }

    /// Gives the site, and the placement of the building on it.
    ///
    /// The site's origin is the point that has its latitude. The building stands at the model's, as its walls do.
    fn write_site(&self, site: &Root, step: &mut Step) -> (Id, Id) {
        let origin = Vec3::from(self.place.site.as_ref().map_or([0.0; 3], |it| it.origin));
        let [there, back] = [origin, -origin].map(|to| {
            if to == Vec3::zeros() {
                self.world
            } else {
                step.frame(&Frame::at(to))
            }
        });

        let on_site = entity!(step, "LOCALPLACEMENT($,{there})");
        let attributes = self.place.site_attributes();
        let id = entity!(
            step,
            "SITE({site},$,{on_site},$,$,.ELEMENT.,{attributes},$,$)"
        );
        (id, entity!(step, "LOCALPLACEMENT({on_site},{back})"))
    }
}

fn model_context(step: &mut Step, place: &Georeference, world: Id, precision: f64) -> Id {
    let precision = optional(precision.is_normal().then_some(Real(precision)));
    let system = place.world_system(step).unwrap_or(world);
    let north = optional(place.north(step));
    entity!(
        step,
        "GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},{system},{north})"
    )
}

fn subcontext(step: &mut Step, parent: Id, name: &str, view: &str) -> Id {
    entity!(
        step,
        "GEOMETRICREPRESENTATIONSUBCONTEXT('{name}','Model',*,*,*,*,{parent},$,.{view}_VIEW.,$)"
    )
}

impl<'a> Writer<'a> {
    /// The storey, which is written when its first wall is.
    pub fn storey(&mut self, storey: Option<&'a Storey>) -> &mut WrittenStorey {
        let count = self.project.storeys.len();
        let key = storey.map(storey_key);
        let place = *self.project.places.entry(key).or_insert(count);

        if place == count {
            let written = self.write_storey(storey);
            self.project.storeys.push(written);
        }
        &mut self.project.storeys[place]
    }

    fn write_storey(&mut self, storey: Option<&Storey>) -> WrittenStorey {
        let name = storey.map_or("Storey", Storey::name);
        let own_id = storey.and_then(Storey::id).unwrap_or(name);
        let global_id = self.ids.claim(self.ids.project, "storey", own_id);
        let root = self.project.root(global_id, Some(name));

        let elevation = storey
            .map(Storey::elevation)
            .filter(|z| z.abs() < FARTHEST_STOREY)
            .unwrap_or(0.0);
        let floor = Frame::at([0.0, 0.0, elevation]);
        let placement = self.step.placement(self.project.building.placement, &floor);

        // IFC4X3 deprecates the attribute: the placement says it.
        let stated = optional((self.step.schema != IfcSchema::Ifc4x3).then(|| measure(elevation)));
        let id = entity!(
            self.step,
            "BUILDINGSTOREY({root},$,{placement},$,$,.ELEMENT.,{stated})"
        );
        WrittenStorey {
            storey: Placed {
                id,
                global_id,
                placement,
            },
            elevation,
            walls: Vec::new(),
        }
    }

    pub fn finish_storeys(&mut self) {
        let Project {
            storeys, building, ..
        } = &self.project;
        for WrittenStorey { storey, walls, .. } in storeys {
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

    // Densities are in kg/m³. IFC4X3 appends a name to a derived unit.
    let [metre, kilogram, ..] = units;
    let powers = [(kilogram, 1), (metre, -3)]
        .map(|(unit, power)| entity!(step, "DERIVEDUNITELEMENT({unit},{power})"));
    let name = if step.schema == IfcSchema::Ifc4x3 {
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
