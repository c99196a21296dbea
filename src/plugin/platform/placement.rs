//! Correcting where the toolkit says that the mouse is, on macOS.
//!
//! The toolkit gives a drag's position in the points of the host's window, which count up from the bottom left. It
//! gives no position with a press or a scroll, and reports no movement before one unless that window has the keys.

use baseview::dpi::PhysicalPosition;
use baseview::{MouseEvent, WindowSize};
use egui::{Pos2, Rect};

/// Where things are in the host's window, in its points.
#[derive(Clone, Copy)]
pub struct Placement {
    pub view: Rect,
    pub pointer: Pos2,
}

impl Placement {
    /// The events that stand for one of the toolkit's, in a view of this size.
    pub fn correct(self, mut event: MouseEvent, size: WindowSize) -> impl Iterator<Item = MouseEvent> {
        let mut movement = None;
        match &mut event {
            MouseEvent::DragEntered { position, .. }
            | MouseEvent::DragMoved { position, .. }
            | MouseEvent::DragDropped { position, .. } => {
                let point = position.to_logical(size.scale_factor);
                *position = self.pixel_at(Pos2::new(point.x, point.y), size);
            }
            MouseEvent::ButtonPressed { modifiers, .. } | MouseEvent::WheelScrolled { modifiers, .. } => {
                let position = self.pixel_at(self.pointer, size);
                movement = Some(MouseEvent::CursorMoved { position, modifiers: *modifiers });
            }
            _ => {}
        }
        movement.into_iter().chain([event])
    }

    /// The pixel counts down from the view's top left. A host may draw the view larger or smaller than it is.
    fn pixel_at(self, point: Pos2, size: WindowSize) -> PhysicalPosition<f64> {
        let across = (point.x - self.view.min.x) / self.view.width();
        let down = (self.view.max.y - point.y) / self.view.height();
        PhysicalPosition::new(across * size.physical.width as f32, down * size.physical.height as f32).cast()
    }
}
