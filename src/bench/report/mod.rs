//! From folders of records to tables and plots.

mod findings;
mod plots;
mod results;
mod scores;
mod table;
mod tables;

use std::path::PathBuf;

use super::manifest::{MANIFEST_FILE, Manifest};
use super::record::{FILE_PREFIX, FILE_SUFFIX, json_line};
use crate::base::error::Result;
use results::Results;
use table::{escape_markdown, markdown_list};

/// The name and the text of a file.
type File = (String, String);

pub(crate) struct Report {
    /// The start of `report.md`: the findings and the scores.
    pub summary: String,
    pub files: Vec<File>,
    /// The merged records and their suite, from which the same report can be made again.
    pub data: Vec<File>,
}

/// Merges folders that `ascplan bench` wrote for one suite.
pub(crate) fn report(folders: &[PathBuf]) -> Result<Report> {
    let results = Results::read(folders)?;
    let tables = [tables::scores, tables::coverage, tables::tasks].map(|table| table(&results));
    let [scores, coverage, tasks] = tables.each_ref().map(table::Table::markdown);
    let summary = format!(
        "# {}\n\n{}\n{}\n{scores}",
        escape_markdown(&results.setting.presentation.title),
        escape_markdown(&findings::method(&results)),
        markdown_list(&findings::findings(&results)),
    );
    let (mut files, mut pictures) = (Vec::new(), String::new());
    for plot in plots::plots(&results)? {
        pictures += &format!("![{}]({})\n\n", plot.title, plot.file);
        files.push((plot.file.into(), plot.svg));
    }
    files.push(("report.md".into(), format!("{summary}\n{pictures}{coverage}\n{tasks}")));
    for table in &tables {
        files.push((format!("{}.csv", table.name), table.csv()?));
        files.push((format!("{}.tex", table.name), table.latex()));
    }
    Ok(Report { summary, files, data: data(results)? })
}

fn data(Results { setting, records, .. }: Results) -> Result<Vec<File>> {
    let current = records.iter().map(|record| record.fingerprint.clone()).collect();
    let lines = records.iter().map(json_line).collect::<Result<String>>()?;
    Ok(vec![
        (MANIFEST_FILE.into(), json_line(&Manifest::new(setting, current))?),
        (format!("{FILE_PREFIX}{FILE_SUFFIX}"), lines),
    ])
}
