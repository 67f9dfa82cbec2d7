//! The limits that a table can put on a material.

use crate::syntax::End;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    MinUsage,
    MaxUsage,
    MinFraction,
    MaxFraction,
    MinDose,
}

impl Bound {
    pub const ALL: [Self; 5] = [
        Self::MinUsage,
        Self::MaxUsage,
        Self::MinFraction,
        Self::MaxFraction,
        Self::MinDose,
    ];

    pub fn usage(end: End) -> Self {
        if end == End::Min {
            Self::MinUsage
        } else {
            Self::MaxUsage
        }
    }

    pub fn fraction(end: End) -> Self {
        if end == End::Min {
            Self::MinFraction
        } else {
            Self::MaxFraction
        }
    }

    pub fn end(self) -> End {
        if matches!(self, Self::MaxUsage | Self::MaxFraction) {
            End::Max
        } else {
            End::Min
        }
    }

    pub fn is_usage(self) -> bool {
        matches!(self, Self::MinUsage | Self::MaxUsage)
    }

    /// The name of the limit as it is written after `as`, such as `max usage`.
    pub fn words(self) -> &'static str {
        match self {
            Self::MinUsage => "min usage",
            Self::MaxUsage => "max usage",
            Self::MinFraction => "min fraction",
            Self::MaxFraction => "max fraction",
            Self::MinDose => "min dose",
        }
    }

    pub fn headings(self) -> [String; 4] {
        let (end, what) = self.words().split_once(' ').unwrap_or_default();
        [
            format!("{end}{what}"),
            format!("{what}{end}"),
            format!("{end}imum{what}"),
            format!("{what}{end}imum"),
        ]
    }

    /// The limit as it would be written in the material's block.
    pub fn statement(self, value: f64) -> String {
        let percent = (value * 1e12).round() / 1e10;
        match self {
            Self::MinUsage => format!("usage >= {value}"),
            Self::MaxUsage => format!("usage <= {value}"),
            Self::MinFraction => format!("fraction >= {percent}%"),
            Self::MaxFraction => format!("fraction <= {percent}%"),
            Self::MinDose => format!("fraction >= {percent}% or none"),
        }
    }
}
