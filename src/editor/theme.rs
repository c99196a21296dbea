//! Colours, type and spacing.

use egui::{Color32, Context, FontId, Stroke, TextStyle, Theme, vec2};

use crate::kit::{Family, PARTS};
use crate::preset::Preset;

pub const BACKGROUND: Color32 = Color32::from_rgb(0x11, 0x14, 0x19);
pub const PANEL: Color32 = Color32::from_rgb(0x1b, 0x20, 0x27);
pub const RAISED: Color32 = Color32::from_rgb(0x29, 0x30, 0x3a);
pub const LINE: Color32 = Color32::from_rgb(0x3a, 0x43, 0x50);
pub const DIM: Color32 = Color32::from_rgb(0xa3, 0xae, 0xbc);
pub const TEXT: Color32 = Color32::from_rgb(0xee, 0xf2, 0xf6);
pub const ACCENT: Color32 = Color32::from_rgb(0x8f, 0xc7, 0xdd);
pub const MODULATION: Color32 = Color32::from_rgb(0x5e, 0xf0, 0xd8);
pub const FOCUS: Color32 = Color32::from_rgb(0xff, 0xe0, 0x66);
pub const LOCK: Color32 = Color32::from_rgb(0xff, 0xff, 0xc2);
pub const ALARM: Color32 = Color32::from_rgb(0xff, 0x85, 0x78);

/// The opacity of a control that does nothing at present.
pub const UNUSED_OPACITY: f32 = 0.38;

pub const GAP: f32 = 6.0;
pub const CORNER: f32 = 4.0;
pub const TINY: FontId = FontId::proportional(9.5);
pub const SMALL: FontId = FontId::proportional(11.5);
pub const BODY: FontId = FontId::proportional(13.0);
pub const TITLE: FontId = FontId::proportional(20.0);

/// The colours that a pad is offered. The first eight are those of the families.
pub const PAD_COLOURS: [(&str, u32); 12] = [
    ("Orange", 0xf2925f),
    ("Rose", 0xf07f98),
    ("Yellow", 0xe8c862),
    ("Lime", 0xb5d473),
    ("Green", 0x68d1aa),
    ("Blue", 0x66b5f2),
    ("Pink", 0xe08fdb),
    ("Violet", 0xa797f5),
    ("Red", 0xff6b5e),
    ("Cyan", 0x5fd7e6),
    ("Brown", 0xc9a27e),
    ("Grey", 0xc4ccd6),
];
/// A pad's colour is also that of text, so a darker one is lightened to this.
const MIN_INTENSITY: f32 = 0.5;

pub fn from_hex(colour: u32) -> Color32 {
    let [_, red, green, blue] = colour.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

/// Returns a part's colour: the user's, or else that of the family that it plays. A sample can be any kind of sound, so it
/// leaves the part the colour of its home.
pub fn colour(sound: &Preset, part: usize) -> Color32 {
    if let Some([red, green, blue]) = sound.labels[part].colour {
        let colour = Color32::from_rgb(red, green, blue);
        let lack = (MIN_INTENSITY - colour.intensity()).max(0.0);
        return colour.lerp_to_gamma(Color32::WHITE, lack / (1.0 - MIN_INTENSITY + lack));
    }
    let family = Some(sound.patch.family(part).family).filter(|&family| family != Family::Sampler);
    let index = match family.unwrap_or(PARTS[part].home.family) {
        Family::Drum => 0,
        Family::Snare | Family::Clap => 1,
        Family::Metal | Family::Percussion => 2,
        Family::Cymbal => 3,
        Family::Sampler => 4,
        Family::Bass => 5,
        Family::DeepNote => 6,
        Family::Cloud | Family::Pulsar | Family::Waveset => 7,
    };
    from_hex(PAD_COLOURS[index].1)
}

/// A colour seen through the panel.
pub fn tint(colour: Color32, share: f32) -> Color32 {
    PANEL.lerp_to_gamma(colour, share)
}

pub fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Heading, TITLE),
        ]);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.item_spacing = vec2(GAP, 4.0);
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.window_fill = PANEL;
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.extreme_bg_color = BACKGROUND;
        visuals.selection.bg_fill = tint(ACCENT, 0.35);
        visuals.selection.stroke.color = TEXT;
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, LINE),
            (&mut widgets.active, LINE),
        ] {
            state.bg_fill = fill;
            state.weak_bg_fill = fill;
            state.fg_stroke.color = TEXT;
        }
    });
}
