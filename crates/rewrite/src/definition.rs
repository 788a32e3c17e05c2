//! A file together with all that it inherits.

use crate::file::{Clause, File, Production, Word};
use crate::grammar::Sort;
use crate::registers::Register;
use crate::{Parsed, suggestion};
use iswim_notation::Shape;
use iswim_syntax::Source;
use std::path::{Path, PathBuf};

/// The longest chain of `extends` and `refines`.
const MOST_FILES: usize = 16;

#[derive(Default)]
pub struct Definition {
    pub name: String,
    pub title: String,
    pub sources: Vec<Source>,
    pub sorts: Vec<Sort>,
    pub rules: Vec<Clause>,
    /// In the order in which they are tried.
    pub equations: Vec<Clause>,
    pub reductions: Option<Vec<String>>,
    pub registers: Vec<Register>,
    pub sugar: Vec<Word>,
    pub refines: Option<(Word, Origin)>,
}

/// Where a file is, and so which others it can name.
#[derive(Clone, Default)]
pub struct Origin {
    /// None, for a text that is in no folder and so can name only shipped files.
    folder: Option<PathBuf>,
    /// The files that led here, this one last.
    chain: Vec<PathBuf>,
}

impl Origin {
    pub fn of_file(path: &Path) -> Origin {
        let folder = path.parent().map(Path::to_owned);
        Origin { folder, chain: Vec::from_iter(path.canonicalize().ok()) }
    }

    /// The text that follows `extends` or `refines` names.
    pub fn find(&self, word: &Word) -> Parsed<(Source, Origin)> {
        let shipped = || iswim_rules::FILES.into_iter().chain([("iswim", iswim_rules::GRAMMAR)]);
        let is_rules =
            |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rules"));
        if let Some((name, text)) =
            shipped().find(|(name, _)| name.eq_ignore_ascii_case(&word.text))
        {
            return Ok((Source::new(&format!("{name}.rules"), text), Origin::default()));
        } else if !is_rules(Path::new(&word.text)) {
            let help = suggestion(&word.text, "shipped files", shipped().map(|(name, _)| name));
            let error = word.error(format!("there is no shipped rule file `{}`", word.text));
            return Err(error
                .with_note("the path of a file of your own ends in `.rules`")
                .with_help(help));
        }
        let Some(path) =
            self.folder.as_ref().map(|folder| folder.join(word.text.replace('\\', "/")))
        else {
            return Err(
                word.error("only a shipped machine can be named here, as this text is not a file")
            );
        };
        let Ok(real) = path.canonicalize() else {
            let error = word.error(format!("there is no file `{}`", path.display()));
            return Err(error.with_note("a path is taken from the folder of the file that has it"));
        };
        // A student's link must not make an error quote some other file, nor a pipe make it wait.
        if !is_rules(&real) || !real.is_file() {
            return Err(word.error(format!("`{}` is not a rule file", word.text)));
        } else if self.chain.contains(&real) {
            let error =
                word.error(format!("this makes a cycle: `{}` leads back to this file", word.text));
            return Err(error.with_help("start from a file that does not start from this one"));
        } else if self.chain.len() >= MOST_FILES {
            return Err(word.error(format!("this makes a chain of more than {MOST_FILES} files")));
        }
        let source = Source::open(&path).map_err(|error| word.error(error.message()))?;
        let chain = [&self.chain[..], &[real]].concat();
        Ok((source, Origin { folder: path.parent().map(Path::to_owned), chain }))
    }
}

impl Definition {
    pub fn read(source: &Source, origin: &Origin) -> Parsed<Definition> {
        let file = File::read(source)?;
        let mut inherited = match &file.extends {
            Some(word) => {
                origin.find(word).and_then(|(source, origin)| Definition::read(&source, &origin))?
            }
            None => Definition::of_iswim(),
        };
        inherited.sources.push(source.clone());
        inherited.extended(file, origin)
    }

    fn of_iswim() -> Definition {
        let built_in = [("b", Shape::Integer), ("X", Shape::Variable), ("o", Shape::Primitive)];
        let sorts = built_in.map(|(name, shape)| Sort::built_in(name, shape)).into();
        File::read(&Source::new("iswim.rules", iswim_rules::GRAMMAR))
            .and_then(|file| {
                Definition { sorts, ..Definition::default() }.extended(file, &Origin::default())
            })
            .expect("the grammar of ISWIM reads")
    }

    fn extended(mut self, file: File, origin: &Origin) -> Parsed<Definition> {
        (self.name, self.title) = (file.name, file.title);
        self.refines = file.refines.map(|word| (word, origin.clone())).or(self.refines);
        // With a `load` of its own, a file may have states of another form.
        if !file.registers.is_empty() || file.equations.iter().any(|it| it.name == "load") {
            self.registers = file.registers;
        }
        self.sugar.extend(file.sugar);
        file.without.iter().try_for_each(|word| self.drop(word))?;
        let mut declared = Vec::new();
        for production in file.sorts {
            self.declare(production, &mut declared)?;
        }

        let mut rules = Vec::new();
        let (mut own, mut replaced) = (file.rules, Vec::new());
        for rule in self.rules {
            let before = rules.len();
            rules.extend(own.extract_if(.., |it| it.name == rule.name));
            match rules.len() > before || replaced.contains(&rule.name) {
                true => replaced.push(rule.name),
                false => rules.push(rule),
            }
        }
        self.rules = [rules, own].concat();
        self.equations = [file.equations, self.equations].concat();
        self.equations
            .iter_mut()
            .filter(|it| it.name == "delta")
            .for_each(|it| it.name = "δ".into());

        let names = || self.rules.iter().map(|rule| rule.name.as_str());
        if let Some(word) =
            file.reductions.iter().flatten().find(|it| !names().any(|name| name == it.text))
        {
            let error = word.error(format!("there is no rule `{}`", word.text));
            return Err(error.with_help(suggestion(&word.text, "rules", names())));
        }
        let listed = file.reductions.map(|words| words.into_iter().map(|it| it.text).collect());
        Ok(Definition { reductions: listed.or(self.reductions), ..self })
    }

    fn drop(&mut self, word: &Word) -> Parsed<()> {
        // `delta` is δ in ASCII, unless a rule has that name.
        let is_rule = self.rules.iter().any(|it| it.name == word.text);
        let function = if word.text == "delta" && !is_rule { "δ" } else { &word.text };
        let names = || self.rules.iter().chain(&self.equations).map(|it| it.name.as_str());
        if !is_rule && !self.equations.iter().any(|it| it.name == function) {
            let error = word.error(format!("no rule or function `{}` is inherited", word.text));
            return Err(error.with_help(suggestion(
                &word.text,
                "inherited rules and functions",
                names(),
            )));
        }
        self.rules.retain(|it| it.name != word.text);
        self.equations.retain(|it| it.name != function);
        Ok(())
    }

    /// `declared` has the places of the sorts that this file has declared so far.
    fn declare(&mut self, production: Production, declared: &mut Vec<usize>) -> Parsed<()> {
        let Production { names, alternatives } = production;
        let place =
            |word: &Word| self.sorts.iter().position(|sort| sort.names.contains(&word.text));
        let mut known = names.iter().filter_map(|word| Some((word, place(word)?)));
        let index = known.next().map_or(self.sorts.len(), |(_, index)| index);
        if let Some((other, _)) = known.find(|&(_, other)| other != index) {
            let error = other.error(format!("`{}` is the name of another sort", other.text));
            return Err(
                error.with_help("choose a new letter, or declare that sort on a line of its own")
            );
        } else if declared.contains(&index) {
            let error = names[0]
                .error(format!("this file has declared the sort `{}` already", names[0].text));
            return Err(error.with_help("join the alternatives in one declaration, with `|`"));
        } else if names.iter().any(|it| it.text == "X") {
            return Err(names[0]
                .error("`X` is built in: it is every variable")
                .with_help("for another name, write `Z ::= X`"));
        } else if index == self.sorts.len() && alternatives.iter().any(Option::is_none) {
            let error = names[0].error(format!(
                "`....` stands for what is inherited, but no sort `{}` is",
                names[0].text
            ));
            let known = self.sorts.iter().flat_map(|sort| &sort.names).map(String::as_str);
            return Err(error.with_help(suggestion(&names[0].text, "sorts", known)));
        } else if index == self.sorts.len() {
            self.sorts.push(Sort::default());
        }
        declared.push(index);

        let sort = &mut self.sorts[index];
        let (mut inherited, mut built_in) =
            (std::mem::take(&mut sort.alternatives), sort.built_in.take());
        for alternative in alternatives {
            match alternative {
                Some(pattern) => sort.alternatives.push((pattern, names[0].source().clone())),
                None => {
                    sort.alternatives.append(&mut inherited);
                    sort.built_in = sort.built_in.take().or(built_in.take());
                }
            }
        }
        for word in names {
            sort.names.extend((!sort.names.contains(&word.text)).then_some(word.text));
        }
        Ok(())
    }
}
