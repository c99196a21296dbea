//! Bringing drops to a window that lies inside a host's.
//!
//! GTK and Qt offer a drop to the outermost window under the pointer, which is the host's. So a hidden window becomes
//! that window's XDND proxy. The proxy passes what is over our window to the toolkit, and all else to the host.

use std::sync::Arc;
use std::thread::JoinHandle;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, MapState, PropMode, Window,
};
use x11rb::wrapper::ConnectionExt as _;

use super::client::{Client, Message, Outcome, Target, VERSION};
use crate::plugin::platform::x11::top_level_of;

pub struct DropProxy {
    client: Arc<Client>,
    thread: Option<JoinHandle<()>>,
}

impl DropProxy {
    pub fn start(own: Window) -> Option<Self> {
        let client = Arc::new(Client::connect()?);
        let relay = Relay { client: Arc::clone(&client), own, host: None, drag: None };
        Some(Self { client, thread: Some(std::thread::Builder::new().spawn(|| relay.run()).ok()?) })
    }
}

impl Drop for DropProxy {
    fn drop(&mut self) {
        // This message tells the thread to stop. If it cannot be sent, the thread has lost the connection too.
        let _ = self.client.send(Target::direct(self.client.window), self.client.atoms.XdndProxy, [0; 5]);
        self.thread.take().map(JoinHandle::join);
    }
}

#[derive(Clone, Copy)]
struct Host {
    window: Window,
    /// The proxy that the window had before, such as that of another plugin in the same window.
    earlier_proxy: Option<Window>,
}

struct Drag {
    /// The `XdndEnter` message, as the source sent it.
    enter: Message,
    target: Option<Target>,
}

struct Relay {
    client: Arc<Client>,
    own: Window,
    host: Option<Host>,
    drag: Option<Drag>,
}

impl Relay {
    /// A request fails only if a window has gone, and then nothing is left to do for it.
    fn run(mut self) {
        let client = Arc::clone(&self.client);
        let _ = self.attach();
        while let Ok(event) = client.x11.wait_for_event() {
            let _ = match event {
                Event::ClientMessage(message) if message.type_ == client.atoms.XdndProxy => break,
                Event::ClientMessage(message) => self.relay(message.type_, message.data.as_data32()),
                Event::PropertyNotify(change) if change.atom == client.atoms.WM_STATE => self.attach(),
                Event::ReparentNotify(_) | Event::MapNotify(_) => self.attach(),
                _ => Ok(()),
            };
        }
        let _ = self.detach();
    }

    /// A host may put its windows together, and show them, after ours has opened. So each of them is watched.
    fn attach(&mut self) -> Outcome {
        let Client { x11, atoms, root, window: proxy } = &*Arc::clone(&self.client);
        let watch = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::STRUCTURE_NOTIFY | EventMask::PROPERTY_CHANGE);
        let mut ancestor = self.own;
        while ancestor != *root && ancestor != x11rb::NONE {
            x11.change_window_attributes(ancestor, &watch)?;
            ancestor = x11.query_tree(ancestor)?.reply()?.parent;
        }
        let window = top_level_of(x11, self.own)?;
        if self.host.is_some_and(|host| host.window == window) {
            return Ok(());
        }
        self.detach()?;
        if window != self.own {
            self.host = Some(Host { window, earlier_proxy: self.client.proxy_of(window) });
            x11.change_property32(PropMode::REPLACE, *proxy, atoms.XdndAware, AtomEnum::ATOM, &[VERSION])?;
            self.set_proxy(*proxy, *proxy)?;
            self.set_proxy(window, *proxy)?;
        }
        Ok(x11.flush()?)
    }

    fn detach(&mut self) -> Outcome {
        let client = &self.client;
        let is_ours = |host: &Host| client.proxy_of(host.window) == Some(client.window);
        let Some(host) = self.host.take().filter(is_ours) else { return Ok(()) };
        match host.earlier_proxy.filter(|&proxy| client.is_proxy(proxy)) {
            Some(proxy) => self.set_proxy(host.window, proxy)?,
            None => _ = client.x11.delete_property(host.window, client.atoms.XdndProxy)?,
        }
        Ok(client.x11.sync()?)
    }

    fn set_proxy(&self, window: Window, proxy: Window) -> Outcome {
        let Client { x11, atoms, .. } = &*self.client;
        x11.change_property32(PropMode::REPLACE, window, atoms.XdndProxy, AtomEnum::WINDOW, &[proxy])?;
        Ok(())
    }

    fn relay(&mut self, kind: Atom, message: Message) -> Outcome {
        let (atoms, Some(host)) = (self.client.atoms, self.host) else { return Ok(()) };
        if kind == atoms.XdndEnter {
            self.drag = Some(Drag { enter: message, target: None });
        }
        let Some(Drag { enter, mut target }) = self.drag else { return Ok(()) };
        let answer = |kind, [_, b, c, d, e]: Message| {
            self.client.send(Target::direct(enter[0]), kind, [host.window, b, c, d, e])
        };
        if kind == atoms.XdndPosition {
            let under = self.target_at(message[2], host)?;
            if under != target {
                target.map_or(Ok(()), |old| self.forward(old, atoms.XdndLeave, [enter[0], 0, 0, 0, 0]))?;
                under.map_or(Ok(()), |new| self.forward(new, atoms.XdndEnter, enter))?;
                target = under;
            }
        }
        match target {
            _ if kind == atoms.XdndEnter => {}
            // These answers come from the toolkit. The source expects them from the window that it addressed.
            _ if kind == atoms.XdndStatus || kind == atoms.XdndFinished => answer(kind, message)?,
            Some(target) => self.forward(target, kind, message)?,
            None if kind == atoms.XdndPosition => answer(atoms.XdndStatus, [0; 5])?,
            None if kind == atoms.XdndDrop => answer(atoms.XdndFinished, [0; 5])?,
            None => {}
        }
        self.drag = Some(Drag { enter, target });
        Ok(())
    }

    /// `place` has the two coordinates on the screen.
    fn target_at(&self, place: u32, host: Host) -> Outcome<Option<Target>> {
        let Client { x11, root, .. } = &*self.client;
        let inside =
            x11.translate_coordinates(*root, self.own, (place >> 16) as i16, place as i16)?.reply()?;
        let size = x11.get_geometry(self.own)?.reply()?;
        if (0..size.width as i16).contains(&inside.dst_x)
            && (0..size.height as i16).contains(&inside.dst_y)
            && x11.get_window_attributes(self.own)?.reply()?.map_state == MapState::VIEWABLE
        {
            return Ok(Some(Target::direct(self.own)));
        }
        let receiver = host.earlier_proxy.filter(|&proxy| self.client.is_proxy(proxy)).unwrap_or(host.window);
        Ok(self.client.version_of(receiver).map(|_| Target { window: host.window, receiver }))
    }

    /// Passes a message on. To the toolkit the proxy poses as the source, so that the answers come back to the proxy.
    fn forward(&self, target: Target, kind: Atom, mut message: Message) -> Outcome {
        let client = &self.client;
        let atoms = self.client.atoms;
        if target.window == self.own && kind == atoms.XdndEnter {
            let listed = client.numbers(message[0], atoms.XdndTypeList);
            let has_files = message[2..].contains(&atoms.UriList)
                || (message[1] & 1 == 1 && listed.contains(&atoms.UriList));
            message = [0, message[1] & !1, if has_files { atoms.UriList } else { x11rb::NONE }, 0, 0];
        }
        if target.window == self.own {
            message[0] = client.window;
        }
        client.send(target, kind, message)
    }
}
