//! Lays a drawing out on paper, with its title, scale bar and legend below. Lengths are in millimetres.
//!
//! ```text
//! ┌────────────────────────────┐
//! │        ┌──────────┐        │
//! │        │ drawing  │        │
//! │ corner └──────────┘        │
//! │  ────────────────────────  │ rule
//! │  Title           scale bar │
//! │  caption                   │
//! │  legend                    │
//! └────────────────────────────┘
//! ```

use super::drawing::{Fill, Line, PaperDrawing};

const MARGIN: f64 = 12.0;
/// Room for the title beside the scale bar.
const NARROWEST: f64 = 170.0;
/// The height of a row of the legend.
const ROW: f64 = 6.0;
/// The size of the font.
const TEXT: f64 = 3.2;
const INK: &str = "#24282c";
/// The first of the scripts whose letters are about as wide as they are high.
const FIRST_WIDE_LETTER: char = '\u{2E80}';
/// The legend cuts a name that has more letters.
const LONGEST_NAME: usize = 60;

pub(super) fn render(drawing: &PaperDrawing, title: &str, project: Option<&str>) -> String {
    let width = drawing.size[0].max(NARROWEST).ceil();
    let left = MARGIN + (width - drawing.size[0]) / 2.0;
    let bottom = MARGIN + drawing.size[1];
    let corner = [left, bottom];

    let rule = bottom.ceil() + 10.0;
    let (legend, legend_height) = legend(&drawing.fills, width, rule + 18.0);
    let page_height = rule + 16.0 + legend_height + MARGIN;

    let mut svg = Vec::from(page(width + 2.0 * MARGIN, page_height, title));
    svg.extend(beyond(&drawing.beyond, corner));
    svg.extend(cut(&drawing.fills, corner));
    svg.extend(
        drawing
            .labels
            .iter()
            .map(|(at, text)| label(*at, text, corner)),
    );

    svg.extend(title_block(
        title,
        &caption(project, drawing.scale),
        width,
        rule,
    ));
    svg.push(scale_bar(drawing.scale, MARGIN + width, rule + 5.0));
    svg.push(legend);
    svg.push("</svg>\n".to_owned());
    svg.join("\n")
}

/// The start of the file, up to its white background.
fn page(width: f64, height: f64, title: &str) -> [String; 4] {
    [
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{TEXT}" fill="{INK}">"#
        ),
        format!("<title>{}</title>", escaped(title)),
        format!(r##"<rect width="{width}" height="{height}" fill="#fff"/>"##),
    ]
}

fn beyond(rings: &[Line], corner: [f64; 2]) -> Option<String> {
    if rings.is_empty() {
        return None;
    }
    let data = path_data(rings, corner, "Z");
    Some(format!(
        r##"<path id="beyond" fill="#f4f4f2" stroke="#a9adb1" stroke-width="0.1" d="{data}"/>"##
    ))
}

fn cut(fills: &[Fill], corner: [f64; 2]) -> Vec<String> {
    let mut svg = vec![format!(
        r#"<g id="cut" stroke="{INK}" stroke-width="0.1" stroke-linejoin="round">"#
    )];

    for fill in fills {
        let name = escaped(fill.paint.name);
        if !fill.rings.is_empty() {
            let color = color(fill);
            let data = path_data(&fill.rings, corner, "Z");
            svg.push(format!(
                r#"<path fill="{color}" d="{data}"><title>{name}</title></path>"#
            ));
        }
        if !fill.strands.is_empty() {
            let data = path_data(&fill.strands, corner, "");
            svg.push(format!(
                r#"<path fill="none" stroke-width="0.35" d="{data}"><title>{name}</title></path>"#
            ));
        }
    }

    svg.push("</g>".to_owned());
    svg
}

/// Text that is centred on a point of the drawing. SVG places it by its baseline, which is lower.
fn label([x, y]: [f64; 2], text: &str, [left, bottom]: [f64; 2]) -> String {
    let x = rounded(left + x);
    let y = rounded(bottom - y + TEXT / 3.0);
    format!(r#"<text x="{x}" y="{y}" text-anchor="middle">{text}</text>"#)
}

fn caption(project: Option<&str>, scale: f64) -> String {
    match project {
        Some(name) => format!("{} · 1:{scale}", shortened(name)),
        None => format!("1:{scale}"),
    }
}

/// The rule, and the two lines of text below it.
fn title_block(title: &str, caption: &str, width: f64, rule: f64) -> [String; 3] {
    [
        format!(r#"<path stroke="{INK}" stroke-width="0.2" d="M{MARGIN} {rule}h{width}"/>"#),
        format!(
            r#"<text x="{MARGIN}" y="{}" font-size="4.4" font-weight="bold">{}</text>"#,
            rule + 7.0,
            escaped(&shortened(title))
        ),
        format!(
            r##"<text x="{MARGIN}" y="{}" fill="#6b7177">{}</text>"##,
            rule + 12.5,
            escaped(caption)
        ),
    ]
}

/// SVG's y runs down the page, from the `corner` at the drawing's lower left.
fn path_data(lines: &[Line], corner: [f64; 2], end: &str) -> String {
    let path = |line: &Line| {
        let mut points: Vec<_> = line
            .iter()
            .map(|[x, y]| [rounded(corner[0] + x), rounded(corner[1] - y)])
            .collect();
        points.dedup();

        let pairs: Vec<String> = points.iter().map(|[x, y]| format!("{x} {y}")).collect();
        format!("M{}{end}", pairs.join(" "))
    };
    lines.iter().map(path).collect()
}

fn rounded(millimetres: f64) -> f64 {
    (millimetres * 1000.0).round() / 1000.0
}

/// Air is a pale tint and not see-through, since the silhouette lies behind it.
fn color(fill: &Fill) -> String {
    let [red, green, blue, opacity] = fill.paint.color;
    let strength = opacity.max(0.5);
    let [red, green, blue] = [red, green, blue]
        .map(|channel| ((1.0 - (1.0 - channel) * strength) * 255.0).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Four steps of 10 mm, which are round lengths at each usual scale. It ends at `right`.
fn scale_bar(scale: f64, right: f64, top: f64) -> String {
    let left = right - 40.0;
    let below = top + 5.5;
    let label = |x: f64, anchor: &str, text: String| {
        format!(r#"<text x="{x}" y="{below}" font-size="2.8" text-anchor="{anchor}">{text}</text>"#)
    };
    [
        r#"<g id="scale">"#.to_owned(),
        format!(r#"<path d="M{left} {top}h10v1.6h-10zm20 0h10v1.6h-10z"/>"#),
        format!(r#"<path fill="none" stroke="{INK}" stroke-width="0.15" d="M{left} {top}h40v1.6h-40z"/>"#),
        label(left, "start", "0".to_owned()),
        label(left + 20.0, "middle", format!("{}", scale / 50.0)),
        label(right, "end", format!("{} m", scale / 25.0)),
        "</g>".to_owned(),
    ]
    .join("\n")
}

/// The materials in as many columns as fit, and the height that they take.
fn legend(fills: &[Fill], width: f64, top: f64) -> (String, f64) {
    let names: Vec<String> = fills
        .iter()
        .map(|fill| shortened(fill.paint.name))
        .collect();
    let widest_name = names.iter().map(|it| text_width(it)).fold(0.0, f64::max);

    // A column also holds a swatch, and a gap on each side of the name.
    let column = widest_name.ceil() + 14.0;
    let columns = ((width / column) as usize).max(1);

    let mut svg = vec![r#"<g id="legend">"#.to_owned()];
    for (place, (fill, name)) in fills.iter().zip(&names).enumerate() {
        let x = MARGIN + (place % columns) as f64 * column;
        let y = top + (place / columns) as f64 * ROW;
        let color = color(fill);
        svg.push(format!(
            r#"<rect x="{x}" y="{y}" width="7" height="4" fill="{color}" stroke="{INK}" stroke-width="0.1"/>"#
        ));
        svg.push(format!(
            r#"<text x="{}" y="{}">{}</text>"#,
            x + 9.0,
            y + 3.125,
            escaped(name)
        ));
    }
    svg.push("</g>".to_owned());
    (svg.join("\n"), fills.len().div_ceil(columns) as f64 * ROW)
}

/// The font is the viewer's, so this is an estimate, with Asian scripts twice as wide.
fn text_width(text: &str) -> f64 {
    let ems = |letter: char| {
        if letter >= FIRST_WIDE_LETTER {
            1.0
        } else {
            0.56
        }
    };
    text.chars().map(ems).sum::<f64>() * TEXT
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

/// `text` as the content of an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let mut xml = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '\n' => xml.push_str("&#10;"),
            '\r' => xml.push_str("&#13;"),
            '\t' => xml.push('\t'),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(letter),
        }
    }
    xml
}
