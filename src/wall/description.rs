use std::sync::Arc;

use super::{
    Axis, Fit, LayerSetUsage, Leg, Material, Mouldings, Note, Opening, Part, Storey, Sweep, Uncut,
    WallPath,
};
use crate::geometry::{Frame, Vec3};
use crate::solid::{Clip, Shape};

/// The parameters of one wall. Lengths are in metres, and z is up.
///
/// A wall is its body if it has one, else its parts if it has any, else its layers extruded along its axis.
/// Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug, PartialEq)]
pub struct Wall {
    pub(crate) id: String,
    pub(crate) name: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) tag: Option<String>,
    /// One of IFC's words, such as `PARAPET`. Any other is a user-defined type.
    pub(crate) predefined_type: Option<Arc<str>>,
    pub(crate) type_name: Option<Arc<str>>,
    pub(crate) step_id: Option<u64>,
    pub(crate) storey: Option<Storey>,
    /// A rigid frame in the model. All geometry below is given in it.
    pub(crate) placement: Frame,
    /// Without one, a body's layers run along x from the origin.
    pub(crate) axis: Option<Axis>,
    /// A wall has this or an axis, and never both.
    pub(crate) path: Option<Arc<WallPath>>,
    pub(crate) usage: LayerSetUsage,
    /// For solids that belong to no layer.
    pub(crate) material: Option<Material>,
    pub(crate) base: f64,
    /// The extrusion depth. A wall with a body needs it only for layers with vertical offsets.
    pub(crate) height: Option<f64>,
    pub(crate) slant: Option<Vec3>,
    /// The names of the surfaces that its bottom and its top follow. A model turns them into heights and clips.
    pub(crate) follows: [Option<Arc<str>>; 2],
    /// Items that are sliced into layers, and not united.
    pub(crate) body: Vec<Shape>,
    pub(crate) parts: Vec<Part>,
    /// It belongs to the body or the parts, and goes when those are replaced.
    pub(crate) uncut: Option<Arc<Uncut>>,
    pub(crate) projections: Vec<Shape>,
    pub(crate) clips: Vec<Clip>,
    /// Only a wall as the joins see it has one.
    pub(crate) fit: Option<Box<Fit>>,
    pub(crate) openings: Vec<Opening>,
    pub(crate) sweeps: Vec<Sweep>,
    pub(crate) notes: Vec<Note>,
    /// The plain walls that a model has made of the path.
    pub(crate) legs: Vec<Wall>,
    /// Only such a plain wall has one.
    pub(crate) leg: Option<Box<Leg>>,
    /// What a model has made of the sweeps.
    pub(crate) mouldings: Option<Arc<Mouldings>>,
}

impl Wall {
    /// Layers beside an axis, extruded to `height`.
    pub fn new(
        id: impl Into<String>,
        axis: Axis,
        layers: impl Into<LayerSetUsage>,
        height: f64,
    ) -> Self {
        Self {
            axis: Some(axis),
            usage: layers.into(),
            height: Some(height),
            ..Self::empty(id)
        }
    }

    /// Layers beside a path, extruded to `height`. Distances run along the whole path.
    pub fn along(
        id: impl Into<String>,
        path: WallPath,
        layers: impl Into<LayerSetUsage>,
        height: f64,
    ) -> Self {
        let wall = Self::empty(id).with_path(path);
        wall.with_layers(layers).with_height(height)
    }

    /// A wall given by its shape, such as an extruded plan or a section extruded lengthwise.
    pub fn from_body(id: impl Into<String>, body: Shape) -> Self {
        Self::empty(id).with_body(body)
    }

    /// An elemented wall.
    pub fn from_parts(id: impl Into<String>, parts: impl IntoIterator<Item = Part>) -> Self {
        Self {
            parts: parts.into_iter().collect(),
            ..Self::empty(id)
        }
    }

    pub(crate) fn empty(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            name: None,
            description: None,
            tag: None,
            predefined_type: None,
            type_name: None,
            step_id: None,
            storey: None,
            placement: Frame::default(),
            axis: None,
            path: None,
            usage: LayerSetUsage::default(),
            material: None,
            base: 0.0,
            height: None,
            slant: None,
            follows: [None, None],
            fit: None,
            body: Vec::new(),
            parts: Vec::new(),
            uncut: None,
            projections: Vec::new(),
            clips: Vec::new(),
            openings: Vec::new(),
            sweeps: Vec::new(),
            notes: Vec::new(),
            legs: Vec::new(),
            leg: None,
            mouldings: None,
        }
    }

    /// Sets the id, as for a copy.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            ..self
        }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Sets the name of the wall's type.
    #[must_use]
    pub fn with_type_name(self, name: impl Into<String>) -> Self {
        Self {
            type_name: Some(name.into().into()),
            ..self
        }
    }

    /// Sets the description.
    #[must_use]
    pub fn with_description(self, description: impl Into<String>) -> Self {
        Self {
            description: Some(description.into()),
            ..self
        }
    }

    /// Sets the tag, such as a position number.
    #[must_use]
    pub fn with_tag(self, tag: impl Into<String>) -> Self {
        Self {
            tag: Some(tag.into()),
            ..self
        }
    }

    /// Sets IFC's predefined type, such as `PARAPET`. A word that IFC lacks is a user-defined type.
    #[must_use]
    pub fn with_predefined_type(self, word: impl Into<String>) -> Self {
        Self {
            predefined_type: Some(word.into().into()),
            ..self
        }
    }

    /// Sets the `#` number, which marks the wall as one from IFC.
    #[must_use]
    pub fn with_step_id(self, step_id: u64) -> Self {
        Self {
            step_id: Some(step_id),
            ..self
        }
    }

    /// Replaces the reader's notes.
    #[must_use]
    pub fn with_notes(self, notes: impl IntoIterator<Item = Note>) -> Self {
        Self {
            notes: notes.into_iter().collect(),
            ..self
        }
    }

    /// Sets the storey. It does not move the wall.
    #[must_use]
    pub fn with_storey(self, storey: Storey) -> Self {
        Self {
            storey: Some(storey),
            ..self
        }
    }

    /// Says that all the wall's geometry is given in `placement`, and not in the model's coordinates.
    #[must_use]
    pub fn with_placement(self, placement: Frame) -> Self {
        Self { placement, ..self }
    }

    /// Sets the axis. For a body or parts, layers and openings are measured from it; the default is the x axis.
    #[must_use]
    pub fn with_axis(self, axis: Axis) -> Self {
        Self {
            axis: Some(axis),
            path: None,
            ..self
        }
    }

    /// Sets a path in the place of the axis.
    #[must_use]
    pub fn with_path(self, path: WallPath) -> Self {
        Self {
            axis: None,
            path: Some(Arc::new(path)),
            ..self
        }
    }

    /// Adds a sweep. A wall that has sweeps needs no layers.
    #[must_use]
    pub fn with_sweep(mut self, sweep: Sweep) -> Self {
        self.sweeps.push(sweep);
        self
    }

    /// Replaces all sweeps.
    #[must_use]
    pub fn with_sweeps(self, sweeps: impl IntoIterator<Item = Sweep>) -> Self {
        Self {
            sweeps: sweeps.into_iter().collect(),
            ..self
        }
    }

    /// Sets the layers. A body is sliced into them.
    #[must_use]
    pub fn with_layers(self, layers: impl Into<LayerSetUsage>) -> Self {
        Self {
            usage: layers.into(),
            ..self
        }
    }

    /// Sets the material of a body without layers.
    #[must_use]
    pub fn with_material(self, material: impl Into<Material>) -> Self {
        Self {
            material: Some(material.into()),
            ..self
        }
    }

    /// Sets the z of the underside, from which sills are measured. The default is 0. It does not move a body or parts.
    #[must_use]
    pub fn with_base(self, base: f64) -> Self {
        Self { base, ..self }
    }

    /// Sets the extrusion depth. It does not change a body or parts.
    #[must_use]
    pub fn with_height(self, height: f64) -> Self {
        Self {
            height: Some(height),
            ..self
        }
    }

    /// Extrudes along `direction` and not upright. The height is then measured along the slant, as in IFC.
    #[must_use]
    pub fn with_slant(self, direction: impl Into<[f64; 3]>) -> Self {
        Self {
            slant: Some(Vec3::from(direction.into())),
            ..self
        }
    }

    /// Extrudes upright again.
    #[must_use]
    pub fn without_slant(self) -> Self {
        Self {
            slant: None,
            ..self
        }
    }

    /// Lets the top follow one of the building's [`Surface`](crate::Surface)s, or none: where that covers the wall
    /// in plan, the wall grows or shrinks to its lowest face above the base.
    #[must_use]
    pub fn with_top<'a>(mut self, surface: impl Into<Option<&'a str>>) -> Self {
        self.follows[1] = surface.into().map(Arc::from);
        self
    }

    /// As [`with_top`](Self::with_top), for the bottom and the highest face below base + height.
    /// Sills are still measured from the base.
    #[must_use]
    pub fn with_bottom<'a>(mut self, surface: impl Into<Option<&'a str>>) -> Self {
        self.follows[0] = surface.into().map(Arc::from);
        self
    }

    /// Replaces the items of the body.
    #[must_use]
    pub fn with_body_items(self, items: impl IntoIterator<Item = Shape>) -> Self {
        Self {
            body: items.into_iter().collect(),
            uncut: None,
            ..self
        }
    }

    /// Replaces all parts.
    #[must_use]
    pub fn with_parts(self, parts: impl IntoIterator<Item = Part>) -> Self {
        Self {
            parts: parts.into_iter().collect(),
            uncut: None,
            ..self
        }
    }

    /// Replaces all projections.
    #[must_use]
    pub fn with_projections(self, projections: impl IntoIterator<Item = Shape>) -> Self {
        Self {
            projections: projections.into_iter().collect(),
            ..self
        }
    }

    /// Adds an item to the body. Items are not united.
    #[must_use]
    pub fn with_body(mut self, item: Shape) -> Self {
        self.body.push(item);
        self.uncut = None;
        self
    }

    /// Unites a shape, such as a pilaster, with the wall.
    #[must_use]
    pub fn with_projection(mut self, projection: Shape) -> Self {
        self.projections.push(projection);
        self
    }

    /// Adds a clip.
    #[must_use]
    pub fn with_clip(mut self, clip: Clip) -> Self {
        self.clips.push(clip);
        self
    }

    /// Replaces all clips, as when a roof is moved.
    #[must_use]
    pub fn with_clips(self, clips: impl IntoIterator<Item = Clip>) -> Self {
        Self {
            clips: clips.into_iter().collect(),
            ..self
        }
    }

    /// Adds an opening.
    #[must_use]
    pub fn with_opening(mut self, opening: Opening) -> Self {
        self.openings.push(opening);
        self
    }

    /// Replaces all openings.
    #[must_use]
    pub fn with_openings(self, openings: impl IntoIterator<Item = Opening>) -> Self {
        Self {
            openings: openings.into_iter().collect(),
            ..self
        }
    }

    /// The wall's id. From IFC it is the GlobalId.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The wall's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The name of the wall's type.
    pub fn type_name(&self) -> Option<&str> {
        self.type_name.as_deref()
    }

    /// The description.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The tag.
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    /// IFC's predefined type.
    pub fn predefined_type(&self) -> Option<&str> {
        self.predefined_type.as_deref()
    }

    /// The `#` number of a wall read from IFC.
    pub fn step_id(&self) -> Option<u64> {
        self.step_id
    }

    /// The storey that the wall is on.
    pub fn storey(&self) -> Option<&Storey> {
        self.storey.as_ref()
    }

    /// The frame that the wall's geometry is given in.
    pub fn placement(&self) -> &Frame {
        &self.placement
    }

    /// The axis. A wall along a [`path`](Self::path) has none.
    pub fn axis(&self) -> Option<&Axis> {
        self.axis.as_ref()
    }

    /// The path, if it has one in the place of an axis.
    pub fn path(&self) -> Option<&WallPath> {
        self.path.as_deref()
    }

    /// The sweeps.
    pub fn sweeps(&self) -> &[Sweep] {
        &self.sweeps
    }

    /// The layers and where they lie.
    pub fn layers(&self) -> &LayerSetUsage {
        &self.usage
    }

    /// The z of the underside.
    pub fn base(&self) -> f64 {
        self.base
    }

    /// The extrusion depth.
    pub fn height(&self) -> Option<f64> {
        self.height
    }

    /// The direction of extrusion, if it is not upright.
    pub fn slant(&self) -> Option<[f64; 3]> {
        self.slant.map(Into::into)
    }

    /// The material of a body without layers.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }

    /// The clips. Those of a stored IFC body are in its items, and not here.
    pub fn clips(&self) -> &[Clip] {
        &self.clips
    }

    /// The openings. One from IFC that has several items is listed once for each, under the same id.
    pub fn openings(&self) -> &[Opening] {
        &self.openings
    }

    /// The items of the body. A wall that is extruded along its axis has none.
    pub fn body(&self) -> &[Shape] {
        &self.body
    }

    /// The parts of an elemented wall.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The shapes that are united with the wall.
    pub fn projections(&self) -> &[Shape] {
        &self.projections
    }

    /// The name of the surface that the top follows.
    pub fn top(&self) -> Option<&str> {
        self.follows[1].as_deref()
    }

    /// The name of the surface that the bottom follows.
    pub fn bottom(&self) -> Option<&str> {
        self.follows[0].as_deref()
    }

    /// What the reader had to say about the wall.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
