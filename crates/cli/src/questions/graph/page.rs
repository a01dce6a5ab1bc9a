//! A graph as JSON, and the one-file page that shows it. The page's parts are in `page/`.

use std::collections::BTreeMap;

use dlx::questions::{ColumnDetails, Details, Edge, Graph, Object};
use serde_json::json;

use crate::questions::finding;
use crate::render::place::placed;

macro_rules! parts {
    ($($name:literal)*) => {
        concat!($(include_str!(concat!("../../../page/", $name))),*)
    };
}

const SKELETON: &str = parts!("page.html");
const STYLE: &str = parts!("page.css");
const LIBRARY: &str = concat!(
    "/* dagre\n",
    parts!("vendor/dagre.LICENSE"),
    "*/\n",
    parts!("vendor/dagre.min.js")
);
const SCRIPT: &str = parts!("schema.js" "layout.js" "canvas.js" "details.js" "main.js");

pub fn data(graph: &Graph, details: &BTreeMap<String, Details>) -> serde_json::Value {
    let column = |it: &ColumnDetails| json!({ "name": it.name, "type": it.sql_type, "not_null": it.is_not_null });
    let none = Details::default();
    let object = |it: &Object| {
        let own = details.get(&it.name).unwrap_or(&none);
        let json = json!({
            "name": it.name,
            "kind": it.kind.name(),
            "columns": Vec::from_iter(own.columns.iter().map(column)),
            "keys": own.keys,
            "findings": Vec::from_iter(own.findings.iter().map(finding::json)),
            "opaque": own.opaque,
        });
        placed(json, it.place.as_ref())
    };
    let name = |nth: usize| &graph.objects[nth].name;
    let edge =
        |it: &Edge| json!({ "from": name(it.from), "to": name(it.to), "kind": it.kind.name() });
    json!({
        "objects": Vec::from_iter(graph.objects.iter().map(object)),
        "edges": Vec::from_iter(graph.edges.iter().map(edge)),
        "around": graph.centre.map(name),
    })
}

pub fn write(data: &serde_json::Value) -> String {
    // With no `<` in it, no name can end the script element or open a comment.
    let data = data.to_string().replace('<', "\\u003c");
    let parts = format!(
        "<style>\n{STYLE}</style>\n<script id=\"schema\" type=\"application/json\">{data}</script>\n\
         <script>\n{LIBRARY}</script>\n<script>\n{SCRIPT}</script>\n</body>"
    );
    SKELETON.replacen("</body>", &parts, 1)
}
