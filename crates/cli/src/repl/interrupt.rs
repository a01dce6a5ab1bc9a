//! Stopping what the REPL is doing, by Ctrl-C or at a limit.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use dlx::{Canceller, Message};

use crate::failure::{self, Failure};
use crate::limits::guard;

/// Its clones are the same switch.
#[derive(Clone, Default)]
pub struct Interrupt {
    pub canceller: Canceller,
    is_set: Arc<AtomicBool>,
    /// Whether input is being carried out, as opposed to awaited.
    is_busy: Arc<AtomicBool>,
}

impl Interrupt {
    /// From now on, Ctrl-C and the limits stop the input at hand. A script that is awaited just ends.
    pub fn install(&self, is_terminal: bool) -> Result<(), Failure> {
        let (by_key, by_limit) = (self.clone(), self.clone());
        let on_ctrl_c = move || match by_key.is_busy.load(SeqCst) || is_terminal {
            true => by_key.set(),
            false => std::process::exit(failure::INTERRUPTED.into()),
        };
        ctrlc::set_handler(on_ctrl_c)
            .map_err(|error| Message::error(format!("cannot catch Ctrl-C: {error}")))?;
        guard::interrupt_with(Arc::new(move || by_limit.set()));
        Ok(())
    }

    fn set(&self) {
        self.is_set.store(true, SeqCst);
        self.canceller.cancel();
    }

    pub fn begin(&self) {
        self.is_set.store(false, SeqCst);
        self.canceller.reset();
        self.is_busy.store(true, SeqCst);
    }

    /// Gives whether the input was interrupted.
    pub fn end(&self) -> bool {
        self.is_busy.store(false, SeqCst);
        self.is_set.swap(false, SeqCst)
    }
}

/// Standard output that fails after an interrupt, so that a long listing stops too.
pub struct Interruptible(BufWriter<io::Stdout>, Interrupt);

impl Interruptible {
    pub fn new(interrupt: &Interrupt) -> Self {
        Self(BufWriter::new(io::stdout()), interrupt.clone())
    }
}

impl Write for Interruptible {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.1.is_set.load(SeqCst) {
            true => Err(io::Error::other("interrupted")),
            false => self.0.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
