//! Naming a macro, or naming and colouring a pad.

use egui::{Sense, StrokeKind, Ui, vec2};

use super::fields::name_field;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets};

#[derive(Clone, Copy)]
enum Named {
    Macro(usize),
    Part(usize),
}

pub struct Renaming {
    named: Named,
    name: String,
    colour: Option<[u8; 3]>,
}

impl Renaming {
    pub fn of_macro(editor: &EditorState, index: usize) -> Self {
        let name = editor.session.sound.modulation.macro_names[index].clone();
        Self { named: Named::Macro(index), name, colour: None }
    }

    pub fn of_part(editor: &EditorState, part: usize) -> Self {
        let colour = editor.session.sound.labels[part].colour;
        Self { named: Named::Part(part), name: editor.names[part].clone(), colour }
    }

    pub fn title(&self) -> &'static str {
        if matches!(self.named, Named::Macro(_)) { "Name the macro" } else { "Name the pad" }
    }

    /// Shows the dialog, and returns whether it is done.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut EditorState) -> bool {
        let is_entered = name_field(ui, &mut self.name);
        if matches!(self.named, Named::Part(_)) {
            self.show_colours(ui);
        }
        let is_done = ui.button("Rename").clicked() || is_entered;
        let sound = &mut editor.session.sound;
        match self.named {
            _ if !is_done => {}
            Named::Macro(index) => sound.modulation.name_macro(index, &self.name),
            Named::Part(part) => {
                sound.name_part(part, &self.name);
                sound.labels[part].colour = self.colour;
            }
        }
        is_done
    }

    fn show_colours(&mut self, ui: &mut Ui) {
        ui.add_space(4.0);
        let (mut row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
        if ui
            .toggle(row.cut_left(64.0), "Colour by model", "By model", self.colour.is_none(), theme::DIM)
            .clicked()
        {
            self.colour = None;
        }
        for (index, (name, hex)) in theme::PAD_COLOURS.into_iter().enumerate() {
            let (place, colour) = (row.column(index, theme::PAD_COLOURS.len(), 4.0), theme::from_hex(hex));
            let own = Some([colour.r(), colour.g(), colour.b()]);
            if ui.toggle(place, name, "", true, colour).on_hover_text(name).clicked() {
                self.colour = own;
            }
            if self.colour == own {
                ui.painter().rect_stroke(place, theme::CORNER, (2.0, theme::TEXT), StrokeKind::Outside);
            }
        }
        ui.add_space(4.0);
    }
}
