//! Reading the value of a control as a number, a switch or an enum.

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

/// Declares an enum that a choice control can be read as, with each variant's name in presets.
/// `NAMES` lists them for [`Control::choice`](super::Control::choice).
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

pub(crate) use choices;

/// Returns the names in a table of choices, for [`Control::choice`](super::Control::choice).
pub const fn names_of<T, const N: usize>(table: &[(&'static str, T); N]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = table[index].0;
        index += 1;
    }
    names
}
