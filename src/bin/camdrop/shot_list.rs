//! Prints the list of `camdrop shots` page by page, so that its length does not matter.

use crate::output::{Output, line, remark, unprintable};
use camdrop::{Gallery, Result, Shot, ShotFilter, ShotOrder, printable};

const HEADINGS: [&str; 6] = ["ARRIVED", "NAME", "FILES", "STARS", "MARKS", "ID"];
/// The columns are made wide enough for so many rows at a time.
const ALIGNED_ROWS: usize = 1000;

fn cells(shot: &Shot) -> [String; 6] {
    let arrived = shot.time.get(5..16).unwrap_or_default().replace('T', " ");
    let is_shown = |key: &str, value: &str| {
        !["stars", "job"].contains(&key) && !["", "none"].contains(&value) && !value.contains(' ')
    };
    let marks: Vec<_> =
        shot.marks.iter().filter(|(key, value)| is_shown(key, value)).map(|(_, value)| value.as_str()).collect();
    [
        &arrived,
        &shot.name,
        &shot.kinds.replace("Video", "Clip"),
        &"*".repeat(shot.rating.into()),
        &marks.join(" "),
        &shot.id,
    ]
    .map(|cell| printable(cell).into_owned())
}

fn each_page(
    gallery: &Gallery,
    filter: &ShotFilter,
    limit: usize,
    print: &mut dyn FnMut(&[Shot]) -> Result<()>,
) -> Result<usize> {
    let (mut count, mut last) = (0, None::<String>);
    if filter.sort == ShotOrder::Arrived {
        let mut shots = gallery.all_shots(filter)?.take(limit);
        loop {
            let page = shots.by_ref().take(ALIGNED_ROWS).collect::<Result<Vec<_>>>()?;
            if page.is_empty() {
                return Ok(count);
            }
            print(&page)?;
            count += page.len();
        }
    }
    // Shots can be sorted only in memory, so this list has a limit.
    loop {
        // Photos may arrive meanwhile, so each page begins behind the last shot, wherever that is now.
        let behind_last =
            last.map(|id| gallery.position(filter, &id)).transpose()?.flatten().map(|position| position + 1);
        let page = gallery.shots(filter, behind_last.unwrap_or(count), limit - count)?;
        if page.shots.is_empty() {
            if page.is_cut && count < limit {
                remark(
                    "warning: the list is cut, as the history has more shots than can be sorted; leave out --sort, or add --job or --day",
                );
            }
            return Ok(count);
        }
        print(&page.shots)?;
        (count, last) = (count + page.shots.len(), page.shots.last().map(|shot| shot.id.clone()));
    }
}

pub fn print(gallery: &Gallery, filter: &ShotFilter, limit: usize, out: Output) -> Result<()> {
    if out.json {
        let mut previous = "[".to_owned();
        each_page(gallery, filter, limit, &mut |shots| {
            shots.iter().try_for_each(|shot| {
                let json = serde_json::to_string(shot).map_err(|error| unprintable(&error))?;
                let comma = if previous == "[" { "" } else { "," };
                line(&(std::mem::replace(&mut previous, format!("  {json}")) + comma))
            })
        })?;
        return line(&format!("{previous}\n]"));
    }
    let (mut headings, mut widths) = (Some(HEADINGS.map(str::to_owned)), [0; 6]);
    let count = each_page(gallery, filter, limit, &mut |shots| {
        let rows: Vec<_> = headings.take().into_iter().chain(shots.iter().map(cells)).collect();
        for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
            widths[column] = cell.chars().count().max(widths[column]);
        }
        let padded = |row: &[String; 6]| {
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>()
        };
        rows.iter().try_for_each(|row| line(padded(row).trim_end()))
    })?;
    if count == 0 { line("No shots.") } else { Ok(()) }
}
