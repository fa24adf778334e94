package dev.netrep.agent;

import dev.netrep.runtime.Speculation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Adds the probes to a class. They never branch, so its stack map frames stay valid. */
final class Instrumenter {
    private static final String PROBE = "dev/netrep/runtime/" + (Manner.OWN_LOADER ? "Relay" : "Probe");

    private final ClassNode type = new ClassNode();
    private final boolean isTest;
    private final Coverage coverage;

    private Instrumenter(byte[] bytes, boolean isTest, Coverage coverage) {
        new ClassReader(bytes).accept(type, 0);
        this.isTest = isTest;
        this.coverage = coverage;
    }

    /** Without {@code coverage} the class is prepared for a search, and gets no line probes. */
    static byte[] instrument(byte[] bytes, boolean isTest, Coverage coverage) {
        Set<String> tooLarge = new HashSet<>();
        while (true) {
            try {
                return new Instrumenter(bytes, isTest, coverage).rewrite(tooLarge);
            } catch (MethodTooLargeException e) {
                if (!tooLarge.add(e.getMethodName() + e.getDescriptor())) {
                    return bytes;
                }
            } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
                // The JVM reports a damaged or too new class better than ASM does.
                return bytes;
            }
        }
    }

    private byte[] rewrite(Set<String> tooLarge) {
        ensureInitializer();
        for (MethodNode method : type.methods) {
            if (method.instructions.size() > 0 && !tooLarge.contains(method.name + method.desc)) {
                rewrite(method);
            }
        }
        Repeatable.make(type);
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        return writer.toByteArray();
    }

    /** A class announces its static state at the end of its initializer, so it needs one. */
    private void ensureInitializer() {
        if (Repeatable.initializerOf(type) != null) {
            return;
        }
        for (FieldNode field : type.fields) {
            if ((field.access & (Opcodes.ACC_STATIC | Opcodes.ACC_FINAL)) == Opcodes.ACC_STATIC) {
                MethodNode initializer = new MethodNode(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
                initializer.instructions.add(new InsnNode(Opcodes.RETURN));
                type.methods.add(initializer);
                return;
            }
        }
    }

    private void rewrite(MethodNode method) {
        InsnList code = method.instructions;
        boolean isInitializer = "<clinit>".equals(method.name);
        boolean isTestMethod = isTest && isTestMethod(method);
        int firstFreeLocal = method.maxLocals;
        Set<LabelNode> behind = new HashSet<>();
        for (AbstractInsnNode node : code.toArray()) {
            if (node instanceof LabelNode) {
                behind.add((LabelNode) node);
            } else if (node instanceof LineNumberNode) {
                probeLine(method, (LineNumberNode) node);
            } else if (node instanceof JumpInsnNode && behind.contains(((JumpInsnNode) node).label)) {
                code.insertBefore(node, probe("step"));
            } else if (node instanceof MethodInsnNode) {
                MethodInsnNode call = (MethodInsnNode) node;
                redirectExit(call);
                guardMock(method, call, firstFreeLocal);
                if (isTestMethod && coverage != null && !Manner.OWN_LOADER && isAssertion(call)) {
                    code.insert(call, probe("asserted"));
                }
            } else if (isInitializer && node.getOpcode() == Opcodes.RETURN) {
                code.insertBefore(node, new LdcInsnNode(type.name.replace('/', '.')));
                code.insertBefore(node, probe("leaveInitializer", "(Ljava/lang/String;)V"));
            }
        }
        code.insert(probe(isInitializer ? "enterInitializer" : "step"));
        if (isTestMethod) {
            code.insert(probe("enterTestMethod"));
        }
        method.maxStack++;
    }

    private void probeLine(MethodNode method, LineNumberNode line) {
        InsnList probe = new InsnList();
        if (isTest) {
            probe.add(probe("testLine"));
        } else if (coverage != null) {
            probe.add(new LdcInsnNode(coverage.lineId(type, method, line.line)));
            probe.add(probe("line", "(I)V"));
        }
        AbstractInsnNode first = line;
        while (first != null && first.getOpcode() < 0) {
            first = first.getNext();
        }
        if (first == null) {
            return;
        }
        // Frames name an uninitialized object by the offset of its NEW, which must keep its label.
        if (first.getOpcode() == Opcodes.NEW) {
            // Tools that rewrite the class after us, such as Javassist, expect a DUP right behind its NEW.
            AbstractInsnNode next = first.getNext();
            method.instructions.insert(next.getOpcode() == Opcodes.DUP ? next : first, probe);
        } else {
            method.instructions.insertBefore(first, probe);
        }
    }

    private boolean isTestMethod(MethodNode method) {
        List<AnnotationNode> annotations = method.visibleAnnotations;
        for (AnnotationNode annotation : annotations == null ? new ArrayList<AnnotationNode>() : annotations) {
            if (annotation.desc.endsWith("Test;")) {
                int timeout = annotation.values == null ? -1 : annotation.values.indexOf("timeout");
                // Serving holes takes time that is not the test's. The step budget ends it instead.
                boolean keeps = coverage != null || Manner.KEEPS_TIMEOUTS;
                if (!keeps && timeout >= 0 && "Lorg/junit/Test;".equals(annotation.desc)) {
                    annotation.values.set(timeout + 1, 0L);
                }
                return true;
            }
        }
        return method.name.startsWith("test");
    }

    /** One that returns something, as AssertJ's do, may only begin the assertion. */
    private static boolean isAssertion(MethodInsnNode call) {
        return call.desc.endsWith(")V")
                && (call.name.startsWith("assert") || call.name.startsWith("verify") || call.name.startsWith("check"));
    }

    /** Shows the receiver to {@link Speculation#receiver}; the arguments wait in spare locals. */
    private void guardMock(MethodNode method, MethodInsnNode call, int firstFreeLocal) {
        boolean mayBeMocked = call.getOpcode() == Opcodes.INVOKEINTERFACE
                || call.getOpcode() == Opcodes.INVOKEVIRTUAL && !call.owner.startsWith("java/lang/");
        if (coverage != null || isTest || !mayBeMocked || Manner.OWN_LOADER || !Speculation.PROJECT_HAS_MOCKS) {
            return;
        }
        InsnList guard = new InsnList();
        guard.add(new InsnNode(Opcodes.DUP));
        guard.add(new MethodInsnNode(Opcodes.INVOKESTATIC, "dev/netrep/runtime/Speculation", "receiver",
                "(Ljava/lang/Object;)V", false));
        int local = firstFreeLocal;
        for (Type argument : Type.getArgumentTypes(call.desc)) {
            guard.insert(new VarInsnNode(argument.getOpcode(Opcodes.ISTORE), local));
            guard.add(new VarInsnNode(argument.getOpcode(Opcodes.ILOAD), local));
            local += argument.getSize();
        }
        method.maxLocals = Math.max(method.maxLocals, local);
        method.instructions.insertBefore(call, guard);
    }

    private static void redirectExit(MethodInsnNode call) {
        boolean onRuntime = "java/lang/Runtime".equals(call.owner);
        boolean ends = "exit".equals(call.name) || "halt".equals(call.name);
        if (ends && (onRuntime || "java/lang/System".equals(call.owner))) {
            call.setOpcode(Opcodes.INVOKESTATIC);
            call.owner = PROBE;
            call.name = "exit";
            call.desc = onRuntime ? "(Ljava/lang/Runtime;I)V" : "(I)V";
        }
    }

    private static MethodInsnNode probe(String name) {
        return probe(name, "()V");
    }

    private static MethodInsnNode probe(String name, String descriptor) {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, PROBE, name, descriptor, false);
    }
}
