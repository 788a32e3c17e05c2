//! `registers ⟨⟨control, environment⟩, continuation⟩`: what the parts of a state are called.

use crate::Parsed;
use iswim_syntax::{Source, Span};
use std::ops::Range;

/// A named part of a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    /// What it is called.
    pub name: String,
    /// Its place in the state, then in that part, and so on. A state may lack it, as `cek`'s has no
    /// environment while a continuation is its control.
    pub path: Vec<usize>,
}

/// Reads names that stand as the parts of a state do. The outermost brackets may be left out.
pub fn read(source: &Source, range: Range<usize>) -> Parsed<Vec<Register>> {
    let text = source.text()[range.clone()].replace('<', "⟨").replace('>', "⟩");
    let spaced = text.replace('⟨', " ⟨ ").replace('⟩', " ⟩ ").replace(',', " ");
    let (mut registers, mut path) = (Vec::new(), vec![0]);
    for word in spaced.split_whitespace() {
        match word {
            "⟨" => {
                path.push(0);
                continue;
            }
            "⟩" => drop(path.pop()),
            name => registers.push(Register { name: name.into(), path: path.clone() }),
        }
        let Some(place) = path.last_mut() else { break };
        *place += 1;
    }
    if path.len() != 1 || registers.is_empty() {
        let error = source.error(Span::new(range), "these are not the names of a state's parts");
        return Err(error.with_help("write `registers ⟨⟨control, environment⟩, continuation⟩`"));
    }
    let is_bracketed = path == [1] && registers[0].path.len() > 1;
    if is_bracketed {
        for register in &mut registers {
            register.path.remove(0);
        }
    }
    Ok(registers)
}
