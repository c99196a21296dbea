//! Widgets that are placed by rectangle. Each has a name for screen readers.

mod adjust;
mod basic;
mod control;
mod drag;
mod face;
mod icon;
mod rect_cut;

pub use basic::Widgets;
pub use control::{ControlWidget, display_name};
pub use drag::{dragged_by, dragged_columns, redrawn};
pub use face::{RouteMarks, WidgetStyle};
pub use icon::Icon;
pub use rect_cut::RectCut;
