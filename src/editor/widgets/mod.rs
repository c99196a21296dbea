//! Widgets that are placed by rectangle. Each has a name for screen readers.

mod adjust;
mod basic;
mod control;
mod drag;
mod icon;
mod rect_cut;

pub use basic::Widgets;
pub use control::{ControlWidget, WidgetStyle, display_name};
pub use drag::{dragged_by, dragged_columns};
pub use icon::Icon;
pub use rect_cut::RectCut;
