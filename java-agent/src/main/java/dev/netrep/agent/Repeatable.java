package dev.netrep.agent;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Gives a class with holes a copy of its static initializer, which can run any number of times. */
final class Repeatable {
    private static final String COPY = "netrep$initialize";
    private static final String HOLE = "dev/netrep/runtime/Hole";

    private Repeatable() { }

    /** The fields of an interface must stay final, and the JDK keeps the constants of an enum. */
    static void make(ClassNode type) {
        MethodNode initializer = initializerOf(type);
        if (initializer == null || (type.access & (Opcodes.ACC_INTERFACE | Opcodes.ACC_ENUM)) != 0
                || type.methods.stream().noneMatch(Repeatable::hasHole)) {
            return;
        }
        MethodNode copy = new MethodNode(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC,
                COPY, "()V", null, null);
        initializer.accept(copy);
        type.methods.add(copy);
        for (FieldNode field : type.fields) {
            if ((field.access & Opcodes.ACC_STATIC) != 0 && field.value == null) {
                field.access &= ~Opcodes.ACC_FINAL;
            }
        }
    }

    static MethodNode initializerOf(ClassNode type) {
        return type.methods.stream().filter(method -> "<clinit>".equals(method.name)).findAny().orElse(null);
    }

    private static boolean hasHole(MethodNode method) {
        for (AbstractInsnNode node : method.instructions) {
            if (node instanceof MethodInsnNode && HOLE.equals(((MethodInsnNode) node).owner)) {
                return true;
            }
        }
        return false;
    }

    /** Empties the static fields, and runs the copy. */
    static void repeat(Class<?> type) throws ReflectiveOperationException {
        Method copy = type.getDeclaredMethod(COPY);
        for (Field field : type.getDeclaredFields()) {
            if (Modifier.isStatic(field.getModifiers()) && !Modifier.isFinal(field.getModifiers())) {
                field.setAccessible(true);
                field.set(null, Array.get(Array.newInstance(field.getType(), 1), 0));
            }
        }
        copy.setAccessible(true);
        copy.invoke(null);
    }
}
