//! Sqitch does not number its scripts: `sqitch.plan`, beside `deploy/`, gives their order.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Orders the files of each `deploy/` folder that has a plan. Any that it lacks come last.
pub fn arrange(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    for group in files.chunk_by_mut(|a, b| deploy_folder(a) == deploy_folder(b)) {
        let Some(folder) = deploy_folder(&group[0]).map(Path::to_owned) else {
            continue;
        };
        let Ok(plan) = std::fs::read(folder.with_file_name("sqitch.plan")) else {
            continue;
        };
        let scripts = scripts(&String::from_utf8_lossy(&plan)).into_iter();
        let places: HashMap<_, _> = scripts
            .map(|(script, place)| (folder.join(script + ".sql"), place))
            .collect();
        group.sort_by_key(|file| places.get(file).unwrap_or(&usize::MAX));
    }
    files
}

fn deploy_folder(file: &Path) -> Option<&Path> {
    file.ancestors().find(|it| it.ends_with("deploy"))
}

/// The place in a plan of each name that a script may have. When a change is reworked, its earlier
/// script is renamed to `change@tag`, after a tag that comes between the two.
fn scripts(plan: &str) -> HashMap<String, usize> {
    let words = plan.lines().filter_map(|line| {
        let line = line.trim_start().trim_start_matches('+');
        line.split(|c: char| c.is_whitespace() || c == '[')
            .find(|it| !it.is_empty())
    });
    let (mut latest, mut scripts) = (HashMap::new(), HashMap::new());
    for (place, word) in words.enumerate() {
        if word.starts_with('@') {
            scripts.extend(
                latest
                    .iter()
                    .map(|(change, &place)| (format!("{change}{word}"), place)),
            );
        } else if !word.starts_with(['%', '#', '-']) {
            latest.insert(word.to_owned(), place);
        }
    }
    scripts.extend(latest);
    scripts
}
