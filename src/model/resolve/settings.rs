//! The names in the settings of a table of fitted terms, or of runs.

use super::names::Lookup;
use super::place::Place;
use super::resolved::CodingSettings;
use crate::algebra::Var;
use crate::model::findings::bad_setting;
use crate::model::symbols::Kind;
use crate::syntax::{Import, Setting};
use rustc_hash::FxHashMap;

impl<'a> Lookup<'a, '_> {
    /// For each letter, its material or variable. The materials are numbered first, and then the variables.
    pub fn letters(&mut self, import: &Import<'a>) -> Option<FxHashMap<char, Var>> {
        let (symbols, mut letters) = (self.names.symbols, FxHashMap::default());
        for (setting, _) in &import.settings {
            let Setting::Letters(pairs) = setting else {
                continue;
            };
            for &(name, meant) in pairs {
                let factor = match symbols.id(meant.text, Kind::Variable) {
                    Some(variable) => symbols.count(Kind::Material) + variable,
                    None => self.expect(meant, &[Kind::Material])?.id,
                } as Var;
                let Ok(letter) = name.text.parse::<char>() else {
                    return self.refuse(bad_setting(
                        name.span,
                        "`letters` takes single letters, as in `letters A = water`",
                    ));
                };
                if letters.values().any(|&earlier| earlier == factor)
                    || letters.insert(letter, factor).is_some()
                {
                    return self.refuse(bad_setting(
                        name.span.to(meant.span),
                        "a letter or material is listed twice",
                    ));
                }
            }
        }
        Some(letters)
    }

    pub fn coding(&mut self, import: &Import<'a>) -> Option<Box<CodingSettings>> {
        let mut coding = Box::<CodingSettings>::default();
        for (setting, span) in &import.settings {
            match setting {
                Setting::Percent => coding.percent = Some(*span),
                Setting::Total(total) => {
                    coding.pseudo = Some(*span);
                    coding.totals.push(self.expression(total, Place::Constant)?);
                }
                Setting::Pseudo(pairs) => {
                    coding.pseudo = Some(*span);
                    for (name, origin) in pairs {
                        let material = self.expect(*name, &[Kind::Material])?.id;
                        if coding.origins.iter().any(|earlier| earlier.0 == material) {
                            return self
                                .refuse(bad_setting(name.span, "this material is listed twice"));
                        }
                        coding
                            .origins
                            .push((material, self.expression(origin, Place::Constant)?));
                    }
                }
                _ => {}
            }
        }
        Some(coding)
    }
}
