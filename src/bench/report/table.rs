//! A table of plain texts, and its three spellings. Whatever a name holds, it stays plain text.

use crate::base::error::{Error, Result};

pub(super) struct Table {
    /// The stem of its `.csv` and `.tex` files.
    pub name: &'static str,
    pub title: &'static str,
    pub header: Vec<String>,
    /// The first cell of a row names it, and is the only one aligned to the left.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Table {
    pub fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            let cells: Vec<String> = cells.iter().map(|cell| escape_markdown(cell)).collect();
            format!("| {} |\n", cells.join(" | "))
        };
        let rule = format!("|---|{}\n", "--:|".repeat(self.header.len() - 1));
        let rows: String = self.rows.iter().map(line).collect();
        let notes = markdown_list(&self.notes);
        format!("## {}\n\n{}{rule}{rows}{notes}", self.title, line(&self.header))
    }

    pub fn csv(&self) -> Result<String> {
        let internal = |why: &dyn std::error::Error| Error::Internal(why.to_string());
        let mut writer = csv::Writer::from_writer(Vec::new());
        for cells in std::iter::once(&self.header).chain(&self.rows) {
            writer
                .write_record(cells.iter().map(|cell| inert(cell)))
                .map_err(|why| internal(&why))?;
        }
        let bytes = writer.into_inner().map_err(|why| internal(&why))?;
        String::from_utf8(bytes).map_err(|why| internal(&why))
    }

    /// A `tabular` that needs no package, then the notes as paragraphs.
    pub fn latex(&self) -> String {
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        // Headings are much longer than figures, so each of their words gets a line.
        let stacked = |heading: &String| {
            let words: Vec<String> = heading.split(' ').map(escape_latex).collect();
            format!("\\shortstack{{{}}}", words.join("\\\\"))
        };
        let row = |cells: &Vec<String>| line(cells.iter().map(|cell| escape_latex(cell)).collect());
        let header = line(self.header.iter().map(stacked).collect());
        let rows: String = self.rows.iter().map(row).collect();
        let notes: String = self
            .notes
            .iter()
            .map(|note| format!("\n\\noindent {}\n", escape_latex(note)))
            .collect();
        let columns = "r".repeat(self.header.len() - 1);
        format!(
            "\\begin{{tabular}}{{l{columns}}}\n\\hline\n{header}\\hline\n{rows}\\hline\n\
             \\end{{tabular}}\n{notes}"
        )
    }
}

/// A bulleted list after a blank line, or nothing.
pub(super) fn markdown_list(items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("- {}\n", escape_markdown(item))).collect();
    if items.is_empty() { items } else { format!("\n{items}") }
}

/// `text` with no line break or other control character.
pub(super) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(super) fn escape_markdown(text: &str) -> String {
    let escape = |letter: char| match letter {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '$' | '~' | '#' => {
            format!("\\{letter}")
        }
        _ => letter.into(),
    };
    one_line(text).chars().map(escape).collect()
}

fn escape_latex(text: &str) -> String {
    let escape = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After the `\\` that ends a row, these two would be read as its options.
        '[' | '*' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        _ => letter.into(),
    };
    one_line(text).chars().map(escape).collect()
}

/// Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
fn inert(cell: &str) -> String {
    let is_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
    if is_formula { format!("'{cell}") } else { cell.into() }
}

/// Three significant digits, and never an exponent.
pub(super) fn significant(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}
