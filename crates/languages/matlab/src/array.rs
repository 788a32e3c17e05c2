//! Values. Every value is an array: a scalar is 1×1.

use std::sync::Arc;

/// Rows and columns.
pub type Size = (usize, usize);

/// What a subscript counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Elements,
    Rows,
    Columns,
}

/// What an array's elements stand for. Joined arrays have the greatest of their kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Logical,
    Double,
    /// Bytes of UTF-8.
    Text,
}

#[derive(Clone, Debug)]
pub struct Array {
    pub kind: Kind,
    pub rows: usize,
    pub columns: usize,
    elements: Elements,
}

/// Column after column. They are shared until one holder changes them.
#[derive(Clone, Debug)]
enum Elements {
    One([f64; 1]),
    Many(Arc<Vec<f64>>),
}

impl Array {
    pub fn new(kind: Kind, (rows, columns): Size, elements: Vec<f64>) -> Array {
        Array { kind, rows, columns, elements: Elements::Many(elements.into()) }
    }

    pub fn scalar(kind: Kind, element: f64) -> Array {
        Array { kind, rows: 1, columns: 1, elements: Elements::One([element]) }
    }

    pub fn number(number: f64) -> Array {
        Array::scalar(Kind::Double, number)
    }

    pub fn truth(truth: bool) -> Array {
        Array::scalar(Kind::Logical, truth.into())
    }

    /// Empty text is 0×0.
    pub fn text(bytes: &[u8]) -> Array {
        let size = (bytes.len().min(1), bytes.len());
        Array::new(Kind::Text, size, bytes.iter().copied().map(f64::from).collect())
    }

    pub fn elements(&self) -> &[f64] {
        match &self.elements {
            Elements::One(one) => one,
            Elements::Many(many) => many,
        }
    }

    pub fn elements_mut(&mut self) -> &mut Vec<f64> {
        if let Elements::One(one) = self.elements {
            self.elements = Elements::Many(Arc::new(one.into()));
        }
        let Elements::Many(many) = &mut self.elements else { unreachable!("it was just made so") };
        Arc::make_mut(many)
    }

    pub fn size(&self) -> Size {
        (self.rows, self.columns)
    }

    pub fn count(&self) -> usize {
        self.elements().len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.elements())
    }

    pub fn extent(&self, axis: Axis) -> usize {
        match axis {
            Axis::Elements => self.count(),
            Axis::Rows => self.rows,
            Axis::Columns => self.columns,
        }
    }

    /// Whether it is a row or a column, and not a scalar.
    pub fn is_vector(&self) -> bool {
        (self.rows == 1) != (self.columns == 1)
    }

    /// Counting from 0.
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.elements()[row + column * self.rows]
    }

    /// `+v`
    pub fn into_doubles(self) -> Array {
        Array { kind: Kind::Double, ..self }
    }

    /// `v(:)`
    pub fn into_column(self) -> Array {
        Array { rows: self.count(), columns: 1, ..self }
    }
}
