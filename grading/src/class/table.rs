//! CSV as spreadsheets write it, and as they can safely read it.

/// The rows that are not blank, each with its line, and the separator: Excel uses `;` in much of the world.
pub(super) fn read(text: &str) -> (Vec<(u64, Vec<String>)>, u8) {
    let first = text.lines().find(|line| line.contains(['\t', ';', ',']) && !line.starts_with('#')).unwrap_or_default();
    let count = |separator: &u8| first.bytes().filter(|byte| byte == separator).count();
    let separator = [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',');
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    // Rows of any length, from text in memory, cannot fail to be read.
    let rows = reader.records().flatten().filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
    // Excel's line `sep=;` has done its work by being the first with a separator.
    let rows = rows.filter(|row| row[0] != *"sep=");
    let rows = rows.map(|row| (row.position().map_or(0, csv::Position::line), row.iter().map(String::from).collect()));
    (rows.collect(), separator)
}

fn is_formula(cell: &str) -> bool {
    let is_number = cell.trim_start_matches('-').chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
    cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number || cell.starts_with(['\t', '\r'])
}

/// A cell that a spreadsheet would run gets a `'` before it.
pub(super) fn write(rows: impl IntoIterator<Item = Vec<String>>, separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).delimiter(separator).from_writer(Vec::new());
    for row in rows {
        let cells = row.into_iter().map(|cell| if is_formula(&cell) { format!("'{cell}") } else { cell });
        writer.write_record(cells).expect("writing to memory cannot fail");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into_owned()
}

/// The cell as it was before [`write`] guarded it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

/// A number with a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    cell.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}
