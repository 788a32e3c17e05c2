//! λs and forms, the sugar that they stand for, and contexts of them.

use super::Writer;
use crate::print::sugar::Sugared;
use crate::{Kind, Tree};
use iswim_syntax::{Doc, Syntax};

/// How to write each part of a form. In a term it is cut a level sooner; in a frame it may be the hole.
type WritePart<'w, 'a> = &'w mut dyn FnMut(&mut Writer<'a>, &mut Doc, Tree);

impl<'a> Writer<'a> {
    pub(super) fn term(&mut self, doc: &mut Doc, term: Tree, levels: u32) {
        if levels == 0 {
            doc.elision();
            return;
        }
        let write: WritePart = &mut |writer, doc, part| writer.tree(doc, part, levels - 1);
        let may_be_sugar = self.style.by_name && self.heap.kind(term) == Kind::Form;
        if may_be_sugar && let Some(sugared) = self.heap.sugared(term) {
            self.sugar(doc, sugared, write);
        } else {
            self.lambda_or_form(doc, term, write);
        }
    }

    fn lambda_or_form(&mut self, doc: &mut Doc, tree: Tree, write: WritePart<'_, 'a>) {
        if self.heap.kind(tree) == Kind::Lambda {
            self.lambda(doc, tree, write);
        } else {
            self.form(doc, tree, write);
        }
    }

    fn lambda(&mut self, doc: &mut Doc, lambda: Tree, write: WritePart<'_, 'a>) {
        let (variable, body) = self.heap.parts(lambda);
        let (name, key) = (self.heap.spelling(variable), self.heap.key(variable));
        match self.style.syntax {
            Syntax::Redex => doc.open("(λ ").text(&name).space(),
            _ => doc.open("(λ").text(&name).text(".").may_break(),
        };
        self.in_scope.enter(&[key]);
        write(self, doc, body);
        self.in_scope.leave(&[key]);
        doc.close(")");
    }

    fn form(&mut self, doc: &mut Doc, form: Tree, write: WritePart<'_, 'a>) {
        let heap = self.heap;
        let (head, rest) = heap.parts(form);
        write(self, doc.open("("), head);
        for (index, part) in heap.elements(rest).enumerate() {
            // A line seldom ends with a keyword, and never if only an atom follows it.
            let follows_keyword = index == 0 && heap.kind(head) == Kind::Word;
            if !follows_keyword {
                doc.space();
            } else if heap.kind(part) < Kind::Hole {
                doc.text(" ");
            } else {
                doc.firm_space();
            }
            write(self, doc, part);
        }
        doc.close(")");
    }

    fn sugar(&mut self, doc: &mut Doc, sugared: Sugared, write: WritePart<'_, 'a>) {
        match sugared {
            Sugared::Choice(word, [test, yes, no]) => {
                write(self, doc.open("(").text(word).firm_space(), test);
                write(self, doc.space(), yes);
                write(self, doc.space(), no);
            }
            Sugared::Binding(word, bindings, body) => {
                // Each variable is taken to hide a definition in all the terms, which is safe.
                let keys =
                    Vec::from_iter(bindings.iter().map(|&(variable, _)| self.heap.key(variable)));
                self.in_scope.enter(&keys);
                doc.open("(").text(word).text(" ").open("(");
                for (index, (variable, term)) in bindings.into_iter().enumerate() {
                    if index > 0 {
                        doc.space();
                    }
                    doc.open("[").text(&self.heap.spelling(variable)).firm_space();
                    write(self, doc, term);
                    doc.close("]");
                }
                write(self, doc.close(")").space(), body);
                self.in_scope.leave(&keys);
            }
        }
        doc.close(")");
    }

    /// `E[filling]`. The budget is spent from the hole outwards, so the text is built that way too: each
    /// frame adds a piece before what there is, and a piece after.
    pub(super) fn context(&mut self, doc: &mut Doc, context: Tree, filling: Tree) {
        let heap = self.heap;
        let most = self.style.max_frames().min(self.budget.holders_left().max(1));
        let frames: Vec<Tree> = heap.frames(context).take(most + 1).collect();
        self.budget.take_holders(frames.len());
        let lambdas = frames.iter().filter(|&&frame| heap.kind(frame) == Kind::Lambda);
        let keys: Vec<u64> = lambdas.map(|&lambda| heap.key(heap.parts(lambda).0)).collect();
        // A context on its own shows each frame, as the rules see it.
        let is_term = !heap.has_hole(self.unmarked(filling).0);

        self.in_scope.enter(&keys);
        let (mut befores, mut after) = (Vec::new(), self.doc(filling));
        let mut rest = &frames[..frames.len().min(most)];
        while !rest.is_empty() {
            let mut piece = Doc::new();
            let write: WritePart = &mut |writer, piece, part| match part {
                Tree::HOLE => befores.push(std::mem::take(piece)),
                _ => writer.part(piece, part),
            };
            let written = self.frames(&mut piece, rest, is_term, write);
            after.append(&piece);
            rest = &rest[written..];
        }
        self.in_scope.leave(&keys);

        if frames.len() > most {
            doc.elision().text("[");
            after.text("]");
        }
        for before in befores.iter().rev() {
            doc.append(before);
        }
        doc.append(&after);
    }

    /// Writes the first frame, or the three of an `if` that `may_join`. Says how many that was.
    fn frames(
        &mut self,
        doc: &mut Doc,
        frames: &[Tree],
        may_join: bool,
        write: WritePart<'_, 'a>,
    ) -> usize {
        if self.style.by_name
            && may_join
            && let Some(choice) = self.choice(frames)
        {
            self.sugar(doc, choice, write);
            return 3;
        }
        match self.heap.own_let(frames[0]) {
            Some(binding) if self.style.by_name => self.sugar(doc, binding, write),
            _ => self.lambda_or_form(doc, frames[0], write),
        }
        1
    }

    /// For frames that start with `(((□ yes) no) 0)`: that choice, with □ as its test.
    fn choice(&self, frames: &[Tree]) -> Option<Sugared> {
        let argument = |&frame: &Tree| {
            let (function, argument) = self.heap.application(frame)?;
            (function == Tree::HOLE).then_some(argument)
        };
        let [yes, no, zero] = frames.first_chunk()?.each_ref().map(argument);
        self.heap.choice(Tree::HOLE, [yes?, no?, zero?])
    }
}
