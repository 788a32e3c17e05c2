//! Text that knows what its parts are and where it may break. Terminals, HTML and LaTeX all
//! start from this.

use super::{Line, Role};
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug)]
enum Mark {
    Open,
    Close,
    /// A line may end here, in place of this many spaces.
    Break(u8),
    /// A space at which a line ends only if the very next word would not fit.
    LastResort,
    Begin(Role),
    End,
}

/// The text on one line, with marks at offsets into it.
#[derive(Clone, Debug, Default)]
pub struct Doc {
    text: String,
    marks: Vec<(u32, Mark)>,
    elided: bool,
}

/// Plain text, which may break at its spaces.
impl From<&str> for Doc {
    fn from(text: &str) -> Doc {
        let mut doc = Doc::new();
        for (index, word) in text.split(' ').enumerate() {
            if index > 0 {
                doc.space();
            }
            doc.text(word);
        }
        doc
    }
}

impl Doc {
    /// An empty document.
    pub fn new() -> Doc {
        Doc::default()
    }

    fn mark(&mut self, mark: Mark) -> &mut Doc {
        self.marks.push((self.text.len() as u32, mark));
        self
    }

    /// Appends text.
    pub fn text(&mut self, text: &str) -> &mut Doc {
        self.text.push_str(text);
        self
    }

    /// Appends text in a role.
    pub fn styled(&mut self, role: Role, text: &str) -> &mut Doc {
        self.begin(role).text(text).end()
    }

    /// Gives `role` to what follows, up to the matching [`Doc::end`].
    pub fn begin(&mut self, role: Role) -> &mut Doc {
        self.mark(Mark::Begin(role))
    }

    /// Ends a role.
    pub fn end(&mut self) -> &mut Doc {
        self.mark(Mark::End)
    }

    /// Opens a group, whose later lines are indented.
    pub fn open(&mut self, bracket: &str) -> &mut Doc {
        self.mark(Mark::Open).text(bracket)
    }

    /// Closes a group.
    pub fn close(&mut self, bracket: &str) -> &mut Doc {
        self.text(bracket).mark(Mark::Close)
    }

    /// A space, or a line end if what follows would not fit.
    pub fn space(&mut self) -> &mut Doc {
        self.mark(Mark::Break(1)).text(" ")
    }

    /// A space, or a line end if not even the next word would fit.
    pub fn firm_space(&mut self) -> &mut Doc {
        self.mark(Mark::LastResort).text(" ")
    }

    /// Nothing, or a line end if what follows would not fit.
    pub fn may_break(&mut self) -> &mut Doc {
        self.mark(Mark::Break(0))
    }

    /// `…`, for something left out.
    pub fn elision(&mut self) -> &mut Doc {
        self.elided = true;
        self.styled(Role::Faint, "…")
    }

    /// Appends another document.
    pub fn append(&mut self, other: &Doc) -> &mut Doc {
        let start = self.text.len() as u32;
        self.marks.extend(other.marks.iter().map(|&(offset, mark)| (start + offset, mark)));
        self.elided |= other.elided;
        self.text(&other.text)
    }

    /// Whether anything was left out.
    pub fn is_elided(&self) -> bool {
        self.elided
    }

    /// The text on one line.
    pub fn as_text(&self) -> &str {
        &self.text
    }

    /// The text on one line.
    pub fn into_text(self) -> String {
        self.text
    }

    /// The text on one line, with its roles.
    pub fn line(&self) -> Line {
        self.lines(usize::MAX).swap_remove(0)
    }

    /// The text in lines of at most `width` columns, unless a single word is wider.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        let needs = self.widths_after_breaks();
        let mut lines = Vec::new();
        let (mut line, mut column, mut position) = (Line::default(), 0, 0);
        let (mut roles, mut indents) = (vec![Role::Plain], vec![0]);
        for (index, &(offset, mark)) in self.marks.iter().enumerate() {
            let run = &self.text[position..offset as usize];
            let role = roles.last().copied().unwrap_or(Role::Plain);
            line.push(role, run);
            column += run.width();
            position = offset as usize;
            match mark {
                // Deep nesting must leave room for the text.
                Mark::Open => indents.push((column + 1).min(width / 2)),
                Mark::Close => drop(indents.pop()),
                // A redex stays one colour, whatever names are in it.
                Mark::Begin(Role::Name) if role == Role::Redex => roles.push(role),
                Mark::Begin(role) => roles.push(role),
                Mark::End => drop(roles.pop()),
                Mark::Break(_) | Mark::LastResort => {
                    let spaces = if let Mark::Break(spaces) = mark { spaces } else { 1 };
                    let indent = indents.last().copied().unwrap_or(0);
                    let (whole, word) = needs[index];
                    // A break that gains little is made only if the very next word needs it.
                    let need = if column > indent + 4 { whole } else { word };
                    if column + need as usize > width && column > indent {
                        lines.push(std::mem::take(&mut line));
                        line.pad_to(indent);
                        column = indent;
                        position += usize::from(spaces);
                    }
                }
            }
        }
        line.push(Role::Plain, &self.text[position..]);
        lines.push(line);
        lines
    }

    /// For each break, the width up to the next break that is no deeper, and up to the next of all.
    fn widths_after_breaks(&self) -> Vec<(u32, u32)> {
        let mut needs = vec![(0, 0); self.marks.len()];
        // Going backwards, with places measured from the end of the text.
        let (mut from_end, mut position) = (0, self.text.len());
        let (mut next_in_group, mut next_of_all) = (vec![0], 0);
        for (index, &(offset, mark)) in self.marks.iter().enumerate().rev() {
            from_end += self.text[offset as usize..position].width() as u32;
            position = offset as usize;
            let next = next_in_group.last().copied().unwrap_or(0);
            match mark {
                Mark::Close => next_in_group.push(next),
                Mark::Open => drop(next_in_group.pop()),
                Mark::Break(_) => {
                    needs[index] = (from_end - next, from_end - next_of_all);
                    next_in_group.pop();
                    next_in_group.push(from_end);
                    next_of_all = from_end;
                }
                Mark::LastResort => {
                    needs[index] = (from_end - next_of_all, from_end - next_of_all);
                    next_of_all = from_end;
                }
                Mark::Begin(_) | Mark::End => {}
            }
        }
        needs
    }
}
