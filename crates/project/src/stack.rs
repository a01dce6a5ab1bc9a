//! Terms, SQL and includes are walked recursively, so their depth is limited and needs its stack.

use std::cell::Cell;

use dlx_syntax::Diagnostic;

/// What one level of nesting may take of the stack. Unoptimised code takes several times as much.
const BYTES_PER_TERM: usize = if cfg!(debug_assertions) {
    32 << 10
} else {
    8 << 10
};
const BYTES_PER_SQL_LEVEL: usize = 256 << 10;
const BYTES_PER_INCLUDE: usize = 32 << 10;
const LEAST_STACK: usize = 256 << 20;

/// How deeply each kind of thing may nest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depths {
    /// A term or a value.
    pub terms: u32,
    /// A SQL statement.
    pub sql: u32,
    /// `.include`s.
    pub includes: u32,
}

impl Default for Depths {
    fn default() -> Self {
        Self {
            terms: dlx_engine::Limits::DEFAULT.depth,
            sql: dlx_ingest::DEFAULT_NESTING as u32,
            includes: 200,
        }
    }
}

impl Depths {
    fn stack_bytes(self) -> usize {
        let terms =
            self.terms as usize * BYTES_PER_TERM + self.includes as usize * BYTES_PER_INCLUDE;
        LEAST_STACK
            .max(terms)
            .max(self.sql as usize * BYTES_PER_SQL_LEVEL)
    }

    /// Does some work on a thread that allows these depths, which may be this one, and waits for it.
    pub fn allow<T: Send>(self, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
        thread_local!(static ALLOWED: Cell<Option<Depths>> = const { Cell::new(None) });
        if ALLOWED.get() == Some(self) {
            return Ok(work());
        }
        let start = || {
            ALLOWED.set(Some(self));
            dlx_syntax::set_max_nesting(self.terms as usize);
            dlx_ingest::set_max_nesting(self.sql as usize);
            work()
        };
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(self.stack_bytes());
            let worker = builder
                .spawn_scoped(scope, start)
                .map_err(|error| Diagnostic::limit(format!("cannot start: {error}")))?;
            Ok(worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }
}
