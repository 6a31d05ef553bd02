//! The positions, from 0, of the attributes that are read or written in many places.

/// Of any object or set that has a GlobalId.
pub(super) const NAME: usize = 2;

/// Of a product: its `ObjectPlacement`.
pub(super) const PLACEMENT: usize = 5;

/// Of a product: its `Representation`, which is an `IfcProductDefinitionShape`.
pub(super) const SHAPE: usize = 6;

/// Of such a shape: the list of its representations.
pub(super) const VIEWS: usize = 2;

/// Of a representation: the list of its items.
pub(super) const ITEMS: usize = 3;

/// Of a relationship that gives a material, a type, a set or a storey: the objects that get it.
pub(super) const RELATED: usize = 4;

/// Of such a relationship: what they get.
pub(super) const RELATING: usize = 5;

/// Of an `IfcElementQuantity`: the list of its members.
pub(super) const QUANTITIES: usize = 5;
