//! A tree of reasons, as lines and as JSON.

use dlx::questions::{Branch, Node, Operation, Tree};
use serde_json::json;

use crate::render::place::{at, placed};

/// Deeper lines are not indented further, and say their depth.
const MOST_INDENTS: usize = 40;

pub fn name(node: &Node) -> String {
    match node {
        Node::Column(column) => column.to_string(),
        Node::Constraint { table, name, .. } => match name {
            Some(name) => format!("{name} of {table}"),
            None => format!("of {table}"),
        },
        Node::Object { .. } | Node::Change { .. } => node.object().to_owned(),
    }
}

fn title(node: &Node) -> String {
    let (kind, name) = (node.kind(), name(node));
    match node {
        Node::Change { columns, .. } if !columns.is_empty() => {
            format!("{kind} {name} ({})", columns.join(", "))
        }
        Node::Change { operation, .. } => match operation {
            Operation::Insert => format!("{kind} into {name}"),
            Operation::Delete => format!("{kind} from {name}"),
            _ => format!("{kind} {name}"),
        },
        _ => format!("{kind} {name}"),
    }
}

pub fn lines(tree: &Tree) -> Vec<String> {
    let mut lines = vec![at(title(&tree.root), tree.place.as_ref())];
    let mut indents = Vec::<&str>::new();
    for branch in &tree.branches {
        indents.truncate(branch.depth - 1);
        let mut line = indents[..indents.len().min(MOST_INDENTS)].concat();
        line += if branch.is_last { "└─ " } else { "├─ " };
        if indents.len() > MOST_INDENTS {
            line += &format!("(depth {}) ", branch.depth);
        }
        line += &title(&branch.node);
        let reason = branch.reasons.join(", ");
        if !reason.is_empty() {
            line += &format!(": {reason}");
        }
        if branch.is_repeat {
            line += " (*)";
        }
        lines.push(at(line, branch.place.as_ref()));
        indents.push(if branch.is_last { "   " } else { "│  " });
    }
    if tree.branches.iter().any(|it| it.is_repeat) {
        lines.push("(*) continues where it stands without this mark".to_owned());
    }
    lines
}

fn node_json(node: &Node) -> serde_json::Value {
    let mut json = json!({ "kind": node.kind(), "name": name(node), "object": node.object() });
    match node {
        Node::Column(column) => json["column"] = json!(column.name),
        Node::Change { columns, .. } => json["columns"] = json!(columns),
        Node::Object { .. } | Node::Constraint { .. } => {}
    }
    json
}

/// The root, with its branches as one flat array under `member`.
pub fn json(tree: &Tree, member: &str) -> serde_json::Value {
    let branch = |it: &Branch| {
        let mut json = placed(node_json(&it.node), it.place.as_ref());
        json["via"] = json!(title(tree.above(it)));
        (json["reason"], json["depth"]) = (json!(it.reasons.join(", ")), json!(it.depth));
        json
    };
    let mut root = placed(node_json(&tree.root), tree.place.as_ref());
    root[member] = tree.branches.iter().map(branch).collect();
    root
}
