//! A connection with a hidden window, and the parts of XDND that both sides use.

use x11rb::connection::Connection;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub const VERSION: u32 = 5;

pub type Outcome<T = ()> = Result<T, ReplyOrIdError>;
pub type Message = [u32; 5];

x11rb::atom_manager! {
    pub Atoms: AtomsCookie {
        TARGETS,
        WM_STATE,
        XdndActionCopy,
        XdndAware,
        XdndDrop,
        XdndEnter,
        XdndFinished,
        XdndLeave,
        XdndPosition,
        XdndProxy,
        XdndSelection,
        XdndStatus,
        XdndTypeList,
        UriList: b"text/uri-list",
    }
}

/// A window that takes drops.
#[derive(Clone, Copy, PartialEq)]
pub struct Target {
    pub window: Window,
    /// The window that receives the target's messages: its proxy, or else the target itself.
    pub receiver: Window,
}

impl Target {
    pub fn direct(window: Window) -> Self {
        Self { window, receiver: window }
    }
}

pub struct Client {
    pub x11: RustConnection,
    pub atoms: Atoms,
    pub root: Window,
    /// The client's own window, which is never shown.
    pub window: Window,
}

impl Client {
    pub fn connect() -> Option<Self> {
        let (x11, screen) = x11rb::connect(None).ok()?;
        let root = x11.setup().roots[screen].root;
        let window = x11.generate_id().ok()?;
        x11.create_window(
            0,
            window,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &CreateWindowAux::new(),
        )
        .ok()?;
        let atoms = Atoms::new(&x11).ok()?.reply().ok()?;
        Some(Self { x11, atoms, root, window })
    }

    /// The values of a window's property. The list is empty if the window has no such property, or has gone.
    pub fn numbers(&self, window: Window, property: Atom) -> Vec<u32> {
        let reply = self
            .x11
            .get_property(false, window, property, AtomEnum::ANY, 0, 1_024)
            .ok()
            .and_then(|cookie| cookie.reply().ok());
        reply.and_then(|reply| Some(reply.value32()?.collect())).unwrap_or_default()
    }

    /// A proxy names itself too. A window that does not is left over from a program that has ended.
    pub fn is_proxy(&self, window: Window) -> bool {
        self.numbers(window, self.atoms.XdndProxy) == [window]
    }

    pub fn proxy_of(&self, window: Window) -> Option<Window> {
        self.numbers(window, self.atoms.XdndProxy).first().copied().filter(|&proxy| self.is_proxy(proxy))
    }

    /// The window's version of XDND, or `None` if it takes no drops.
    pub fn version_of(&self, window: Window) -> Option<u32> {
        self.numbers(window, self.atoms.XdndAware).first().copied()
    }

    pub fn send(&self, target: Target, kind: Atom, message: Message) -> Outcome {
        let event = ClientMessageEvent::new(32, target.window, kind, message);
        self.x11.send_event(false, target.receiver, EventMask::NO_EVENT, event)?;
        Ok(self.x11.flush()?)
    }
}
