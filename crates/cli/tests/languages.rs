//! The commands on IMP, Maya and MATLAB.

mod common;

use common::{iswim, iswim_reading, transcript};
use insta::assert_snapshot;
use serde_json::{Value, json};
use std::fs;

const FACTORIAL: &str = "y := 1; while x > 1 do y := y * x; x := x - 1 end";

#[test]
fn results() {
    assert_snapshot!(transcript(&[
        ("eval --lang imp --set x=25", FACTORIAL),
        ("eval --lang imp --set x=5 -m cc --format json", FACTORIAL),
        ("eval --lang maya --set a=:|,b=4,c=.,∅", "b▽a▲⁝| △ c"),
        ("eval --lang maya --format json", "x←q"),
        ("eval --lang maya -m vm", "x←q"),
        ("eval --lang matlab --set v=[1,2],t='a,b=c'", "disp([v; 30 -4]); e = 1:0; p = v > 1;"),
        ("eval --lang matlab --format json", "disp('hi'); disp(1/4); x = [1e15 0.1 1/0];"),
        ("eval --lang matlab -m cek", "disp(7); v = [1 2 3]; v(2) = v(end);"),
        ("eval --lang matlab -m cek", "v = 0.5 * [1 2 3];"),
        ("eval --lang matlab -m cek", "x = 1e15 * 10;"),
        ("eval --lang matlab", "x = 1:1e12;"),
        ("eval --lang matlab --fuel 100", "for k = 1:1e12, end"),
        ("eval --set x=1", "(+ 1 2)"),
        ("eval --lang imp --set x=1.5", "x"),
        ("eval --lang maya --set xy=1", "x"),
        ("eval --lang matlab --set x", "x"),
    ]));
}

#[test]
fn derivations() {
    assert_snapshot!(transcript(&[
        ("trace --lang maya", ".,|,:|"),
        ("trace --lang maya --set y=1", "@ y ∪ ? y ∪ y←∅ ∪ {}"),
        ("trace --lang imp --set x=2 --width 80", FACTORIAL),
        ("trace --lang imp --set x=9 --only update --from 20 --to 40", FACTORIAL),
        ("trace --lang matlab --width 100", "v = 2 * [1 2];\nfor k = 2:2\n  x = v(k);\nend"),
        ("trace --lang matlab --format json", "x = 1"),
        ("trace --lang imp --format latex", "-x"),
        ("trace --lang maya --only M_X", "."),
    ]));
}

#[test]
fn each_shape_of_if_has_its_rule() {
    let cases = [
        ("if 1, end", "if1"),
        ("if 0, end", "if2"),
        ("if 1, else, end", "if3"),
        ("if 0, else, end", "if4"),
        ("if 0, elseif 1, else, end", "if5"),
        ("if 0, elseif 0, end", "if6"),
        ("if 0, elseif 0, else, end", "if7"),
        ("if 1, elseif 1, end", "if8"),
        ("if 0, elseif 0, elseif 1, end", "if9 if1"),
        ("while 0, end", "while if2"),
        ("for k = 5, end", "for if1 assign1 seq2 seq1 for if2"),
    ];
    for (program, rules) in cases {
        let ran = iswim(&["trace", "--lang", "matlab", "--format", "rules", "-e", program]);
        assert_eq!(ran.stdout.replace("const ", "").trim(), rules, "{program}");
    }
}

#[test]
fn translations_and_rules() {
    assert_snapshot!(transcript(&[
        ("compile --lang imp --set x=5", FACTORIAL),
        ("compile --lang maya", "? x ∪ x←.,∅ ∪ {}"),
        ("compile --lang matlab", "x = 1; if x, y = x; end"),
        ("compare --lang imp --layout summary -m cc,vm", "x := 2"),
        ("rules --lang imp", ""),
        ("rules --lang maya", ""),
        ("rules --lang matlab", ""),
    ]));
}

#[test]
fn a_printed_translation_is_an_iswim_program() {
    let text = iswim(&["compile", "--lang", "imp", "--set", "let=6", "-e", "let * 7"]).stdout;
    assert_eq!(iswim_reading(&["eval", "-"], &text).stdout, "42\n");
}

fn errors(language: &str, programs: &[&str]) -> String {
    let command = format!("eval --lang {language}");
    transcript(&programs.iter().map(|program| (command.as_str(), *program)).collect::<Vec<_>>())
}

#[test]
fn errors_in_imp() {
    let programs = [
        "// nothing",
        "x = 1\ny = 2",
        "x := 1\ny := 2",
        "x := (1 + 2",
        "x := 1)",
        "x := 1 < 2",
        "while x do skip end",
        "while x < 1 do\n  y := 2;\n  x := 1",
        "while x < 1 do if x = 0 then x := 1 end",
        "if x < 1 then x := 1; y := 2 else skip",
        "while x < 1 do x := 1 fi; while x < 2 do x := 2 od",
        "x := 9 rem 4",
        "x := 1 (* one",
        "a[1] := 2.5",
        "for k := 1 to 4 do skip end",
        "ok := true",
        "while x < 1 do x := 1; y := 2",
        "whlie x < 1 do skip end",
        "x := 6 / 0",
        "2 ^ -1",
    ];
    assert_snapshot!(errors("imp", &programs));
}

#[test]
fn errors_in_maya() {
    let programs = [
        "⁝:",
        "||||",
        "|.",
        "x ← 507",
        ".,",
        "xy ← .",
        "x = .",
        "? x ∪ x←.",
        "@ x ∪ { x←.",
        "x←. y←.",
        ".\n:",
    ];
    assert_snapshot!(errors("maya", &programs));
}

#[test]
fn errors_in_matlab() {
    let programs = [
        "x = [1 2",
        "x = [1,,2]",
        "x = (1 + 2\ny = 3",
        "if x = 1, end",
        "for k = 1:3",
        "x = 1; end",
        "t = 'abc",
        "x = 2y",
        "x = mod(1)",
        "x = y + 1",
        "x = [1 2; 3]",
        "v = 1:3; x = v(0)",
        "v = 1:3; x = v(1.5)",
        "A = [1 2; 3 4]; A(5) = 1",
        "max = max(1, 2)",
    ];
    assert_snapshot!(errors("matlab", &programs));
}

#[test]
fn matlab_outside_the_core_is_named() {
    let cases = [
        ("v = [1 2]';", "the transpose"),
        ("v = [a' b'];", "the transpose"),
        ("x = 2 ^ 3;", "the power operator"),
        ("x = [1 2] ./ 2;", "element-wise division"),
        ("x = 1 & 0;", "element-wise logical"),
        ("c = {1, 2};", "a cell array"),
        ("s.a = 1;", "a structure's field"),
        ("f = @(x) x;", "a function handle"),
        ("function y = f(x)\ny = x;\nend", "a function definition"),
        ("while 1, break; end", "`break`"),
        ("x = 1; switch x\ncase 1\nend", "`switch`"),
        ("x = zeros(1, 2, 3);", "the function `zeros`"),
        ("x = rand();", "the function `rand`"),
        ("x = pi;", "the function `pi`"),
        ("clc; x = 1;", "the function `clc`"),
        ("x = 1; fprintf('%d', x);", "the function `fprintf`"),
        ("disp hello", "command syntax"),
        ("x = 1; x + 1", "an expression as a statement"),
        ("[a, b] = size(1);", "several variables"),
        ("v = 1:3; v(2) = [];", "deletion"),
        ("A = 1; A(:, 1) = 2;", "a lone `:`"),
        ("A = 1; x = A(1, 1, 1);", "a third subscript"),
        ("x = 3i;", "a complex number"),
        ("x = 1; x += 1;", "compound assignment"),
        ("v = 1; length = length(v);", "both a variable and a function"),
    ];
    for (program, construct) in cases {
        let ran = iswim(&["eval", "--lang", "matlab", "-e", program]);
        let message = ran.stderr.lines().next().unwrap_or_default();
        assert!(message.contains(construct) && message.ends_with("MATLAB core"), "{}", ran.stderr);
        assert_eq!(ran.status, 2);
    }
}

/// Each of these is listed in docs/matlab.md.
#[test]
fn where_matlab_differs_from_octave() {
    let cases = [
        ("1:2:5:6", "[1 2 3 4 5 6]"),
        ("[8 -...\n3]", "5"),
        ("[8...\n3]", "[8 3]"),
        ("x = 1; %{\nx = 2;\n%}", "x = 2"),
        ("'ü' > 'a'", "[true true]"),
        ("mod(9007199254740990, 9007199254740991) == 9007199254740990", "true"),
    ];
    for (program, result) in cases {
        for words in ["eval --lang matlab -", "eval --lang matlab -m cek -"] {
            let ran = iswim_reading(&Vec::from_iter(words.split(' ')), program);
            assert_eq!(ran.stdout.trim_end(), result, "{program}");
        }
    }
}

#[test]
fn a_colon_as_text_is_not_assigned_to_as_element_58() {
    for program in ["v = 1:3; v(':') = 7;", "A = 1; A(1, ':') = 7;"] {
        for words in ["eval --lang matlab -", "eval --lang matlab -m cek -"] {
            let ran = iswim_reading(&Vec::from_iter(words.split(' ')), program);
            assert!(ran.status == 1 && ran.stderr.contains("`':'` on the left"), "{}", ran.stderr);
        }
    }
}

#[test]
fn the_extension_picks_the_language_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.IMP", "x := 7"), ("b.Maya", "x ← :|"), ("c.M", "x = 7;")] {
        let path = folder.path().join(name);
        let utf16 = format!("\u{feff}{text}\r\n")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>();
        fs::write(&path, utf16).unwrap();
        let path = path.to_str().unwrap();
        for words in ["eval", "eval -m ck", "trace", "trace -m scc"] {
            let args: Vec<&str> = words.split(' ').chain(["--format", "json", path]).collect();
            let last: Value = iswim(&args).stdout.lines().last().unwrap().parse().unwrap();
            assert_eq!(last["state"], json!({ "x": "7" }), "{words} {name}");
        }
        assert_eq!(iswim(&["bench", "-m", "cek", "--time-box", "0.01", path]).status, 0);
    }
    assert_eq!(iswim(&["check", folder.path().to_str().unwrap()]).status, 0);
}

#[test]
fn checks() {
    assert_snapshot!(transcript(&[
        ("check --lang maya --random 20 -m cc,cek", ""),
        ("check --lang imp -m cek", "// expect: x = 2\nx := 1"),
        ("check --lang matlab -m cek --format json", "% expect: stuck\nx = 1"),
        ("check --lang imp --exhaustive 3", ""),
    ]));
}

#[test]
fn each_language_has_a_corpus_that_holds() {
    for language in ["imp", "maya", "matlab"] {
        let ran = iswim(&["check", "--lang", language, "--format", "json"]);
        let report: Value = ran.stdout.parse().unwrap();
        assert_eq!((ran.status, &report["counterexamples"]), (0, &json!([])));
        assert!(report["translations"][0]["held"].as_u64().unwrap() >= 10, "{report}");
    }
}

#[test]
fn a_page_has_each_premise_under_its_conclusion() {
    // The rules of the page, with brackets around each list of premises.
    let shape = |language, program| {
        let page = iswim(&["trace", "--lang", language, "--format", "html", "-e", program]).stdout;
        let list = &page[page.find("<li").unwrap()..page.rfind("</ul>").unwrap()];
        let tags = list.split('<').filter_map(|tag| match tag.trim_end() {
            "ul>" => Some("("),
            "/ul>" => Some(")"),
            tag => tag.strip_prefix("b>").filter(|rule| !rule.is_empty()),
        });
        Vec::from_iter(tags).join(" ")
    };
    assert_eq!(shape("matlab", "x = 1 + 2"), "assign1 ( arith ( const const ) )");
    assert_eq!(shape("matlab", "x = 1 + y"), "not reached ( const )");
    assert_eq!(shape("imp", "skip; while x < x do skip end"), "S ( S ) S ( B ( A A ) )");
}
