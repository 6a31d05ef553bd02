//! The sections of a DXF file, and the records and entities in them.

use super::groups::Groups;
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

const SPACES: [(u32, &str); 2] = [(MODEL_SPACE, "*Model_Space"), (PAPER_SPACE, "*Paper_Space")];

/// The colour number that is black on white and white on black.
const INK: u8 = 7;
const DEFAULT_LINE_WEIGHT: i8 = -3;

/// All that is cut of one material.
pub(super) struct DxfLayer {
    pub name: String,
    pub color: [f32; 4],
    /// Each is its outline, and then its holes.
    pub areas: Vec<Vec<Vec<Corner>>>,
    /// The cuts through open surfaces.
    pub strands: Vec<Vec<Vec2>>,
}

pub(super) struct DxfDrawing {
    pub layers: Vec<DxfLayer>,
    pub labels: Vec<(Vec2, String)>,
    pub label_layer: String,
    pub bounds: Bounds,
}

/// The numbers are the flags of an `LWPOLYLINE`.
enum Polyline {
    Open = 0,
    Closed = 1,
}

impl DxfDrawing {
    pub fn text(&self) -> String {
        let mut body = Groups::after(PLAIN_PLOT);
        body.section("CLASSES", |_| ());
        body.section("TABLES", |out| self.tables(out));
        body.section("BLOCKS", Groups::blocks);
        body.section("ENTITIES", |out| self.entities(out));
        body.section("OBJECTS", Groups::objects);
        body.add(0, "EOF");

        // The header comes first in the file, but tells how many handles the rest has used.
        let mut head = Groups::after(PLAIN_PLOT);
        head.section("HEADER", |out| self.header(out, body.last_handle + 1));
        head.text + &body.text
    }

    fn header(&self, out: &mut Groups, free_handle: u32) {
        out.add(9, "$ACADVER").add(1, "AC1021");
        out.add(9, "$DWGCODEPAGE").add(3, "ANSI_1252");
        out.add(9, "$HANDSEED").handle(5, free_handle);

        // Metres, and metric patterns.
        out.add(9, "$INSUNITS").add(70, 6);
        out.add(9, "$MEASUREMENT").add(70, 1);

        let [min, max] = self.extents();
        out.add(9, "$EXTMIN").point(10, min).add(30, 0);
        out.add(9, "$EXTMAX").point(10, max).add(30, 0);
    }

    fn extents(&self) -> [Vec2; 2] {
        match self.bounds.is_empty() {
            true => [Vec2::zeros(), Vec2::repeat(1.0)],
            false => [self.bounds.min.xy(), self.bounds.max.xy()],
        }
    }

    fn tables(&self, out: &mut Groups) {
        self.viewport_table(out);
        out.line_type_table();
        self.layer_table(out);
        out.text_style_table();
        out.unused_tables();
        out.block_table();
    }

    /// The view that the file opens with: all of the drawing, and a margin.
    fn viewport_table(&self, out: &mut Groups) {
        let [min, max] = self.extents();
        let centre = (min + max) / 2.0;
        let height = 1.1 * (max - min).max();
        let aspect_ratio = 1.5;

        let table = out.table("VPORT", 1);
        out.record(table, "VPORT", "Viewport", "*Active");
        out.point(12, centre).add(40, height).add(41, aspect_ratio);
        out.add(0, "ENDTAB");
    }

    fn layer_table(&self, out: &mut Groups) {
        let has_labels = !self.labels.is_empty();
        let table = out.table("LAYER", 1 + self.layers.len() + usize::from(has_labels));

        out.layer(table, "0", None);
        for layer in &self.layers {
            out.layer(table, &layer.name, Some(layer.color));
        }
        if has_labels {
            out.layer(table, &self.label_layer, None);
        }
        out.add(0, "ENDTAB");
    }

    /// The hatches come first, so that no outline is drawn over.
    fn entities(&self, out: &mut Groups) {
        for layer in &self.layers {
            for rings in &layer.areas {
                out.hatch(&layer.name, rings);
            }
        }
        for layer in &self.layers {
            for ring in layer.areas.iter().flatten() {
                out.polyline(&layer.name, ring, Polyline::Closed);
            }
            for strand in &layer.strands {
                let corners: Vec<Corner> = strand.iter().map(|&it| Corner::line(it)).collect();
                out.polyline(&layer.name, &corners, Polyline::Open);
            }
        }

        for (point, text) in &self.labels {
            out.label(&self.label_layer, *point, text);
        }
    }
}

impl Groups {
    fn line_type_table(&mut self) {
        let table = self.table("LTYPE", 3);
        for name in ["ByBlock", "ByLayer", "Continuous"] {
            self.record(table, "LTYPE", "Linetype", name);
            self.add(3, "").add(72, 65).add(73, 0).add(40, 0);
        }
        self.add(0, "ENDTAB");
    }

    fn layer(&mut self, table: u32, name: &str, color: Option<[f32; 4]>) {
        self.record(table, "LAYER", "Layer", name).add(62, INK);
        if let Some(color) = color {
            let [red, green, blue, _] = color.map(|part| (part * 255.0).round() as u32);
            self.add(420, red << 16 | green << 8 | blue);
        }
        self.add(6, "Continuous").add(370, DEFAULT_LINE_WEIGHT);
        self.handle(390, PLAIN_PLOT);
    }

    fn text_style_table(&mut self) {
        let table = self.table("STYLE", 1);
        self.record(table, "STYLE", "TextStyle", "Standard");
        self.add(40, 0).add(41, 1).add(50, 0).add(71, 0);
        self.add(42, TEXT_HEIGHT).add(3, "arial.ttf").add(4, "");
        self.add(0, "ENDTAB");
    }

    /// The tables that no entity here refers to.
    fn unused_tables(&mut self) {
        for name in ["VIEW", "UCS"] {
            self.table(name, 0);
            self.add(0, "ENDTAB");
        }

        let table = self.table("APPID", 1);
        self.record(table, "APPID", "RegApp", "ACAD");
        self.add(0, "ENDTAB");

        self.table("DIMSTYLE", 0);
        self.add(100, "AcDbDimStyleTable").add(0, "ENDTAB");
    }

    fn block_table(&mut self) {
        let table = self.table("BLOCK_RECORD", SPACES.len());
        for (handle, name) in SPACES {
            self.add(0, "BLOCK_RECORD")
                .handle(5, handle)
                .handle(330, table);
            self.add(100, "AcDbSymbolTableRecord");
            self.add(100, "AcDbBlockTableRecord").add(2, name);
        }
        self.add(0, "ENDTAB");
    }

    fn blocks(&mut self) {
        for (owner, name) in SPACES {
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
    fn polyline(&mut self, layer: &str, corners: &[Corner], kind: Polyline) {
        self.entity("LWPOLYLINE", MODEL_SPACE, layer).add(62, INK);
        self.add(100, "AcDbPolyline")
            .add(90, corners.len())
            .add(70, kind as u8);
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

    fn label(&mut self, layer: &str, point: Vec2, text: &str) {
        self.entity("TEXT", MODEL_SPACE, layer).add(100, "AcDbText");
        self.point(10, point).add(30, 0);
        self.add(40, TEXT_HEIGHT).add(1, text);

        // Centred both ways on its second point.
        self.add(72, 1).point(11, point).add(31, 0);
        self.add(100, "AcDbText").add(73, 2);
    }

    fn corners(&mut self, corners: &[Corner]) {
        for corner in corners {
            self.point(10, corner.point).add(42, corner.bulge);
        }
    }
}
