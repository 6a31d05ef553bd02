use std::sync::Arc;

/// A level of a building. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct Storey(Arc<StoreyData>);

#[derive(Clone, Debug, PartialEq)]
struct StoreyData {
    name: String,
    elevation: f64,
    id: Option<String>,
}

impl Storey {
    /// A storey whose floor is at z = `elevation` in the model's coordinates.
    pub fn new(name: impl Into<String>, elevation: f64) -> Self {
        Self(Arc::new(StoreyData {
            name: name.into(),
            elevation,
            id: None,
        }))
    }

    /// Sets the id, which is the GlobalId in IFC.
    #[must_use]
    pub fn with_id(mut self, id: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.0).id = Some(id.into());
        self
    }

    /// The storey's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The z of the floor, in the model's coordinates.
    pub fn elevation(&self) -> f64 {
        self.0.elevation
    }

    /// The storey's id.
    pub fn id(&self) -> Option<&str> {
        self.0.id.as_deref()
    }
}
