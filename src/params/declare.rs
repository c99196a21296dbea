//! Declaring a group of controls as a typed struct.

use super::Control;

/// A struct whose fields are the values of a list of controls. Made by [`controls!`].
pub trait Controls: Sized {
    const LIST: &'static [Control];

    /// Fills the struct from one value for each control in [`LIST`](Self::LIST), in order.
    fn read(values: impl IntoIterator<Item = f32>) -> Self;

    fn defaults() -> Self {
        Self::read(Self::LIST.iter().map(|control| control.default))
    }
}

/// A type that the value of a control can be read as.
pub trait FromValue {
    fn from_value(value: f32) -> Self;
}

impl FromValue for f32 {
    fn from_value(value: f32) -> Self {
        value
    }
}

impl FromValue for usize {
    fn from_value(value: f32) -> Self {
        value as usize
    }
}

impl FromValue for u8 {
    fn from_value(value: f32) -> Self {
        value as u8
    }
}

impl FromValue for bool {
    fn from_value(value: f32) -> Self {
        value >= 0.5
    }
}

/// Declares a struct of typed values together with the controls that set them. A field's name
/// is its key in presets and the last part of its parameter id.
///
/// ```text
/// controls! {
///     pub struct Settings {
///         decay: f32 = Control::seconds("Decay", [0.01, 20.0], 0.3).help("How long it rings."),
///     }
/// }
/// ```
macro_rules! controls {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($field:ident: $type:ty = $control:expr,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy)]
        $visibility struct $name {
            $($visibility $field: $type,)+
        }

        impl $crate::params::Controls for $name {
            const LIST: &'static [$crate::params::Control] = &[$($control.key(stringify!($field)),)+];

            fn read(values: impl IntoIterator<Item = f32>) -> Self {
                let mut values = values.into_iter();
                Self {
                    $($field: $crate::params::FromValue::from_value(values.next().unwrap_or_default()),)+
                }
            }
        }
    };
}

/// Declares an enum that a choice control can be read as, with each variant's name in presets.
/// `NAMES` lists them for [`Control::choice`].
macro_rules! choices {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $first:ident = $first_text:literal $(, $variant:ident = $text:literal)* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        $visibility enum $name {
            #[default]
            $first,
            $($variant,)*
        }

        impl $name {
            $visibility const NAMES: &'static [&'static str] = &[$first_text, $($text),*];
        }

        impl $crate::params::FromValue for $name {
            fn from_value(value: f32) -> Self {
                [Self::$first, $(Self::$variant),*].get(value as usize).copied().unwrap_or_default()
            }
        }
    };
}

pub(crate) use {choices, controls};
