//! What the prompt remembers, and what each input does. A command at the prompt is the command of
//! the same name, given the definitions and the last term as its program.

use super::commands::{bare_command, command_named, help, split_options};
use super::it::{self, It};
use crate::colour;
use crate::evaluation::Evaluation;
use crate::exit::Failure;
use crate::machine::built_in;
use crate::output::Output;
use crate::{Cli, input, machine};
use clap::Parser;
use iswim::{Diagnostic, Limits, Program, Run, Semantics, Source, Style};
use iswim_syntax::{is_unfinished, printable};
use std::path::Path;

#[derive(Default)]
pub struct Session {
    machine: Option<Semantics>,
    /// Their text, in order.
    definitions: Vec<String>,
    term: Option<String>,
    /// The last value, unless it is among the definitions by now.
    it: Option<It>,
    /// Whether the user has a definition of that name, which then keeps its meaning.
    is_it_taken: bool,
    is_over: bool,
}

impl Session {
    pub fn new(machine: Option<Semantics>) -> Session {
        Session { machine, ..Session::default() }
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// The names that have been defined.
    pub fn names(&self) -> Vec<String> {
        let name = |text: &String| {
            let mut words = text.split(|c: char| c.is_whitespace() || "()[]".contains(c));
            words.by_ref().filter(|word| !word.is_empty()).nth(1).map(String::from)
        };
        self.definitions.iter().filter_map(name).collect()
    }

    pub fn enter(&mut self, input: &str) -> Result<(), Failure> {
        if input.starts_with(':') {
            let (word, rest) = input.split_once(char::is_whitespace).unwrap_or((input, ""));
            return self.command(command_named(word)?, rest.trim());
        }
        let mut program = match (self.take(&Source::new("repl", input)), bare_command(input)) {
            (Ok(Some(program)), _) => program,
            (Ok(None), _) => return Ok(()),
            (Err(_), Some(command)) => return self.command(command, ""),
            (Err(failure), None) => return Err(failure),
        };
        if !self.is_it_taken {
            program.expand(it::NAME);
        }
        let mut run = self.run(&program)?;
        let Some(text) = run.value(Style::READABLE) else { return Ok(()) };
        if !self.is_it_taken {
            // A rule file's value may be no term, or one that needs its store.
            let is_term = !program.is_extended()
                && run.semantics().as_file().is_none_or(|rules| rules.as_programs().is_some());
            let value = Some(run.unload()).filter(|term| is_term || term.as_number().is_some());
            self.it = Some(It::new(run.store(), value, self.definitions.len()));
        }
        let mut out = Output::stdout();
        out.text_line(text)?;
        out.finish()
    }

    pub fn load(&mut self, path: &Path) -> Result<(), Failure> {
        if iswim::languages::of_file(path).is_some() {
            let error = Diagnostic::new(format!(
                "`{}` is not ISWIM, which is all that the prompt reads",
                path.display()
            ));
            return Err(error.with_help("`iswim compile` prints its translation").into());
        }
        self.take(&input::read(path)?).map(drop)
    }

    /// Adds the definitions in `source`, and gives the whole program if it has a term too.
    fn take(&mut self, source: &Source) -> Result<Option<Program>, Failure> {
        let source = source.retyped();
        let earlier = self.definitions_for(source.text())?;
        let (program, has_term) = self.read(&earlier, &source)?;
        // A definition that has no value would spoil every later term.
        if !has_term
            && self.run(&program)?.outcome().is_none_or(|outcome| outcome.answer().is_none())
        {
            return Err(Diagnostic::new("nothing was defined, as that has no value").into());
        }
        self.is_it_taken |=
            program.defined_names().skip(earlier.len()).any(|name| name == it::NAME);
        if self.is_it_taken || earlier.len() > self.definitions.len() {
            self.it = None;
        }
        self.definitions = program.definitions().map(String::from).collect();
        if has_term {
            self.term = Some(program.term_text().to_owned());
        }
        Ok(has_term.then_some(program))
    }

    /// Reads `source` after the `earlier` definitions, and says whether it has a term. If not, it is given one.
    fn read(&self, earlier: &[String], source: &Source) -> Result<(Program, bool), Diagnostic> {
        let text = joined(earlier, source.text());
        let parse = |text: &str| input::parser(self.machine)(&Source::new(source.name(), text));
        let error = match parse(&text) {
            Ok(program) => return Ok((program, true)),
            Err(error) => error,
        };
        // A language of one's own has no definitions.
        let file = self.machine.and_then(Semantics::file);
        if file.is_some_and(|rules| !rules.grammar.syntax.is_bracketed) {
            return Err(error);
        }
        if !is_unfinished(source.text())
            && let Ok(program) = parse(&format!("{text}\n0"))
        {
            return Ok((program, false));
        }
        Err(placed(error, earlier, source))
    }

    /// The definitions that go before `text`.
    fn definitions_for(&self, text: &str) -> Result<Vec<String>, Diagnostic> {
        let mut definitions = self.definitions.clone();
        if let Some(it) = self.it.as_ref().filter(|_| It::is_mentioned_in(text)) {
            it.define(&mut definitions)?;
        }
        Ok(definitions)
    }

    /// Runs to the end, and explains any end but a value.
    fn run(&self, program: &Program) -> Result<Run, Failure> {
        // The compiled machine is faster, but cannot show every function as it was written.
        let run = Run::new(self.machine.unwrap_or(built_in("cek")), program, Limits::default());
        let evaluation = Evaluation::of(program, run, true)?;
        evaluation.explain(program);
        Ok(evaluation.run)
    }

    fn command(&mut self, command: &str, rest: &str) -> Result<(), Failure> {
        let mut out = Output::stdout();
        match command {
            ":quit" => self.is_over = true,
            ":help" => out.lines(help())?,
            ":definitions" => {
                for text in self.definitions.iter().flat_map(|definition| definition.lines()) {
                    out.text_line(printable(text))?;
                }
            }
            ":load" if rest.is_empty() => {
                return Err(Diagnostic::new("`:load` needs a file").into());
            }
            ":load" => self.load(Path::new(rest))?,
            ":machine" if rest.is_empty() => {
                return Err(
                    Diagnostic::new("`:machine` needs a machine's name, or a rule file").into()
                );
            }
            ":machine" => self.machine = Some(machine::find(Path::new(rest))?),
            ":equal" => {
                let other = format!("--expr={}", joined(&self.definitions_for(rest)?, rest));
                self.delegate(command, &[&self.last_program()?, &other])?;
            }
            ":rules" | ":grade" => {
                self.delegate(command, &Vec::from_iter(rest.split_whitespace()))?
            }
            _ => self.command_on_term(command, rest)?,
        }
        out.finish()
    }

    /// `:trace --to 5 M`, where M may be left out for the last term.
    fn command_on_term(&mut self, command: &str, rest: &str) -> Result<(), Failure> {
        let (mut args, term) = split_options(rest);
        if command == ":derive" && !term.is_empty() {
            let question = format!(
                "--expr={}",
                if term.contains('?') { term.into() } else { joined(&self.definitions, term) }
            );
            return self.delegate(command, &[&args[..], &[&question]].concat());
        } else if command == ":graph" && !term.is_empty() {
            // It may be open, so it is not run.
            self.definitions = self.definitions_for(term)?;
            self.it.take_if(|_| It::is_mentioned_in(term));
            self.term = Some(term.into());
        } else if !term.is_empty() {
            self.take(&Source::new("repl", term))?;
        }
        let asks_for_help = args.contains(&"--help") || args.contains(&"-h");
        let program = if asks_for_help { String::new() } else { self.last_program()? };
        args.push(&program);
        self.delegate(command, &args)
    }

    /// The argument that gives a command the last term.
    fn last_program(&self) -> Result<String, Diagnostic> {
        let term = self
            .term
            .as_ref()
            .ok_or_else(|| Diagnostic::new("there is no term yet").with_help("type one first"))?;
        Ok(format!("--expr={}", joined(&self.definitions, term)))
    }

    /// The machines that a command gets from `:machine`, if it names none.
    fn machines_for(&self, command: &str) -> Vec<Semantics> {
        let Some(machine) = self.machine else { return Vec::new() };
        match (command, machine.file()) {
            (":eval" | ":trace" | ":step" | ":derive" | ":rules" | ":grade", _) => vec![machine],
            // These would use the hand-written machines, which know nothing of a file's forms.
            (":check", Some(_)) => vec![machine],
            (":graph", Some(rules)) if !rules.grammar.syntax.is_bracketed => vec![machine],
            (":compare", Some(rules)) => {
                let refined = rules.refines.as_ref();
                let refined = refined.and_then(|refined| iswim::machines::named(&refined.name));
                refined.into_iter().chain([machine]).collect()
            }
            _ => Vec::new(),
        }
    }

    fn delegate(&self, command: &str, args: &[&str]) -> Result<(), Failure> {
        let mut words = [&["iswim", &command[1..]], args].concat();
        if !args.iter().any(|arg| arg.starts_with("-m") || arg.starts_with("--machine")) {
            for machine in self.machines_for(command) {
                words.extend(["-m", machine::word(machine)]);
            }
        }
        colour::as_asked(&words, || match Cli::try_parse_from(&words) {
            Ok(cli) => cli.command.run().map(drop),
            Err(usage) => usage.print().map_err(|error| Failure::writing("the output", &error)),
        })
    }
}

fn joined(definitions: &[String], text: &str) -> String {
    definitions.iter().map(|definition| format!("{definition}\n")).collect::<String>() + text
}

/// Moves an error from the whole program to the part of it, after `earlier`, that is `source`.
fn placed(error: Diagnostic, earlier: &[String], source: &Source) -> Diagnostic {
    let before = joined(earlier, "").matches('\n').count();
    match error.place().map(|place| (place.line().saturating_sub(before), place.column())) {
        Some((line, column)) => error.at(source.place(source.span_at(line, column))),
        None => error,
    }
}
