//! `bench`: the shape of its output, and never its times.

mod common;
use common::*;
use serde_json::{Value, json};

#[test]
fn json_has_counts_samples_and_peaks() {
    let ran = iswim(&[
        "bench",
        "-m",
        "scc",
        "--samples",
        "3",
        "--time-box",
        "600",
        "--format",
        "json",
        "-e",
        EXAMPLE,
    ]);
    let result = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["results"][0];
    let fields = ["answer", "steps", "reductions", "samples", "max_depth", "time_boxed"];
    assert_eq!(json!(fields.map(|field| &result[field])), json!(["7", 9, 3, 3, 2, false]));
    let [least, median, most] =
        ["min_seconds", "seconds", "max_seconds"].map(|it| result[it].as_f64().unwrap());
    assert!(0.0 < least && least <= median && median <= most);
}

#[test]
fn each_rule_has_its_share_of_the_steps_on_request() {
    let bench = |more: &[&str]| {
        iswim(&[&["bench", "-m", "scc", "--samples", "1", "-e", EXAMPLE], more].concat()).stdout
    };
    let text = bench(&["--rules"]);
    assert!(
        text.contains("\nscc  A 22.2%  B 22.2%  C 22.2%  D 11.1%  E 11.1%  F 11.1%\n"),
        "{text}"
    );
    let json: Value = serde_json::from_str(&bench(&["--rules", "--format", "json"])).unwrap();
    assert_eq!(json["results"][0]["uses"], json!({"A": 2, "B": 2, "C": 2, "D": 1, "E": 1, "F": 1}));
    assert!(bench(&["--rules", "--format", "csv"]).contains(",A×2 B×2 C×2 D×1 E×1 F×1\n"));
    assert!(!bench(&[]).contains("share") && !bench(&["--format", "json"]).contains("uses"));
}

#[test]
fn a_run_that_does_not_end_is_marked_as_boxed() {
    let ran = iswim(&[
        "bench",
        "-m",
        "ck",
        "--fuel",
        "unlimited",
        "--time-box",
        "0.01",
        "-e",
        "(λx.x x) (λx.x x)",
    ]);
    assert!(
        ran.stdout.contains("\nck* ") && ran.stdout.contains("time box of 10.0 ms"),
        "{}",
        ran.stdout
    );
}

#[test]
fn the_built_in_programs_run_on_every_machine() {
    let ran = iswim(&["bench", "--time-box", "0.001", "--format", "csv"]);
    assert_eq!((ran.status, ran.stdout.lines().count()), (0, 1 + 5 * iswim::machines::ALL.len()));
}

#[cfg(unix)]
#[test]
fn a_files_name_stays_text_in_csv_and_svg() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "=<b>,\"&.iswim");
    std::fs::write(folder.path().join(name), "1").unwrap();
    let args =
        ["bench", "-m", "ck", "--samples", "1", "--format", "csv", "--plot", "plot.svg", name];
    let output = command(&args).current_dir(&folder).output().unwrap();
    assert!(
        String::from_utf8(output.stdout).unwrap().contains("\n\"'=<b>,\"\"&.iswim\",ck,value,1,")
    );
    let plot = std::fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    assert!(plot.contains(">=&lt;b&gt;,\"&amp;.iswim</text>"));
}

#[test]
fn the_plot_does_not_pass_off_an_unfinished_run_as_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let args =
        ["bench", "-m", "ck", "--fuel", "9", "--plot", "plot.svg", "-e", "(λx.x x) (λx.x x)"];
    command(&args).current_dir(&folder).output().unwrap();
    let plot = std::fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    assert!(plot.contains(">over ") && plot.contains(" (out-of-fuel)</text>"));
}
