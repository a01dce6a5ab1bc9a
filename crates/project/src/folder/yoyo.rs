//! Yoyo runs a migration after those that its `-- depends:` comment names, and `post-apply` last.

use std::collections::HashMap;
use std::path::PathBuf;

use super::contents::start;
use crate::names::stem;

/// The comments that name dependencies come before any statement.
const HEADING_BYTES: u64 = 4096;

/// Reorders the files of each folder as little as their dependencies ask.
pub fn arrange(files: &mut [PathBuf]) {
    for folder in files.chunk_by_mut(|a, b| a.parent() == b.parent()) {
        folder.sort_by_key(|it| stem(it).starts_with("post-apply"));
        let places: HashMap<_, _> = folder.iter().map(|it| stem(it)).zip(0..).collect();
        let dependencies = |file: &PathBuf| {
            let text = start(file, HEADING_BYTES).unwrap_or_default();
            let comments = text
                .lines()
                .filter(|it| !it.trim().is_empty())
                .map_while(|it| it.trim().strip_prefix("--"));
            let lists = comments.filter_map(|it| it.trim_start().strip_prefix("depends:"));
            let names = lists.flat_map(str::split_whitespace);
            let mut found = Vec::from_iter(names.filter_map(|it| places.get(it).copied()));
            found.sort_unstable_by(|a: &usize, b| b.cmp(a));
            found
        };
        let mut waiting: Vec<Vec<usize>> = folder.iter().map(dependencies).collect();
        let (mut is_seen, mut ordered) = (vec![false; folder.len()], Vec::new());
        for first in 0..folder.len() {
            let mut path =
                Vec::from_iter((!std::mem::replace(&mut is_seen[first], true)).then_some(first));
            while let Some(&last) = path.last() {
                match waiting[last].pop() {
                    Some(next) if !std::mem::replace(&mut is_seen[next], true) => path.push(next),
                    Some(_) => {}
                    None => ordered.extend(path.pop().map(|it| folder[it].clone())),
                }
            }
        }
        folder.swap_with_slice(&mut ordered);
    }
}
