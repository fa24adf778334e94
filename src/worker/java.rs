//! Raw JNI behind a small interface, without the per-call checks and lookups of the `jni` crate.
//!
//! Every method leaves no exception pending: what was thrown comes back as `Err`. Callers keep
//! JNI's typing rules, which javac's types guarantee for the terms of a program.

use crate::term::arithmetic::{bits, real};
use crate::term::program::{Kind, Symbol, signature};
use jni::strings::JNIString;
use jni::sys::{JNIEnv, jclass, jfieldID, jmethodID, jobject, jvalue};
use std::ptr::null_mut;
use std::sync::OnceLock;

macro_rules! jni {
    ($java:expr, $function:ident $(, $argument:expr)*) => {
        // SAFETY: the environment belongs to this thread, and the JVM fills its whole table.
        unsafe { ((**$java.0).$function.unwrap_unchecked())($java.0 $(, $argument)*) }
    };
}

/// Calls the JNI function for a kind, and widens its result to a [`Value`].
macro_rules! by_kind {
    ($kind:expr, $java:expr, [$z:ident $b:ident $s:ident $c:ident $i:ident $j:ident $f:ident $d:ident $l:ident] $(, $argument:expr)*) => {
        match $kind {
            Kind::Boolean => Value::Bits(jni!($java, $z $(, $argument)*).into()),
            Kind::Byte => Value::Bits(jni!($java, $b $(, $argument)*).into()),
            Kind::Short => Value::Bits(jni!($java, $s $(, $argument)*).into()),
            Kind::Char => Value::Bits(jni!($java, $c $(, $argument)*).into()),
            Kind::Int => Value::Bits(jni!($java, $i $(, $argument)*).into()),
            Kind::Long => Value::Bits(jni!($java, $j $(, $argument)*)),
            Kind::Float => Value::Bits(bits(jni!($java, $f $(, $argument)*).into())),
            Kind::Double => Value::Bits(bits(jni!($java, $d $(, $argument)*))),
            Kind::Void | Kind::Reference => Value::Object(jni!($java, $l $(, $argument)*)),
        }
    };
}

/// Calls the JNI function for a kind with the value narrowed, or with a pointer to that.
macro_rules! with_kind {
    ($kind:expr, $value:expr, $java:expr, [$z:ident $b:ident $s:ident $c:ident $i:ident $j:ident $f:ident $d:ident], $pass:ident $(, $argument:expr)*) => {{
        let mut slot = $value.narrow($kind);
        let slot = &raw mut slot;
        match $kind {
            Kind::Boolean => jni!($java, $z $(, $argument)*, $pass!(slot, z)),
            Kind::Byte => jni!($java, $b $(, $argument)*, $pass!(slot, b)),
            Kind::Short => jni!($java, $s $(, $argument)*, $pass!(slot, s)),
            Kind::Char => jni!($java, $c $(, $argument)*, $pass!(slot, c)),
            Kind::Int => jni!($java, $i $(, $argument)*, $pass!(slot, i)),
            Kind::Float => jni!($java, $f $(, $argument)*, $pass!(slot, f)),
            Kind::Double => jni!($java, $d $(, $argument)*, $pass!(slot, d)),
            _ => jni!($java, $j $(, $argument)*, $pass!(slot, j)),
        }
    }};
}

macro_rules! by_value {
    ($slot:ident, $field:ident) => {
        (*$slot).$field
    };
}

macro_rules! by_pointer {
    ($slot:ident, $field:ident) => {
        &raw const (*$slot).$field
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Bits(i64),
    /// A local reference, or null.
    Object(jobject),
}

impl Value {
    pub const NULL: Self = Self::Object(null_mut());

    pub fn bits(self) -> i64 {
        match self {
            Self::Bits(bits) => bits,
            Self::Object(_) => 0,
        }
    }

    pub fn object(self) -> jobject {
        match self {
            Self::Object(object) => object,
            Self::Bits(_) => null_mut(),
        }
    }

    fn narrow(self, kind: Kind) -> jvalue {
        let value = self.bits();
        match kind {
            Kind::Boolean => jvalue { z: value as u8 },
            Kind::Byte => jvalue { b: value as i8 },
            Kind::Short => jvalue { s: value as i16 },
            Kind::Char => jvalue { c: value as u16 },
            Kind::Int => jvalue { i: value as i32 },
            Kind::Long => jvalue { j: value },
            Kind::Float => jvalue {
                f: real(value) as f32,
            },
            Kind::Double => jvalue { d: real(value) },
            Kind::Void | Kind::Reference => jvalue { l: self.object() },
        }
    }
}

/// What a call gave, or the exception that it threw.
pub type Outcome = Result<Value, jobject>;

/// A symbol, resolved. It keeps its class loaded until [`Java::release`].
#[derive(Debug, Clone)]
pub struct Linked {
    class: jclass,
    method: jmethodID,
    field: jfieldID,
    is_static: bool,
    constructs: bool,
    parameters: Vec<Kind>,
    result: Kind,
}

// SAFETY: a global reference and member ids are valid on every thread.
unsafe impl Send for Linked {}
// SAFETY: as above, and none of them changes.
unsafe impl Sync for Linked {}

impl Linked {
    pub fn has_receiver(&self) -> bool {
        !self.is_static && !self.constructs
    }

    pub fn kind(&self) -> Kind {
        self.result
    }

    pub fn class(&self) -> Value {
        Value::Object(self.class)
    }
}

/// The members of the agent and the JDK that the worker uses.
pub struct Known {
    pub call: Linked,
    pub run: Linked,
    pub generation: Linked,
    pub renew: Linked,
    pub refresh: Linked,
    pub end_refreshing: Linked,
    pub open: Linked,
    pub test_lines: Linked,
    pub begin_speculation: Linked,
    pub end_speculation: Linked,
    pub same: Linked,
    pub hash: Linked,
    pub show: Linked,
    pub answer_bits: Linked,
    pub answer_reference: Linked,
    load: Linked,
    intern: Linked,
    /// The `value` field of each primitive's box, in the order of [`Kind`].
    boxes: Vec<Linked>,
}

static KNOWN: OnceLock<Known> = OnceLock::new();

/// One thread's access to the JVM.
#[derive(Clone, Copy)]
pub struct Java(*mut JNIEnv);

impl Java {
    /// # Safety
    /// `env` is the environment of the calling thread, which stays attached while this is in use.
    pub unsafe fn new(env: *mut JNIEnv) -> Self {
        Self(env)
    }

    /// Resolves [`Known`]. It must succeed before anything else is called.
    pub fn link_agent(self) -> Result<(), String> {
        let link = |owner: &str, name: &str, descriptor: &str, is_static: bool| {
            let class = jni!(self, FindClass, c_string(owner).as_ptr());
            let symbol = Symbol {
                owner: owner.into(),
                name: name.into(),
                descriptor: descriptor.into(),
                is_static,
            };
            let linked = self
                .checked(Value::Object(class))
                .and_then(|_| self.link_in(class, &symbol));
            jni!(self, DeleteLocalRef, class);
            linked.map_err(|_| format!("the agent has no {owner}.{name}"))
        };
        let agent = |name, descriptor| link("dev/netrep/agent/Agent", name, descriptor, true);
        let values = |name, descriptor| link("dev/netrep/agent/Values", name, descriptor, true);
        let speculation =
            |name, descriptor| link("dev/netrep/runtime/Speculation", name, descriptor, true);
        let hole = "dev/netrep/runtime/Hole";
        let boxes = [
            ("Boolean", "Z"),
            ("Byte", "B"),
            ("Short", "S"),
            ("Character", "C"),
            ("Integer", "I"),
            ("Long", "J"),
            ("Float", "F"),
            ("Double", "D"),
        ];
        let known = Known {
            call: agent("call", "(Ljava/lang/String;)Ljava/lang/String;")?,
            run: agent("run", "(Ljava/lang/String;JJ)I")?,
            generation: agent("generation", "()I")?,
            renew: agent("renew", "()V")?,
            refresh: agent("refresh", "()V")?,
            end_refreshing: agent("endRefreshing", "()V")?,
            load: agent("load", "(Ljava/lang/String;)Ljava/lang/Class;")?,
            open: link(hole, "open", "(IZ)V", true)?,
            answer_bits: link(hole, "bits", "J", false)?,
            answer_reference: link(hole, "reference", "Ljava/lang/Object;", false)?,
            test_lines: link("dev/netrep/runtime/Probe", "testLines", "()J", true)?,
            begin_speculation: speculation("begin", "(Ljava/lang/Object;)Z")?,
            end_speculation: speculation("end", "()Z")?,
            same: values("same", "(Ljava/lang/Object;Ljava/lang/Object;)Z")?,
            hash: values("hash", "(Ljava/lang/Object;)I")?,
            show: values("show", "(Ljava/lang/Object;)Ljava/lang/String;")?,
            intern: link("java/lang/String", "intern", "()Ljava/lang/String;", false)?,
            boxes: boxes
                .iter()
                .map(|(name, descriptor)| {
                    link(&format!("java/lang/{name}"), "value", descriptor, false)
                })
                .collect::<Result<_, _>>()?,
        };
        KNOWN
            .set(known)
            .map_err(|_| "the agent is already linked".into())
    }

    pub fn known(self) -> &'static Known {
        KNOWN
            .get()
            .expect("the host links the agent before it serves requests")
    }

    /// Resolves a symbol as the running test would.
    pub fn link(self, symbol: &Symbol) -> Result<Linked, jobject> {
        let name = self.string(&symbol.owner.replace('/', "."))?;
        let class = self.call(&self.known().load, &[name])?;
        self.link_in(class.object(), symbol)
    }

    fn link_in(self, class: jclass, symbol: &Symbol) -> Result<Linked, jobject> {
        let (name, descriptor) = (c_string(&symbol.name), c_string(&symbol.descriptor));
        let (name, descriptor) = (name.as_ptr(), descriptor.as_ptr());
        let (mut method, mut field) = (null_mut(), null_mut());
        match (symbol.descriptor.starts_with('('), symbol.is_static) {
            _ if symbol.name.is_empty() => {}
            (true, true) => method = jni!(self, GetStaticMethodID, class, name, descriptor),
            (true, false) => method = jni!(self, GetMethodID, class, name, descriptor),
            (false, true) => field = jni!(self, GetStaticFieldID, class, name, descriptor),
            (false, false) => field = jni!(self, GetFieldID, class, name, descriptor),
        }
        self.checked(Value::NULL)?;
        let (parameters, result) = signature(&symbol.descriptor);
        Ok(Linked {
            class: jni!(self, NewGlobalRef, class),
            method,
            field,
            is_static: symbol.is_static,
            constructs: symbol.name == "<init>",
            parameters: parameters.into_iter().map(Kind::of).collect(),
            result: Kind::of(result),
        })
    }

    pub fn release(self, linked: &Linked) {
        jni!(self, DeleteGlobalRef, linked.class);
    }

    fn checked(self, value: Value) -> Outcome {
        if jni!(self, ExceptionCheck) == 0 {
            return Ok(value);
        }
        let thrown = jni!(self, ExceptionOccurred);
        jni!(self, ExceptionClear);
        Err(thrown)
    }

    /// Runs `body`, then frees the local references that it made.
    pub fn in_frame<T>(self, body: impl FnOnce() -> T) -> T {
        let pushed = jni!(self, PushLocalFrame, 64) == 0;
        let _ = self.checked(Value::NULL);
        let result = body();
        if pushed {
            jni!(self, PopLocalFrame, null_mut());
        }
        result
    }

    /// Announces that this many local references may be made.
    pub fn reserve(self, references: usize) {
        jni!(self, EnsureLocalCapacity, references.min(60_000) as i32);
        let _ = self.checked(Value::NULL);
    }

    /// The operands are the receiver, which is not null, if the method has one, and the arguments.
    pub fn call(self, linked: &Linked, operands: &[Value]) -> Outcome {
        let arguments = &operands[usize::from(linked.has_receiver())..];
        let arguments: Vec<jvalue> = (arguments.iter().zip(&linked.parameters))
            .map(|(value, kind)| value.narrow(*kind))
            .collect();
        let (class, method, arguments) = (linked.class, linked.method, arguments.as_ptr());
        let receiver = operands.first().map_or(null_mut(), |first| first.object());
        let value = match (linked.is_static, linked.result) {
            _ if linked.constructs => {
                Value::Object(jni!(self, NewObjectA, class, method, arguments))
            }
            (true, Kind::Void) => {
                jni!(self, CallStaticVoidMethodA, class, method, arguments);
                Value::Bits(0)
            }
            (false, Kind::Void) => {
                jni!(self, CallVoidMethodA, receiver, method, arguments);
                Value::Bits(0)
            }
            (true, kind) => by_kind!(kind, self, [CallStaticBooleanMethodA CallStaticByteMethodA
                CallStaticShortMethodA CallStaticCharMethodA CallStaticIntMethodA CallStaticLongMethodA
                CallStaticFloatMethodA CallStaticDoubleMethodA CallStaticObjectMethodA],
                class, method, arguments),
            (false, kind) => {
                by_kind!(kind, self, [CallBooleanMethodA CallByteMethodA CallShortMethodA
                CallCharMethodA CallIntMethodA CallLongMethodA CallFloatMethodA CallDoubleMethodA
                CallObjectMethodA], receiver, method, arguments)
            }
        };
        self.checked(value)
    }

    /// `object` is ignored for a static field, and otherwise not null.
    pub fn get(self, linked: &Linked, object: Value) -> Value {
        if linked.is_static {
            by_kind!(linked.result, self, [GetStaticBooleanField GetStaticByteField GetStaticShortField
                GetStaticCharField GetStaticIntField GetStaticLongField GetStaticFloatField
                GetStaticDoubleField GetStaticObjectField], linked.class, linked.field)
        } else {
            by_kind!(linked.result, self, [GetBooleanField GetByteField GetShortField GetCharField
                GetIntField GetLongField GetFloatField GetDoubleField GetObjectField],
                object.object(), linked.field)
        }
    }

    pub fn put(self, linked: &Linked, object: Value, value: Value) {
        let (class, field, object) = (linked.class, linked.field, object.object());
        match (linked.is_static, linked.result) {
            (true, Kind::Reference) => {
                jni!(self, SetStaticObjectField, class, field, value.object())
            }
            (false, Kind::Reference) => jni!(self, SetObjectField, object, field, value.object()),
            (true, kind) => with_kind!(kind, value, self, [SetStaticBooleanField SetStaticByteField
                SetStaticShortField SetStaticCharField SetStaticIntField SetStaticLongField
                SetStaticFloatField SetStaticDoubleField], by_value, class, field),
            (false, kind) => {
                with_kind!(kind, value, self, [SetBooleanField SetByteField SetShortField
                SetCharField SetIntField SetLongField SetFloatField SetDoubleField],
                by_value, object, field)
            }
        }
    }

    pub fn unbox(self, kind: Kind, boxed: Value) -> Value {
        match self.known().boxes.get(kind as usize) {
            Some(field) => self.get(field, boxed),
            None => boxed,
        }
    }

    pub fn length(self, array: Value) -> i64 {
        jni!(self, GetArrayLength, array.object()).into()
    }

    pub fn element(self, kind: Kind, array: Value, index: i64) -> Outcome {
        let (array, index) = (array.object(), index as i32);
        macro_rules! read {
            ($function:ident, $widen:expr) => {{
                let mut slot = Default::default();
                jni!(self, $function, array, index, 1, &raw mut slot);
                Value::Bits($widen(slot))
            }};
        }
        let value = match kind {
            Kind::Boolean => read!(GetBooleanArrayRegion, i64::from),
            Kind::Byte => read!(GetByteArrayRegion, i64::from),
            Kind::Short => read!(GetShortArrayRegion, i64::from),
            Kind::Char => read!(GetCharArrayRegion, i64::from),
            Kind::Int => read!(GetIntArrayRegion, i64::from),
            Kind::Long => read!(GetLongArrayRegion, i64::from),
            Kind::Float => read!(GetFloatArrayRegion, |float: f32| bits(float.into())),
            Kind::Double => read!(GetDoubleArrayRegion, bits),
            Kind::Void | Kind::Reference => {
                Value::Object(jni!(self, GetObjectArrayElement, array, index))
            }
        };
        self.checked(value)
    }

    pub fn store(self, kind: Kind, array: Value, index: i64, value: Value) -> Outcome {
        let (array, index) = (array.object(), index as i32);
        if kind == Kind::Reference {
            jni!(self, SetObjectArrayElement, array, index, value.object());
        } else {
            with_kind!(kind, value, self, [SetBooleanArrayRegion SetByteArrayRegion SetShortArrayRegion
                SetCharArrayRegion SetIntArrayRegion SetLongArrayRegion SetFloatArrayRegion
                SetDoubleArrayRegion], by_pointer, array, index, 1);
        }
        self.checked(value)
    }

    /// `class` is that of the elements, if they are references.
    pub fn new_array(self, kind: Kind, class: Value, length: i64) -> Outcome {
        let length = length as i32;
        let array = match kind {
            Kind::Boolean => jni!(self, NewBooleanArray, length),
            Kind::Byte => jni!(self, NewByteArray, length),
            Kind::Short => jni!(self, NewShortArray, length),
            Kind::Char => jni!(self, NewCharArray, length),
            Kind::Int => jni!(self, NewIntArray, length),
            Kind::Long => jni!(self, NewLongArray, length),
            Kind::Float => jni!(self, NewFloatArray, length),
            Kind::Double => jni!(self, NewDoubleArray, length),
            Kind::Void | Kind::Reference => {
                jni!(self, NewObjectArray, length, class.object(), null_mut())
            }
        };
        self.checked(Value::Object(array))
    }

    /// True for null, as a cast is.
    pub fn fits(self, object: Value, class: &Linked) -> bool {
        jni!(self, IsInstanceOf, object.object(), class.class) != 0
    }

    pub fn identical(self, a: Value, b: Value) -> bool {
        a == b || jni!(self, IsSameObject, a.object(), b.object()) != 0
    }

    pub fn class_of(self, object: jobject) -> Value {
        Value::Object(jni!(self, GetObjectClass, object))
    }

    pub fn string(self, text: &str) -> Outcome {
        let units: Vec<u16> = text.encode_utf16().collect();
        self.checked(Value::Object(jni!(
            self,
            NewString,
            units.as_ptr(),
            units.len() as i32
        )))
    }

    /// The object that a string literal with this text stands for.
    pub fn literal(self, text: &str) -> Outcome {
        self.call(&self.known().intern, &[self.string(text)?])
    }

    /// `string` is a `String`, and not null.
    pub fn text(self, string: Value) -> String {
        let length = jni!(self, GetStringLength, string.object());
        let mut units = vec![0u16; length as usize];
        jni!(
            self,
            GetStringRegion,
            string.object(),
            0,
            length,
            units.as_mut_ptr()
        );
        let _ = self.checked(Value::NULL);
        String::from_utf16_lossy(&units)
    }

    /// Makes an exception of the JDK, as the JVM does for a null or a division by zero.
    pub fn exception(self, class: &str) -> jobject {
        let class = jni!(self, FindClass, c_string(class).as_ptr());
        if !class.is_null() {
            jni!(self, ThrowNew, class, std::ptr::null());
        }
        self.checked(Value::NULL).err().unwrap_or(null_mut())
    }

    /// Leaves an exception pending, for the Java code that called the current native method.
    pub fn throw(self, exception: jobject) {
        if !exception.is_null() {
            jni!(self, Throw, exception);
        }
    }
}

/// JNI takes names in modified UTF-8, which writes a letter beyond U+FFFF as two surrogates.
fn c_string(text: &str) -> JNIString {
    text.into()
}
