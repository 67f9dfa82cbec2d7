//! The list of file formats.

use super::document::{Dialect, Document, Writer};
use crate::choice::choices;
use crate::milp::Milp;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

macro_rules! formats {
    ($($(#[doc = $doc:literal])+ $variant:ident => $dialect:expr,)+) => {
        choices! {
            /// A kind of file that solvers read. Its name is the file's extension.
            pub enum Format {
                $($(#[doc = $doc])+ $variant = $dialect.ending,)+
            }
        }

        impl Format {
            pub(crate) fn dialect(self) -> &'static Dialect {
                match self {
                    $(Self::$variant => &$dialect,)+
                }
            }
        }
    };
}

formats! {
    /// Free MPS. It is always a minimisation, so a `maximize` model's objective is negated.
    Mps => super::mps::DIALECT,
    /// CPLEX's LP format, in the model's sense.
    Lp => super::lp::DIALECT,
    /// AMPL's `.nl` format, as text and in the model's sense. It alone can state functions.
    Nl => super::nl::DIALECT,
}

impl Format {
    pub(crate) fn ending(self) -> &'static str {
        self.dialect().ending
    }

    /// `.mps, .lp or .nl`
    pub(crate) fn endings() -> String {
        let endings: Vec<_> = Self::ALL.iter().map(|format| format.ending()).collect();
        let (last, others) = endings.split_last().expect("the list is not empty");
        format!(".{} or .{last}", others.join(", ."))
    }

    /// By the ending, which may be followed by `.gz`.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit_once('.')?.1;
        (Self::ALL.iter().copied()).find(|format| format.ending() == ending)
    }

    /// The factor, 1 or -1, that turns the model's objective into the file's.
    pub(crate) fn sign(self, milp: &Milp) -> f64 {
        match self.dialect().always_minimises {
            true => milp.sense.sign(),
            false => 1.0,
        }
    }

    /// This format if it can state the stage, and else one that can.
    pub(crate) fn or_able(self, milp: &Milp) -> Self {
        let is_able = milp.functions.is_empty() || self.dialect().has_functions;
        if is_able { self } else { Self::Nl }
    }

    /// The files that go beside `path`. Solvers find them only beside a file with the plain ending.
    pub(crate) fn companions(self, path: &Path) -> Vec<(PathBuf, Writer)> {
        let is_plain = Self::of_path(path) == Some(self) && !is_gzip(path);
        let companions = self.dialect().companions.iter().filter(|_| is_plain);
        let beside = companions.map(|&(ending, write)| (path.with_extension(ending), write));
        beside.collect()
    }
}

pub fn is_gzip(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

impl Document<'_> {
    /// The format must be able to state the stage.
    pub fn write(self, format: Format, gzip: bool, out: &mut (dyn Write + Send)) -> io::Result<()> {
        assert_eq!(format.or_able(self.milp), format);
        if gzip {
            // The header holds no time, so the bytes are the same on every run.
            let mut packed = flate2::write::GzEncoder::new(out, flate2::Compression::fast());
            self.write(format, false, &mut packed)?;
            return packed.finish()?.flush();
        }
        (format.dialect().write)(self, out)?;
        out.flush()
    }
}
