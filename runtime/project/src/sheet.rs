//! A CSV file, as people and spreadsheets write them.

use stile_syntax::{FileId, Span};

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
pub(crate) fn rows(file: FileId, text: &str) -> (u8, Vec<Vec<Cell>>) {
    // Excel may say the delimiter on a line of its own.
    let skipped = text.split_inclusive('\n').next().filter(|line| line.starts_with("sep=")).map_or(0, str::len);
    let header = text[skipped..].lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let delimiter =
        [b';', b'\t', b'|'].into_iter().find(|delimiter| header.as_bytes().contains(delimiter)).unwrap_or(b',');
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
    (
        delimiter,
        reader.records().flatten().map(row).filter(|row| row.iter().any(|cell| !cell.text.is_empty())).collect(),
    )
}
