//! The layers of a wall often differ in their vertices alone. They then share one list of triangles.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::{FaceTag, Mesh};

/// Fewer triangles than this are copied, since sharing them would save little memory.
const WORTH_SHARING: usize = 32;

/// A list that is copied when one of its owners changes it.
#[derive(Clone)]
pub(crate) enum Shareable<T> {
    Own(Vec<T>),
    Shared(Arc<[T]>),
}

impl<T: Copy> Shareable<T> {
    #[inline]
    pub fn to_mut(&mut self) -> &mut Vec<T> {
        match self {
            Self::Own(items) => items,
            Self::Shared(_) => self.unshare(),
        }
    }

    #[cold]
    fn unshare(&mut self) -> &mut Vec<T> {
        *self = Self::Own(self.to_vec());
        self.to_mut()
    }

    #[inline]
    pub fn clear(&mut self) {
        match self {
            Self::Own(items) => items.clear(),
            Self::Shared(_) => *self = Self::default(),
        }
    }

    #[inline]
    fn overwrite(&mut self, items: &[T]) {
        match self {
            Self::Own(own) if own.capacity() > 0 => items.clone_into(own),
            _ => *self = Self::Own(items.to_vec()),
        }
    }
}

impl<T> Default for Shareable<T> {
    fn default() -> Self {
        Self::Own(Vec::new())
    }
}

impl<T> Deref for Shareable<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Own(items) => items,
            Self::Shared(items) => items,
        }
    }
}

impl<T: PartialEq> PartialEq for Shareable<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: fmt::Debug> fmt::Debug for Shareable<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(formatter)
    }
}

/// The triangles that several meshes are to have, and their tags.
pub(crate) struct CommonFaces<'a> {
    triangles: &'a [[u32; 3]],
    tags: &'a [FaceTag],
    shared_triangles: OnceCell<Arc<[[u32; 3]]>>,
    shared_tags: OnceCell<Arc<[FaceTag]>>,
}

impl<'a> CommonFaces<'a> {
    #[inline]
    pub fn new(triangles: &'a [[u32; 3]], tags: &'a [FaceTag]) -> Self {
        Self {
            triangles,
            tags,
            shared_triangles: OnceCell::new(),
            shared_tags: OnceCell::new(),
        }
    }

    /// Overwrites the faces of `mesh`, before its vertices.
    #[inline]
    pub fn give_to(&self, mesh: &mut Mesh) {
        // A mesh that is built into again and again does best with buffers of its own.
        if mesh.vertices.capacity() == 0 && self.triangles.len() >= WORTH_SHARING {
            let triangles = self.shared_triangles.get_or_init(|| self.triangles.into());
            let tags = self.shared_tags.get_or_init(|| self.tags.into());
            mesh.triangles = Shareable::Shared(Arc::clone(triangles));
            mesh.tags = Shareable::Shared(Arc::clone(tags));
        } else {
            mesh.triangles.overwrite(self.triangles);
            mesh.tags.overwrite(self.tags);
        }
    }
}
