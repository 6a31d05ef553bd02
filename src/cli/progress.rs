//! A progress bar that appears only on a terminal, and only once the work has taken a while.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(250);
const FRAME: Duration = Duration::from_millis(100);

/// Dropping it clears the bar.
pub struct Progress(Option<Shown>);

struct Shown {
    bar: ProgressBar,
    stop: Sender<()>,
    painter: JoinHandle<()>,
}

impl Progress {
    pub fn start(wanted: bool) -> Self {
        let progress = Self(if wanted && stderr().is_terminal() {
            Shown::new()
        } else {
            None
        });
        progress.show("{spinner} Reading");
        progress
    }

    pub fn building(&self, walls: usize) {
        if let Some(shown) = &self.0 {
            shown.bar.set_length(walls as u64);
        }
        self.show("{spinner} Building {bar:30} {human_pos} of {human_len} walls");
    }

    pub fn wall_built(&self) {
        if let Some(shown) = &self.0 {
            shown.bar.inc(1);
        }
    }

    pub fn updating(&self) {
        self.show("{spinner} Updating");
    }

    pub fn writing(&self) {
        self.show("{spinner} Writing");
    }

    fn show(&self, template: &str) {
        if let Some(shown) = &self.0 {
            shown.bar.set_style(
                ProgressStyle::with_template(template).expect("the templates are constants"),
            );
        }
    }
}

impl Shown {
    fn new() -> Option<Self> {
        let bar = ProgressBar::hidden();
        let (stop, stopped) = channel();

        // Nothing is ever sent: dropping `stop` ends the wait.
        let painted = bar.clone();
        let paint = move || {
            let waits_out = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if waits_out(PATIENCE) {
                painted.set_draw_target(ProgressDrawTarget::stderr());
                painted.tick();
                while waits_out(FRAME) {
                    painted.tick();
                }
                painted.finish_and_clear();
            }
        };

        Some(Self {
            bar,
            stop,
            painter: thread::Builder::new().spawn(paint).ok()?,
        })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Shown { stop, painter, .. }) = self.0.take() {
            drop(stop);
            painter.join().ok();
        }
    }
}
