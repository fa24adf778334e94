package dev.netrep.agent;

import dev.netrep.runtime.Tape;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One recorded run of a test. Objects cross to the solver as their numbers, primitives as their bits. */
final class Recording {
    /** The solver knows these by their ordinals. */
    enum Question { STATUS, EVENTS, METHODS, DESCRIBE, SUPERTYPES, LITERAL, TEXT, CLASS, FIELD, ELEMENT, CALL }

    /** Every answer is kept, so long texts are not built on the solver's behalf. */
    private static final int LONGEST_TEXT = 4096;
    private static final List<String> MOCK_NAMES = List.of("$$Enhancer", "$MockitoMock$", "$EasyMock$");

    private final Tape tape;
    private final String methods;
    private final boolean passed;
    private final ClassLoader loader;
    private final MethodHandles.Lookup lookup;
    private final Map<String, Integer> contents = new HashMap<>();
    private final List<String> texts = new ArrayList<>();
    private final Map<String, MethodHandle> handles = new HashMap<>();
    private final Method isMockitoMock;

    Recording(Tape tape, String methods, boolean passed, ClassLoader loader, MethodHandles.Lookup lookup) {
        this.tape = tape;
        this.methods = methods;
        this.passed = passed;
        this.loader = loader;
        this.lookup = lookup;
        this.isMockitoMock = findMockito(loader);
    }

    /** Mockito can mock a class in place, so only Mockito can tell its mocks. Null unless it is in use. */
    private Method findMockito(ClassLoader classes) {
        try {
            Class<?> util = Class.forName("org.mockito.internal.util.MockUtil", false, classes);
            boolean isIdle = (boolean) lookup.findVirtual(Class.forName("jdk.internal.misc.Unsafe"),
                    "shouldBeInitialized", MethodType.methodType(boolean.class, Class.class)).invoke(unsafe(), util);
            return isIdle ? null : util.getMethod("isMock", Object.class);
        } catch (Throwable absent) {
            return null;
        }
    }

    private Object unsafe() throws Throwable {
        Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
        return lookup.findStatic(type, "getUnsafe", MethodType.methodType(type)).invoke();
    }

    long[] answer(Question question, String text, long[] numbers) throws Throwable {
        return switch (question) {
            case STATUS -> new long[] {passed ? 1 : 0, tape.isConcurrent() ? 1 : 0};
            case EVENTS -> tape.events();
            case METHODS -> units(methods);
            case DESCRIBE -> describe(tape.object(numbers[0]));
            case SUPERTYPES -> units(supertypes((Class<?>) tape.object(numbers[0])));
            case LITERAL -> new long[] {tape.number(string(numbers).intern())};
            case TEXT -> text(numbers[0] < 0 ? texts.get((int) (-1 - numbers[0])) : tape.object(numbers[0]));
            case CLASS -> new long[] {tape.number(type("()" + text).returnType())};
            case FIELD -> field(text.split("\t"), tape.object(numbers[0]));
            case ELEMENT -> element(tape.object(numbers[0]), (int) numbers[1]);
            case CALL -> call(text, numbers);
        };
    }

    private long[] describe(Object object) throws ReflectiveOperationException {
        Class<?> type = object.getClass();
        long extent = type.isArray() ? Array.getLength(object) : 0;
        if (object instanceof String text) {
            if (contents.putIfAbsent(text, texts.size() + 1) == null) {
                texts.add(text);
            }
            extent = contents.get(text);
        }
        boolean isMock = Proxy.isProxyClass(type) || MOCK_NAMES.stream().anyMatch(type.getName()::contains)
                || isMockitoMock != null && !(object instanceof Class) && (boolean) isMockitoMock.invoke(null, object);
        return new long[] {tape.number(type), System.identityHashCode(object), extent, isMock ? 1 : 0};
    }

    private static String supertypes(Class<?> type) {
        StringBuilder lines = new StringBuilder(type.descriptorString());
        List<Class<?>> parents = new ArrayList<>(List.of(type.getInterfaces()));
        if (type.getSuperclass() != null) {
            parents.add(type.getSuperclass());
        }
        for (Class<?> parent : parents) {
            lines.append('\n').append(parent.getName().replace('.', '/'));
        }
        return lines.toString();
    }

    private static long[] text(Object object) {
        if (object instanceof Enum<?> constant) {
            return units(constant.name());
        }
        boolean isPlain = object instanceof String || object instanceof Boolean
                || object instanceof Number && object.getClass().getClassLoader() == null;
        return isPlain ? units(object.toString()) : null;
    }

    private long[] field(String[] member, Object object) throws Throwable {
        Field field = load(member[0]).getDeclaredField(member[1]);
        MethodHandle getter = lookup.unreflectGetter(field);
        Object value = object == null ? (Object) getter.invoke() : (Object) getter.invoke(object);
        return new long[] {bits(value, field.getType())};
    }

    private long[] element(Object array, int index) {
        return new long[] {bits(Array.get(array, index), array.getClass().getComponentType())};
    }

    /** Returns 0 and the result, or 1 and the exception. */
    private long[] call(String member, long[] numbers) throws ReflectiveOperationException {
        MethodHandle handle = handles.get(member);
        if (handle == null) {
            handle = handle(member.split("\t"), numbers.length).asFixedArity();
            handles.put(member, handle);
        }
        Object[] arguments = new Object[numbers.length];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = value(numbers[i], handle.type().parameterType(i));
        }
        try {
            Object result = handle.invokeWithArguments(arguments);
            if (result instanceof String text && text.length() > LONGEST_TEXT) {
                return null;
            }
            return new long[] {0, bits(result, handle.type().returnType())};
        } catch (Throwable thrown) {
            return thrown instanceof Error ? null : new long[] {1, tape.number(thrown)};
        }
    }

    private MethodHandle handle(String[] member, int arguments) throws ReflectiveOperationException {
        Class<?> owner = load(member[0]);
        MethodType type = type(member[2]);
        if ("<init>".equals(member[1])) {
            return lookup.findConstructor(owner, type);
        }
        boolean isStatic = arguments == type.parameterCount();
        return isStatic ? lookup.findStatic(owner, member[1], type) : lookup.findVirtual(owner, member[1], type);
    }

    private Class<?> load(String internalName) throws ClassNotFoundException {
        return Class.forName(internalName.replace('/', '.'), false, loader);
    }

    private MethodType type(String descriptor) {
        return MethodType.fromMethodDescriptorString(descriptor, loader);
    }

    private long bits(Object value, Class<?> type) {
        if (!type.isPrimitive() || value == null) {
            return tape.number(value);
        } else if (value instanceof Boolean truth) {
            return truth ? 1 : 0;
        } else if (value instanceof Character unit) {
            return unit;
        } else if (value instanceof Float real) {
            return Float.floatToRawIntBits(real);
        } else if (value instanceof Double real) {
            return Double.doubleToRawLongBits(real);
        }
        return ((Number) value).longValue();
    }

    private Object value(long bits, Class<?> type) {
        return switch (type.descriptorString()) {
            case "Z" -> bits != 0;
            case "B" -> (byte) bits;
            case "C" -> (char) bits;
            case "S" -> (short) bits;
            case "I" -> (int) bits;
            case "J" -> bits;
            case "F" -> Float.intBitsToFloat((int) bits);
            case "D" -> Double.longBitsToDouble(bits);
            default -> tape.object(bits);
        };
    }

    private static long[] units(String text) {
        long[] units = new long[text.length()];
        for (int i = 0; i < units.length; i++) {
            units[i] = text.charAt(i);
        }
        return units;
    }

    private static String string(long[] units) {
        StringBuilder text = new StringBuilder();
        for (long unit : units) {
            text.append((char) unit);
        }
        return text.toString();
    }
}
