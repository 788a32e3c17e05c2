//! Files as people save and paste them read as the clean file does.

use encoding_rs::*;
use iswim_syntax::{MAX_INPUT_BYTES, Program, Source, Style};
use std::io::Read;

const CLEAN: &str = "; café\n(define (f é) (<= (* é -2) 3))\n(λx'.f\n\tx')\n";

fn core(bytes: &[u8]) -> String {
    let program = Source::read("file", bytes).and_then(|source| Program::parse(&source)).unwrap();
    program.store().print(program.term(), Style::CORE)
}

fn refusal(bytes: impl Read) -> String {
    Source::read("file", bytes).unwrap_err().message().to_owned()
}

#[test]
fn encodings_and_line_ends() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('λ', "\\").chars().map(|c| c as u8).collect(),
    ];
    for bytes in variants {
        assert_eq!(core(&bytes), "(λx'.((λé.(<= (* é -2) 3)) x'))", "{bytes:?}");
    }
}

#[test]
fn a_code_page_is_known_by_its_lambda() {
    for lambda in [b"\x83\xC9", b"\xA6\xCB", b"\xA5\xEB", b"\xA3\x66"] {
        assert_eq!(core(&[b"(", &lambda[..], b"x.(", lambda, b"y.x))"].concat()), "(λx.(λy.x))");
    }
    assert_eq!(core(b"(\xEB\xE1.\xE1)"), "(λα.α)");
    assert_eq!(
        Source::read("file", &b"(\xEBx.x)"[..]).unwrap().guessed_encoding(),
        Some("windows-1253")
    );
    assert_eq!(core(b"\\no\xEBl.1"), "(λnoël.1)");
}

#[test]
fn a_code_page_is_known_by_the_signs_of_the_notation() {
    let files = [
        (GBK, "<(add1 4), □>\n<5, □>"),
        (GBK, "κ ::= mt | <ar, N, κ>"),
        (GBK, "x := 5; y := x×x // 计算这个数的平方"),
        (BIG5, "(λ甲.甲) 3"),
        (GBK, "(λ参数.参数) 3 ; 【a】"),
        (EUC_KR, "(λ변수.변수) 3 ; x≤3"),
        (BIG5, "<(add1 4), □> → <5, □>"),
        (EUC_KR, "while x≤3∧y≠0 do skip // 반복"),
        (EUC_JP, "(λx.x) 1 → 1"),
        (SHIFT_JIS, "<δ(add1, 4), □>"),
    ];
    for (page, text) in files {
        assert_eq!(Source::read("file", &page.encode(text).0[..]).unwrap().text(), text);
    }
}

#[test]
fn a_sign_that_two_code_pages_read_differently_is_not_guessed() {
    for (page, text) in [(BIG5, "if x≧3"), (EUC_KR, "if x≤3"), (GBK, "y := x×x")] {
        let source = Source::read("file", &page.encode(text).0[..]).unwrap();
        assert_eq!(source.guessed_encoding(), Some("windows-1252"), "{text}");
    }
}

/// Comments as students write them, each with the code page that their editor saves in.
const COMMENTS: &[(&Encoding, &[&str])] = &[
    (
        GBK,
        &[
            "计算阶乘",
            "求两个数的和",
            "如果n为0，返回1",
            "循环直到结束",
            "第一次实验：递归函数",
            "初始化变量",
        ],
    ),
    (BIG5, &["計算階乘", "求兩個數的和", "如果是零就傳回一", "第一次作業：遞迴函數"]),
    (
        SHIFT_JIS,
        &["階乗を計算する", "二つの数の和", "ループの終わり", "プログラム", "結果を表示する"],
    ),
    (EUC_JP, &["階乗を計算する", "結果を表示する"]),
    (
        EUC_KR,
        &[
            "계승을 계산한다",
            "두 수의 합을 구한다",
            "반복문을 끝낸다",
            "첫 번째 과제",
            "변수를 초기화",
        ],
    ),
    (WINDOWS_1251, &["Её сумма", "вычисляем факториал", "лямбда и её тело", "Ні, це не помилка"]),
    (KOI8_R, &["вычисляем факториал числа"]),
    (IBM866, &["вычисляем факториал числа"]),
    (
        WINDOWS_1250,
        &["oblicz silnię, pętla się kończy, błąd", "Příliš dlouhý výpočet, součet čísel"],
    ),
    (
        WINDOWS_1252,
        &["„Fuß“ und so", "Größe", "à", "crème", "mañana", "função", "it’s 2 × 3", "«É»"],
    ),
    (WINDOWS_1253, &["υπολογίζει το παραγοντικό", "λάθος αποτέλεσμα"]),
    (WINDOWS_1255, &["מחשב את העצרת"]),
    (WINDOWS_1256, &["حساب مجموع عددين"]),
];

#[test]
fn comments_in_any_code_page() {
    let mut misread = Vec::new();
    for (page, comments) in COMMENTS {
        for text in comments.iter().map(|comment| format!("; {comment}\n(+ 1 2)")) {
            let (bytes, _, has_gaps) = page.encode(&text);
            assert!(!has_gaps && core(&bytes) == "(+ 1 2)", "{text}");
            let source = Source::read("file", &bytes[..]).unwrap();
            misread.extend((source.text() != text).then_some((text, source.guessed_encoding())));
        }
    }
    assert_eq!(misread, []);
}

#[test]
fn no_part_of_a_comment_makes_a_file_mixed() {
    for (page, comments) in COMMENTS {
        for comment in *comments {
            let ends = || comment.char_indices().map(|it| it.0).chain([comment.len()]);
            for (start, end) in ends().flat_map(|start| ends().map(move |end| (start, end))) {
                let text = format!("; {}\n3", comment.get(start..end).unwrap_or_default());
                assert_eq!(core(&page.encode(&text).0), "3", "{text}");
            }
        }
    }
}

#[test]
fn utf16_with_no_mark_and_little_ascii() {
    let long = "; 这个程序计算两个数的和，然后打印结果，供第一次实验使用\n3";
    for text in [long, ";一一一一一\n3", "3;这个程序计算两个数的和", "3"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(Source::read("file", &bytes[..]).unwrap().text(), text);
        }
    }
}

#[test]
fn utf8_beside_a_code_page_is_refused() {
    let gbk = GBK.encode("; 求两个数的和，然后打印结果\n").0;
    let files = [
        [&gbk, "(λx.x)".as_bytes()].concat(),
        ["t = 'é'; % r".as_bytes(), b"\xE9sum\xE9 d\xE9j\xE0"].concat(),
        ["t = 'привет'; % ".as_bytes(), b"\xE4\xE0"].concat(),
    ];
    for bytes in files {
        assert!(refusal(&bytes[..]).contains("mixes UTF-8 with another encoding"), "{bytes:?}");
    }
}

#[test]
fn pasted_text() {
    let changes = [
        ("λ", "𝜆"),
        ("x", "𝑥"),
        ("-", "−"),
        ("*", "×"),
        ("<=", "≤"),
        (" ", "\u{a0}"),
        ("f", "f\u{200b}"),
        ("'", "’"),
        ("é)", "e\u{301})"),
        ("fi", "ﬁ"),
    ];
    for (typed, pasted) in changes {
        assert_eq!(
            core(CLEAN.replace(typed, pasted).as_bytes()),
            core(CLEAN.as_bytes()),
            "{pasted}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    assert_eq!(refusal(&b"\x7fELF\x02\x01\x01\0\0\0\0\0"[..]), "`file` is a binary file, not text");
    assert_eq!(refusal(&b"\xff\xfe1\0\x32"[..]), "`file` is binary, or damaged UTF-16");
    assert_eq!(refusal(&b"\xff\xfe\0\0\x31\0\0\0"[..]), "`file` is in UTF-32, which is not read");
    assert_eq!(
        refusal(&b"\xCE\xBBx.\n\xE9"[..]),
        "`file` mixes UTF-8 with another encoding: byte 0xE9 on line 2"
    );
    assert_eq!(refusal(std::io::repeat(b' ')), "`file` is past the input limit of 64 MiB");
    assert!(Source::read("file", std::io::repeat(b' ').take(MAX_INPUT_BYTES as u64)).is_ok());
}
