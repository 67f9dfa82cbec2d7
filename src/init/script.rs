//! The lines of a first model. A line that is offered as a comment is first tried by loading the
//! model with it, so that removing its `#` never gives an error.

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
/// Remarks line up, unless a line is longer than this.
const WIDEST_ALIGNED: usize = 56;
const INDENT: &str = "    ";

/// Loads a model's text, and gives the message of its first error.
pub type Loader<'l> = &'l dyn Fn(&str) -> Result<(), String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    /// A setting that gives numbers to cells that have none, such as `empty as 0`.
    Cells,
    /// A limit on an attribute. These are many and do not affect each other, so they are tried together.
    Limit,
    /// A limit on an attribute that loads only with the settings of `Offer::Cells`.
    LimitAfterCells,
    /// Anything else.
    Other,
}

struct Line {
    text: String,
    remark: Option<String>,
    is_in_braces: bool,
    /// For an offered line: its kind, and a description that can follow "Not offered:".
    offer: Option<(Offer, String)>,
}

#[derive(Default)]
pub struct Script {
    lines: Vec<Line>,
    is_in_braces: bool,
    /// What the user should check in the model, a sentence each.
    pub notes: Vec<String>,
}

impl Script {
    pub fn line(&mut self, text: impl Into<String>, remark: Option<String>) {
        self.lines.push(Line {
            text: text.into(),
            remark,
            is_in_braces: self.is_in_braces,
            offer: None,
        });
    }

    /// A comment that is not meant to become a line of the model.
    pub fn comment(&mut self, text: &str) {
        self.line(format!("# {text}"), None);
    }

    pub fn offer(&mut self, kind: Offer, subject: String, text: String, remark: Option<String>) {
        self.lines.push(Line {
            text,
            remark,
            is_in_braces: self.is_in_braces,
            offer: Some((kind, subject)),
        });
    }

    /// The lines that `fill` adds, in braces after `head`. Without any, there are no braces.
    pub fn braces(&mut self, head: String, fill: impl FnOnce(&mut Self)) {
        let start = self.lines.len();
        self.line(head, None);
        self.is_in_braces = true;
        fill(self);
        self.is_in_braces = false;
        if self.lines.len() > start + 1 {
            self.lines[start].text += " {";
            self.line("}", None);
        }
    }

    /// Tries every offer. One that fails is replaced by a comment and a note that give the error.
    pub fn try_offers(&mut self, load: Loader) {
        self.try_together(&self.offers(Offer::Cells), &[], load);
        let cells = self.offers(Offer::Cells);
        self.try_together(&self.offers(Offer::Limit), &[], load);
        self.try_together(&self.offers(Offer::LimitAfterCells), &cells, load);
        for offer in self.offers(Offer::Other) {
            if load(&self.text_with(&[offer])).is_err() {
                self.lines[offer].remark =
                    Some("needs the settings for cells that are offered above".to_owned());
                self.try_together(&[offer], &cells, load);
            }
        }
    }

    fn offers(&self, kind: Offer) -> Vec<usize> {
        let is_of_kind = |line: &usize| {
            self.lines[*line]
                .offer
                .as_ref()
                .is_some_and(|offer| offer.0 == kind)
        };
        (0..self.lines.len()).filter(is_of_kind).collect()
    }

    /// Finds the offers that fail by halving their list, so a table with many attributes is loaded only a few times.
    fn try_together(&mut self, offers: &[usize], given: &[usize], load: Loader) {
        if offers.is_empty() {
            return;
        }
        let Err(error) = load(&self.text_with(&[offers, given].concat())) else {
            return;
        };
        if let [only] = *offers {
            let line = &mut self.lines[only];
            let subject = line.offer.take().map(|offer| offer.1).unwrap_or_default();
            self.notes
                .retain(|note| !note.contains(&format!("`{}`", line.text)));
            (line.text, line.remark) = (format!("# Not offered: {subject}, since {error}."), None);
            self.notes
                .push(format!("not offered: {subject}, since {error}"));
        } else {
            let (first, second) = offers.split_at(offers.len() / 2);
            self.try_together(first, given, load);
            self.try_together(second, given, load);
        }
    }

    pub fn text(&self) -> String {
        self.text_with(&[])
    }

    /// With the offers at these positions as lines of the model.
    fn text_with(&self, taken: &[usize]) -> String {
        let mut texts: Vec<String> = (self.lines.iter())
            .map(|line| {
                format!(
                    "{}{}",
                    if line.offer.is_some() { "# " } else { "" },
                    line.text
                )
            })
            .collect();
        taken
            .iter()
            .for_each(|&line| texts[line].clone_from(&self.lines[line].text));
        let lines: Vec<(&Line, String)> = self.lines.iter().zip(texts).collect();
        let mut model = String::new();
        for paragraph in
            lines.chunk_by(|a, b| a.0.is_in_braces && b.0.is_in_braces && !b.1.is_empty())
        {
            let widths = paragraph
                .iter()
                .filter(|line| line.0.remark.is_some())
                .map(|line| line.1.width());
            let column = widths
                .filter(|&width| width <= WIDEST_ALIGNED)
                .max()
                .unwrap_or(0);
            for (line, text) in paragraph {
                model += if line.is_in_braces && !text.is_empty() {
                    INDENT
                } else {
                    ""
                };
                model += text;
                if let Some(remark) = &line.remark {
                    model += &format!(
                        "{}  # {remark}",
                        " ".repeat(column.saturating_sub(text.width()))
                    );
                }
                model.push('\n');
            }
        }
        model
    }
}

/// A statement in braces that ends in a list. A line that ends in a comma goes on in the next.
pub fn wrapped(start: &str, names: &[String]) -> String {
    let (mut text, mut line) = (String::new(), format!("{INDENT}{start}"));
    for (position, name) in names.iter().enumerate() {
        if position > 0 {
            line.push(',');
            if line.width() + name.width() + 2 > WIDTH {
                text += &std::mem::replace(&mut line, format!("\n{INDENT}   "));
            }
        }
        line = format!("{line} {name}");
    }
    (text + &line).split_off(INDENT.len())
}

/// Without the digits that a change of unit leaves behind.
pub fn number(value: f64) -> String {
    format!("{value:.11e}").parse().unwrap_or(value).to_string()
}
