//! The text of a DXF file: pairs of lines, each a group code and its value.

use std::fmt::{Display, Write};

use crate::geometry::{Bounds, Corner, Vec2};

/// In metres: 2.5 mm on paper at 1:100.
const TEXT_HEIGHT: f64 = 0.25;

/// The handles of what other records refer to. All further ones are counted on from the last.
const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
const ROOT: u32 = 3;
const GROUPS: u32 = 4;
const PLOT_STYLES: u32 = 5;
const PLAIN_PLOT: u32 = 6;

/// All that is cut of one material.
pub(super) struct Layer {
    pub name: String,
    pub color: [f32; 4],
    /// Each is its outline, and then its holes.
    pub areas: Vec<Vec<Vec<Corner>>>,
    /// The cuts through open surfaces.
    pub strands: Vec<Vec<Vec2>>,
}

pub(super) struct Drawing {
    pub layers: Vec<Layer>,
    pub labels: Vec<(Vec2, String)>,
    pub label_layer: String,
    pub bounds: Bounds,
}

struct Groups {
    text: String,
    last_handle: u32,
}

impl Drawing {
    pub fn text(&self) -> String {
        let mut body = Groups::new();
        body.section("CLASSES", |_| ());
        body.section("TABLES", |out| self.tables(out));
        body.section("BLOCKS", Groups::blocks);
        body.section("ENTITIES", |out| self.entities(out));
        body.section("OBJECTS", Groups::objects);
        body.add(0, "EOF");

        let mut head = Groups::new();
        head.section("HEADER", |out| {
            out.add(9, "$ACADVER").add(1, "AC1021");
            out.add(9, "$DWGCODEPAGE").add(3, "ANSI_1252");
            out.add(9, "$HANDSEED").handle(5, body.last_handle + 1);
            // Metres, and metric patterns.
            out.add(9, "$INSUNITS")
                .add(70, 6)
                .add(9, "$MEASUREMENT")
                .add(70, 1);
            let [min, max] = self.extents();
            out.add(9, "$EXTMIN").point(10, min).add(30, 0);
            out.add(9, "$EXTMAX").point(10, max).add(30, 0);
        });
        head.text + &body.text
    }

    fn extents(&self) -> [Vec2; 2] {
        match self.bounds.is_empty() {
            true => [Vec2::zeros(), Vec2::repeat(1.0)],
            false => [self.bounds.min.xy(), self.bounds.max.xy()],
        }
    }

    fn tables(&self, out: &mut Groups) {
        let [min, max] = self.extents();
        let table = out.table("VPORT", 1);
        out.record(table, "VPORT", "Viewport", "*Active");
        out.point(12, (min + max) / 2.0)
            .add(40, 1.1 * (max - min).max())
            .add(41, 1.5);
        out.add(0, "ENDTAB");

        let table = out.table("LTYPE", 3);
        for name in ["ByBlock", "ByLayer", "Continuous"] {
            out.record(table, "LTYPE", "Linetype", name);
            out.add(3, "").add(72, 65).add(73, 0).add(40, 0);
        }
        out.add(0, "ENDTAB");

        let labels = (!self.labels.is_empty()).then_some((self.label_layer.as_str(), None));
        let of_materials = self
            .layers
            .iter()
            .map(|it| (it.name.as_str(), Some(it.color)));
        let layers: Vec<_> = [("0", None)]
            .into_iter()
            .chain(of_materials)
            .chain(labels)
            .collect();
        let table = out.table("LAYER", layers.len());
        for (name, color) in layers {
            out.record(table, "LAYER", "Layer", name).add(62, 7);
            if let Some([red, green, blue, _]) =
                color.map(|it| it.map(|part| (part * 255.0).round() as u32))
            {
                out.add(420, red << 16 | green << 8 | blue);
            }
            out.add(6, "Continuous")
                .add(370, -3)
                .handle(390, PLAIN_PLOT);
        }
        out.add(0, "ENDTAB");

        let table = out.table("STYLE", 1);
        out.record(table, "STYLE", "TextStyle", "Standard");
        out.add(40, 0)
            .add(41, 1)
            .add(50, 0)
            .add(71, 0)
            .add(42, TEXT_HEIGHT)
            .add(3, "arial.ttf")
            .add(4, "");
        out.add(0, "ENDTAB");

        for name in ["VIEW", "UCS"] {
            out.table(name, 0);
            out.add(0, "ENDTAB");
        }
        let table = out.table("APPID", 1);
        out.record(table, "APPID", "RegApp", "ACAD")
            .add(0, "ENDTAB");
        out.table("DIMSTYLE", 0);
        out.add(100, "AcDbDimStyleTable").add(0, "ENDTAB");

        let table = out.table("BLOCK_RECORD", 2);
        for (handle, name) in [(MODEL_SPACE, "*Model_Space"), (PAPER_SPACE, "*Paper_Space")] {
            out.add(0, "BLOCK_RECORD")
                .handle(5, handle)
                .handle(330, table);
            out.add(100, "AcDbSymbolTableRecord")
                .add(100, "AcDbBlockTableRecord")
                .add(2, name);
        }
        out.add(0, "ENDTAB");
    }

    /// The hatches come first, so that no outline is drawn over.
    fn entities(&self, out: &mut Groups) {
        for layer in &self.layers {
            layer
                .areas
                .iter()
                .for_each(|rings| out.hatch(&layer.name, rings));
        }
        for layer in &self.layers {
            for ring in layer.areas.iter().flatten() {
                out.polyline(&layer.name, ring, true);
            }
            for strand in &layer.strands {
                let corners: Vec<Corner> = strand.iter().map(|&it| Corner::line(it)).collect();
                out.polyline(&layer.name, &corners, false);
            }
        }

        for (point, text) in &self.labels {
            out.entity("TEXT", MODEL_SPACE, &self.label_layer)
                .add(100, "AcDbText");
            out.point(10, *point)
                .add(30, 0)
                .add(40, TEXT_HEIGHT)
                .add(1, text);
            // Centred both ways on its second point.
            out.add(72, 1)
                .point(11, *point)
                .add(31, 0)
                .add(100, "AcDbText")
                .add(73, 2);
        }
    }
}

impl Groups {
    fn new() -> Self {
        Self {
            text: String::new(),
            last_handle: PLAIN_PLOT,
        }
    }

    fn add(&mut self, code: u16, value: impl Display) -> &mut Self {
        write!(self.text, "{code:>3}\r\n{value}\r\n").expect("a string takes any text");
        self
    }

    fn handle(&mut self, code: u16, handle: u32) -> &mut Self {
        self.add(code, format_args!("{handle:X}"))
    }

    fn new_handle(&mut self) -> &mut Self {
        self.last_handle += 1;
        self.handle(5, self.last_handle)
    }

    /// To the micrometre.
    fn point(&mut self, code: u16, point: Vec2) -> &mut Self {
        let point = point.map(|it| (it * 1e6).round() / 1e6 + 0.0);
        self.add(code, point.x).add(code + 10, point.y)
    }

    fn section(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        self.add(0, "SECTION").add(2, name);
        fill(self);
        self.add(0, "ENDSEC");
    }

    /// Starts a table, and gives its handle.
    fn table(&mut self, name: &str, records: usize) -> u32 {
        self.add(0, "TABLE")
            .add(2, name)
            .new_handle()
            .handle(330, 0);
        self.add(100, "AcDbSymbolTable")
            .add(70, records.min(i16::MAX as usize));
        self.last_handle
    }

    fn record(&mut self, table: u32, kind: &str, class: &str, name: &str) -> &mut Self {
        self.add(0, kind).new_handle().handle(330, table);
        self.add(100, "AcDbSymbolTableRecord")
            .add(100, format_args!("AcDb{class}TableRecord"));
        self.add(2, name).add(70, 0)
    }

    fn entity(&mut self, kind: &str, owner: u32, layer: &str) -> &mut Self {
        self.add(0, kind).new_handle().handle(330, owner);
        self.add(100, "AcDbEntity").add(8, layer)
    }

    fn blocks(&mut self) {
        for (owner, name) in [(MODEL_SPACE, "*Model_Space"), (PAPER_SPACE, "*Paper_Space")] {
            self.entity("BLOCK", owner, "0")
                .add(100, "AcDbBlockBegin")
                .add(2, name)
                .add(70, 0);
            self.point(10, Vec2::zeros())
                .add(30, 0)
                .add(3, name)
                .add(1, "");
            self.entity("ENDBLK", owner, "0").add(100, "AcDbBlockEnd");
        }
    }

    /// The least that AutoCAD opens: a root, no groups, and the plot style that each layer must name.
    fn objects(&mut self) {
        self.add(0, "DICTIONARY")
            .handle(5, ROOT)
            .handle(330, 0)
            .add(100, "AcDbDictionary");
        self.add(3, "ACAD_GROUP").handle(350, GROUPS);
        self.add(3, "ACAD_PLOTSTYLENAME").handle(350, PLOT_STYLES);
        self.add(0, "DICTIONARY")
            .handle(5, GROUPS)
            .handle(330, ROOT)
            .add(100, "AcDbDictionary");

        self.add(0, "ACDBDICTIONARYWDFLT")
            .handle(5, PLOT_STYLES)
            .handle(330, ROOT);
        self.add(100, "AcDbDictionary")
            .add(3, "Normal")
            .handle(350, PLAIN_PLOT);
        self.add(100, "AcDbDictionaryWithDefault")
            .handle(340, PLAIN_PLOT);
        self.add(0, "ACDBPLACEHOLDER")
            .handle(5, PLAIN_PLOT)
            .handle(330, PLOT_STYLES);
    }

    /// In the colour of ink, and not in that of its layer.
    fn polyline(&mut self, layer: &str, corners: &[Corner], is_closed: bool) {
        self.entity("LWPOLYLINE", MODEL_SPACE, layer).add(62, 7);
        self.add(100, "AcDbPolyline")
            .add(90, corners.len())
            .add(70, u8::from(is_closed));
        self.corners(corners);
    }

    fn hatch(&mut self, layer: &str, rings: &[Vec<Corner>]) {
        self.entity("HATCH", MODEL_SPACE, layer)
            .add(100, "AcDbHatch");
        self.point(10, Vec2::zeros())
            .add(30, 0)
            .point(210, Vec2::zeros())
            .add(230, 1);
        self.add(2, "SOLID")
            .add(70, 1)
            .add(71, 0)
            .add(91, rings.len());

        for (index, ring) in rings.iter().enumerate() {
            // A closed polyline with bulges, and if it is the first also the outer one.
            self.add(92, 2 + u8::from(index == 0))
                .add(72, 1)
                .add(73, 1)
                .add(93, ring.len());
            self.corners(ring);
            self.add(97, 0);
        }
        self.add(75, 0).add(76, 1).add(98, 0);
    }

    fn corners(&mut self, corners: &[Corner]) {
        for corner in corners {
            self.point(10, corner.point).add(42, corner.bulge);
        }
    }
}
