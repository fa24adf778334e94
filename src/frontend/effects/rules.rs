//! The effects of the JDK's methods, of loggers, and of methods whose code is unknown.

use super::summary::{Origins, Summary};
use crate::frontend::View;
use crate::ir::{MethodRef, Type};

/// Each table is a list of names; one that ends in `*` stands for all that start so.
type Names = &'static str;

const LOGGERS: Names = "org/slf4j/* org/apache/log4j/* org/apache/logging/log4j/* \
    org/apache/commons/logging/* java/util/logging/Logger java/lang/System$Logger \
    ch/qos/logback/* org/jboss/logging/* org/tinylog/* com/google/common/flogger/* \
    io/netty/util/internal/logging/* org/apache/juli/logging/* android/util/Log";

/// Classes that reach outside the JVM. Only their plain queries are harmless.
const OUTSIDE: Names = "java/io/File java/nio/file/Files java/net/Socket java/net/ServerSocket \
    java/net/DatagramSocket java/net/MulticastSocket java/nio/channels/* java/lang/Process* \
    java/lang/Runtime";

/// Classes that reach outside the JVM even to answer a query.
const ALL_OUTSIDE: Names = "java/io/FileOutputStream java/io/FileWriter java/io/RandomAccessFile \
    java/net/URL java/net/URLConnection java/net/URLClassLoader java/net/HttpURLConnection \
    java/net/JarURLConnection java/net/http/* java/nio/MappedByteBuffer java/nio/file/FileSystems \
    java/nio/file/spi/* java/nio/file/attribute/* java/rmi/* java/sql/DriverManager \
    java/sql/Connection java/sql/Statement java/sql/PreparedStatement java/sql/CallableStatement \
    java/util/prefs/* java/util/logging/FileHandler java/util/logging/SocketHandler java/awt/* \
    javax/net/* javax/naming/* javax/sql/* javax/management/* javax/script/* javax/tools/* \
    javax/imageio/* javax/xml/transform/* java/lang/foreign/* com/sun/* sun/* jdk/*";

/// Classes whose methods change nothing, but for those in [`written_argument`].
const VALUES: Names = "java/lang/String java/lang/CharSequence java/lang/Boolean java/lang/Byte \
    java/lang/Short java/lang/Character java/lang/Integer java/lang/Long java/lang/Float \
    java/lang/Double java/lang/Number java/lang/Math java/lang/StrictMath java/lang/Enum \
    java/lang/Comparable java/lang/Class java/math/* java/time/* java/util/Objects \
    java/util/Optional* java/util/Arrays java/util/Collections java/util/Comparator \
    java/util/UUID java/util/Locale java/util/Base64* java/util/HexFormat java/util/EnumSet \
    java/util/regex/Pattern java/util/stream/* java/nio/ByteOrder java/nio/charset/Charset \
    java/nio/file/Path java/nio/file/Paths java/net/Inet* java/net/URI java/net/URLEncoder \
    java/net/URLDecoder java/net/IDN java/util/concurrent/TimeUnit";

/// Classes whose methods change at most their receiver.
const CONTAINERS: Names = "java/util/* java/lang/StringBuilder java/lang/StringBuffer \
    java/lang/Iterable java/lang/Throwable java/security/MessageDigest java/net/DatagramPacket \
    java/io/ByteArrayOutputStream java/io/StringWriter java/io/CharArrayWriter";
const NOT_CONTAINERS: Names = "java/util/function/* java/util/Timer* java/util/Scanner \
    java/util/concurrent/Executor* java/util/concurrent/Scheduled* java/util/concurrent/Callable \
    java/util/concurrent/ThreadPool* java/util/concurrent/ForkJoin* java/util/concurrent/locks/* \
    java/util/concurrent/Completable* java/util/concurrent/Future* java/util/logging/*";

const QUERIES: Names = "get* is* has* contains* size length equals* compare* toString matches";
const JDK_QUERIES: Names = "to* peek* first* last* floor* ceiling* higher* lower* indexOf index \
    keySet values entrySet sub* head* tail* descending* navigable* element elementAt charAt \
    capacity remaining limit position order array* cardinality nextSetBit nextClearBit intersects \
    group* start end intValue longValue doubleValue floatValue currentTimeMillis nanoTime \
    identityHashCode lineSeparator currentThread exists canRead canWrite name ordinal \
    readLock writeLock totalMemory freeMemory maxMemory availableProcessors";

/// Methods whose result is a new object.
const MAKERS: Names = "clone copyOf* toArray toCharArray toByteArray getBytes getAddress split \
    allocate* wrap duplicate slice iterator listIterator descendingIterator stream of noneOf \
    allOf entry collect toList matcher";

fn lists(names: Names, name: &str) -> bool {
    names
        .split(' ')
        .any(|listed| match listed.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => name == listed,
        })
}

pub(super) fn is_logger(class: &str) -> bool {
    lists(LOGGERS, class)
}

/// Whether it takes a lock, or releases one.
pub(super) fn locks(method: &MethodRef) -> Option<bool> {
    let is_lock = method.class.starts_with("java/util/concurrent/locks/");
    (is_lock && lists("lock unlock", &method.name)).then(|| method.name == "lock")
}

/// Whether a project's implementations of this JDK type are trusted to keep its contract.
pub(super) fn has_contract(class: &str) -> bool {
    class == "java/lang/Object" || lists(VALUES, class) || is_container(class)
}

fn is_container(class: &str) -> bool {
    lists(CONTAINERS, class) && !lists(NOT_CONTAINERS, class)
}

/// Nothing can be written through a value of such a type.
pub(super) fn is_immutable(ty: &Type) -> bool {
    match ty {
        Type::Class(class) => class.strip_prefix("java/lang/").is_some_and(|name| {
            lists(
                "String Boolean Byte Short Character Integer Long Float Double Class",
                name,
            )
        }),
        _ => !ty.is_reference(),
    }
}

fn is_query(method: &MethodRef) -> bool {
    let continues_a_word = |start: &str| {
        let rest = method.name.strip_prefix(start).unwrap_or_default();
        rest.starts_with(char::is_lowercase)
    };
    let only_looks_so = continues_a_word("is")
        || (continues_a_word("has") && method.name != "hashCode")
        || lists("getAnd* getOrCreate* compareAnd*", &method.name);
    method.descriptor.result().is_some() && lists(QUERIES, &method.name) && !only_looks_so
}

/// A number that is named by a noun, such as `readableBytes`, `readerIndex` or `capacity`.
fn is_measure(method: &MethodRef) -> bool {
    let first_word = method
        .name
        .split(char::is_uppercase)
        .next()
        .unwrap_or_default();
    let is_noun = first_word.len() > "disable".len() && first_word.ends_with("able")
        || method.name.ends_with("erIndex")
        || lists("capacity remaining indexOf", &method.name);
    is_noun
        && method
            .descriptor
            .result()
            .is_some_and(|result| !result.is_reference())
}

/// For an abstract method with no known implementation, or one of a missing class.
pub(super) fn by_name(method: &MethodRef) -> Summary {
    if is_query(method) || is_measure(method) {
        Summary::query()
    } else if lists("connect bind exec exit halt", &method.name) {
        Summary::dangerous()
    } else {
        Summary::unknown()
    }
}

/// For a method that the JDK class `method.class` declares or inherits.
pub(super) fn of_jdk(view: &View, method: &MethodRef, is_static: bool) -> Summary {
    let (class, name) = (method.class.as_str(), method.name.as_str());
    let (receiver, all) = (Origins::argument(0), Origins::ARGUMENTS);
    let is = |ancestor| view.is_subtype(class, ancestor);
    let has_result = method.descriptor.result().is_some();
    if !is("java/lang/Throwable") && is_dangerous(method) {
        return Summary::dangerous();
    }
    if method.is_constructor() {
        return Summary::default()
            .writing(receiver)
            .storing(constructor_keeps(view, method));
    }
    if let Some(index) = written_argument(method, is_static) {
        let changed = Origins::argument(index);
        let moved = if is("java/nio/Buffer") || is("java/util/Random") {
            receiver
        } else {
            changed
        };
        let stored = (all - changed).and_inside();
        return Summary::query()
            .returning(changed | moved)
            .writing(changed | moved)
            .storing(stored);
    }
    if lists(
        "wait notify* sleep timed* random randomUUID newInstance forName",
        name,
    ) {
        return Summary::unknown();
    }
    if lists(MAKERS, name) && has_result {
        let is_view =
            lists("wrap duplicate slice stream of entry", name) || name.ends_with("terator");
        return Summary::fresh(if is_view {
            all.and_inside()
        } else {
            all.inside()
        });
    }
    if is("java/nio/Buffer") {
        return of_buffer(method);
    }
    let is_plain_query = is_query(method) || (has_result && lists(JDK_QUERIES, name));
    if is_plain_query && !is_static && is_container(class) && !lists(VALUES, class) {
        return Summary::default().returning(all.and_inside());
    }
    if lists(VALUES, class) || is_plain_query || lists("printStackTrace forEach", name) {
        return Summary::query();
    }
    if is("java/util/Iterator") || is("java/util/Enumeration") {
        let moves_only = lists("next* previous*", name);
        let writes = if moves_only {
            receiver
        } else {
            receiver.and_inside()
        };
        return Summary::default()
            .writing(writes)
            .returning(receiver.inside());
    }
    if !is_static && (is_container(class) || is("java/lang/Throwable")) {
        let is_builder = class.starts_with("java/lang/StringB");
        let (stored, returned) = if is_builder {
            (Origins::NONE, receiver)
        } else {
            ((all - receiver).and_inside(), all.and_inside())
        };
        return Summary::default()
            .writing(receiver)
            .storing(stored)
            .returning(returned);
    }
    let outputs = [
        "java/io/OutputStream",
        "java/io/Writer",
        "java/io/DataOutput",
    ];
    if outputs.into_iter().any(is) || class == "java/lang/Appendable" {
        let sends = receiver.and_inside();
        return Summary {
            sends,
            ..Summary::default().writing(sends).returning(receiver)
        };
    }
    if ["java/io/InputStream", "java/io/Reader", "java/io/DataInput"]
        .into_iter()
        .any(is)
    {
        return Summary::query().writing(all | receiver.inside());
    }
    Summary::unknown()
}

fn is_dangerous(method: &MethodRef) -> bool {
    let (class, name) = (method.class.as_str(), method.name.as_str());
    let takes = |names: Names| {
        let first = method.descriptor.parameters().first();
        first
            .and_then(Type::class_name)
            .is_some_and(|class| lists(names, class))
    };
    match class {
        "java/lang/System" => lists("exit load*", name),
        "java/lang/reflect/Method" | "java/lang/invoke/MethodHandle" => lists("invoke*", name),
        "java/io/PrintWriter" | "java/io/PrintStream" | "java/util/Formatter" => {
            method.is_constructor() && takes("java/lang/String java/io/File")
        }
        // Host names are looked up over the network.
        _ if class.starts_with("java/net/Inet") => {
            lists(
                "getByName getAllByName getLocalHost getHostName getCanonical* isReachable",
                name,
            ) || (method.is_constructor() && takes("java/lang/String"))
        }
        "java/io/File" if method.is_constructor() || lists("to* list*", name) => false,
        _ if lists(OUTSIDE, class) => {
            !is_query(method)
                && !lists(
                    "exists can* available* totalMemory freeMemory maxMemory",
                    name,
                )
        }
        _ => lists(ALL_OUTSIDE, class),
    }
}

/// A collection copies its argument, and so keeps only the elements.
fn constructor_keeps(view: &View, method: &MethodRef) -> Origins {
    let arguments = Origins::ARGUMENTS - Origins::argument(0);
    let is = |ancestor| view.is_subtype(&method.class, ancestor);
    if is("java/util/Collection") || is("java/util/Map") {
        arguments.inside()
    } else {
        arguments
    }
}

/// The argument that a method fills or reorders, counting the receiver.
fn written_argument(method: &MethodRef, is_static: bool) -> Option<usize> {
    let name = method.name.as_str();
    let parameters = method.descriptor.parameters();
    let last_array = parameters.iter().rposition(|ty| ty.element().is_some());
    let last_array = last_array.map(|index| index + usize::from(!is_static));
    match method.class.as_str() {
        "java/lang/System" => (name == "arraycopy").then_some(2),
        "java/util/Arrays" => lists("fill sort setAll parallel*", name).then_some(0),
        "java/util/Collections" => lists(
            "sort reverse shuffle swap fill copy rotate replaceAll addAll",
            name,
        )
        .then_some(0),
        "java/lang/String" if name == "getBytes" => last_array,
        class if class.starts_with("java/util/Base64") && parameters.len() == 2 => last_array,
        _ if name == "drainTo" => Some(1),
        _ => last_array.filter(|_| lists("get getChars toChars toArray nextBytes", name)),
    }
}

/// A relative `get` moves the position, and a `put` also writes the array behind the buffer.
fn of_buffer(method: &MethodRef) -> Summary {
    let (name, receiver) = (method.name.as_str(), Origins::argument(0));
    let parameters = method.descriptor.parameters();
    let writes = if lists("put* compact append", name) {
        // A buffer that is the source moves too.
        let is_buffer = parameters.first().and_then(Type::class_name).is_some();
        receiver.and_inside()
            | if is_buffer {
                Origins::argument(1)
            } else {
                Origins::NONE
            }
    } else if lists("flip clear rewind mark reset", name)
        || (lists("get*", name) && name != "getClass" && parameters.is_empty())
        || (lists("position limit order", name) && !parameters.is_empty())
    {
        receiver
    } else {
        Origins::NONE
    };
    let returns = if name == "array" {
        receiver.inside()
    } else {
        receiver
    };
    Summary::default().writing(writes).returning(returns)
}
