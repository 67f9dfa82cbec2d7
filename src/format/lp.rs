//! CPLEX's LP format, in the part on which all solvers agree.
//!
//! A row with two sides becomes two rows: CBC misreads `2 <= x + y <= 5`. The objective lists every
//! column, so that none is dropped and all solvers number them as in the MPS file.

use super::chunks::write_each;
use super::document::{Dialect, Document};
use super::line::{Text, write_text};
use crate::algebra::Sense;
use crate::milp::Milp;
use std::io::{self, Write};

pub const DIALECT: Dialect = Dialect {
    ending: "lp",
    write,
    always_minimises: false,
    has_functions: false,
    has_start: false,
    order: None,
    companions: &[],
};

/// A term takes at most 160 characters, and lines must stay below 255.
const WRAP_AFTER: usize = 70;

fn write(document: Document, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let (milp, one) = (document.milp, document.stamp.column());
    let (count, name) = (milp.columns.len(), |column| milp.column_names.get(column));
    write_text(out, |text| {
        for comment in document.comments {
            text.put("\\ ").line(comment);
        }
        text.line(match milp.sense {
            Sense::Maximize => "Maximize",
            Sense::Minimize => "Minimize",
        });
        text.word(&document.stamp.objective()).line(":");
    })?;
    write_each(
        out,
        count,
        |_| 1,
        |column, text| {
            term(
                text,
                document.scale * milp.columns[column].cost,
                name(column),
            )
            .end_line();
        },
    )?;
    write_text(out, |text| {
        term(text, document.scale * milp.constant, &one).end_line();
        text.line("Subject To");
        // GLPK rejects a file without rows.
        if milp.rows.is_empty() {
            term(text.word("r0:"), 1.0, &one).line(" = 1");
        }
    })?;
    let weight = |row: usize| milp.row_starts[row + 1] - milp.row_starts[row];
    write_each(out, milp.rows.len(), weight, |row, text| {
        rows(text, milp, row);
    })?;

    write_text(out, |text| _ = text.line("Bounds"))?;
    write_each(
        out,
        count,
        |_| 1,
        |column, text| {
            let bounds = milp.columns[column].bounds;
            text.number(bounds.lower).word("<=").word(name(column));
            text.word("<=").number(bounds.upper).end_line();
        },
    )?;
    write_text(out, |text| _ = text.word(&one).line(" = 1"))?;
    if milp.has_integers() {
        write_text(out, |text| _ = text.line("Generals"))?;
        write_each(
            out,
            count,
            |_| 1,
            |column, text| {
                if milp.columns[column].integer {
                    text.word(name(column)).end_line();
                }
            },
        )?;
    }
    write_text(out, |text| _ = text.line("End"))
}

fn rows(text: &mut Text, milp: &Milp, row: usize) {
    let (allowed, name) = (milp.rows[row], milp.row_names.get(row));
    let mut side = |letter, relation, value| {
        text.word(letter).put(&name[1..]).put(":");
        expression(text, milp, row);
        text.word(relation).number(value).end_line();
    };
    match (allowed.lower.is_finite(), allowed.upper.is_finite()) {
        _ if allowed.is_point() => side("r", "=", allowed.lower),
        (true, true) => {
            side("r", ">=", allowed.lower);
            side("u", "<=", allowed.upper);
        }
        (true, false) => side("r", ">=", allowed.lower),
        (false, _) => side("r", "<=", allowed.upper),
    }
}

fn expression(text: &mut Text, milp: &Milp, row: usize) {
    let name = |column| milp.column_names.get(column as usize);
    for (column, value) in milp.row(row) {
        term(text, value, name(column));
    }
    let products = milp.products_in(row);
    if products.is_empty() {
        return;
    }
    text.word("+ [");
    for product in products {
        term(text, product.coefficient, name(product.first));
        if product.first == product.second {
            text.word("^2");
        } else {
            text.word("*").word(name(product.second));
        }
    }
    text.word("]");
}

fn term<'a>(text: &'a mut Text, coefficient: f64, name: &str) -> &'a mut Text {
    if text.line_length() > WRAP_AFTER {
        text.end_line().put("  ");
    }
    text.word(if coefficient < 0.0 { "-" } else { "+" });
    if coefficient.abs() != 1.0 {
        text.number(coefficient.abs());
    }
    text.word(name)
}
