//! The types and members that one file can use, as javac sees them.

use crate::term::program::Kind;
use serde::Deserialize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
pub struct TypeId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
pub struct MemberId(u32);

/// The agent's `TypeTable` lists these first, the primitives and their boxes in the order of [`Kind`].
impl TypeId {
    pub const BOOLEAN: Self = Self(0);
    pub const BYTE: Self = Self(1);
    pub const SHORT: Self = Self(2);
    pub const CHAR: Self = Self(3);
    pub const INT: Self = Self(4);
    pub const LONG: Self = Self(5);
    pub const FLOAT: Self = Self(6);
    pub const DOUBLE: Self = Self(7);
    pub const VOID: Self = Self(8);
    pub const NULL: Self = Self(9);
    pub const OBJECT: Self = Self(10);
    pub const STRING: Self = Self(11);
    const FIRST_BOX: u32 = 12;
    pub const MATH: Self = Self(20);
    pub const OBJECTS: Self = Self(21);
    pub const ARRAYS: Self = Self(22);
    pub const COLLECTIONS: Self = Self(23);
    pub const BYTE_ORDER: Self = Self(25);
    pub const ILLEGAL_ARGUMENT: Self = Self(26);
    pub const ILLEGAL_STATE: Self = Self(27);
    pub const RUNTIME_EXCEPTION: Self = Self(28);
    pub const ERROR: Self = Self(29);

    pub fn is_primitive(self) -> bool {
        self < Self::VOID
    }

    pub fn is_reference(self) -> bool {
        self > Self::VOID
    }

    pub fn kind(self) -> Kind {
        use Kind::{Boolean, Byte, Char, Double, Float, Int, Long, Reference, Short, Void};
        [Boolean, Byte, Short, Char, Int, Long, Float, Double, Void]
            .get(self.0 as usize)
            .copied()
            .unwrap_or(Reference)
    }

    pub fn boxed(self) -> Self {
        if self.is_primitive() {
            Self(self.0 + Self::FIRST_BOX)
        } else {
            self
        }
    }

    pub fn unboxed(self) -> Self {
        self.0
            .checked_sub(Self::FIRST_BOX)
            .map(Self)
            .filter(|id| id.is_primitive())
            .unwrap_or(self)
    }

    pub fn is_integral(self) -> bool {
        self.unboxed().kind().is_integral()
    }

    pub fn is_numeric(self) -> bool {
        self.unboxed().kind().is_numeric()
    }

    pub fn is_boolean(self) -> bool {
        self.unboxed() == Self::BOOLEAN
    }

    /// The type in which an operator works on this number and another.
    pub fn promoted(self, other: Self) -> Self {
        self.unboxed().max(other.unboxed()).max(Self::INT)
    }

    fn widens_to(self, to: Self) -> bool {
        self == to
            || self.is_primitive()
                && to.is_primitive()
                && self.is_numeric()
                && self < to
                && to != Self::CHAR
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
pub enum Constant {
    /// As in [`crate::term::program::Op::Bits`].
    Bits(i64),
    Text(String),
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Type {
    /// Fully qualified.
    pub name: String,
    /// As the file's author would write it, once `import` is added.
    pub brief: String,
    pub import: Option<String>,
    pub descriptor: String,
    pub element: Option<TypeId>,
    pub arguments: Vec<TypeId>,
    pub is_enum: bool,
    /// Its constructors take no hidden arguments.
    pub is_plain: bool,
    /// Listed only for the types that the file itself uses.
    pub members: Vec<MemberId>,
    /// Ascending, and with the type itself.
    supertypes: Vec<TypeId>,
}

impl Type {
    pub fn brief_without_arguments(&self) -> &str {
        self.brief.split('<').next().unwrap_or(&self.brief)
    }

    /// As the JVM names the class.
    pub fn internal_name(&self) -> &str {
        self.descriptor
            .strip_prefix('L')
            .map_or(&self.descriptor, |name| name.trim_end_matches(';'))
    }
}

/// A field, method or constructor, as seen through one receiver type.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Member {
    pub name: String,
    pub receiver: TypeId,
    /// The internal name of the class that declares it.
    pub owner: String,
    pub descriptor: String,
    #[serde(rename = "type")]
    pub ty: TypeId,
    pub parameters: Vec<TypeId>,
    /// Known for the methods of this file.
    pub parameter_names: Vec<String>,
    pub throws: Vec<TypeId>,
    pub constant: Option<Constant>,
    pub is_static: bool,
    pub is_final: bool,
    pub is_deprecated: bool,
    pub is_generic: bool,
    pub is_varargs: bool,
}

impl Member {
    pub fn is_field(&self) -> bool {
        !self.descriptor.starts_with('(')
    }

    pub fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }

    pub fn is_method(&self) -> bool {
        !self.is_field() && !self.is_constructor()
    }
}

#[derive(Debug, Default, Deserialize)]
pub struct Types {
    types: Vec<Type>,
    members: Vec<Member>,
    #[serde(default)]
    helpers: Vec<(MemberId, u32)>,
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0 as usize]
    }
}

impl std::ops::Index<MemberId> for Types {
    type Output = Member;

    fn index(&self, id: MemberId) -> &Member {
        &self.members[id.0 as usize]
    }
}

impl Types {
    pub fn all(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    pub fn members(&self, ty: TypeId) -> impl Iterator<Item = (MemberId, &Member)> {
        self[ty].members.iter().map(|id| (*id, &self[*id]))
    }

    /// The class of this qualified name, if the table has it.
    pub(crate) fn named(&self, name: &str) -> Option<TypeId> {
        self.all().find(|ty| self[*ty].name == name)
    }

    /// The static methods of one argument that other files of the folder call, each with their number.
    pub(crate) fn helpers(&self) -> &[(MemberId, u32)] {
        &self.helpers
    }

    pub fn has_member(&self, ty: TypeId, name: &str) -> bool {
        self.members(ty).any(|(_, member)| member.name == name)
    }

    /// Whether a value converts without boxing.
    pub fn is_subtype(&self, from: TypeId, to: TypeId) -> bool {
        from != TypeId::VOID
            && (from.widens_to(to)
                || from.is_reference()
                    && to.is_reference()
                    && (from == TypeId::NULL
                        || to == TypeId::OBJECT
                        || self[from].supertypes.binary_search(&to).is_ok()))
    }

    /// Whether a value converts as an argument does.
    pub fn is_assignable(&self, from: TypeId, to: TypeId) -> bool {
        self.is_subtype(from, to)
            || from.is_primitive() && self.is_subtype(from.boxed(), to)
            || to.is_primitive() && from.unboxed().widens_to(to)
    }

    pub fn are_related(&self, a: TypeId, b: TypeId) -> bool {
        self.is_assignable(a, b) || self.is_assignable(b, a)
    }

    pub fn is_unchecked(&self, exception: TypeId) -> bool {
        self.is_subtype(exception, TypeId::RUNTIME_EXCEPTION)
            || self.is_subtype(exception, TypeId::ERROR)
    }

    /// The overload that javac would choose for arguments of these types.
    pub fn resolve(&self, receiver: TypeId, name: &str, arguments: &[TypeId]) -> Option<MemberId> {
        let takes =
            |from: &[TypeId], to: &[TypeId], converts: fn(&Self, TypeId, TypeId) -> bool| {
                from.len() == to.len()
                    && from
                        .iter()
                        .zip(to)
                        .all(|(from, to)| converts(self, *from, *to))
            };
        let named = || {
            self.members(receiver)
                .filter(|(_, member)| !member.is_field() && member.name == name)
        };
        let fixed = [
            Self::is_subtype as fn(&Self, _, _) -> _,
            Self::is_assignable,
        ]
        .into_iter()
        .find_map(|converts| {
            let fitting: Vec<_> = named()
                .filter(|(_, member)| takes(arguments, &member.parameters, converts))
                .collect();
            let is_best = |best: &Member| {
                fitting.iter().all(|(_, other)| {
                    takes(&best.parameters, &other.parameters, Self::is_subtype)
                        && (best.parameters != other.parameters
                            || !self.is_subtype(other.ty, best.ty)
                            || other.ty == best.ty)
                })
            };
            fitting
                .iter()
                .find(|(_, member)| is_best(member))
                .map(|(id, _)| *id)
        });
        fixed.or_else(|| {
            named()
                .find(|(_, member)| self.spreads(member, &member.parameters, arguments))
                .map(|(id, _)| id)
        })
    }

    /// Whether the last arguments of a call are gathered into the array of a variable-arity method.
    pub fn spreads(&self, member: &Member, parameters: &[TypeId], arguments: &[TypeId]) -> bool {
        let Some((last, fixed)) = parameters.split_last().filter(|_| member.is_varargs) else {
            return false;
        };
        let is_array_given =
            arguments.len() == parameters.len() && self.is_subtype(arguments[fixed.len()], *last);
        let wanted = fixed
            .iter()
            .copied()
            .chain(self[*last].element.into_iter().cycle());
        !is_array_given
            && arguments.len() >= fixed.len()
            && arguments
                .iter()
                .zip(wanted)
                .all(|(from, to)| self.is_assignable(*from, to))
    }
}

#[cfg(test)]
mod tests {
    use super::TypeId;

    #[test]
    fn numbers_convert_as_in_java() {
        assert!(TypeId::BYTE.widens_to(TypeId::SHORT) && TypeId::CHAR.widens_to(TypeId::INT));
        assert!(!TypeId::BYTE.widens_to(TypeId::CHAR) && !TypeId::CHAR.widens_to(TypeId::SHORT));
        assert!(!TypeId::BOOLEAN.widens_to(TypeId::INT) && !TypeId::LONG.widens_to(TypeId::INT));
        assert_eq!(TypeId::BYTE.boxed().promoted(TypeId::CHAR), TypeId::INT);
        assert_eq!(TypeId::LONG.promoted(TypeId::FLOAT), TypeId::FLOAT);
    }
}
