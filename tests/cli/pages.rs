//! The manual's pages are whole. An edit that takes too much leaves a table out of shape, or a link
//! with no target.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::support::shipped;

fn pages() -> Vec<PathBuf> {
    let folders = ["", "docs", "docs/languages", "editors", "testvectors"];
    let files = folders
        .into_iter()
        .flat_map(|folder| fs::read_dir(shipped(folder)).unwrap());
    files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .collect()
}

/// A page without its fenced blocks.
fn prose(page: &Path) -> String {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

/// The name by which a link points at a heading.
fn anchor(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = title.replace(|c: char| !c.is_alphanumeric() && !"-_ ".contains(c), "");
    kept.replace(' ', "-")
}

#[test]
fn each_row_of_a_table_has_the_cells_of_its_head() {
    for page in pages() {
        let mut bars_in_head = None;
        for line in prose(&page).lines() {
            if !line.trim_start().starts_with('|') {
                bars_in_head = None;
                continue;
            }
            let bars = line.replace("\\|", "").matches('|').count();
            assert_eq!(bars, *bars_in_head.get_or_insert(bars), "{page:?}: {line}");
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_its_heading() {
    for page in pages() {
        let outside_code: String = prose(&page).split('`').step_by(2).collect();
        for rest in outside_code.split("](").skip(1) {
            let (link, _) = rest.split_once(')').unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            assert!(target.exists(), "{page:?}: {link}");
            if !wanted.is_empty() {
                let is_wanted = |line: &str| line.starts_with('#') && anchor(line) == wanted;
                assert!(prose(&target).lines().any(is_wanted), "{page:?}: {link}");
            }
        }
    }
}
