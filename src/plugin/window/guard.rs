//! Keeping the handler's faults from the toolkit.
//!
//! On Windows and macOS the system calls the handler on the host's own thread, so a panic would abort the host. An
//! error would make the toolkit close the window, and leave the host's frame empty.

use std::cell::Cell;

use baseview::{Event, EventStatus, HandlerError, TimerHandle, WindowHandler, WindowSize};

use crate::panics;

#[derive(Debug, PartialEq)]
pub enum Fault {
    /// OpenGL failed, as it may when a screen is locked or a driver restarts.
    Graphics,
    Panic(String),
}

/// Reports a handler's first fault, and then calls the handler no more.
pub struct Guard<H> {
    handler: H,
    has_failed: Cell<bool>,
    report: Box<dyn Fn(Fault)>,
}

impl<H> Guard<H> {
    pub fn new(handler: H, report: impl Fn(Fault) + 'static) -> Self {
        Self { handler, has_failed: Cell::new(false), report: Box::new(report) }
    }

    fn call<T>(&self, call: impl FnOnce(&H) -> Result<T, HandlerError>) -> Option<T> {
        if self.has_failed.get() {
            return None;
        }
        let fault = match panics::catch(|| call(&self.handler)) {
            Ok(Ok(value)) => return Some(value),
            Ok(Err(_)) => Fault::Graphics,
            Err(message) => Fault::Panic(message),
        };
        self.has_failed.set(true);
        (self.report)(fault);
        None
    }
}

impl<H: WindowHandler> WindowHandler for Guard<H> {
    fn draw(&self) -> Result<(), HandlerError> {
        self.call(H::draw);
        Ok(())
    }

    fn poll(&self) {
        self.call(|handler| {
            handler.poll();
            Ok(())
        });
    }

    fn on_timer(&self, _: &TimerHandle) {
        self.poll();
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.call(|handler| handler.resized(size));
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        self.call(|handler| Ok(handler.on_event(event))).unwrap_or(EventStatus::Ignored)
    }
}
