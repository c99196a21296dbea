//! Declaring a group of controls as a typed struct.

use std::marker::PhantomData;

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

/// A typed handle to one of the controls of `C`, such as `Routing::mute`.
#[derive(Clone, Copy)]
pub struct Field<C> {
    /// The control's index in [`Controls::LIST`].
    pub index: usize,
    owner: PhantomData<C>,
}

impl<C: Controls> Field<C> {
    pub const fn new(index: usize) -> Self {
        Self { index, owner: PhantomData }
    }

    pub const fn control(self) -> Control {
        C::LIST[self.index]
    }
}

/// Declares a struct of typed values together with the controls that set them. A field's name
/// is its key in presets and the last part of its parameter id. `Settings::decay` is its [`Field`].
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

        #[allow(dead_code, non_camel_case_types, non_upper_case_globals, reason = "they take the fields' names")]
        const _: () = {
            enum Index {
                $($field,)+
            }

            impl $name {
                $($visibility const $field: $crate::params::Field<Self> = $crate::params::Field::new(Index::$field as usize);)+
            }
        };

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

pub(crate) use controls;
