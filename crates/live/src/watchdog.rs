//! Giving up on a server that says nothing. The drivers' own timeouts cover neither the lookup of
//! a name nor the handshake, so the talking is done on a thread that can be left behind.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use dlx_syntax::{Diagnostic, counted};

use crate::errors::{cannot_connect, cannot_read};

/// How long a server that has let us in may take over one query.
pub const QUERY_PATIENCE: Duration = Duration::from_secs(120);
/// Ordering the objects recurses as deep as they depend on each other.
const STACK_BYTES: usize = 64 << 20;

type Outcome<T> = Result<T, Diagnostic>;

/// Tells the watchdog that the server is answering.
pub struct Pulse<T>(Sender<Option<Outcome<T>>>);

impl<T> Pulse<T> {
    pub fn beat(&self) {
        _ = self.0.send(None);
    }
}

/// Runs `read`, which must beat the pulse within `patience`, and then after each query.
pub fn run<T: Send + 'static>(
    name: &str,
    patience: Duration,
    read: impl FnOnce(&Pulse<T>) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (sender, receiver) = mpsc::channel();
    let pulse = Pulse(sender);
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || _ = pulse.0.send(Some(read(&pulse))))
        .map_err(|error| cannot_connect(name, error))?;
    let mut is_connected = false;
    loop {
        let limit = if is_connected {
            QUERY_PATIENCE
        } else {
            patience
        };
        let silence = || {
            let seconds = counted(limit.as_secs() as usize, "second");
            format!("no answer within {seconds}")
        };
        match receiver.recv_timeout(limit) {
            Ok(Some(outcome)) => return outcome,
            Ok(None) => is_connected = true,
            Err(RecvTimeoutError::Timeout) if is_connected => {
                return Err(cannot_read(name, silence()));
            }
            Err(RecvTimeoutError::Timeout) => {
                return Err(cannot_connect(name, silence()).help(
                    "check the host and the port, or wait longer with ?connect_timeout=SECONDS",
                ));
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(cannot_read(name, "the server's answer was not understood"));
            }
        }
    }
}

/// `None` if a driver panics, as they do on some answers of a server. That prints nothing.
pub fn unless_it_panics<T>(drive: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    thread_local!(static IS_DRIVING: Cell<bool> = const { Cell::new(false) });
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_DRIVING.get() {
                usual(panic);
            }
        }));
    });
    IS_DRIVING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(drive));
    IS_DRIVING.set(false);
    outcome.ok()
}
