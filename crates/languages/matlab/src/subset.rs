//! The MATLAB that lies outside the core, so that an error can name it.

/// The functions of the core.
pub const FUNCTIONS: &[&str] = &["length", "mod", "disp"];

/// The functions and constants that programs most often use. Any other name is taken to be a
/// variable, and it is an error at run time if it has no value.
const OTHER_FUNCTIONS: &str = "\
    Inf NaN abs acos all and any arrayfun asin assert atan atan2 axis bitand bitor bitshift bitxor \
    cat ceil cell cellfun char circshift class clc clear close complex conj conv cos cosh cross \
    cumprod cumsum dec2bin det diag diff display dot double eig eps error eval exp eye factor \
    factorial false feval figure find fix flip fliplr flipud floor format fprintf gcd grid hold \
    horzcat hypot idivide imag inf input int16 int2str int32 int64 int8 inv ischar isempty isequal \
    isinf islogical ismember isnan isnumeric isprime isscalar isvector kron lcm legend linspace \
    load log log10 log2 logical lower magic mat2str max mean median min minus nan nchoosek ndims \
    nnz norm not num2str numel ones or pause pi plot plus polyval power primes printf prod rand \
    randi randn rank real rem repmat reshape round save sign sin single sinh size sort sprintf \
    sqrt std str2double str2num strcat strcmp strfind string strlength strrep strsplit struct sum \
    tan tanh tic times title toc trace transpose tril triu true uint16 uint32 uint64 uint8 unique \
    upper vertcat warning who whos xlabel xor ylabel zeros";

pub fn is_other_function(name: &str) -> bool {
    name.len() <= 10 && OTHER_FUNCTIONS.split(' ').any(|function| function == name)
}

/// The message for a construct, such as "the transpose `'`".
pub fn outside(construct: &str) -> String {
    format!("{construct} is outside the MATLAB core")
}

pub const SUMMARY: &str = "the core has `=`, `if`, `for`, `while`, `disp`, `length`, `mod`, \
                           `[ ]`, `:`, `+ - * / .*`, comparisons and `&& || ~`";

/// What a keyword or sign that the core lacks is called.
pub fn construct(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "'" | ".'" => "the transpose",
        "^" | ".^" => "the power operator",
        "./" | ".\\" => "element-wise division",
        "\\" => "left division",
        "&" | "|" => "the element-wise logical operator",
        "{" | "}" => "a cell array",
        "@" => "a function handle",
        "." => "a structure's field",
        "!" | "!=" => "Octave's spelling of `~`,",
        "#" => "Octave's spelling of `%`,",
        "+=" | "-=" | "*=" | "/=" => "Octave's compound assignment",
        "endif" | "endfor" | "endwhile" => "Octave's spelling of `end`,",
        "function" => "a function definition,",
        "break" | "continue" | "return" | "switch" | "case" | "otherwise" | "try" | "catch"
        | "global" | "persistent" | "parfor" | "spmd" | "classdef" => "the statement",
        _ => return None,
    })
}
