//! Widgets that are placed by rectangle. Each has a name for screen readers, and can be worked from the keyboard.

mod adjust;
mod basic;
mod control;
mod drag;
mod face;
mod icon;
mod keys;
mod names;
mod nudging;
mod rect_cut;

pub use basic::{Widgets, click_menu, context_menu, fresh_random};
pub use control::ControlWidget;
pub use drag::{column_at, dragged_by, redrawn, stroked_columns};
pub use face::{RouteMarks, WidgetStyle};
pub use icon::Icon;
pub use keys::{arrow_presses, wheel_notches};
pub use names::{control_title, display_name, model_title, param_title, preset_folder, preset_title};
pub use nudging::Nudging;
pub use rect_cut::RectCut;
