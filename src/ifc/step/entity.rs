//! Entities and their attributes. Both are positions in the text: nothing is parsed until it is asked for.

use std::fmt::{self, Display};

use super::lex::{keyword, natural, peek, skip_string, skip_trivia, skip_value};
use super::{Flaw, Kind, Parsed, Visit, string};

/// What an entity and a member of a list add to the work of a visit, beside their text.
const ENTITY_WORK: usize = 96;
const MEMBER_WORK: usize = 24;

/// How many bytes of the file's own text a message quotes: of a name, and of a value or a statement.
pub(super) const LONGEST_NAME: usize = 60;
pub(super) const LONGEST_QUOTE: usize = 24;

/// A longer word is taken for no enumerator.
const LONGEST_ENUMERATOR: usize = 64;

/// One instance in a file. It displays as `#12 IfcWall`.
#[derive(Clone, Copy)]
pub(crate) struct Entity<'a> {
    pub id: u64,
    pub kind: Kind,
    pub(super) visit: &'a Visit<'a>,
    pub(super) keyword_at: u32,
    bracket_at: u32,
}

impl<'a> Entity<'a> {
    #[inline]
    pub(super) fn at(visit: &'a Visit<'a>, id: u64, keyword_at: u32) -> Self {
        let text = visit.file.text;
        let start = keyword_at as usize;
        let name = keyword(text, start);
        let bracket = skip_trivia(text, start + name.len());
        visit.count(ENTITY_WORK + bracket - start);
        Self {
            id,
            kind: Kind::named(name),
            visit,
            keyword_at,
            bracket_at: bracket as u32,
        }
    }

    /// The attribute at this position, from 0. One past the last is unset.
    pub fn get(&self, index: usize) -> Value<'a> {
        let text = self.visit.file.text;
        let bracket = self.bracket_at as usize;
        let mut at = bracket;
        if peek(text, at) == b'(' {
            at += 1;
            for _ in 0..index {
                at = skip_value(text, at);
                if peek(text, at) != b',' {
                    break;
                }
                at += 1;
            }
            at = skip_trivia(text, at);
        }

        self.visit.count(at - bracket);
        Value {
            owner: *self,
            index: index as u32,
            at: at as u32,
        }
    }

    /// All attributes, for schemas where their order is not known.
    pub fn attributes(&self) -> Parsed<Members<'a>> {
        Value {
            owner: *self,
            index: 0,
            at: self.bracket_at,
        }
        .list()
    }

    /// Checks that the brackets match. Attributes that a broken entity hides would otherwise pass for unset.
    pub fn check_syntax(&self) -> Parsed<()> {
        let text = self.visit.file.text;
        let bracket = self.bracket_at as usize;
        let end = skip_value(text, bracket);
        self.visit.count(end - bracket);
        // Where the semicolon is missing, the next entity's equals sign ends this one.
        if peek(text, bracket) == b'(' && matches!(peek(text, end), b';' | b'=') {
            return Ok(());
        }
        Err(self.flaw("is malformed: brackets or apostrophes do not match"))
    }

    /// Counts work done for this entity, and fails if the visit has done too much.
    #[inline]
    pub fn spend(&self, work: usize) -> Parsed<()> {
        self.visit.count(work);
        if self.visit.is_exhausted() {
            return Err(self.flaw("expands to more geometry than the limit for one wall"));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn metered(self) -> Parsed<Self> {
        self.spend(0).map(|()| self)
    }

    /// The entity, if it is of one of these kinds. The first names them all in the message.
    #[inline]
    pub fn of(self, kinds: &[Kind]) -> Parsed<Self> {
        if kinds.contains(&self.kind) {
            return Ok(self);
        }
        Err(self.flaw(format_args!(
            "is of the wrong type: an Ifc{} is needed there",
            kinds[0].name().unwrap_or("")
        )))
    }

    /// The flaw of an entity that is no `role`, or a sort of it that the reader does not know.
    #[cold]
    pub fn unreadable_as(&self, role: &str) -> Flaw {
        self.flaw(format_args!("is of a type that cannot be read as {role}"))
    }

    #[cold]
    pub fn flaw(&self, cause: impl Display) -> Flaw {
        Flaw::new(format_args!("{self} {cause}"))
    }
}

impl Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = keyword(self.visit.file.text, self.keyword_at as usize);
        match (self.kind.name(), written) {
            (Some(name), _) => write!(f, "#{} Ifc{name}", self.id),
            (None, []) => write!(f, "#{} (a complex instance)", self.id),
            (None, name) => write!(
                f,
                "#{} {}",
                self.id,
                name[..name.len().min(LONGEST_NAME)].escape_ascii()
            ),
        }
    }
}

/// An attribute, or a member of a list in one.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    owner: Entity<'a>,
    index: u32,
    pub(super) at: u32,
}

impl<'a> Value<'a> {
    /// `None` for `$`, `*` and a missing attribute.
    #[inline]
    pub fn given(self) -> Option<Self> {
        (!matches!(self.first_byte(), b'$' | b'*' | b')')).then_some(self)
    }

    /// Reads the value if it is given.
    #[inline]
    pub fn optional<T>(self, read: impl FnOnce(Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.given().map(read).transpose()
    }

    /// The entity that this is an attribute of.
    pub fn owner(self) -> Entity<'a> {
        self.owner
    }

    pub fn is_list(self) -> bool {
        self.first_byte() == b'('
    }

    pub fn is_reference(self) -> bool {
        self.first_byte() == b'#'
    }

    /// The id that the value refers to, whether or not that entity exists.
    pub fn id(self) -> Parsed<u64> {
        let digits = if self.is_reference() {
            natural(self.source(), self.at as usize + 1)
        } else {
            None
        };
        digits
            .filter(|&(_, after)| self.ends_at(after))
            .map(|(id, _)| id)
            .ok_or_else(|| self.is_not("a reference"))
    }

    pub fn entity(self) -> Parsed<Entity<'a>> {
        let id = self.id()?;
        let entity = self.owner.visit.find(id);
        entity
            .ok_or_else(|| self.flaw(format_args!("refers to #{id}, which is not in the file")))?
            .metered()
    }

    /// The entity referred to, which must be of one of these kinds.
    pub fn entity_of(self, kinds: &[Kind]) -> Parsed<Entity<'a>> {
        self.entity()?.of(kinds)
    }

    /// A finite number, bare or in a typed value.
    pub fn real(self) -> Parsed<f64> {
        let value = self.untyped();
        value.real_at(value.at as usize).map(|(real, _)| real)
    }

    /// A list of up to three numbers. Those that are missing are zero.
    pub fn coordinates(self) -> Parsed<[f64; 3]> {
        if !self.is_list() {
            return Err(self.is_not("a list"));
        }

        let text = self.source();
        let mut at = self.at as usize;
        let mut coordinates = [0.0; 3];
        for coordinate in &mut coordinates {
            let (real, end) = self.real_at(skip_trivia(text, at + 1))?;
            *coordinate = real;
            at = end;
            if peek(text, at) == b')' {
                self.owner.visit.count(at - self.at as usize);
                return Ok(coordinates);
            }
        }
        Err(self.flaw("has more than three coordinates"))
    }

    /// A whole number that is not negative.
    pub fn natural(self) -> Parsed<usize> {
        match natural(self.source(), self.at as usize) {
            Some((value, after)) if self.ends_at(after) => {
                Ok(usize::try_from(value).unwrap_or(usize::MAX))
            }
            _ => match self.real()? {
                real if real >= 0.0 && real.fract() == 0.0 => Ok(real as usize),
                _ => Err(self.is_not("a whole number")),
            },
        }
    }

    /// Whether the value is this enumerator, which is given without its dots.
    pub fn is(self, enumerator: &str) -> bool {
        self.first_byte() == b'.' && self.moved(self.at as usize + 1).is_typed(enumerator)
    }

    /// An enumerator, in upper case and without its dots.
    pub fn enumerator(self) -> Option<String> {
        let word =
            (self.first_byte() == b'.').then(|| keyword(self.source(), self.at as usize + 1))?;
        (1..=LONGEST_ENUMERATOR)
            .contains(&word.len())
            .then(|| word.to_ascii_uppercase().escape_ascii().to_string())
    }

    /// Whether the value is wrapped in this type, as in `IFCARCINDEX((1,2,3))`.
    pub fn is_typed(self, name: &str) -> bool {
        let text = self.source();
        let end = self.at as usize + name.len();
        let matches = text
            .get(self.at as usize..end)
            .is_some_and(|word| word.eq_ignore_ascii_case(name.as_bytes()));
        // The word must end there, as it does at a bracket, a dot or a space.
        matches && peek(text, end) < b'0'
    }

    /// What goes with the value in a table of enumerators.
    pub fn choice<T: Copy>(self, table: &[(&str, T)]) -> Parsed<T> {
        let found = table.iter().find(|(enumerator, _)| self.is(enumerator));
        found
            .map(|&(_, choice)| choice)
            .ok_or_else(|| self.is_not("one of the values that the schema allows"))
    }

    pub fn boolean(self) -> Parsed<bool> {
        self.untyped()
            .choice(&[("T", true), ("F", false), ("TRUE", true), ("FALSE", false)])
    }

    /// A string as it is written, without its apostrophes.
    pub fn raw_text(self) -> Option<&'a [u8]> {
        let text = self.source();
        let at = self.untyped().at as usize;
        if peek(text, at) != b'\'' {
            return None;
        }
        let after = skip_string(text, at).after;
        self.owner.visit.count(after - at);
        text.get(at + 1..after - 1)
    }

    /// A string, decoded. `None` if it is empty, or no string.
    pub fn text(self) -> Option<String> {
        self.raw_text()
            .filter(|raw| !raw.is_empty())
            .map(string::decode)
    }

    /// Whether the value is this string, in any letter case.
    pub fn says(self, word: &str) -> bool {
        self.text()
            .is_some_and(|text| text.eq_ignore_ascii_case(word))
    }

    /// The members of a list, bare or in a typed value.
    pub fn list(self) -> Parsed<Members<'a>> {
        let list = self.untyped();
        if !list.is_list() {
            return Err(self.is_not("a list"));
        }
        Ok(Members {
            previous: Some(list),
            started: false,
        })
    }

    /// Those members of a list that can be read as entities.
    pub fn entities(self) -> impl Iterator<Item = Entity<'a>> {
        self.list()
            .into_iter()
            .flatten()
            .filter_map(|member| member.entity().ok())
    }

    /// The ids that the members of a list refer to, as far as they can be read.
    pub fn ids(self) -> impl Iterator<Item = u64> {
        let members = self.list().into_iter().flatten();
        members.filter_map(|member| member.id().ok())
    }

    /// The members of a list that may be unset.
    pub fn list_or_empty(self) -> Parsed<Members<'a>> {
        match self.given() {
            Some(list) => list.list(),
            None => Ok(Members {
                previous: None,
                started: false,
            }),
        }
    }

    #[cold]
    pub fn flaw(self, cause: impl Display) -> Flaw {
        Flaw::new(format_args!(
            "attribute {} of {} {cause}",
            self.index + 1,
            self.owner
        ))
    }

    #[cold]
    fn is_not(self, wanted: &str) -> Flaw {
        let rest = &self.source()[self.at as usize..];
        let rest = &rest[..rest.len().min(LONGEST_QUOTE)];
        match self.first_byte() {
            b'$' | b'*' | b')' => self.flaw(format_args!("is missing: it must be {wanted}")),
            b';' | b'=' | 0 => self.flaw("is malformed: brackets or apostrophes do not match"),
            _ => self.flaw(format_args!(
                "is not {wanted}: {}",
                rest[..skip_value(rest, 0)].escape_ascii()
            )),
        }
    }

    /// Also gives the position of the comma or bracket after the number.
    fn real_at(self, at: usize) -> Parsed<(f64, usize)> {
        let text = self.source();
        if let Ok((real, length)) = fast_float2::parse_partial::<f64, _>(&text[at..]) {
            let end = skip_trivia(text, at + length);
            self.owner.visit.count(end - at);
            if real.is_finite() && matches!(peek(text, end), b',' | b')') {
                return Ok((real, end));
            }
        }
        Err(self.moved(at).is_not("a finite number"))
    }

    /// The value within a type, as the number in `IFCLENGTHMEASURE(2.)`, or else the value itself.
    fn untyped(self) -> Self {
        if !self.first_byte().is_ascii_alphabetic() {
            return self;
        }
        let text = self.source();
        let at = self.at as usize;
        let bracket = skip_trivia(text, at + keyword(text, at).len());
        let inner = skip_trivia(text, (bracket + 1).min(text.len()));
        self.owner.visit.count(inner - at);
        if peek(text, bracket) == b'(' {
            self.moved(inner)
        } else {
            self
        }
    }

    #[inline]
    fn ends_at(self, after: usize) -> bool {
        let end = skip_trivia(self.source(), after);
        self.owner.visit.count(end - self.at as usize);
        matches!(peek(self.source(), end), b',' | b')')
    }

    #[inline]
    fn moved(self, at: usize) -> Self {
        Self {
            at: at as u32,
            ..self
        }
    }

    #[inline]
    fn first_byte(self) -> u8 {
        peek(self.source(), self.at as usize)
    }

    #[inline]
    fn source(self) -> &'a [u8] {
        self.owner.visit.file.text
    }
}

/// The members of a list. If it is malformed, the last member is one that cannot be read as anything.
#[derive(Clone)]
pub(crate) struct Members<'a> {
    /// The member given last, or at first the list itself.
    previous: Option<Value<'a>>,
    started: bool,
}

impl<'a> Iterator for Members<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        let previous = self.previous.take()?;
        let text = previous.source();
        let from = previous.at as usize;
        let separator = if self.started {
            skip_value(text, from)
        } else {
            from
        };

        self.started = true;
        previous.owner.visit.count(MEMBER_WORK + separator - from);
        match peek(text, separator) {
            b')' => None,
            b',' | b'(' => {
                let at = skip_trivia(text, separator + 1);
                previous.owner.visit.count(at - separator);
                self.previous = (peek(text, at) != b')').then(|| previous.moved(at));
                self.previous
            }
            _ => Some(previous.moved(separator)),
        }
    }
}
