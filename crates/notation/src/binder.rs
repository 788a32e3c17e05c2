//! What the parts of a form do with names, as `binder` declares it.

/// What a part of a form is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Its variables are uses.
    #[default]
    Term,
    /// Its variables are bound here, as the x of `λx:τ. t` is.
    Binds,
    /// They are bound by the form whose list this is in, as the x of `let x = t, ... in t` is.
    Exports,
    /// It is a name that nothing binds, as the l of `t.l` is.
    Label,
}

/// A part of a form that has names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// What it is.
    pub role: Role,
    /// A bit for each part whose variables are bound in this one.
    pub under: u64,
}

/// The parts of one form, after its tag.
pub type Binder = Vec<Part>;
