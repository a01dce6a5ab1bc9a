//! Ends a run that is out of time or memory, from whichever thread notices, and names the work at hand.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use dlx::{Full, Message, Watch};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::failure::{self, LIMIT_REACHED};

const INTERVAL: Duration = Duration::from_millis(50);
/// How long the REPL gets to drop its query before the process ends.
const GRACE: Duration = Duration::from_secs(2);
/// Address space that is held back for the last message.
const BALLAST_BYTES: usize = 4 << 20;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// In bytes; by default, most of the machine's.
    pub memory: Option<u64>,
    /// Zero for no limit.
    pub time: Duration,
}

type Interrupt = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
struct State {
    /// `None` while the REPL waits for input.
    busy_since: Option<Instant>,
    watch: Option<Watch>,
    /// How to stop the work and keep the process.
    interrupt: Option<Interrupt>,
    /// Why that was last done, and when.
    verdict: Option<(Message, Instant)>,
    ballast: Vec<u8>,
}

/// Nothing allocates while it is locked, as a failed allocation locks it too.
static STATE: LazyLock<Mutex<State>> = LazyLock::new(Mutex::default);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(bounds: Bounds, watch: Watch) {
    let ballast = Vec::with_capacity(BALLAST_BYTES);
    state().ballast = ballast;
    state().watch = Some(watch);
    begin();
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        match panic.payload().downcast_ref() {
            Some(Full(what)) => end(|| blame(what)),
            None => usual(panic),
        }
    }));
    // Without a thread to spare, the system's own limits are the only ones.
    _ = std::thread::Builder::new().spawn(move || patrol(bounds));
}

/// Starts the clock.
pub fn begin() {
    state().busy_since = Some(Instant::now());
}

/// Stops the clock, and gives the limit that interrupted the work, if one did.
pub fn rest() -> Option<Message> {
    let mut state = state();
    state.busy_since = None;
    state.watch.iter().for_each(Watch::clear);
    state.verdict.take().map(|it| it.0)
}

/// From now on a limit calls this, and ends the process only if that does not help.
pub fn interrupt_with(interrupt: Interrupt) {
    state().interrupt = Some(interrupt);
}

fn patrol(bounds: Bounds) {
    // Most runs are over by now.
    std::thread::sleep(INTERVAL);
    let mut system = System::new();
    system.refresh_memory();
    let available = system
        .cgroup_limits()
        .map_or(system.total_memory(), |it| it.total_memory);
    let most = bounds
        .memory
        .or((available > 0).then_some(available / 5 * 4))
        .unwrap_or(u64::MAX);
    loop {
        let busy_since = state().busy_since;
        match busy_since {
            Some(since) if since.elapsed() > bounds.time && !bounds.time.is_zero() => {
                let message = format!("this takes longer than {:?}", bounds.time);
                stop(blame(&message).with_help("ask for less, or raise --timeout"));
            }
            Some(_) if used_memory(&mut system) > most => {
                let message = format!("this needs more than {} MB of memory", most >> 20);
                stop(
                    blame(&message)
                        .with_help("look for atoms that share no variable, or raise --max-memory"),
                );
            }
            _ => {}
        }
        std::thread::sleep(INTERVAL);
    }
}

fn used_memory(system: &mut System) -> u64 {
    let Ok(own) = sysinfo::get_current_pid() else {
        return 0;
    };
    let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, wanted);
    system.process(own).map_or(0, |it| it.memory())
}

fn stop(cause: Message) {
    let mut state = state();
    let is_overdue = state
        .verdict
        .as_ref()
        .is_some_and(|it| it.1.elapsed() > GRACE);
    match state.interrupt.clone() {
        _ if state.busy_since.is_none() => {}
        Some(interrupt) if !is_overdue => {
            state.verdict.get_or_insert((cause, Instant::now()));
            interrupt();
        }
        _ => {
            drop(state);
            end(|| cause)
        }
    }
}

fn blame(text: &str) -> Message {
    let watch = state().watch.clone();
    watch.unwrap_or_default().limit_reached(text)
}

#[cold]
pub fn out_of_memory() -> ! {
    end(|| {
        blame("out of memory")
            .with_help("look for atoms that share no variable, or allow the process more")
    })
}

fn end(cause: impl FnOnce() -> Message) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_REPORTING: Cell<bool> = const { Cell::new(false) });
    if IS_REPORTING.get() {
        _ = std::io::stderr().write_all(b"error: out of memory\n");
    } else if IS_ENDING.swap(true, SeqCst) {
        // Another thread has the last word.
        std::thread::sleep(GRACE);
    } else {
        IS_REPORTING.set(true);
        state().ballast = Vec::new();
        if std::io::stderr().is_terminal() {
            _ = std::io::stderr().write_all(crate::progress::CLEAR.as_bytes());
        }
        failure::show(&[cause()]);
    }
    std::process::exit(LIMIT_REACHED.into())
}
