//! `report.html`: one file with its script, style and data inside.

mod data;
mod details;
mod reasons;

use super::view::View;

const TEMPLATE: &str = include_str!("web/page.html");
const STYLE: &str = include_str!("web/page.css");
/// Each after those that it imports.
const SCRIPTS: [&str; 18] = [
    include_str!("web/data.js"),
    include_str!("web/dom.js"),
    include_str!("web/labels.js"),
    include_str!("web/axes.js"),
    include_str!("web/blender.js"),
    include_str!("web/choose.js"),
    include_str!("web/sections.js"),
    include_str!("web/front.js"),
    include_str!("web/surface.js"),
    include_str!("web/zoom.js"),
    include_str!("web/map.js"),
    include_str!("web/places.js"),
    include_str!("web/panels.js"),
    include_str!("web/answers.js"),
    include_str!("web/compare.js"),
    include_str!("web/limit.js"),
    include_str!("web/tabs.js"),
    include_str!("web/main.js"),
];

pub fn page(view: &View<'_>) -> String {
    // Joined into one module, the scripts need no imports.
    let script: Vec<_> = SCRIPTS
        .iter()
        .flat_map(|script| script.lines())
        .filter(|line| !line.starts_with("import "))
        .collect();
    // With these escaped, no name can end the element that holds the data.
    let data = data::data(view)
        .to_string()
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026");
    // The data goes in last, so nothing in it is taken for a placeholder.
    TEMPLATE
        .replace("Title goes here", view.units.words.title)
        .replacen("/* style */", STYLE, 1)
        .replacen("/* script */", &script.join("\n"), 1)
        .replacen("\"data goes here\"", &data, 1)
}
