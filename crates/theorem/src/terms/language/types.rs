//! The simple types that lead the making of random programs.

use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    /// A Church boolean, or a function that is used as one.
    Bool,
    Fun(Arc<Type>, Arc<Type>),
    /// What only this form of a rule file makes, such as a pair.
    Made(usize),
    /// A variable that only its idiom may use. It still shadows.
    Hidden,
}

impl Type {
    pub fn curried(parameters: &[Type], result: &Type) -> Type {
        let arrow =
            |result, parameter: &Type| Type::Fun(parameter.clone().into(), Arc::new(result));
        parameters.iter().rev().fold(result.clone(), arrow)
    }

    /// The arguments that take a value of this type to one of type `wanted`.
    pub fn arguments_for(&self, wanted: &Type) -> Option<Vec<Type>> {
        let (mut arguments, mut rest) = (Vec::new(), self);
        while rest != wanted {
            let Type::Fun(parameter, result) = rest else { return None };
            arguments.push(Type::clone(parameter));
            rest = result;
        }
        Some(arguments)
    }

    /// The same type with another in the place of `Int`, as a form may work at any.
    pub fn at(&self, other: &Type) -> Type {
        match self {
            Type::Int => other.clone(),
            Type::Fun(parameter, result) => {
                Type::curried(&[parameter.at(other)], &result.at(other))
            }
            _ => self.clone(),
        }
    }
}
