//! The order of scripts that are numbered.

use std::path::Path;

/// Orders paths folder by folder, and numbers by their value: `1_a`, `1.1_a`, `2_a`, `10_a`.
pub fn natural_key(file: &Path) -> Vec<Vec<u8>> {
    let parts = file.with_extension("");
    let parts = parts.iter().map(|part| part.to_string_lossy());
    parts.map(|part| name_key(&undashed(&part))).collect()
}

fn name_key(name: &str) -> Vec<u8> {
    const DIGITS: usize = 40;
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut key = Vec::new();
    for run in runs {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n(b'0', DIGITS.saturating_sub(run.len())));
        }
        // A dot alone continues a version, which then comes after the shorter one.
        key.extend(if run == b"." { &[u8::MAX] } else { run });
    }
    key
}

/// Diesel has written its timestamps both as `2024-01-31-120000` and as `20240131120000`.
fn undashed(name: &str) -> String {
    const SHAPE: &[u8] = b"0000-00-00-000000";
    let shape = name
        .bytes()
        .map(|it| if it.is_ascii_digit() { b'0' } else { it });
    match shape.take(SHAPE.len()).eq(SHAPE.iter().copied()) {
        true => name.replacen('-', "", 3),
        false => name.to_owned(),
    }
}
