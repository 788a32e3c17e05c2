//! The `expect:` comment, and that every file of the corpus has one.

use iswim_corpus::{ENTRIES, expectations, expected_outcome};
use iswim_syntax::Source;

fn outcome(text: &str) -> Result<Option<String>, String> {
    expected_outcome(&Source::new("file", text)).map_err(|error| {
        let place = error.place().expect("every error has its place");
        format!("{}:{} {}", place.line(), place.column(), error.message())
    })
}

#[test]
fn an_outcome_is_read_however_it_is_spaced_or_spelled() {
    for (text, expected) in [
        ("; expect: 7\n7", "7"),
        ("7 ;;;expect:7 \r\n", "7"),
        ("; expect: +007", "7"),
        ("; expect:\u{a0}−12345678901234567890123", "-12345678901234567890123"),
        ("; λ\n\t; expect: out-of-fuel", "out-of-fuel"),
        ("-- expect: 7\n7", "7"),
        ("7 # expect: 7", "7"),
        ("#| Seven.\n   expect: 7 |# 7", "7"),
        ("#|\n; expect: 7\n|# 7", "7"),
    ] {
        assert_eq!(outcome(text), Ok(Some(expected.into())), "{text}");
    }
}

#[test]
fn prose_and_code_are_not_expectations() {
    for text in ["; Expect a long wait.", "; we expect: nothing", "(% expected 2)", "; expectation"]
    {
        assert_eq!(outcome(text), Ok(None), "{text}");
    }
}

#[test]
fn a_marker_that_is_a_name_starts_no_expectation() {
    assert_eq!(outcome("λ a -- expect: . -- expect: 7"), Ok(None));
}

#[test]
fn a_malformed_expectation_is_an_error_at_its_place() {
    for text in ["expect:", "expected: 7", "Expect: 7", "expect 7", "expect : 7", "expects stuck"] {
        assert_eq!(
            outcome(&format!("1\n; {text}")),
            Err("2:3 this expectation is malformed".into())
        );
    }
    assert_eq!(outcome("; expect: true"), Err("1:11 `true` is not an outcome".into()));
    assert_eq!(outcome("; expect: 7 or so"), Err("1:11 `7 or so` is not an outcome".into()));
    assert!(outcome("; expect: 1\n; expect: 1").unwrap_err().starts_with("2:11 this is a second"));
}

#[test]
fn each_language_has_its_own_marker() {
    let source = Source::new("file", "x := 1; expected := 2 // expect: x = 1\n// expect: y = 2");
    let found = expectations(&source, "//").unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.text)), ["x = 1", "y = 2"]);
    assert_eq!(&source.text()[found[1].span.range()], "y = 2");
}

#[test]
fn every_program_states_its_outcome() {
    let programs = Vec::from_iter(ENTRIES.iter().filter(|entry| entry.path.ends_with(".iswim")));
    assert!(programs.len() >= 60);
    for entry in programs {
        assert!(expected_outcome(&entry.source()).unwrap().is_some(), "{}", entry.path);
    }
}
