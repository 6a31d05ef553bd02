/// Where on a wall's own axis a join is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum JoinAt {
    /// At the start.
    Start,
    /// At the end.
    End,
    /// Somewhere between.
    Path,
}

/// How two walls meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JoinKind {
    /// Layer by layer: a higher priority runs past a lower one, and equals meet in a mitre.
    #[default]
    Priority,
    /// One mitre through both walls, whatever their priorities. In a tee it is a butt.
    Mitre,
    /// The first wall runs through, and the second stops at its face.
    Butt,
    /// The walls do not join.
    Off,
}

/// A join between two walls that are named by their ids. It overrides what automatic joining would do there.
#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    pub(crate) walls: [String; 2],
    /// `None` means wherever the axes meet.
    pub(crate) at: Option<[JoinAt; 2]>,
    pub(crate) kind: JoinKind,
    /// In each wall's layer order. An empty list leaves the layers' own.
    pub(crate) priorities: [Vec<u8>; 2],
}

impl JoinAt {
    /// `start`, `end` or `path`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::End => "end",
            Self::Path => "path",
        }
    }
}

impl Join {
    /// Joins two walls by priority, wherever their axes meet, or else where one ends within the other's thickness.
    pub fn new(first: impl Into<String>, second: impl Into<String>) -> Self {
        Self {
            walls: [first.into(), second.into()],
            at: None,
            kind: JoinKind::Priority,
            priorities: Default::default(),
        }
    }

    /// Says where on each wall the join is. The axes then need not meet: the walls are extended or trimmed.
    #[must_use]
    pub fn at(self, first: JoinAt, second: JoinAt) -> Self {
        Self {
            at: Some([first, second]),
            ..self
        }
    }

    /// Sets how the walls meet.
    #[must_use]
    pub fn with_kind(self, kind: JoinKind) -> Self {
        Self { kind, ..self }
    }

    /// Overrides the layers' priorities at this join, in each wall's layer order.
    /// Layers past the end of a list keep their own.
    #[must_use]
    pub fn with_priorities(self, first: impl Into<Vec<u8>>, second: impl Into<Vec<u8>>) -> Self {
        Self {
            priorities: [first.into(), second.into()],
            ..self
        }
    }

    /// The ids of the two walls.
    pub fn walls(&self) -> [&str; 2] {
        [&self.walls[0], &self.walls[1]]
    }

    /// Where on each wall the join is, if that was said.
    pub fn places(&self) -> Option<[JoinAt; 2]> {
        self.at
    }

    /// How the walls meet.
    pub fn kind(&self) -> JoinKind {
        self.kind
    }

    /// The priorities that override those of each wall's layers.
    pub fn priorities(&self) -> [&[u8]; 2] {
        [&self.priorities[0], &self.priorities[1]]
    }
}

impl Join {
    /// Whether the wall `id`, which it names, is its first (0) or its second (1).
    pub(crate) fn side_of(&self, id: &str) -> usize {
        usize::from(self.walls[0] != id)
    }

    /// The place that it names on the wall `id`, if it names places.
    pub(crate) fn place_of(&self, id: &str) -> Option<JoinAt> {
        Some(self.at?[self.side_of(id)])
    }

    /// With another place on the wall `id`, if it names places.
    pub(crate) fn with_place_of(mut self, id: &str, change: impl Fn(JoinAt) -> JoinAt) -> Self {
        let side = self.side_of(id);
        if let Some(at) = &mut self.at {
            at[side] = change(at[side]);
        }
        self
    }

    pub(crate) fn with_wall_renamed(mut self, old: &str, new: &str) -> Self {
        let side = self.side_of(old);
        new.clone_into(&mut self.walls[side]);
        self
    }
}
