//! One row of the file browser.

use std::path::Path;

use egui::{Align2, Rect, Response, Ui};

use super::list;
use crate::editor::theme;
use crate::editor::widgets::{Icon, RectCut, Widgets};
use crate::files::listing::Item;

/// Shows an item by its path from the `folder`, which is more than its name after a search.
pub fn show(
    ui: &mut Ui,
    rect: Rect,
    folder: &Path,
    item: &Item,
    seconds: Option<f64>,
    is_chosen: bool,
) -> Response {
    let name = item.path.strip_prefix(folder).unwrap_or(&item.path).to_string_lossy();
    let (response, mut text) = list::row(ui, rect, &name, is_chosen);
    match item.bytes {
        None => Icon::Right.paint(ui.painter(), text.cut_right(12.0).center(), theme::DIM),
        Some(bytes) => {
            let details = [size_text(bytes), seconds.map(length_text).unwrap_or_default()];
            details.iter().for_each(|detail| {
                ui.caption(text.cut_right(64.0), Align2::RIGHT_CENTER, detail, theme::SMALL, theme::DIM)
            });
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(details.join(" ")));
        }
    }
    ui.caption(
        text,
        Align2::LEFT_CENTER,
        &name,
        theme::BODY,
        if item.bytes.is_some() { theme::TEXT } else { theme::ACCENT },
    );
    response
}

fn size_text(bytes: u64) -> String {
    if bytes < 999_500 {
        format!("{} kB", bytes.div_ceil(1_000))
    } else {
        format!("{:.1} MB", bytes as f64 / 1e6)
    }
}

fn length_text(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    if whole < 60 { format!("{seconds:.2} s") } else { format!("{}:{:02}", whole / 60, whole % 60) }
}
