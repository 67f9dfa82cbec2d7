//! Enums whose values have names: the same in the command line, the files, Rust and Python.

use std::fmt;

/// An enum that `choices!` declared.
pub trait Choice: Copy + Send + Sync + 'static {
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    /// The value's doc comment, for the command line's help.
    fn help(self) -> &'static str;

    fn named(name: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.iter().find(|choice| choice.name() == name);
        found.copied().ok_or_else(|| UnknownName {
            name: name.to_owned(),
            expected: Self::ALL.iter().map(|choice| choice.name()).collect(),
        })
    }
}

/// The error of parsing an enum such as [`Stage`](crate::Stage) from a text that names none of its
/// values. It converts into [`Error`](crate::Error), with the code `bad-option`.
///
/// ```
/// use blendc::Stage;
///
/// assert_eq!("exact".parse(), Ok(Stage::Exact));
/// assert_eq!(Stage::Exact.to_string(), "exact");
/// assert!("exakt".parse::<Stage>().unwrap_err().expected().contains(&"exact"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    name: String,
    expected: Vec<&'static str>,
}

impl UnknownName {
    /// The names that would have been accepted.
    pub fn expected(&self) -> &[&'static str] {
        &self.expected
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let expected = self.expected.join(", ");
        write!(formatter, "`{}` is none of {expected}", self.name)
    }
}

impl std::error::Error for UnknownName {}

/// Declares an enum with a name for each value, and gives it `ALL`, `name`, `Display`, `FromStr` and
/// `Choice`. Each value needs a doc comment. `@default` before a value stands for `#[default]`.
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        pub enum $choice:ident {
            $($(#[doc = $help:literal])+ $(@$default:ident)? $variant:ident = $name:expr,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[doc = $help])+ $(#[$default])? $variant,)+
        }

        impl $choice {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The spelling of the command line and of JSON, which `Display` and `FromStr` use too.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl $crate::choice::Choice for $choice {
            const ALL: &'static [Self] = Self::ALL;

            fn name(self) -> &'static str {
                self.name()
            }

            fn help(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($help),+).trim().trim_end_matches('.'),)+
                }
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::choice::UnknownName;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::choice::Choice::named(name)
            }
        }
    };
}

pub(crate) use choices;
