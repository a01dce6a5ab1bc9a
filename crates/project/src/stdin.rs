//! Standard input as a file: `-`, or `NAME=-` to say what it holds.

use std::io::{self, Read};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Enough to tell a program from a script.
const START_BYTES: u64 = 1 << 20;

static START: LazyLock<io::Result<Vec<u8>>> = LazyLock::new(|| {
    let mut start = Vec::new();
    io::stdin()
        .take(START_BYTES)
        .read_to_end(&mut start)
        .map(|_| start)
});

/// The name that an input goes by, if it is standard input.
pub fn name(input: &Path) -> Option<&Path> {
    match input.to_str()? {
        "-" => Some(Path::new("<stdin>")),
        text => text
            .strip_suffix("=-")
            .filter(|_| !input.exists())
            .map(Path::new),
    }
}

/// The first bytes, which [`open`] gives again.
pub fn start() -> io::Result<&'static [u8]> {
    START
        .as_deref()
        .map_err(|error| io::Error::other(error.to_string()))
}

pub fn open() -> io::Result<impl Read> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if IS_TAKEN.swap(true, Relaxed) {
        return Err(io::Error::other("standard input can be read only once"));
    }
    let start = start()?;
    // A terminal would have to be told twice that the input has ended.
    let more = if (start.len() as u64) < START_BYTES {
        0
    } else {
        u64::MAX
    };
    Ok(start.chain(io::stdin().take(more)))
}
