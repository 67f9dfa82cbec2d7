//! AMPL's `.sol`, as any solver writes it for a text `.nl` file: a message, the options of that file,
//! four counts, the duals, the values in the file's order, and a status. It has no names.

use super::claim::Claim;
use super::content::Solution;
use super::fault::Fault;
use super::lines::lines;

const OPTIONS: &str = "Options";

/// Whether the text is an AMPL solution. Its opening message is free text, and a blank line ends it.
pub fn is_one(text: &str) -> bool {
    let lines = || text.lines().map(str::trim);
    lines()
        .zip(lines().skip(1))
        .any(|pair| pair == ("", OPTIONS))
}

pub fn read(text: &str) -> Result<Solution, Fault> {
    // A last line without its line break may have lost digits, and a status of 400 would pass for 4.
    let complete = &text[..text.rfind('\n').unwrap_or(0)];
    let mut lines = lines(complete)
        .skip_while(|line| line.text != OPTIONS)
        .skip(1);
    let mut numbers = |count: f64| -> Result<Vec<f64>, Fault> {
        (0..count as usize)
            .map(|_| lines.next().ok_or(Fault::CutOff)?.value(0))
            .collect()
    };
    let options = numbers(1.0)?[0];
    numbers(options)?;
    let counts = numbers(4.0)?;
    numbers(counts[1])?;
    let values = numbers(counts[3])?;
    let status = match lines.next() {
        Some(line) if line.words[0] != "objno" => return Err(Fault::Unreadable(line.number)),
        Some(line) if line.words.len() > 2 => Some(line.value(2)? as i32),
        _ => None,
    };
    let claim = match status {
        Some(200..300) => Claim::Infeasible,
        // Unbounded, stopped without a point, or failed.
        Some(300..400 | 470..) => Claim::Nothing,
        _ if values.is_empty() => Claim::Nothing,
        // Ipopt: "Found feasible point for square problem", of which it ignored the objective.
        Some(2) => Claim::Feasible,
        Some(0..100) => Claim::Optimal,
        _ => Claim::Feasible,
    };
    Ok(Solution::unnamed(claim, values))
}
