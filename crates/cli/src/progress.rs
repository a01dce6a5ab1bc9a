//! The line that a terminal shows once a run has taken a second.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use dlx::Watch;

const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(200);
/// Goes to the start of the line, and blanks it.
pub const CLEAR: &str = "\r\x1b[K";
/// Around a text, these keep a long line from wrapping, which `CLEAR` could not undo.
const UNWRAPPED: [&str; 2] = ["\x1b[?7l", "\x1b[?7h"];

/// Runs `evaluate`, and meanwhile reports on stderr. The line is gone when this returns.
pub fn while_showing<T>(watch: &Watch, evaluate: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|it| it == "dumb") {
        return evaluate();
    }
    let (running, ended) = mpsc::channel::<()>();
    let report = move || {
        let (start, mut pause) = (Instant::now(), DELAY);
        while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            pause = INTERVAL;
            let Some(progress) = watch.progress() else {
                continue;
            };
            let text = format!(
                "{} s, {} rounds, {} facts, at {}",
                start.elapsed().as_secs(),
                progress.rounds,
                progress.facts,
                progress.rule
            );
            _ = write!(
                io::stderr(),
                "{CLEAR}{}{}{}",
                UNWRAPPED[0],
                text.replace(char::is_control, " "),
                UNWRAPPED[1]
            );
        }
        if pause != DELAY {
            _ = write!(io::stderr(), "{CLEAR}");
        }
    };
    std::thread::scope(|scope| {
        // Without a thread to spare, the run goes on in silence.
        _ = std::thread::Builder::new().spawn_scoped(scope, report);
        let _running = running;
        evaluate()
    })
}
