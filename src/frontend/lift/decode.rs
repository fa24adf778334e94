//! Decodes bytecode into instructions, folding the opcodes that differ only in type or width.

use super::draft::Kind;
use crate::frontend::bytes::{Cursor, Parsed, malformed};
use crate::ir::{BinaryOp, CallKind, Comparison, Constant, Type};

pub(super) struct Instruction {
    pub offset: u32,
    pub op: Op,
}

/// A `u16` is a slot or an index into the constant pool. A `u32` is an offset into the code.
pub(super) enum Op {
    Nop,
    Push(Constant),
    PushPooled(u16),
    Load(Kind, u16),
    Store(Kind, u16),
    Increment(u16, i16),
    /// `None` stands for any reference.
    LoadElement(Option<Type>),
    StoreElement(Option<Type>),
    /// Counts are in slots, of which a `long` or a `double` takes two.
    Pop(usize),
    Duplicate {
        count: usize,
        under: usize,
    },
    Swap,
    Binary(BinaryOp, Kind),
    Negate(Kind),
    Convert(Kind, Type),
    /// Compares two values.
    If(Comparison, Kind, u32),
    /// Compares one value with 0 or `null`.
    IfZero(Comparison, Kind, u32),
    Goto(u32),
    Jsr(u32),
    Ret(u16),
    Switch {
        cases: Box<[(i32, u32)]>,
        default: u32,
    },
    Return(Option<Kind>),
    Throw,
    Get {
        field: u16,
        is_static: bool,
    },
    Put {
        field: u16,
        is_static: bool,
    },
    Invoke(CallKind, u16),
    InvokeDynamic(u16),
    New(u16),
    NewPrimitiveArray(Type),
    NewReferenceArray(u16),
    NewMultiArray(u16, u8),
    Length,
    Cast(u16),
    InstanceOf(u16),
    MonitorEnter,
    MonitorExit,
}

impl Op {
    /// The offsets that it names as targets.
    pub fn targets(&self) -> impl Iterator<Item = u32> {
        let (cases, last) = match self {
            Self::If(.., to) | Self::IfZero(.., to) | Self::Goto(to) | Self::Jsr(to) => {
                (&[][..], Some(*to))
            }
            Self::Switch { cases, default } => (&cases[..], Some(*default)),
            _ => (&[][..], None),
        };
        cases.iter().map(|case| case.1).chain(last)
    }

    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Goto(_)
                | Self::Jsr(_)
                | Self::Ret(_)
                | Self::Switch { .. }
                | Self::Return(_)
                | Self::Throw
        )
    }
}

// Each table is in the order of its opcodes.
const KINDS: [Kind; 5] = [
    Kind::Int,
    Kind::Long,
    Kind::Float,
    Kind::Double,
    Kind::Reference,
];
const ARITHMETIC: [BinaryOp; 5] = {
    use BinaryOp::{Add, Div, Mul, Rem, Sub};
    [Add, Sub, Mul, Div, Rem]
};
const BITWISE: [BinaryOp; 6] = {
    use BinaryOp::{And, Or, Shl, Shr, Ushr, Xor};
    [Shl, Shr, Ushr, And, Or, Xor]
};
const COMPARISONS: [Comparison; 6] = {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    [Eq, Ne, Lt, Ge, Gt, Le]
};
static ELEMENTS: [Option<Type>; 8] = {
    use Type::{Byte, Char, Double, Float, Int, Long, Short};
    [
        Some(Int),
        Some(Long),
        Some(Float),
        Some(Double),
        None,
        Some(Byte),
        Some(Char),
        Some(Short),
    ]
};
static CONVERSIONS: [Type; 15] = {
    use Type::{Byte, Char, Double, Float, Int, Long, Short};
    [
        Long, Float, Double, Int, Float, Double, Int, Long, Double, Int, Long, Float, Byte, Char,
        Short,
    ]
};
static NEW_ARRAY_ELEMENTS: [Type; 8] = {
    use Type::{Boolean, Byte, Char, Double, Float, Int, Long, Short};
    [Boolean, Char, Float, Double, Byte, Short, Int, Long]
};

pub(super) fn decode(bytes: &[u8]) -> Parsed<Vec<Instruction>> {
    let mut cursor = Cursor::new(bytes);
    let mut instructions = Vec::with_capacity(bytes.len() / 2 + 1);
    while !cursor.is_at_end() {
        let offset = cursor.position() as u32;
        let op = decode_one(&mut cursor, offset)?;
        instructions.push(Instruction { offset, op });
    }
    Ok(instructions)
}

fn decode_one(code: &mut Cursor, offset: u32) -> Parsed<Op> {
    let opcode = code.u8()?;
    // The opcode's place in the family that starts at `first`.
    let nth = |first: u8| usize::from(opcode - first);
    let near = |code: &mut Cursor| Ok(offset.wrapping_add_signed((code.u16()? as i16).into()));
    Ok(match opcode {
        0x00 => Op::Nop,
        0x01 => Op::Push(Constant::Null),
        0x02..=0x08 => Op::Push(Constant::Int(i32::from(opcode) - 3)),
        0x09..=0x0a => Op::Push(Constant::Long((opcode - 0x09).into())),
        0x0b..=0x0d => Op::Push(Constant::Float((opcode - 0x0b).into())),
        0x0e..=0x0f => Op::Push(Constant::Double((opcode - 0x0e).into())),
        0x10 => Op::Push(Constant::Int((code.u8()? as i8).into())),
        0x11 => Op::Push(Constant::Int((code.u16()? as i16).into())),
        0x12 => Op::PushPooled(code.u8()?.into()),
        0x13 | 0x14 => Op::PushPooled(code.u16()?),
        0x15..=0x19 => Op::Load(KINDS[nth(0x15)], code.u8()?.into()),
        0x1a..=0x2d => Op::Load(KINDS[nth(0x1a) / 4], (nth(0x1a) % 4) as u16),
        0x2e..=0x35 => Op::LoadElement(ELEMENTS[nth(0x2e)].clone()),
        0x36..=0x3a => Op::Store(KINDS[nth(0x36)], code.u8()?.into()),
        0x3b..=0x4e => Op::Store(KINDS[nth(0x3b) / 4], (nth(0x3b) % 4) as u16),
        0x4f..=0x56 => Op::StoreElement(ELEMENTS[nth(0x4f)].clone()),
        0x57..=0x58 => Op::Pop(nth(0x57) + 1),
        0x59..=0x5e => Op::Duplicate {
            count: nth(0x59) / 3 + 1,
            under: nth(0x59) % 3,
        },
        0x5f => Op::Swap,
        0x60..=0x73 => Op::Binary(ARITHMETIC[nth(0x60) / 4], KINDS[nth(0x60) % 4]),
        0x74..=0x77 => Op::Negate(KINDS[nth(0x74)]),
        0x78..=0x83 => Op::Binary(BITWISE[nth(0x78) / 2], KINDS[nth(0x78) % 2]),
        0x84 => Op::Increment(code.u8()?.into(), (code.u8()? as i8).into()),
        0x85..=0x93 => Op::Convert(KINDS[nth(0x85) / 3 % 4], CONVERSIONS[nth(0x85)].clone()),
        0x94 => Op::Binary(BinaryOp::CompareLow, Kind::Long),
        0x95 => Op::Binary(BinaryOp::CompareLow, Kind::Float),
        0x96 => Op::Binary(BinaryOp::CompareHigh, Kind::Float),
        0x97 => Op::Binary(BinaryOp::CompareLow, Kind::Double),
        0x98 => Op::Binary(BinaryOp::CompareHigh, Kind::Double),
        0x99..=0x9e => Op::IfZero(COMPARISONS[nth(0x99)], Kind::Int, near(code)?),
        0x9f..=0xa4 => Op::If(COMPARISONS[nth(0x9f)], Kind::Int, near(code)?),
        0xa5..=0xa6 => Op::If(COMPARISONS[nth(0xa5)], Kind::Reference, near(code)?),
        0xa7 => Op::Goto(near(code)?),
        0xa8 => Op::Jsr(near(code)?),
        0xa9 => Op::Ret(code.u8()?.into()),
        0xaa | 0xab => switch(code, offset, opcode == 0xaa)?,
        0xac..=0xb1 => Op::Return(KINDS.get(nth(0xac)).copied()),
        0xb2 | 0xb4 => Op::Get {
            field: code.u16()?,
            is_static: opcode == 0xb2,
        },
        0xb3 | 0xb5 => Op::Put {
            field: code.u16()?,
            is_static: opcode == 0xb3,
        },
        0xb6 => Op::Invoke(CallKind::Virtual, code.u16()?),
        0xb7 => Op::Invoke(CallKind::Special, code.u16()?),
        0xb8 => Op::Invoke(CallKind::Static, code.u16()?),
        // These two end in two bytes that say nothing new.
        0xb9 => Op::Invoke(CallKind::Interface, (code.u32()? >> 16) as u16),
        0xba => Op::InvokeDynamic((code.u32()? >> 16) as u16),
        0xbb => Op::New(code.u16()?),
        0xbc => match NEW_ARRAY_ELEMENTS.get(usize::from(code.u8()?.wrapping_sub(4))) {
            Some(element) => Op::NewPrimitiveArray(element.clone()),
            None => return malformed("an array has an unknown element type"),
        },
        0xbd => Op::NewReferenceArray(code.u16()?),
        0xbe => Op::Length,
        0xbf => Op::Throw,
        0xc0 => Op::Cast(code.u16()?),
        0xc1 => Op::InstanceOf(code.u16()?),
        0xc2 => Op::MonitorEnter,
        0xc3 => Op::MonitorExit,
        0xc4 => wide(code)?,
        0xc5 => Op::NewMultiArray(code.u16()?, code.u8()?),
        0xc6..=0xc7 => Op::IfZero(COMPARISONS[nth(0xc6)], Kind::Reference, near(code)?),
        0xc8 => Op::Goto(offset.wrapping_add_signed(code.i32()?)),
        0xc9 => Op::Jsr(offset.wrapping_add_signed(code.i32()?)),
        _ => return malformed(format!("it has the unknown opcode {opcode:#04x}")),
    })
}

fn wide(code: &mut Cursor) -> Parsed<Op> {
    let (opcode, slot) = (code.u8()?, code.u16()?);
    Ok(match opcode {
        0x15..=0x19 => Op::Load(KINDS[usize::from(opcode - 0x15)], slot),
        0x36..=0x3a => Op::Store(KINDS[usize::from(opcode - 0x36)], slot),
        0x84 => Op::Increment(slot, code.u16()? as i16),
        0xa9 => Op::Ret(slot),
        _ => return malformed(format!("opcode {opcode:#04x} has no wide form")),
    })
}

fn switch(code: &mut Cursor, offset: u32, is_table: bool) -> Parsed<Op> {
    let target = |code: &mut Cursor| Ok(offset.wrapping_add_signed(code.i32()?));
    code.take(code.position().next_multiple_of(4) - code.position())?;
    let default = target(code)?;
    let mut cases = Vec::new();
    if is_table {
        for key in code.i32()?..=code.i32()? {
            cases.push((key, target(code)?));
        }
        // A table has an entry for every key in its range, those without a `case` too.
        cases.retain(|case| case.1 != default);
    } else {
        for _ in 0..code.i32()? {
            cases.push((code.i32()?, target(code)?));
        }
    }
    Ok(Op::Switch {
        cases: cases.into(),
        default,
    })
}
