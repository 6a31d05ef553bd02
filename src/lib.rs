//! A wall geometry kernel: one closed solid per material layer.
//!
//! Describe a [`Wall`] by an [`Axis`], its [`Layer`]s and a height, add [`Clip`]s and [`Opening`]s, and build it.
//! Lengths are in metres, and z is up. Points are arrays, or anything that turns into one, such as nalgebra's.
//!
//! ```
//! use wythe::{Axis, Clip, Layer, Opening, Wall};
//!
//! let layers = [Layer::new("Brick", 0.1), Layer::new("Block", 0.2)];
//! let wall = Wall::new("north", Axis::line([0.0, 0.0], [4.0, 0.0]), layers, 5.0)
//!     .with_clip(Clip::plane([0.0, 0.0, 2.0], [-0.5, 0.0, 1.0]))
//!     .with_opening(Opening::rectangle(2.0, 1.0, 0.9, 1.0));
//!
//! let built = wall.build()?;
//! assert_eq!(built.solids().len(), 2);
//! assert_eq!(built.solids()[0].mesh().check(), Ok(()));
//! assert!((built.volume() - 3.3).abs() < 1e-9);
//! # Ok::<(), wythe::WallError>(())
//! ```
//!
//! A [`Building`] holds many walls and their joins. Its [`Model`] can be edited and picked.
//!
//! ```
//! use wythe::{Axis, Building, FaceRole, Layer, Options, Wall};
//!
//! let wall = |id, start, end| Wall::new(id, Axis::line(start, end), [Layer::new("Block", 0.2)], 3.0);
//! let walls = [wall("south", [0.0, 0.0], [4.0, 0.0]), wall("east", [4.0, 0.0], [4.0, 4.0])];
//! let mut model = Building::new(walls).with_auto_joins().build(&Options::default());
//!
//! let hit = model.pick([2.0, -5.0, 1.0], [0.0, 1.0, 0.0]).unwrap();
//! assert_eq!((hit.wall.id(), hit.role), ("south", FaceRole::Side));
//! assert_eq!(model.set_wall(wall("east", [4.0, 0.0], [5.0, 4.0])), ["south", "east"]);
//! ```
//!
//! # Features
//!
//! All are on by default. Without them there is no parser, no exporter, no thread and no file access.
//!
//! | Feature | Gives |
//! |---|---|
//! | `document` | Reading the JSON wall document |
//! | `ifc` | Reading and checking IFC. With `document` too, `Building::open` reads either |
//! | `export` | Writing meshes, reports, drawings and IFC. This or `ifc` also gives `Model::rooms` |
//! | `parallel` | Reading, building and writing on all cores |
//! | `cli` | The `wythe` command, and all of the above |
//! | `mimalloc` | A faster allocator for the command. The library always uses your program's |

mod attach;
mod build;
#[cfg(feature = "document")]
pub mod document;
mod elevation;
#[cfg(feature = "export")]
pub mod export;
mod footprint;
mod geometry;
#[cfg(feature = "ifc")]
pub mod ifc;
#[cfg(all(feature = "document", feature = "ifc"))]
mod input;
mod join;
mod layout;
mod measure;
mod model;
mod parallel;
mod path;
mod render;
#[cfg(any(feature = "export", feature = "ifc"))]
mod rooms;
mod solid;
mod sweep;
#[cfg(any(feature = "document", feature = "ifc"))]
mod text;
mod wall;

pub use geometry::{Bounds, Corner, Frame, Problem, Profile, Tolerance};
#[cfg(all(feature = "document", feature = "ifc"))]
pub use input::InputError;
pub use join::{Join, JoinAt, JoinKind};
/// The version of parry that [`Solid::to_trimesh`] is for.
pub use parry3d_f64;

pub use build::{BuiltWall, Options, Solid, Status};
pub use measure::{LayerQuantities, OpeningQuantities, Quantities, Section};
pub use model::{Building, Cut, EditError, Hit, Junction, Keep, Model};
pub use render::RenderMesh;
#[cfg(any(feature = "export", feature = "ifc"))]
pub use rooms::{Room, RoomFace};
pub use solid::{Clip, Defect, FaceRole, Mesh, Polygon, Primitive, Shape, Step as Operation};
pub use wall::{
    Axis, Direction, Layer, LayerSetUsage, Material, Note, Opening, Part, PathPoint, Side, Storey,
    Surface, SurfaceError, Sweep, Void, Wall, WallError, WallPath,
};

/// Runs the README's example with the other doc tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/editor.md")]
struct EditorManual;

#[cfg(doctest)]
#[doc = include_str!("../docs/update.md")]
struct UpdateManual;
