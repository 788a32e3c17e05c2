//! An environment is a list of these.

use crate::code::{Closure, Env};
use iswim_syntax::Name;

/// `rest[name←value]`
#[derive(Clone, Copy)]
pub struct Binding {
    pub value: Closure,
    pub rest: Env,
    pub name: Name,
}
