//! The text of a DXF file: pairs of lines, each a group code and its value.
//!
//! | Code | Value |
//! |---|---|
//! | 0 | The kind of the item that starts here |
//! | 2 | Its name |
//! | 5 | Its handle |
//! | 8 | Its layer |
//! | 9 | The name of a variable of the header |
//! | 10, 20, 30 | The x, y and z of a point. Further points have 11, 21, 31 and so on |
//! | 70 | Flags, or a count |
//! | 100 | The class whose groups follow |
//! | 330 | The handle of its owner |

use std::fmt::{Display, Write};

use crate::geometry::Vec2;

pub(super) struct Groups {
    pub text: String,
    pub last_handle: u32,
}

impl Groups {
    /// No text yet. New handles are counted on from `last_handle`.
    pub fn after(last_handle: u32) -> Self {
        Self {
            text: String::new(),
            last_handle,
        }
    }

    pub fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        write!(self.text, "{code:>3}\r\n{value}\r\n").expect("a string takes any text");
        self
    }

    pub fn handle(&mut self, code: u16, handle: u32) -> &mut Self {
        self.add(code, format_args!("{handle:X}"))
    }

    /// To the micrometre, and never "-0".
    pub fn point(&mut self, code: u16, point: Vec2) -> &mut Self {
        let point = point.map(|it| (it * 1e6).round() / 1e6 + 0.0);
        self.add(code, point.x).add(code + 10, point.y)
    }

    pub fn section(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        self.add(0, "SECTION").add(2, name);
        fill(self);
        self.add(0, "ENDSEC");
    }

    /// Starts a table, and gives its handle.
    pub fn table(&mut self, name: &str, records: usize) -> u32 {
        self.add(0, "TABLE").add(2, name);
        self.new_handle().handle(330, 0);
        self.add(100, "AcDbSymbolTable");
        self.add(70, records.min(i16::MAX as usize));
        self.last_handle
    }

    /// Starts a record of the table with this handle.
    pub fn record(&mut self, table: u32, kind: &str, class: &str, name: &str) -> &mut Self {
        self.add(0, kind).new_handle().handle(330, table);
        self.add(100, "AcDbSymbolTableRecord");
        self.add(100, format_args!("AcDb{class}TableRecord"));
        self.add(2, name).add(70, 0)
    }

    /// Starts an entity.
    pub fn entity(&mut self, kind: &str, owner: u32, layer: &str) -> &mut Self {
        self.add(0, kind).new_handle().handle(330, owner);
        self.add(100, "AcDbEntity").add(8, layer)
    }

    fn new_handle(&mut self) -> &mut Self {
        self.last_handle += 1;
        self.handle(5, self.last_handle)
    }
}
