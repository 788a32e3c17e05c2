//! `iswim trace` by a language's own semantics.

use super::{Format, Trace};
use crate::exit::{Exit, Failure};
use crate::output::Output;
use crate::script::{Finished, TRACE_FUEL, Watcher};
use iswim::Diagnostic;
use iswim::languages::{Script, Step};
use iswim_render::{Selection, derivation, latex};

impl Trace {
    pub(super) fn derivation(&self, script: &Script) -> Exit {
        if self.format == Format::Html {
            let error =
                Diagnostic::new("a derivation comes as text, JSON or LaTeX, and not as HTML");
            return Err(error
                .with_help("for a page of the translation's run, name a machine with `-m`")
                .into());
        }
        let language = script.language();
        let mut names: Vec<&str> = language.rules.iter().map(|rule| rule.name).collect();
        names.dedup();
        let selection =
            self.selection(language.name, &names, |index, name| names[index] == name)?;

        let mut out = self.output.open()?;
        let is_latex = matches!(self.format, Format::Latex | Format::LatexDocument);
        let is_document = self.format == Format::LatexDocument;
        out.write(if is_document { latex::BEGIN_DOCUMENT } else { "" })?;
        out.write(if is_latex { latex::BEGIN_TRACE } else { "" })?;
        let finished = self.derive(script, &names, &selection, &mut out)?;
        match self.format {
            Format::Rules => out.text_line("")?,
            Format::Json => out.text_line(finished.json())?,
            Format::Text => super::result(&finished, &mut out)?,
            _ => out.write(
                derivation::result_latex(&finished.ending, self.page_width()) + latex::END_TRACE,
            )?,
        }
        out.write(if is_document { latex::END_DOCUMENT } else { "" })?;
        out.finish()?;
        Ok(finished.explain())
    }

    fn derive(
        &self,
        script: &Script,
        names: &[&str],
        selection: &Selection,
        out: &mut Output,
    ) -> Result<Finished, Failure> {
        let (language, numbered) = (script.language(), selection.is_partial());
        let (width, mut separator) = (out.width().unwrap_or(usize::MAX), "");
        let mut show = |out: &mut Output, step: &Step| {
            let is_chosen = selection.only.iter().any(|&index| step.rule == Some(names[index]));
            match (self.format, step.rule) {
                _ if selection.to.is_some_and(|to| step.number > to) => return Ok(false),
                _ if selection.from.is_some_and(|from| step.number < from) => {}
                _ if !is_chosen && !selection.only.is_empty() => {}
                (Format::Text, _) => {
                    out.lines(derivation::step(language, step, width, numbered))?
                }
                (Format::Json, _) => out.text_line(derivation::step_json(step))?,
                (Format::Rules, None) => {}
                (Format::Rules, Some(rule)) => {
                    out.write(format_args!("{}{rule}", std::mem::replace(&mut separator, " ")))?
                }
                _ => {
                    out.write(derivation::step_latex(language, step, self.page_width(), numbered))?
                }
            }
            Ok(true)
        };
        // The step after `--to` shows that the lines of the one before are complete.
        let limits = self.limits.limits_with_default_fuel(
            self.fuel(TRACE_FUEL).saturating_add(self.to.is_some().into()),
        );
        Watcher::new(out, self.format == Format::Text, limits)
            .showing(&mut show)
            .run(script, limits)
    }
}
