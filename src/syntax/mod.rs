//! From the text of a model to a syntax tree with spans. The grammar is in `grammar/blend.ebnf`.

mod block;
mod braces;
mod explain;
mod expression;
mod import;
mod item;
mod mistakes;
mod nodes;
mod parser;
mod recovery;
mod settings;
mod starts;
mod statement;
mod token;
mod tree;
mod within;

pub use item::Item;
pub use nodes::{Atom, Call, Callee, Chain, Expression, Factor, Join, List, Name, Route, Variable};
pub use settings::{Alias, End, HiddenRows, Import, ImportKind, Scale, Setting};
pub use token::{Comparison, is_name_part, is_plain_name};
pub use tree::{Block, BlockKind, Statement, Tree};

use parser::Parser;
use rayon::iter::{IntoParallelIterator, ParallelIterator};

/// A long text is parsed in parallel, in pieces of at least this many bytes.
const PIECE: usize = 256 * 1024;

/// Parses all that can be parsed. `source` is file 0 of the sources, and has `\n` for line ends.
pub fn parse(source: &str) -> Tree<'_> {
    parse_in_pieces(source, PIECE)
}

fn parse_in_pieces(source: &str, piece: usize) -> Tree<'_> {
    let parser = Parser { source };
    let mut pieces = Vec::new();
    let mut start = 0;
    // The keyword is reserved and no token spans lines, so a statement starts here for certain.
    const CUT: &[u8] = b"\nattribute ";
    while let Some(later) = source.as_bytes().get(start + piece..)
        && let Some(line_end) = later.windows(CUT.len()).position(|bytes| bytes == CUT)
    {
        let end = start + piece + line_end + 1;
        pieces.push(start..end);
        start = end;
    }
    if pieces.is_empty() {
        return parser.statements(0..source.len());
    }
    pieces.push(start..source.len());
    let trees = pieces.into_par_iter().map(|range| parser.statements(range));
    trees.reduce(Tree::default, Tree::followed_by)
}

#[cfg(test)]
mod tests {
    use super::parse_in_pieces;

    #[test]
    fn pieces_give_the_same_tree_as_the_whole() {
        let source = "material a { cost = 1 +\nattribute x = (a +\nattribute y = 2*a\n  + 1\n\
                      pool p { inputs a,\nattribute z = \"open\nattribute w = 1 ? 2\n\
                      materials from \"f\" { sheet\nattribute v = a\nmaximize cost";
        let (whole, pieces) = (parse_in_pieces(source, 1000), parse_in_pieces(source, 1));
        assert_eq!(whole.statements.len(), 9);
        assert_eq!(format!("{whole:?}"), format!("{pieces:?}"));
    }
}
