//! From folders of records to tables and plots.

mod findings;
mod merge;
mod plots;
mod results;
mod scores;
mod standings;
mod table;
mod tables;

use std::path::{Path, PathBuf};

use crate::base::error::Result;
use merge::{Merged, Target};
use results::Results;
use table::{Table, escape_markdown, markdown_list};

/// The name and the text of a file.
type File = (String, String);

pub(crate) struct Report {
    /// The start of `report.md`: the findings and the scores.
    pub summary: String,
    pub files: Vec<File>,
    /// The report's folder had records of its own, which the report takes in.
    pub merged_own: bool,
}

/// Merges folders that `ascplan bench` wrote for one suite. Unless `out` is one of them, it is given
/// their records, from which the same report can be made again.
pub(crate) fn report(folders: &[PathBuf], out: &Path) -> Result<Report> {
    let mut merged = Merged::read(folders)?;
    let is_out = |folder: &PathBuf| folder.canonicalize().ok() == out.canonicalize().ok();
    let target = (!folders.iter().any(is_out)).then(|| Target::open(out, &mut merged));
    let target = target.transpose()?;
    let results = Results::new(merged);
    let (summary, files) = write_up(&results)?;
    let merged_own = target.as_ref().is_some_and(|target| target.has_own);
    if let Some(target) = target {
        target.fill(results.setting, &results.records)?;
    }
    Ok(Report { summary, files, merged_own })
}

fn write_up(results: &Results) -> Result<(String, Vec<File>)> {
    let tables = [tables::scores, tables::coverage, tables::wins, tables::tasks, tables::dates];
    let mut tables: Vec<Table> = tables.map(|table| table(results)).into();
    tables.retain(|table| table.name != tables::WINS || !table.rows.is_empty());
    let scores = tables[0].markdown();
    let others: Vec<String> = tables[1..].iter().map(Table::markdown).collect();
    let summary = format!(
        "# {}\n\n{}\n{}\n{scores}",
        escape_markdown(&results.setting.presentation.title),
        escape_markdown(&findings::method(results)),
        markdown_list(&findings::findings(results)),
    );
    let (mut files, mut pictures) = (Vec::new(), String::new());
    for plot in plots::plots(results)? {
        pictures += &format!("![{}]({})\n\n", plot.title, plot.file);
        files.push((plot.file.into(), plot.svg));
    }
    files.push(("report.md".into(), format!("{summary}\n{pictures}{}", others.join("\n"))));
    for table in &tables {
        files.push((format!("{}.csv", table.name), table.csv()?));
        files.push((format!("{}.tex", table.name), table.latex()));
    }
    Ok((summary, files))
}
