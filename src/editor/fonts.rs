//! Fonts for the letters that the window's own lack, such as those of a sample with a Japanese name.

use std::sync::{Arc, LazyLock};

use egui::Context;
use egui::epaint::text::{FallbackRequest, FontProvider};
use egui_system_font_provider::SystemFontProvider;

/// Lets the window use the system's fonts. Listing them is slow, so that waits until a letter needs one.
pub fn fall_back_to_system(context: &Context) {
    let system = LazyLock::new(SystemFontProvider::new);
    context.add_font_provider(Arc::new(move |request: &FallbackRequest| system.font_for(request)));
}
