//! Each language against its conformance cases, and against its own translation.

use iswim::languages::{self, Ending, IMP, Language, MATLAB, MAYA, Script, Setting};
use iswim::{Limits, Run, Semantics, Source, machines};
use iswim_language::{Correctness, check, shrink};
use serde_json::{Map, Value, json};

fn parse(language: Language, text: &str) -> Script {
    language.parse(&Source::new("test", text), &[]).unwrap_or_else(|error| panic!("{error}"))
}

fn own(language: Language, text: &str) -> Ending {
    parse(language, text).run(Limits::default(), &mut ()).0
}

fn on(machine: Semantics, script: &Script) -> Ending {
    let translation = script.translate().unwrap();
    let mut run = Run::new(machine, translation.program(), Limits::default());
    run.finish();
    translation.ending(&mut run, &mut ())
}

#[test]
fn conformance() {
    for line in include_str!("data/languages.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let language = languages::named(case["lang"].as_str().unwrap()).unwrap();
        let setting = |(name, value)| format!("{name}={value}").parse().unwrap();
        let settings: Vec<Setting> = case["set"].as_object().unwrap().iter().map(setting).collect();
        let source = Source::new("case", case["program"].as_str().unwrap());
        let script = language.parse(&source, &settings).unwrap();

        let mut endings = vec![script.run(Limits::default(), &mut ()).0];
        if case["translates"] == false {
            assert!(script.translate().is_err(), "{line}");
        } else {
            endings.extend(machines::ALL.iter().map(|&machine| on(machine, &script)));
        }
        for ending in endings {
            let (answer, state) = match &ending {
                Ending::Answer(value) => (json!(value.plain()), Value::Null),
                Ending::State(state) => {
                    let bindings = state.iter().map(|(name, it)| (name.clone(), json!(it.plain())));
                    (Value::Null, Map::from_iter(bindings).into())
                }
                _ => (Value::Null, Value::Null),
            };
            let expected = [&case["outcome"], &case["answer"], &case["state"]];
            assert_eq!([&json!(ending.outcome()), &answer, &state], expected, "{line}");
        }
    }
}

/// The verdict on each generated program that has a translation, once `fault` is put into that.
fn verdicts(
    language: Language,
    count: u64,
    fault: (&str, &str),
) -> impl Iterator<Item = Correctness> {
    let limits = Limits::default().with_fuel(1_000_000);
    (0..count).filter_map(move |index| {
        let sound = parse(language, &language.generate(0, index)).translate().ok()?;
        let translation = sound.with_text(&sound.text().replace(fault.0, fault.1)).unwrap();
        let machine = machines::ALL[index as usize % machines::ALL.len()];
        Some(check(&translation, &[machine], limits, limits, &|| false))
    })
}

#[test]
fn translations_agree_with_the_languages_own_semantics() {
    for &language in languages::ALL {
        let mut agreed = 0;
        for verdict in verdicts(language, 300, ("", "")) {
            assert!(!matches!(verdict, Correctness::Fails(_)), "{verdict:?}");
            agreed += u32::from(matches!(verdict, Correctness::Holds));
        }
        assert!(agreed > 250, "{}: {agreed}", language.name);
    }
}

#[test]
fn a_faulty_translation_is_caught() {
    let faults = [
        (IMP, "(<= ", "(< "),
        (IMP, "(- 0 ", "(+ 0 "),
        (IMP, "(< b 0)", "(<= b 0)"),
        (MAYA, "(* ", "(+ "),
        (MAYA, "(if (not (iszero", "(if ((iszero"),
        (MAYA, "(λu.place nil)", "(λu.0)"),
        (MATLAB, "(add1 (/ (exact", "((/ (exact"),
        (MATLAB, "(λp n.and p", "(λp n.or p"),
        (MATLAB, "(if0 x minus-zero", "(if0 x 0"),
        (MATLAB, "(> m extent)", "(> m (add1 extent))"),
        (MATLAB, "(assign (just (array k 1 0 nil)) σ)", "σ"),
    ];
    for (language, right, wrong) in faults {
        let mut verdicts = verdicts(language, 1000, (right, wrong));
        assert!(verdicts.any(|it| matches!(it, Correctness::Fails(_))), "{right} as {wrong}");
    }
}

#[test]
fn a_counterexample_shrinks_to_the_lines_that_matter() {
    let fails = |text: &str| {
        let Ok(script) = IMP.parse(&Source::new("test", text), &[]) else { return false };
        let sound = script.translate().unwrap();
        let faulty = sound.with_text(&sound.text().replace("(* ", "(+ ")).unwrap();
        let limits = Limits::default();
        matches!(check(&faulty, &[machines::CEK], limits, limits, &|| false), Correctness::Fails(_))
    };
    let text = "a := 1;\nif a = 1 then\nb := 2\nend;\nc := 3 * 3;\nd := 4";
    assert_eq!(shrink(text, fails), "c := 3 * 3;");
}

#[test]
fn matlab_s_translation_stops_where_doubles_would_round() {
    let within = "x = 9007199254740991 + 1; y = -x;";
    assert!(on(machines::CEK, &parse(MATLAB, within)).agrees_with(&own(MATLAB, within)));
    let past = [
        "x = 9007199254740992 + 1;",
        "x = 1; for k = 1:60, x = 2 * x; end",
        "x = 1e20;",
        "x = mod(-9007199254740991, 7);",
        "x = [9007199254740992 1 -1] * [1; 1; 1];",
    ];
    for text in past {
        assert!(own(MATLAB, text).is_decided());
        assert_eq!(on(machines::CEK, &parse(MATLAB, text)).outcome(), Some("limit"), "{text}");
    }
}

#[test]
fn what_is_too_large_is_the_outcome_limit() {
    let cases = [
        (IMP, "9 ^ 9 ^ 9"),
        (IMP, "x := 2; while 0 = 0 do x := x * x end"),
        (MAYA, "x ← :; @ x ∪ x ← x▲x"),
        (MATLAB, "x = 1:1e12;"),
        (MATLAB, "x(1e12) = 1;"),
        (MATLAB, "A(1e9, 1e9) = 1;"),
        (MATLAB, "A(1e15, []) = 1;"),
    ];
    for (language, text) in cases {
        assert_eq!(own(language, text).outcome(), Some("limit"), "{text}");
        assert_eq!(on(machines::CEK, &parse(language, text)).outcome(), Some("limit"), "{text}");
    }
    let small = Limits::default().with_memory(1 << 20);
    let hoarders = [
        (IMP, "a := 2 ^ 3000000; b := a; c := a"),
        (IMP, "2 ^ 3000000 + (2 ^ 3000000 + (2 ^ 3000000 + 1))"),
        (MATLAB, "v = 1; while 1, v = [v v]; end"),
        (MATLAB, "v = []; while 1, v(end + 1) = 0; end"),
    ];
    for (language, text) in hoarders {
        assert_eq!(parse(language, text).run(small, &mut ()).0.outcome(), Some("limit"), "{text}");
    }
}

#[test]
fn a_long_loop_runs_in_constant_memory() {
    let loops = [
        (IMP, "while i < 100000 do i := i + 1 end", "{i = 100000}"),
        (MAYA, "i ← :||,||,∅,∅; @ i ∪ i ← i▽.", "{i = 0  (∅)}"),
        (MATLAB, "for i = 1:100000, end", "{i = 100000}"),
        (MATLAB, "v = [0 0]; while v(2) < 10000, v(2) = v(2) + 1; end", "{v = [0 10000]}"),
    ];
    let limits = Limits::default().with_memory(1 << 18);
    for (language, text, expected) in loops {
        assert_eq!(parse(language, text).run(limits, &mut ()).0.to_string(), expected);
        let translation = parse(language, text).translate().unwrap();
        let mut run = Run::new(machines::CEK, translation.program(), limits);
        run.finish();
        assert_eq!(translation.ending(&mut run, &mut ()).to_string(), expected);
    }
}

/// Far deeper than a test's thread could recurse.
#[test]
fn deep_and_long_programs_need_no_native_stack() {
    const DEPTH: usize = 10_000;
    let cases = [
        (IMP, "1 + (", "0", ")", "10000"),
        (IMP, "", "0", " + 1", "10000"),
        (IMP, "-", "1", "", "1"),
        (IMP, "1 ^ ", "1", "", "1"),
        (IMP, "not ", "0 = 0", "", "tt"),
        (IMP, "", "0 = 0", " and 0 = 0", "tt"),
        (IMP, "if x = 0 then ", "x := 7", " end", "{x = 7}"),
        (IMP, "while x = 0 do ", "x := 7", " end", "{x = 7}"),
        (IMP, "x := x + 1; ", "skip", "", "{x = 10000}"),
        (MAYA, ".▲(", ".", ")", "1  (.)"),
        (MAYA, "", "∅", "△∅", "0  (∅)"),
        (MAYA, "∅,", ".", "", "1  (.)"),
        (MAYA, "? . ∪ {", "x←.", "} ∪ {}", "{x = 1  (.)}"),
        (MAYA, "x←:\n", "", "", "{x = 2  (:)}"),
        (MATLAB, "1 + (", "0", ")", "10000"),
        (MATLAB, "", "0", " + 1", "10000"),
        (MATLAB, "[", "7", "]", "7"),
        (MATLAB, "length(", "7", ")", "1"),
        (MATLAB, "if 1, ", "x = 7", ", end", "{x = 7}"),
        (MATLAB, "for k = 1:1, ", "", " end", "{k = 1}"),
        (MATLAB, "x = 7\n", "", "", "{x = 7}"),
    ];
    for (language, before, middle, after, expected) in cases {
        let script = parse(language, &(before.repeat(DEPTH) + middle + &after.repeat(DEPTH)));
        assert_eq!(
            script.run(Limits::default(), &mut ()).0.to_string(),
            expected,
            "{before}{after}"
        );
        assert_eq!(on(machines::CEK, &script).to_string(), expected, "{before}{after}");
    }
}

#[test]
fn pasted_text_reads_as_it_was_typed() {
    let cases = [
        (
            IMP,
            "𝑥\u{a0}≔ 2 × 3 − 1;\r\n\tif 𝑥 ≤ 5 then caf\u{65}\u{301} := 1\u{200b} end",
            "{café = 1, x = 5}",
        ),
        (MAYA, "𝑥\u{a0}← … ∣ ∆ ⋅\ry <− x × :", "{x = 9  (⁞|), y = 18  (⁝|||)}"),
        (
            MATLAB,
            "t = ‘a−b’; u = “c×d”; x = 2 × 3 − 1 ≥ 5; % it’s",
            "{t = \"a−b\", u = \"c×d\", x = true}",
        ),
        (MATLAB, "t = 'it’s − ok'; u = ‘it’’s’;", "{t = \"it’s − ok\", u = \"it's\"}"),
        (MATLAB, "%{\nx = 1;\n%}\nv = [1 ... more\n 2 % one row\n 3 4];", "{v = [1 2;3 4]}"),
    ];
    for (language, text, expected) in cases {
        assert_eq!(own(language, text).to_string(), expected);
    }
}
