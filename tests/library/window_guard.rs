//! A fault in the window's handler, which on Windows and macOS runs on the host's own thread.

use std::cell::RefCell;
use std::rc::Rc;

use baseview::{Event, EventStatus, HandlerError, WindowEvent, WindowHandler, WindowSize};

use crate::plugin::window::guard::{Fault, Guard};

struct Broken;

impl WindowHandler for Broken {
    fn draw(&self) -> Result<(), HandlerError> {
        Err(std::io::Error::other("the context is lost").into())
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn on_event(&self, _: Event) -> EventStatus {
        panic!("a fault in an event")
    }
}

#[test]
fn the_first_fault_is_reported_and_none_reaches_the_toolkit() {
    for (draws_first, expected) in
        [(true, Fault::Graphics), (false, Fault::Panic("a fault in an event".into()))]
    {
        let faults = Rc::<RefCell<Vec<_>>>::default();
        let reported = Rc::clone(&faults);
        let guard = Guard::new(Broken, move |fault| reported.borrow_mut().push(fault));
        assert!(!draws_first || guard.draw().is_ok());
        assert_eq!(guard.on_event(Event::Window(WindowEvent::Focused)), EventStatus::Ignored);
        assert!(guard.draw().is_ok());
        assert_eq!(faults.take(), [expected]);
    }
}
