//! What runs inside the window, between baseview and egui: on a thread of its own under X11, and on the UI thread
//! elsewhere.
//!
//! The toolkit may call back from inside a call to it, so nothing is borrowed during one.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use baseview::{
    Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle, WindowContext, WindowHandler,
    WindowSize,
};
use egui::{
    Context, CursorIcon, FullOutput, OutputCommand, Pos2, RawInput, Rect, ViewportCommand, ViewportId, vec2,
};

use super::frame;
use super::input::Input;
use super::redraw::NextFrame;
use super::scale::Scales;
use super::shared::WindowShared;
use crate::editor;
use crate::plugin::platform::{
    self, FileDragging, KeyboardFocus, Painter, SYSTEM, ScreenReader, TIMER_MILLISECONDS,
};
use crate::threads::lock;

/// With this variable set, each frame prints how long it took to lay out. The benchmark reads those times.
const TIMING_VARIABLE: &str = "SQUALL_PRINT_FRAME_TIMES";

pub struct Handler {
    state: Arc<WindowShared>,
    /// Whether the window is in a host, to which the keys, the window's size and its closing are then left.
    is_hosted: bool,
    egui: Context,
    next_frame: NextFrame,
    input: RefCell<Input>,
    painter: RefCell<Painter>,
    screen_reader: RefCell<ScreenReader>,
    focus: RefCell<KeyboardFocus>,
    dragging: RefCell<FileDragging>,
    cursor: Cell<MouseCursor>,
    opened_at: Instant,
    prints_times: bool,
    /// Each of the timer's ticks is a call to `poll`.
    _repaint_timer: TimerHandle,
    window: WindowContext,
}

impl Handler {
    pub fn new(
        window: WindowContext,
        state: Arc<WindowShared>,
        is_hosted: bool,
    ) -> Result<Self, HandlerError> {
        let painter = Painter::new(&window)?;
        #[cfg(not(target_os = "macos"))]
        platform::prepare_window(&window);
        let egui = Context::default();
        egui.options_mut(|options| options.zoom_factor = *lock(&state.zoom));
        lock(&state.scales).toolkit = Some(window.scale_factor());
        let handler = Self {
            is_hosted,
            next_frame: NextFrame::new(&egui),
            egui,
            input: Input::new(SYSTEM).into(),
            painter: painter.into(),
            screen_reader: ScreenReader::new(&window, state.shared.repaint.clone()).into(),
            focus: RefCell::default(),
            dragging: FileDragging::new(&window).into(),
            cursor: Cell::default(),
            opened_at: Instant::now(),
            prints_times: std::env::var_os(TIMING_VARIABLE).is_some(),
            _repaint_timer: window.create_timer(Duration::from_millis(TIMER_MILLISECONDS.into()))?,
            state,
            window,
        };
        handler.update_keyboard_focus();
        Ok(handler)
    }

    fn scales(&self) -> Scales {
        *lock(&self.state.scales)
    }

    fn pixels_per_point(&self) -> f32 {
        self.scales().pixels(SYSTEM) as f32 * self.egui.zoom_factor()
    }

    fn take_input(&self) -> RawInput {
        let keys_from_host = std::mem::take(&mut *lock(&self.state.keys_from_host));
        keys_from_host.iter().for_each(|key| self.input.borrow_mut().handle_key(key));
        let mut input = self.input.borrow_mut().raw.take();
        let pixels = self.window.size().physical;
        let size = vec2(pixels.width as f32, pixels.height as f32) / self.pixels_per_point();
        input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, size));
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(self.scales().pixels(SYSTEM) as f32);
        input.max_texture_side = Some(self.painter.borrow().max_texture_side());
        input.time = Some(self.opened_at.elapsed().as_secs_f64());
        self.screen_reader.borrow().add_requests(&self.egui, &mut input);
        input
    }

    fn handle_mouse(&self, event: MouseEvent) -> EventStatus {
        let handle = |event| self.input.borrow_mut().handle_mouse(event, self.pixels_per_point());
        match platform::placement(&self.window) {
            Some(placement) => placement
                .correct(event, self.window.size())
                .fold(EventStatus::Ignored, |_, event| handle(event)),
            None => handle(event),
        }
    }

    /// A button counts as down until a drag out has ended, so that the editor knows the file if it is dragged back.
    fn release_missed_buttons(&self) {
        let is_missed =
            self.dragging.try_borrow_mut().is_ok_and(|mut own| own.has_missed_release(&self.window));
        if is_missed && self.input.borrow_mut().release_buttons() {
            self.window.request_redraw();
        }
    }

    fn update_keyboard_focus(&self) {
        let wants_keys = editor::wants_keys(&self.egui);
        self.state.wants_keys.store(wants_keys, Ordering::Relaxed);
        if self.is_hosted
            && let Ok(mut focus) = self.focus.try_borrow_mut()
        {
            focus.update(&self.window, wants_keys, self.egui.input(|input| input.pointer.any_pressed()));
        }
    }

    fn handle_output(&self, output: FullOutput) {
        for command in output.viewport_output.into_values().flat_map(|viewport| viewport.commands) {
            match command {
                ViewportCommand::InnerSize(points) => self.resize(points * self.egui.zoom_factor()),
                // egui asks to close at Ctrl+Q.
                ViewportCommand::Close if !self.is_hosted => self.window.request_close(),
                _ => {}
            }
        }
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let cursor = cursor_for(output.platform_output.cursor_icon);
        if self.cursor.replace(cursor) != cursor {
            let _ = self.window.set_mouse_cursor(cursor);
        }
        if let Some(path) = editor::take_dragged_file(&self.egui) {
            self.dragging.borrow_mut().start(&self.window, path);
        }
    }

    fn resize(&self, points: egui::Vec2) {
        let size = frame::size_for(points, self.scales().frame_units(SYSTEM), platform::work_area());
        if self.is_hosted {
            self.state.request_size(size);
        } else {
            let _ = self.window.resize(size);
        }
    }
}

fn cursor_for(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::Copy => MouseCursor::Copy,
        CursorIcon::Move => MouseCursor::Move,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        let input = self.take_input();
        let began = Instant::now();
        let mut output = self.egui.run_ui(input, |ui| lock(&self.state.editor).show(ui));
        if self.prints_times {
            eprintln!("Squall laid out a frame in {:.3} ms", 1e3 * began.elapsed().as_secs_f64());
        }
        *lock(&self.state.zoom) = self.egui.zoom_factor();
        self.painter.borrow_mut().paint(&self.window, &self.egui, &mut output)?;
        self.update_keyboard_focus();
        if let Some(tree) = output.platform_output.accesskit_update.take() {
            self.screen_reader.borrow_mut().update(&self.window, tree, editor::wants_keys(&self.egui));
        }
        self.handle_output(output);
        self.poll();
        Ok(())
    }

    fn poll(&self) {
        self.release_missed_buttons();
        if self.state.shared.repaint.take() | self.next_frame.take_if_due(Instant::now()) {
            self.window.request_redraw();
        }
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        lock(&self.state.scales).toolkit = Some(size.scale_factor);
        self.window.request_redraw();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = match event {
            Event::Mouse(event) => self.handle_mouse(event),
            Event::Keyboard(event) if !self.is_hosted || self.state.wants_keys.load(Ordering::Relaxed) => {
                self.input.borrow_mut().handle_key(&event);
                EventStatus::Captured
            }
            _ => return EventStatus::Ignored,
        };
        self.window.request_redraw();
        status
    }
}
