//! `iswim trace` by a language's own semantics.

use super::Trace;
use crate::args::Format;
use crate::exit::{Exit, Failure};
use crate::output::Output;
use crate::script::{Finished, TRACE_FUEL, Watcher};
use iswim::languages::{Script, Step};
use iswim_render::derivation::{self, Reordering, page::Page};
use iswim_render::{Selection, latex};
use iswim_syntax::derivation::Node;
use std::mem::replace;

/// Writes a line of a derivation.
type Show<'a> = &'a mut dyn FnMut(&mut Output, &Step) -> Result<(), Failure>;

impl Trace {
    pub(super) fn derivation(&self, script: &Script) -> Exit {
        let language = script.language();
        let mut names: Vec<&str> = language.rules.iter().map(|rule| rule.name).collect();
        names.dedup();
        let selection =
            self.selection(language.name, &names, |index, name| names[index] == name)?;

        let mut output = self.output.open()?;
        let out = &mut output;
        let derive =
            |out: &mut Output, show: Show| self.derive(script, &names, &selection, out, show);
        let (numbered, width) = (selection.is_partial(), out.width().unwrap_or(usize::MAX));
        let finished = match self.format {
            Format::Text => {
                let finished = derive(out, &mut |out, step| {
                    out.lines(derivation::step(language, step, width, numbered))
                })?;
                super::result(&finished, out)?;
                finished
            }
            Format::Json => {
                let finished =
                    derive(out, &mut |out, step| out.text_line(derivation::step_json(step)))?;
                out.text_line(finished.json())?;
                finished
            }
            Format::Rules => {
                let mut separator = "";
                let finished = derive(out, &mut |out, step| match step.rule {
                    Some(rule) => out.write(format_args!("{}{rule}", replace(&mut separator, " "))),
                    None => Ok(()),
                })?;
                out.text_line("")?;
                finished
            }
            Format::Html => page(script, &selection, out, derive)?,
            Format::Latex | Format::LatexDocument => {
                let is_document = self.format == Format::LatexDocument;
                let width = self.page_width();
                out.write(if is_document { latex::BEGIN_DOCUMENT } else { "" })?;
                out.write(latex::BEGIN_TRACE)?;
                let finished = derive(out, &mut |out, step| {
                    out.write(derivation::step_latex(language, step, width, numbered))
                })?;
                out.write(derivation::result_latex(&finished.ending, width) + latex::END_TRACE)?;
                out.write(if is_document { latex::END_DOCUMENT } else { "" })?;
                finished
            }
        };
        output.finish()?;
        Ok(finished.explain())
    }

    /// Runs `script`, and shows the lines that are selected.
    fn derive(
        &self,
        script: &Script,
        names: &[&str],
        selection: &Selection,
        out: &mut Output,
        show: Show,
    ) -> Result<Finished, Failure> {
        let mut show_selected = |out: &mut Output, step: &Step| {
            if selection.to.is_some_and(|to| step.number > to) {
                return Ok(false);
            }
            let is_chosen = selection.only.is_empty()
                || selection.only.iter().any(|&index| step.rule == Some(names[index]));
            if is_chosen && selection.from.is_none_or(|from| step.number >= from) {
                show(out, step)?;
            }
            Ok(true)
        };
        // The step after `--to` shows that the lines of the one before are complete.
        let limits = self.limits.limits_with_default_fuel(
            self.fuel(TRACE_FUEL).saturating_add(self.to.is_some().into()),
        );
        Watcher::new(out, self.format == Format::Text, limits)
            .showing(&mut show_selected)
            .run(script, limits)
    }
}

fn page(
    script: &Script,
    selection: &Selection,
    out: &mut Output,
    derive: impl FnOnce(&mut Output, Show) -> Result<Finished, Failure>,
) -> Result<Finished, Failure> {
    let title = format!("{}: {}", script.language().name, script.language().title);
    let (mut page, head) = Page::begin(&title, script.source().text());
    out.write(head)?;
    let mut write = |out: &mut Output, nodes: Vec<Node>| {
        nodes.iter().try_for_each(|node| out.write(page.node(node)))
    };
    let mut reordering = Reordering::default();
    let finished = derive(out, &mut |out, step| {
        if selection.only.is_empty() {
            write(out, reordering.add(step))
        } else {
            // With the other rules left out, none of these is a premise of another.
            write(out, vec![Node { depth: 0, ..Reordering::node(step) }])
        }
    })?;
    write(out, reordering.finish())?;
    out.write(page.end(&[], &finished.summary()))?;
    Ok(finished)
}
