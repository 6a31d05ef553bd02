use std::sync::Arc;

/// What a layer or a part is made of. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct Material(Arc<Properties>);

#[derive(Clone, Debug, PartialEq)]
struct Properties {
    name: String,
    color: Option<[f32; 4]>,
    density: Option<f64>,
}

impl Material {
    /// A material known only by its name.
    pub fn new(name: impl Into<String>) -> Self {
        Self(Arc::new(Properties {
            name: name.into(),
            color: None,
            density: None,
        }))
    }

    /// Sets the colour: sRGB red, green and blue, and opacity, each held to between 0 and 1.
    #[must_use]
    pub fn with_color(mut self, color: [f32; 4]) -> Self {
        Arc::make_mut(&mut self.0).color =
            Some(color.map(|part| if part > 0.0 { part.min(1.0) } else { 0.0 }));
        self
    }

    /// Sets the density in kg/m³, from which weights follow.
    #[must_use]
    pub fn with_density(mut self, density: f64) -> Self {
        Arc::make_mut(&mut self.0).density = Some(density);
        self
    }

    /// The name. It is empty where a file gives a colour but no material.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The colour: sRGB red, green and blue, and opacity.
    pub fn color(&self) -> Option<[f32; 4]> {
        self.0.color
    }

    /// The density in kg/m³.
    pub fn density(&self) -> Option<f64> {
        self.0.density
    }
}

impl From<&str> for Material {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<String> for Material {
    fn from(name: String) -> Self {
        Self::new(name)
    }
}

/// One layer of a wall's build-up.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub(crate) material: Material,
    pub(crate) thickness: f64,
    pub(crate) ventilated: bool,
    pub(crate) priority: u8,
    pub(crate) wraps: bool,
    /// How far the layer's bottom and top lie above the wall's.
    pub(crate) vertical_offsets: [f64; 2],
    /// How far the layer's start and end lie beyond the wall's, along the axis.
    pub(crate) end_offsets: [f64; 2],
}

impl Layer {
    /// A layer of this material. One of no thickness is a membrane: it keeps its index and gets no solid.
    pub fn new(material: impl Into<Material>, thickness: f64) -> Self {
        Self {
            material: material.into(),
            thickness,
            ventilated: false,
            priority: 0,
            wraps: false,
            vertical_offsets: [0.0; 2],
            end_offsets: [0.0; 2],
        }
    }

    /// Marks the layer as an air gap. It still gets a solid.
    #[must_use]
    pub fn ventilated(self) -> Self {
        Self {
            ventilated: true,
            ..self
        }
    }

    /// Sets the priority in joins, from 0 (the default) to 100. A higher layer runs past a lower one.
    #[must_use]
    pub fn with_priority(self, priority: u8) -> Self {
        Self { priority, ..self }
    }

    /// Lets a finish turn into the reveals of openings and around free ends.
    #[must_use]
    pub fn wrapping(self) -> Self {
        Self {
            wraps: true,
            ..self
        }
    }

    /// Moves the layer's own bottom and top up from the wall's. Negative values move them down.
    #[must_use]
    pub fn with_vertical_offsets(self, bottom: f64, top: f64) -> Self {
        Self {
            vertical_offsets: [bottom, top],
            ..self
        }
    }

    /// Moves the layer's own start and end forward along the axis. A joined end ignores its offset.
    #[must_use]
    pub fn with_end_offsets(self, start: f64, end: f64) -> Self {
        Self {
            end_offsets: [start, end],
            ..self
        }
    }

    /// What the layer is made of.
    pub fn material(&self) -> &Material {
        &self.material
    }

    /// How thick the layer is.
    pub fn thickness(&self) -> f64 {
        self.thickness
    }

    /// Whether the layer is an air gap.
    pub fn is_ventilated(&self) -> bool {
        self.ventilated
    }

    /// The priority in joins.
    pub fn priority(&self) -> u8 {
        self.priority
    }

    /// Whether the layer turns into reveals and around free ends.
    pub fn is_wrapping(&self) -> bool {
        self.wraps
    }

    /// How far the layer's own bottom and top lie above the wall's.
    pub fn vertical_offsets(&self) -> [f64; 2] {
        self.vertical_offsets
    }

    /// How far the layer's own start and end lie forward of the wall's, along the axis.
    pub fn end_offsets(&self) -> [f64; 2] {
        self.end_offsets
    }
}

/// The side of the axis towards which layers stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// To the left, looking along the axis from above.
    #[default]
    Positive,
    /// To the right.
    Negative,
}

/// Layers, and where they lie beside an axis. Clones share the layers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayerSetUsage {
    pub(crate) layers: Arc<[Layer]>,
    pub(crate) offset: f64,
    pub(crate) direction: Direction,
    /// The file gave a bare layer set: nothing says where it lies, so it is fitted to the body.
    pub(crate) unplaced: bool,
}

impl LayerSetUsage {
    /// Layers that start on the axis and stack to its left.
    pub fn new(layers: impl IntoIterator<Item = Layer>) -> Self {
        Self {
            layers: layers.into_iter().collect(),
            offset: 0.0,
            direction: Direction::Positive,
            unplaced: false,
        }
    }

    /// Starts the first layer this far to the left of the axis, whatever the direction.
    #[must_use]
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// Sets the side towards which the layers stack.
    #[must_use]
    pub fn with_direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Sets the offset that puts the axis in the middle of the wall, for the present direction.
    #[must_use]
    pub fn centered(self) -> Self {
        Self {
            offset: -self.sign() * self.thickness() / 2.0,
            ..self
        }
    }

    /// Says that nothing tells where the layers lie, as with IFC's bare layer set. They are fitted to the body.
    #[must_use]
    pub fn unplaced(self) -> Self {
        Self {
            unplaced: true,
            ..self
        }
    }

    /// Whether the layers are [`unplaced`](Self::unplaced).
    pub fn is_unplaced(&self) -> bool {
        self.unplaced
    }

    /// The layers, in order.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// How far to the left of the axis the first layer starts.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The side towards which the layers stack.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The thickness of all layers together.
    pub fn thickness(&self) -> f64 {
        self.layers.iter().map(|layer| layer.thickness).sum()
    }

    /// The same usage with each layer changed.
    pub(crate) fn changed(&self, change: impl Fn(usize, &mut Layer)) -> Self {
        let mut layers = self.layers.to_vec();
        layers
            .iter_mut()
            .enumerate()
            .for_each(|(index, layer)| change(index, layer));
        Self {
            layers: layers.into(),
            ..*self
        }
    }

    pub(crate) fn sign(&self) -> f64 {
        match self.direction {
            Direction::Positive => 1.0,
            Direction::Negative => -1.0,
        }
    }

    /// The same layers, stacked the other way from `offset`.
    pub(crate) fn turned(&self, offset: f64) -> Self {
        let direction = match self.direction {
            Direction::Positive => Direction::Negative,
            Direction::Negative => Direction::Positive,
        };
        self.clone().with_direction(direction).with_offset(offset)
    }
}

impl<const N: usize> From<[Layer; N]> for LayerSetUsage {
    fn from(layers: [Layer; N]) -> Self {
        Self::new(layers)
    }
}

impl From<Vec<Layer>> for LayerSetUsage {
    fn from(layers: Vec<Layer>) -> Self {
        Self::new(layers)
    }
}
