//! Dragging a file to another program's window.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, PropMode,
    SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, Timestamp,
};
use x11rb::wrapper::ConnectionExt as _;

use super::client::{Client, Outcome, Target, VERSION};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
/// The toolkit's connection has the pointer while the button is down, so the drag's connection polls its position.
const POLL_TIME: Duration = Duration::from_millis(10);
/// How long a target may take to say whether it wants the file, and then to fetch it.
const STATUS_TIME: Duration = Duration::from_secs(2);
const FETCH_TIME: Duration = Duration::from_secs(30);

/// A drag in progress, which ends when this value is dropped.
pub struct DragSource {
    must_stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<Outcome>>,
}

impl DragSource {
    pub fn start(path: PathBuf) -> Option<Self> {
        let must_stop = Arc::<AtomicBool>::default();
        let drag = Drag {
            client: Client::connect()?,
            uri_list: uri_list(&path),
            must_stop: Arc::clone(&must_stop),
            time: 0,
            target: None,
            is_accepted: None,
            is_finished: false,
        };
        Some(Self { must_stop, thread: Some(std::thread::Builder::new().spawn(|| drag.run()).ok()?) })
    }
}

impl Drop for DragSource {
    fn drop(&mut self) {
        self.must_stop.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

fn uri_list(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    format!("file://{}\r\n", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
}

struct Drag {
    client: Client,
    uri_list: String,
    must_stop: Arc<AtomicBool>,
    time: Timestamp,
    target: Option<Target>,
    /// Whether the target wants the file, or `None` while it has yet to answer the last position.
    is_accepted: Option<bool>,
    is_finished: bool,
}

impl Drag {
    fn run(mut self) -> Outcome {
        self.own_selection()?;
        let is_let_go = self.track_pointer()?;
        self.serve_until(STATUS_TIME, |drag| drag.target.is_none() || drag.is_accepted.is_some())?;
        let atoms = self.client.atoms;
        let window = self.client.window;
        match self.target {
            Some(target) if is_let_go && self.is_accepted == Some(true) => {
                self.client.send(target, atoms.XdndDrop, [window, 0, self.time, 0, 0])?;
                self.serve_until(FETCH_TIME, |drag| drag.is_finished)?;
            }
            _ => self.set_target(None)?,
        }
        Ok(self.client.x11.sync()?)
    }

    /// Owning the selection needs the server's time, which a change to a property brings.
    fn own_selection(&mut self) -> Outcome {
        let Client { x11, atoms, window, .. } = &self.client;
        x11.change_window_attributes(
            *window,
            &ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE),
        )?;
        x11.change_property32(
            PropMode::REPLACE,
            *window,
            atoms.XdndTypeList,
            AtomEnum::ATOM,
            &[atoms.UriList],
        )?
        .check()?;
        if let Event::PropertyNotify(change) = x11.wait_for_event()? {
            self.time = change.time;
        }
        Ok(x11.set_selection_owner(*window, atoms.XdndSelection, self.time)?.check()?)
    }

    /// Tells the targets under the pointer where it is, and returns whether the button was let go.
    fn track_pointer(&mut self) -> Outcome<bool> {
        let mut sent = None;
        while !self.must_stop.load(Ordering::Relaxed) {
            self.serve()?;
            let pointer = self.client.x11.query_pointer(self.client.root)?.reply()?;
            let place = [pointer.root_x, pointer.root_y];
            let is_down = pointer.mask.contains(KeyButMask::BUTTON1);
            let under = self.target_at(place);
            if under != self.target {
                self.set_target(under)?;
                sent = None;
            }
            // A target is told one position at a time, but it must know the last.
            let is_due = sent.is_none() || (sent != Some(place) && (self.is_accepted.is_some() || !is_down));
            if let Some(target) = self.target.filter(|_| is_due) {
                let packed = u32::from(place[0] as u16) << 16 | u32::from(place[1] as u16);
                let Client { atoms, window, .. } = self.client;
                self.client.send(
                    target,
                    atoms.XdndPosition,
                    [window, 0, packed, self.time, atoms.XdndActionCopy],
                )?;
                sent = Some(place);
                self.is_accepted = None;
            }
            if !is_down {
                return Ok(true);
            }
            std::thread::sleep(POLL_TIME);
        }
        Ok(false)
    }

    /// The outermost window at a position that takes drops.
    fn target_at(&self, [x, y]: [i16; 2]) -> Option<Target> {
        let client = &self.client;
        let mut window = self.client.root;
        loop {
            window = client.x11.translate_coordinates(client.root, window, x, y).ok()?.reply().ok()?.child;
            if window == x11rb::NONE {
                return None;
            }
            let receiver = client.proxy_of(window).unwrap_or(window);
            if client.version_of(receiver).is_some() {
                return Some(Target { window, receiver });
            }
        }
    }

    fn set_target(&mut self, target: Option<Target>) -> Outcome {
        let Client { atoms, window, .. } = self.client;
        if let Some(old) = std::mem::replace(&mut self.target, target) {
            self.client.send(old, atoms.XdndLeave, [window, 0, 0, 0, 0])?;
        }
        let Some(new) = target else { return Ok(()) };
        let version = self.client.version_of(new.receiver).unwrap_or(VERSION).min(VERSION);
        self.client.send(new, atoms.XdndEnter, [window, version << 24, atoms.UriList, 0, 0])
    }

    fn serve_until(&mut self, timeout: Duration, is_done: fn(&Self) -> bool) -> Outcome {
        let start = Instant::now();
        while !is_done(self) && start.elapsed() < timeout && !self.must_stop.load(Ordering::Relaxed) {
            std::thread::sleep(POLL_TIME);
            self.serve()?;
        }
        Ok(())
    }

    fn serve(&mut self) -> Outcome {
        while let Some(event) = self.client.x11.poll_for_event()? {
            match event {
                Event::SelectionRequest(request) => self.answer(request)?,
                Event::ClientMessage(message) => {
                    let [from, flags, ..] = message.data.as_data32();
                    let atoms = self.client.atoms;
                    let is_from_target =
                        self.target.is_some_and(|target| [target.window, target.receiver].contains(&from));
                    if message.type_ == atoms.XdndStatus && is_from_target {
                        self.is_accepted = Some(flags & 1 == 1);
                    }
                    self.is_finished |= message.type_ == atoms.XdndFinished;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn answer(&self, request: SelectionRequestEvent) -> Outcome {
        let Client { x11, atoms, .. } = &self.client;
        let SelectionRequestEvent { requestor, selection, target, mut property, time, .. } = request;
        if target == atoms.UriList {
            x11.change_property8(PropMode::REPLACE, requestor, property, target, self.uri_list.as_bytes())?;
        } else if target == atoms.TARGETS {
            x11.change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::ATOM,
                &[atoms.TARGETS, atoms.UriList],
            )?;
        } else {
            property = x11rb::NONE;
        }
        let response_type = SELECTION_NOTIFY_EVENT;
        let event =
            SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        x11.send_event(false, requestor, EventMask::NO_EVENT, event)?;
        Ok(x11.flush()?)
    }
}
