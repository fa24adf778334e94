package dev.netrep.agent;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Finds out whether the initializers of other classes may have taken anything from one class. */
final class Uses {
    private final ProjectLoader loader;
    private final String target;
    /** Internal names. Unless the target is among them, none leads to it. */
    private final Set<String> reached = new HashSet<>();
    private final Deque<String> waiting = new ArrayDeque<>();

    Uses(ProjectLoader loader, Class<?> target) {
        this.loader = loader;
        this.target = target.getName().replace('.', '/');
    }

    /** Whether the initializer names a member of the target, or of a class whose code does, however indirectly. */
    boolean leadsFrom(String binaryName) throws IOException {
        ClassNode start = read(binaryName);
        MethodNode initializer = start == null ? null : Repeatable.initializerOf(start);
        if (initializer != null) {
            follow(start, Collections.singletonList(initializer));
        }
        while (!waiting.isEmpty() && !reached.contains(target)) {
            ClassNode next = read(waiting.remove().replace('/', '.'));
            if (next != null) {
                follow(next, next.methods);
            }
        }
        return reached.contains(target);
    }

    private void follow(ClassNode type, List<MethodNode> methods) {
        for (MethodNode method : methods) {
            for (AbstractInsnNode node : method.instructions) {
                if (node instanceof MethodInsnNode) {
                    reach(((MethodInsnNode) node).owner);
                } else if (node instanceof FieldInsnNode && !declares(type, (FieldInsnNode) node)) {
                    reach(((FieldInsnNode) node).owner);
                } else if (node instanceof InvokeDynamicInsnNode) {
                    for (Object argument : ((InvokeDynamicInsnNode) node).bsmArgs) {
                        if (argument instanceof Handle) {
                            reach(((Handle) argument).getOwner());
                        }
                    }
                }
            }
        }
    }

    private static boolean declares(ClassNode type, FieldInsnNode access) {
        return access.owner.equals(type.name) && type.fields.stream().anyMatch(field -> field.name.equals(access.name));
    }

    private void reach(String name) {
        if (reached.add(name)) {
            waiting.add(name);
        }
    }

    /** Null for a library's class, and for one that has not been loaded and so has not run. */
    private ClassNode read(String binaryName) throws IOException {
        byte[] bytes = loader.defined(binaryName);
        if (bytes == null) {
            return null;
        }
        ClassNode type = new ClassNode();
        new ClassReader(bytes).accept(type, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        return type;
    }
}
