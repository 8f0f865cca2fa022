use std::{fs, process::Command};

use serde_json::{Value as Json, json};
use tollscript::workbench::{Format, MAX_PAGE_STEPS};

use crate::{forth, trace};

const MARKUP: &str = "</script><!--<script><img src=x onerror=document.title=1>\u{2028}";
const LONG_RUN: &str = "0 begin 1 + dup 3000 > until";

fn page_with_markup() -> String {
    trace(
        &forth(MARKUP, &format!("2 3 % {MARKUP}\n+ sum !\nsum @")),
        Format::Html,
    )
}

/// The JSON in the first element that opens with `opening`.
fn json_in(page: &str, opening: &str) -> Json {
    serde_json::from_str(
        page.split_once(opening)
            .unwrap()
            .1
            .split_once('<')
            .unwrap()
            .0,
    )
    .unwrap()
}

#[test]
fn markup_stays_inside_the_data() {
    let run = json_in(&page_with_markup(), "application/json\">");
    assert!(run["files"][0]["text"].as_str().unwrap().contains(MARKUP));
}

#[test]
fn a_long_run_is_cut_but_still_judged() {
    let run = json_in(
        &trace(&forth("a.fs", LONG_RUN), Format::Html),
        "application/json\">",
    );
    assert_eq!(
        run["steps"].as_array().unwrap().len() as u64,
        MAX_PAGE_STEPS + 1
    );
    assert!(run["end"]["steps"].as_u64().unwrap() > MAX_PAGE_STEPS);
    assert_eq!(run["end"]["result"], "finished");
}

/// Opens `page` in Chromium, runs `script` in it, and gives back what that passed to `see`.
fn drive(page: &str, script: &str) -> Json {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let driver = format!(
        "<script>const seen = [], see = (value) => seen.push(value);
        const text = (selector) => document.querySelector(selector).textContent;
        const press = (key) => document.body.dispatchEvent(new KeyboardEvent('keydown', {{key, bubbles: true}}));
        try {{ {script} }} catch (error) {{ see(String(error)); }}
        document.body.appendChild(document.createElement('samp')).textContent = JSON.stringify(seen);</script>"
    );
    fs::write(&path, format!("{page}{driver}")).unwrap();
    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--dump-dom",
    ]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0 {
        // Chromium will not start as root with its sandbox.
        browser.arg("--no-sandbox");
    }
    browser.arg(format!(
        "--user-data-dir={}",
        folder.path().join("profile").display()
    ));
    let output = browser
        .arg(format!("file://{}", path.display()))
        .output()
        .expect("chromium is on PATH");
    json_in(&String::from_utf8(output.stdout).unwrap(), "<samp>")
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_scrubs_and_shows_markup_as_text() {
    let script = "
        see(document.images.length);
        see(['#title', '#source'].map((where) => text(where).includes('</' + 'script><!' + '--<' + 'script><img')));
        see(text('#source').includes('u{2028}'));
        press('ArrowRight'); see(text('mark'));
        press('n'); see([text('mark'), text('#stack td + td')]);
        press('End'); see(text('#variables'));
        byId('scrubber').value = 1; byId('scrubber').dispatchEvent(new Event('input')); see(text('mark'));
        document.querySelector('[data-line=\"3\"]').click(); see(text('.current'));
        const {left} = byId('gas').getBoundingClientRect();
        byId('gas').dispatchEvent(new PointerEvent('pointermove', {buttons: 1, clientX: left}));
        see([byId('scrubber').value, byId('cut').hidden]);";
    let expected = json!([
        0,
        [true, true],
        true,
        "3",
        ["+", "5"],
        "sum5",
        "2",
        "sum @",
        ["0", true]
    ]);
    assert_eq!(drive(&page_with_markup(), script), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_says_that_a_long_run_is_cut() {
    let page = trace(&forth("a.fs", LONG_RUN), Format::Html);
    let script = "press('End'); see(byId('cut').hidden); see(byId('scrubber').valueAsNumber);";
    assert_eq!(drive(&page, script), json!([false, MAX_PAGE_STEPS]));
}
