package dev.netrep.agent;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes one method write its calls, their results and what it reads to the tape. */
final class TapeInstrumenter {
    private static final String TAPE = "dev/netrep/runtime/Tape";
    private static final Type OBJECT = Type.getType(Object.class);
    private static final int EXTRA_STACK = 4;
    /** What the instructions from IALOAD on give. */
    private static final Type[] ELEMENTS = {
        Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, OBJECT,
        Type.INT_TYPE, Type.INT_TYPE, Type.INT_TYPE,
    };

    private final MethodNode method;
    private final InsnList code;
    private final int id;
    private final boolean bare;
    /** For each object that awaits its constructor, whether a copy of it stays on the stack. */
    private final Deque<Boolean> unconstructed = new ArrayDeque<>();
    /** No handler may cover a constructor before its super call. */
    private final LabelNode guarded = new LabelNode();
    private boolean isGuarded;

    /** A class initializer with no room for more can be {@code bare}: it only says when it starts and ends. */
    TapeInstrumenter(MethodNode method, int id, boolean bare) {
        this.method = method;
        this.code = method.instructions;
        this.id = id;
        this.bare = bare;
    }

    void rewrite(boolean inTestClass, boolean hasFrames) {
        AbstractInsnNode[] original = code.toArray();
        Set<LabelNode> handlers = new HashSet<>();
        for (TryCatchBlockNode block : method.tryCatchBlocks) {
            if (!bare && handlers.add(block.handler)) {
                code.insertBefore(next(block.handler), exception("caught"));
            }
        }
        for (AbstractInsnNode node : original) {
            if (!bare || node.getOpcode() == Opcodes.RETURN) {
                rewrite(node);
            }
        }
        code.insert(entry(inTestClass));
        if (isGuarded) {
            LabelNode handler = new LabelNode();
            code.add(handler);
            if (hasFrames) {
                code.add(new FrameNode(Opcodes.F_FULL, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"}));
            }
            code.add(exception("thrown"));
            code.add(new InsnNode(Opcodes.ATHROW));
            method.tryCatchBlocks.add(new TryCatchBlockNode(guarded, handler, handler, null));
        }
        method.maxStack += EXTRA_STACK;
    }

    private InsnList entry(boolean inTestClass) {
        InsnList entry = list(new LdcInsnNode(id), new LdcInsnNode(inTestClass ? 1 : 0), tape("enter", "(IZ)V"));
        if ("<clinit>".equals(method.name)) {
            entry.add(list(new LdcInsnNode(id), new LdcInsnNode(bare ? 1 : 0), tape("initializer", "(IZ)V")));
        }
        boolean isConstructor = "<init>".equals(method.name);
        int slot = 0;
        if ((method.access & Opcodes.ACC_STATIC) == 0) {
            entry.add(isConstructor ? new InsnNode(Opcodes.ACONST_NULL) : new VarInsnNode(Opcodes.ALOAD, 0));
            entry.add(report("argument", OBJECT, null));
            slot++;
        }
        for (Type type : Type.getArgumentTypes(method.desc)) {
            entry.add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), slot));
            entry.add(report("argument", type, null));
            slot += type.getSize();
        }
        if (!isConstructor) {
            entry.add(guarded);
            isGuarded = true;
        }
        return entry;
    }

    private void rewrite(AbstractInsnNode node) {
        int opcode = node.getOpcode();
        if (node instanceof MethodInsnNode call) {
            call(node, call.name, call.desc);
        } else if (node instanceof InvokeDynamicInsnNode call) {
            call(node, call.name, call.desc);
        } else if (node instanceof FieldInsnNode field && (opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC)) {
            code.insert(node, copy("read", Type.getType(field.desc), field.name.hashCode()));
        } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
            code.insert(node, copy("read", ELEMENTS[opcode - Opcodes.IALOAD], 0));
        } else if (opcode == Opcodes.NEWARRAY || opcode == Opcodes.ANEWARRAY || opcode == Opcodes.MULTIANEWARRAY) {
            code.insert(node, copy("read", OBJECT, 0));
        } else if (opcode == Opcodes.NEW) {
            unconstructed.push(next(node).getOpcode() == Opcodes.DUP);
        } else if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
            code.insertBefore(node, list(new LdcInsnNode(id), tape("exit", "(I)V")));
        }
    }

    private void call(AbstractInsnNode node, String name, String descriptor) {
        code.insertBefore(node, list(new LdcInsnNode(name.hashCode()), tape("call", "(I)V")));
        Type result = Type.getReturnType(descriptor);
        boolean constructs = "<init>".equals(name);
        InsnList after;
        if (constructs && unconstructed.isEmpty()) {
            after = list(new VarInsnNode(Opcodes.ALOAD, 0));
            after.add(report("result", OBJECT, null));
            if (!isGuarded) {
                after.add(guarded);
                isGuarded = true;
            }
        } else if (constructs && unconstructed.pop()) {
            after = copy("result", OBJECT, null);
        } else if (result.getSort() == Type.VOID) {
            after = list(new InsnNode(Opcodes.LCONST_0), tape("result", "(J)V"));
        } else {
            after = copy("result", result, null);
        }
        code.insert(node, after);
    }

    private InsnList exception(String event) {
        return copy(event, OBJECT, id);
    }

    /** Reports the value on top of the stack, and leaves it there. */
    private static InsnList copy(String event, Type type, Integer tag) {
        InsnList copy = list(new InsnNode(type.getSize() == 2 ? Opcodes.DUP2 : Opcodes.DUP));
        copy.add(report(event, type, tag));
        return copy;
    }

    /** Takes the value on top of the stack to the tape, a primitive as its bits. */
    private static InsnList report(String event, Type type, Integer tag) {
        InsnList report = new InsnList();
        boolean isReference = type.getSort() >= Type.ARRAY;
        if (type.getSort() == Type.FLOAT) {
            report.add(new MethodInsnNode(Opcodes.INVOKESTATIC, "java/lang/Float", "floatToRawIntBits", "(F)I"));
        } else if (type.getSort() == Type.DOUBLE) {
            report.add(new MethodInsnNode(Opcodes.INVOKESTATIC, "java/lang/Double", "doubleToRawLongBits", "(D)J"));
        }
        if (!isReference && type.getSize() == 1) {
            report.add(new InsnNode(Opcodes.I2L));
        }
        if (tag != null) {
            report.add(new LdcInsnNode(tag));
        }
        report.add(tape(event, "(" + (isReference ? OBJECT.getDescriptor() : "J") + (tag == null ? ")V" : "I)V")));
        return report;
    }

    private static AbstractInsnNode next(AbstractInsnNode node) {
        AbstractInsnNode next = node.getNext();
        while (next.getOpcode() < 0) {
            next = next.getNext();
        }
        return next;
    }

    private static InsnList list(AbstractInsnNode... nodes) {
        InsnList list = new InsnList();
        for (AbstractInsnNode node : nodes) {
            list.add(node);
        }
        return list;
    }

    private static MethodInsnNode tape(String name, String descriptor) {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, TAPE, name, descriptor, false);
    }
}
