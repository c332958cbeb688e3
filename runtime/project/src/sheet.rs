//! A CSV file, as people and spreadsheets write them.

use stile_syntax::{Code, Diagnostic, FileId, Span};

use crate::Report;

pub(crate) struct Cell {
    pub text: String,
    /// What a string takes it for: in double quotes, the white space at its ends counts.
    pub exact: String,
    pub span: Span,
}

/// Spreadsheets that write a decimal comma put something else between the cells.
pub(crate) fn with_decimal_point(text: &str, delimiter: u8) -> String {
    if delimiter == b',' { text.to_owned() } else { text.replace(',', ".") }
}

/// The delimiter, and the rows that hold anything.
pub(crate) fn rows(file: FileId, report: &mut Report) -> Option<(u8, Vec<Vec<Cell>>)> {
    let text = report.sources.text(file);
    // Excel may say the delimiter on a line of its own.
    let skipped = text.split_inclusive('\n').next().filter(|line| line.starts_with("sep=")).map_or(0, str::len);
    let header = text[skipped..].lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let delimiter =
        [b';', b'\t', b'|'].into_iter().find(|delimiter| header.as_bytes().contains(delimiter)).unwrap_or(b',');
    if let Some(at) = unclosed_quote(text.as_bytes(), delimiter) {
        let advice = "end the cell with another `\"`; within quotes, write `\"\"` for one";
        let message = "this quote is not closed at the end of a cell, so it would swallow the rows after it";
        report.add(Diagnostic::new(Code::BadInput, Span::new(file, at..at + 1), message, advice));
        return None;
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(&text.as_bytes()[skipped..]);
    let row = |record: csv::StringRecord| {
        let mut at = skipped + record.position().map_or(0, |position| position.byte() as usize);
        let cell = |whole: &str| {
            let field = whole.trim();
            let rest = text.get(at..).unwrap_or_default();
            // A cell with doubled quotes is not there as it stands; the search must not wander down the file for it.
            let line = rest.trim_start_matches('\n');
            let start = at + rest.len() - line.len();
            let found = line.split('\n').next().and_then(|line| line.find(field)).map(|offset| start + offset);
            let bytes = found.map_or(start..start, |found| found..found + field.len());
            at = bytes.end;
            let is_quoted = line.split('\n').next().is_some_and(|line| line.contains(&format!("\"{whole}\"")));
            let exact = if is_quoted { whole } else { field }.to_owned();
            Cell { text: field.trim_matches('"').to_owned(), exact, span: Span::new(file, bytes) }
        };
        record.iter().map(cell).collect::<Vec<Cell>>()
    };
    let rows = reader.records().flatten().map(row).filter(|row| row.iter().any(|cell| !cell.text.is_empty()));
    Some((delimiter, rows.collect()))
}

/// Where a quoted cell starts that runs to the end of the text, or over a line's end to the middle of another cell.
fn unclosed_quote(text: &[u8], delimiter: u8) -> Option<usize> {
    let parts_cells = |at: usize| text.get(at).is_none_or(|byte| [delimiter, b'\r', b'\n'].contains(byte));
    let (mut open, mut at) = (None, 0);
    while at < text.len() {
        match open.filter(|_| text[at] == b'"') {
            Some(_) if text.get(at + 1) == Some(&b'"') => at += 1,
            Some(start) if !parts_cells(at + 1) && text[start..at].contains(&b'\n') => break,
            Some(_) => open = None,
            None if text[at] == b'"' && parts_cells(at.wrapping_sub(1)) => open = Some(at),
            None => {}
        }
        at += 1;
    }
    open
}
