//! The MATLAB core against GNU Octave, which must be installed: `just check-octave`.

use iswim::languages::{Ending, MATLAB};
use iswim::{Limits, Source};
use std::fs;
use std::process::Command;

const END_OF_REPORT: &str = "=== end of report ===\n";

/// What `octave.m` prints for a program, if the two agree.
fn report(text: &str) -> String {
    let script =
        MATLAB.parse(&Source::new("program", text), &[]).unwrap_or_else(|it| panic!("{it}"));
    let mut report = String::new();
    match script.run(Limits::default(), &mut report).0 {
        Ending::State(state) => {
            for (name, value) in state {
                let (plain, readable) = (value.plain(), value.readable());
                let is_logical = !plain.contains('"') && readable.contains(['t', 'l']);
                let size = readable.strip_prefix(&plain).filter(|_| plain.len() == 2).unwrap_or("");
                report += &format!(
                    "{name} = {plain}{size}{}\n",
                    if is_logical { " logical" } else { "" }
                );
            }
            report
        }
        Ending::Stuck(_) => "stuck\n".into(),
        other => other.to_string(),
    }
}

/// Octave pads the columns of a range and of a matrix differently.
fn words(report: &str) -> Vec<&str> {
    report.split(' ').filter(|word| !word.is_empty()).collect()
}

#[test]
#[ignore = "needs GNU Octave"]
fn the_corpus_and_generated_programs_end_as_they_do_in_octave() {
    let count = std::env::var("PROGRAMS").map_or(1000, |text| text.parse().unwrap());
    let corpus = iswim_corpus::ENTRIES.iter().filter(|entry| entry.path.ends_with(".m"));
    let mut programs: Vec<String> = corpus.map(|entry| entry.text.into()).collect();
    programs.extend((0..count).map(|index| MATLAB.generate(0, index)));

    let folder = tempfile::tempdir().unwrap();
    for (index, text) in programs.iter().enumerate() {
        fs::write(folder.path().join(format!("program{index}.m")), text).unwrap();
    }
    fs::write(folder.path().join("driver.m"), include_str!("data/octave.m")).unwrap();
    let mut octave = Command::new("octave-cli");
    octave.args(["--quiet", "--norc", "driver.m", &programs.len().to_string()]);
    let output = octave.current_dir(&folder).output().expect("octave-cli is installed");
    let printed = String::from_utf8_lossy(&output.stdout);
    let reports: Vec<&str> = printed.split_terminator(END_OF_REPORT).collect();
    assert_eq!(reports.len(), programs.len(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut differences = 0;
    for (text, octave) in programs.iter().zip(&reports) {
        let own = report(text);
        if words(&own) != words(octave) {
            differences += 1;
            println!("{text}\n--- Octave\n{octave}--- iswim\n{own}");
        }
    }
    let stuck = reports.iter().filter(|it| **it == "stuck\n").count();
    println!("{} programs, {stuck} of them stuck: {differences} differences", programs.len());
    assert_eq!(differences, 0);
}
