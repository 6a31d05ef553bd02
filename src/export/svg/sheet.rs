//! Lays a drawing out on paper, with its title, scale bar and legend below.

use super::drawing::{Drawing, Fill, Line};

const MARGIN: f64 = 12.0;
/// Room for the title beside the scale bar.
const NARROWEST: f64 = 170.0;
const ROW: f64 = 6.0;
const TEXT: f64 = 3.2;
const INK: &str = "#24282c";
/// The legend cuts a name that has more letters.
const LONGEST_NAME: usize = 60;

pub(super) fn render(drawing: &Drawing, title: &str, project: Option<&str>) -> String {
    let width = drawing.size[0].max(NARROWEST).ceil();
    let (left, bottom) = (
        MARGIN + (width - drawing.size[0]) / 2.0,
        MARGIN + drawing.size[1],
    );
    let rule = bottom.ceil() + 10.0;
    let (legend, legend_height) = legend(&drawing.fills, width, rule + 18.0);
    let (page_width, page_height) = (width + 2.0 * MARGIN, rule + 16.0 + legend_height + MARGIN);
    let caption = project
        .map(|name| shortened(name) + " · ")
        .unwrap_or_default()
        + &format!("1:{}", drawing.scale);

    let path = |lines: &[Line], end: &str| path_data(lines, [left, bottom], end);
    let mut svg = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{page_width}mm" height="{page_height}mm" viewBox="0 0 {page_width} {page_height}" font-family="Helvetica, Arial, sans-serif" font-size="{TEXT}" fill="{INK}">"#
        ),
        format!("<title>{}</title>", escaped(title)),
        format!(r##"<rect width="{page_width}" height="{page_height}" fill="#fff"/>"##),
    ];
    if !drawing.beyond.is_empty() {
        let data = path(&drawing.beyond, "Z");
        svg.push(format!(
            r##"<path id="beyond" fill="#f4f4f2" stroke="#a9adb1" stroke-width="0.1" d="{data}"/>"##
        ));
    }
    svg.push(format!(
        r#"<g id="cut" stroke="{INK}" stroke-width="0.1" stroke-linejoin="round">"#
    ));
    for fill in &drawing.fills {
        let (name, color) = (escaped(fill.paint.name), color(fill));
        if !fill.rings.is_empty() {
            svg.push(format!(
                r#"<path fill="{color}" d="{}"><title>{name}</title></path>"#,
                path(&fill.rings, "Z")
            ));
        }
        if !fill.strands.is_empty() {
            let data = path(&fill.strands, "");
            svg.push(format!(
                r#"<path fill="none" stroke-width="0.35" d="{data}"><title>{name}</title></path>"#
            ));
        }
    }
    svg.push("</g>".to_owned());
    for ([x, y], text) in &drawing.labels {
        let [x, y] = [left + x, bottom - y + TEXT / 3.0].map(rounded);
        svg.push(format!(
            r#"<text x="{x}" y="{y}" text-anchor="middle">{text}</text>"#
        ));
    }
    svg.extend([
        format!(r#"<path stroke="{INK}" stroke-width="0.2" d="M{MARGIN} {rule}h{width}"/>"#),
        format!(
            r#"<text x="{MARGIN}" y="{}" font-size="4.4" font-weight="bold">{}</text>"#,
            rule + 7.0,
            escaped(&shortened(title))
        ),
        format!(
            r##"<text x="{MARGIN}" y="{}" fill="#6b7177">{}</text>"##,
            rule + 12.5,
            escaped(&caption)
        ),
        scale_bar(drawing.scale, MARGIN + width, rule + 5.0),
        legend,
        "</svg>\n".to_owned(),
    ]);
    svg.join("\n")
}

/// SVG's y runs down the page, from the `corner` at the drawing's lower left.
fn path_data(lines: &[Line], corner: [f64; 2], end: &str) -> String {
    let path = |line: &Line| {
        let mut points: Vec<_> = line
            .iter()
            .map(|[x, y]| [rounded(corner[0] + x), rounded(corner[1] - y)])
            .collect();
        points.dedup();
        format!(
            "M{}{end}",
            points
                .iter()
                .map(|[x, y]| format!("{x} {y}"))
                .collect::<Vec<_>>()
                .join(" ")
        )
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
    let (left, below) = (right - 40.0, top + 5.5);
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
    // The font is the viewer's, so the width of a name is an estimate, with Asian scripts twice as wide.
    let ems = |name: &str| {
        name.chars()
            .map(|letter| if letter >= '\u{2E80}' { 1.0 } else { 0.56 })
            .sum::<f64>()
    };
    let names: Vec<String> = fills
        .iter()
        .map(|fill| shortened(fill.paint.name))
        .collect();
    let column = names
        .iter()
        .map(|name| ems(name) * TEXT)
        .fold(0.0, f64::max)
        .ceil()
        + 14.0;
    let columns = ((width / column) as usize).max(1);
    let mut svg = vec![r#"<g id="legend">"#.to_owned()];
    for (place, (fill, name)) in fills.iter().zip(&names).enumerate() {
        let (x, y) = (
            MARGIN + (place % columns) as f64 * column,
            top + (place / columns) as f64 * ROW,
        );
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
