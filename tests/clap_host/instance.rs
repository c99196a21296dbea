//! The CLAP host, as the test DAW uses it.
#![allow(unsafe_code, reason = "the plugin is given a raw window, and is called from inside its own calls")]

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::prelude::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::plugin::clap_plugin;
use fragile::Fragile;

use crate::built::peak;
use crate::calls::Calls;
use crate::daw::{Frame, Input, Plugin, Processor, Quirks, Resizing, Setup};
use crate::host::{Host, Player, Send, playing_at};

pub struct Instance {
    pub host: Host,
    gui: PluginGui,
    window: Option<(Rc<Frame>, Quirks)>,
    /// A size that was agreed to, and is yet to be applied.
    pending_size: Rc<Cell<Option<[u32; 2]>>>,
}

/// Resizes the frame and the plugin through the raw pointer, since clack-host has no handle to give inside a call.
///
/// # Safety
///
/// The plugin must be alive, and the caller must be on its main thread.
unsafe fn set_size(plugin: *const clap_plugin, frame: &Frame, size: [u32; 2]) {
    frame.resize(size);
    // SAFETY: as the caller promises, and the type is the id's.
    unsafe {
        let gui = (*plugin).get_extension.unwrap()(plugin, CLAP_EXT_GUI.as_ptr()).cast::<clap_plugin_gui>();
        (*gui).set_size.unwrap()(plugin, size[0], size[1]);
    }
}

impl Instance {
    fn set_size(&mut self, size: [u32; 2]) {
        // SAFETY: the instance is alive.
        unsafe { set_size(self.host.instance.raw_instance(), &self.window.as_ref().unwrap().0, size) };
    }
}

impl Instance {
    fn of(mut host: Host) -> Self {
        let gui = host.instance.plugin_handle().get_extension().unwrap();
        Self { host, gui, window: None, pending_size: Rc::default() }
    }
}

impl Plugin for Instance {
    type Processor = Player;

    fn create() -> Self {
        Self::of(Host::new())
    }

    fn create_effect() -> Self {
        let mut instance = Self::of(Host::of_effect());
        instance.host.track = vec![vec![0.05; 48_000]; 2];
        instance
    }

    fn calls(&self) -> &Arc<Calls> {
        &self.host.calls
    }

    fn id_of(&mut self, name: &str) -> u32 {
        self.host.id_of(name).get()
    }

    fn value(&mut self, id: u32) -> f64 {
        self.host.params().get_value(&self.host.instance.plugin_handle(), ClapId::new(id)).unwrap()
    }

    fn set_while_inactive(&mut self, id: u32, value: f64) {
        self.host.flush(&[Send::Param(ClapId::new(id), value)]);
    }

    fn save(&mut self) -> Vec<u8> {
        self.host.save()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        self.host.load(state)
    }

    fn activate(&mut self, setup: Setup) -> Player {
        let is_effect = !self.host.track.is_empty();
        self.host.select_layout((setup.extra_buses == 0 && !is_effect).into());
        self.host.rate = setup.rate;
        self.host.block = setup.block;
        Player::with_ports(&mut self.host, 1 + if is_effect { 0 } else { setup.extra_buses })
    }

    fn deactivate(&mut self, player: Player) {
        player.stop(&mut self.host);
    }

    fn open(&mut self, frame: &Rc<Frame>, quirks: Quirks) {
        let raw = std::ptr::from_ref(self.host.instance.raw_instance());
        let captured = Fragile::new((raw, Rc::clone(frame), Rc::clone(&self.pending_size)));
        let on_resize = move |size| {
            let (plugin, frame, pending_size) = captured.get();
            match quirks.resizing {
                // SAFETY: the plugin is making this call, on the main thread.
                Resizing::AtOnce => unsafe { set_size(*plugin, frame, size) },
                Resizing::Later => pending_size.set(Some(size)),
                Resizing::Refused => return false,
            }
            true
        };
        self.host
            .instance
            .access_shared_handler(|shared| *shared.on_resize.lock().unwrap() = Some(Box::new(on_resize)));
        self.window = Some((Rc::clone(frame), quirks));

        let gui = self.gui;
        let plugin = self.host.instance.plugin_handle();
        let api_type = GuiApiType::default_for_current_platform().unwrap();
        gui.create(&plugin, GuiConfiguration { api_type, is_floating: false }).unwrap();
        quirks.scale.inspect(|&scale| gui.set_scale(&plugin, scale).unwrap());
        let size = gui.get_size(&plugin).unwrap();
        frame.resize([size.width, size.height]);
        #[cfg(target_os = "linux")]
        let parent = Window::from_x11_handle(frame.handle() as _);
        #[cfg(windows)]
        // SAFETY: the handle is a window's.
        let parent = unsafe { Window::from_win32_hwnd(frame.handle()) };
        #[cfg(target_os = "macos")]
        // SAFETY: the handle is a view's.
        let parent = unsafe { Window::from_cocoa_nsview(frame.handle()) };
        // SAFETY: the parent outlives the plugin's window.
        unsafe { gui.set_parent(&plugin, parent) }.unwrap();
        gui.show(&plugin).unwrap();
    }

    fn close(&mut self) {
        let (frame, quirks) = self.window.take().unwrap();
        let plugin = self.host.instance.plugin_handle();
        if quirks.withdraws_first {
            self.gui.hide(&plugin).unwrap();
            frame.hide();
        }
        self.gui.destroy(&plugin);
        self.host.calls.require(!self.host.has_timer(), "a timer outlived the window");
        self.host.instance.access_shared_handler(|shared| *shared.on_resize.lock().unwrap() = None);
        self.pending_size.take();
    }

    fn resize(&mut self, [width, height]: [u32; 2]) {
        let size =
            self.gui.adjust_size(&self.host.instance.plugin_handle(), GuiSize { width, height }).unwrap();
        self.set_size([size.width, size.height]);
    }

    fn set_scale(&mut self, scale: f64) {
        let _ = self.gui.set_scale(&self.host.instance.plugin_handle(), scale);
    }

    fn idle(&mut self) {
        if let Some(size) = self.pending_size.take() {
            self.set_size(size);
        }
        self.host.idle();
    }
}

impl Processor for Player {
    fn play(&mut self, frames: usize, inputs: &[(usize, Input)], seconds: f64) -> f32 {
        let send = |&(frame, input)| match input {
            Input::Note(key) => (frame, Send::Note(u16::from(key))),
            Input::Value(id, value) => (frame, Send::Param(ClapId::new(id), value)),
        };
        let events: Vec<_> = inputs.iter().map(send).collect();
        peak(Self::play(self, frames, &events, &playing_at(seconds)).samples)
    }

    fn stop(&mut self) {
        self.stop_processing();
    }
}
