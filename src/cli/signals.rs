//! Leaves no temporary file behind when the command is told to end.

use std::sync::Mutex;

use wythe::export::Cancel;

/// Held from a signal to the end of the process.
static ENDING: Mutex<()> = Mutex::new(());

/// From now on a signal cancels the save, and then ends the process as it would have done anyway.
#[cfg(unix)]
pub fn cancel_on_signal() -> Cancel {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    let cancel = Cancel::default();
    let (hand_over, receive) = std::sync::mpsc::channel::<Signals>();

    let save = cancel.clone();
    let watch = move || {
        let signals = receive.recv().ok();
        if let Some(signal) = signals.and_then(|mut signals| signals.forever().next()) {
            let _ending = ENDING.lock();
            save.cancel();
            emulate_default_handler(signal).ok();
        }
    };

    // The thread comes first, since signals that are caught with nothing to watch them would be lost.
    if std::thread::Builder::new().spawn(watch).is_ok() {
        let heeded = [SIGHUP, SIGINT, SIGTERM]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        Signals::new(heeded)
            .map(|signals| hand_over.send(signals))
            .ok();
    }
    cancel
}

#[cfg(not(unix))]
pub fn cancel_on_signal() -> Cancel {
    Cancel::default()
}

/// Does not return if a signal has come, so that the save which it cancelled is not reported as a refusal.
pub fn yield_to_signal() {
    drop(ENDING.lock());
}

/// `nohup`, and a script's `&`, start a command with a signal ignored. It must stay so.
#[cfg(unix)]
#[expect(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: the struct is valid when zero, and with no new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
