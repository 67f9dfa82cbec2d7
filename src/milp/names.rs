//! Names that every solver reads alike and that a person can trace to the model.

use unicode_normalization::UnicodeNormalization;

const LONGEST_NAME: usize = 64;
/// Each word of a name is cut to this length, to leave room for those after it.
const LONGEST_WORD: usize = 24;

/// Names of the form `x12_premium_las`. The letter keeps them clear of keywords and exponents, the
/// position makes them unique, and the words are cut down to `[A-Za-z0-9_]`.
#[derive(Clone, Debug)]
pub struct Names {
    letter: char,
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(super) fn new(letter: char) -> Self {
        Self {
            letter,
            text: String::new(),
            ends: vec![0],
        }
    }

    pub(super) fn push(&mut self, words: &[&str]) {
        let start = self.text.len();
        self.text.push(self.letter);
        self.text
            .push_str(itoa::Buffer::new().format(self.ends.len() - 1));
        for word in words {
            self.text.push('_');
            let word_start = self.text.len();
            if word
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            {
                self.text.push_str(word);
            } else {
                // Decomposing first keeps the base letter of an accented one.
                let letters = word
                    .nfkd()
                    .filter(|c| !unicode_normalization::char::is_combining_mark(*c));
                self.text
                    .extend(letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }));
            }
            self.text.truncate(word_start + LONGEST_WORD);
        }
        self.text.truncate(start + LONGEST_NAME);
        self.ends.push(self.text.len());
    }

    pub fn longest(&self) -> usize {
        let lengths = self.ends.windows(2).map(|ends| ends[1] - ends[0]);
        lengths.max().unwrap_or(0)
    }

    pub fn get(&self, position: usize) -> &str {
        &self.text[self.ends[position]..self.ends[position + 1]]
    }
}

/// The position in a column's name.
pub fn position_of(name: &str) -> Option<usize> {
    name.strip_prefix('x')?.split_once('_')?.0.parse().ok()
}
