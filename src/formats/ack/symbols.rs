//! The declared names of an `.ack` file, and the literals and formulas made of them.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::term::Term;
use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source, did_you_mean};
use crate::model::theory::{Fluent, Formula, Literal};

/// Declarations of one kind, by their names as plans spell them.
pub(super) type Declared<'t> = IndexMap<String, &'t Term<'t>, FxBuildHasher>;

pub(super) struct Symbols<'t> {
    pub source: &'t Source,
    pub fluents: Declared<'t>,
    pub actions: Declared<'t>,
    pub coins: Declared<'t>,
}

impl<'t> Symbols<'t> {
    /// A message in which `{}` stands for the term as the user spelled it.
    pub fn about(&self, term: &Term, message: &str) -> Diagnostic {
        let spelling = format!("`{}`", self.spelling(term));
        Diagnostic::new(message.replacen("{}", &spelling, 1)).at(self.source, term.span.clone())
    }

    pub fn error(&self, term: &Term, message: &str) -> Error {
        Error::Input(self.about(term, message))
    }

    pub fn advise(&self, term: &Term, message: &str, help: &str) -> Error {
        Error::Input(self.about(term, message).with_help(help))
    }

    fn spelling(&self, term: &Term) -> &'t str {
        &self.source.text()[term.span.clone()]
    }

    /// `dunk(p1,t1)` as `(dunk p1 t1)`, and `flush` as `(flush)`.
    pub fn name(&self, term: &Term) -> Result<String> {
        let mut name = String::new();
        self.spell(term, true, &mut name)?;
        Ok(name)
    }

    fn spell(&self, term: &Term, outermost: bool, name: &mut String) -> Result<()> {
        let word = term.word().ok_or_else(|| self.error(term, "expected a name, not a list"))?;
        if word.is_empty() || word.contains(|c: char| c.is_ascii_whitespace() || "();".contains(c))
        {
            let message = "a name cannot be empty or hold a space, a parenthesis or a `;`";
            return Err(self.advise(term, message, "plans could not spell it"));
        }
        let is_bracketed = outermost || !term.parts.is_empty();
        name.extend(is_bracketed.then_some('('));
        name.push_str(&word);
        for part in &term.parts {
            name.push(' ');
            self.spell(part, false, name)?;
        }
        name.extend(is_bracketed.then_some(')'));
        Ok(())
    }

    fn find(&self, term: &Term, kind: &str, declared: &Declared) -> Result<usize> {
        declared.get_index_of(&self.name(term)?).ok_or_else(|| {
            let spellings = declared.values().map(|term| self.spelling(term));
            let help = did_you_mean(self.spelling(term), spellings)
                .unwrap_or_else(|| format!("declare it with `{kind}({}).`", self.spelling(term)));
            self.advise(term, &format!("unknown {kind} {{}}"), &help)
        })
    }

    pub fn action(&self, term: &Term) -> Result<usize> {
        self.find(term, "action", &self.actions)
    }

    pub fn literal(&self, term: &Term) -> Result<Literal> {
        let literal = self.formula(term, false)?.as_literal();
        literal.ok_or_else(|| self.error(term, "expected a literal, not {}"))
    }

    /// A list of literals as a set, in the order given.
    pub fn literals(&self, term: &Term) -> Result<Vec<Literal>> {
        let literals = self.list(term)?.iter().map(|member| self.literal(member));
        Ok(Vec::from_iter(literals.collect::<Result<indexmap::IndexSet<_, FxBuildHasher>>>()?))
    }

    /// A list of formulas, as their conjunction.
    pub fn condition(&self, term: &Term, with_coins: bool) -> Result<Formula> {
        self.list(term)?;
        self.formula(term, with_coins)
    }

    fn list<'s>(&self, term: &'s Term<'s>) -> Result<&'s [Term<'s>]> {
        let help = || format!("write `[{}]`", self.spelling(term));
        term.as_list().ok_or_else(|| self.advise(term, "expected a list, not {}", &help()))
    }

    /// A literal, a list, or `neg`, `and` or `or` of formulas. Coins keep the file's numbers.
    pub fn formula(&self, term: &Term, with_coins: bool) -> Result<Formula> {
        let all = |parts: &[Term]| -> Result<Vec<_>> {
            parts.iter().map(|part| self.formula(part, with_coins)).collect()
        };
        if let Some(parts) = term.as_list().or(term.members_of("and")) {
            return Ok(Formula::and(all(parts)?));
        }
        if let Some(parts) = term.members_of("or") {
            return Ok(Formula::or(all(parts)?));
        }
        if let Some([inner]) = term.arguments_of("neg") {
            return Ok(self.formula(inner, with_coins)?.negated());
        }
        if term.members_of("oneof").is_some() {
            return Err(self.error(term, "`oneof` stands alone or directly inside `initially`"));
        }
        let coin =
            if self.coins.is_empty() { None } else { self.coins.get_index_of(&self.name(term)?) };
        match coin {
            Some(coin) if with_coins => Ok(Formula::Coin(coin as u32, true)),
            Some(_) => Err(self.error(term, "the coin {} belongs in a condition of `causes`")),
            None => {
                let fluent = Fluent::new(self.find(term, "fluent", &self.fluents)?);
                Ok(Formula::Literal(fluent.is(true)))
            }
        }
    }
}
